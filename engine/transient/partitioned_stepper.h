/* Takes a circuit across an interval partition by partition (see equations/partition.h).
 *
 * In the whole circuit, every crossing of every gate costs products of its full order, and each new
 * combination of the gates' switches a new solution. Here each partition is searched by itself,
 * with its own few settings, and they meet only through the logic. The one that is furthest behind
 * goes next, so crossings are handled in the order of their times. A partition that has looked
 * ahead of a change of its switches is taken back to that instant. */
#ifndef ENGINE_TRANSIENT_PARTITIONED_STEPPER_H
#define ENGINE_TRANSIENT_PARTITIONED_STEPPER_H

#include "engine/stepper.h"

/* NULL if the circuit is too small, or too much of one piece, to gain by it. */
PartitionedStepper *partitioned_new(const Stepper *whole);
void partitioned_free(PartitionedStepper *partitioned);

/* Advances the whole's state and regimes. Of its probes it sets those that the logic samples, and
 * if `reads`, all. */
bool partitioned_cross(Stepper *whole, const Setting *clocks, bool reads, Diagnostics *diagnostics);

#endif
