/* The discrete solver's map across an interval, in half-cycles of bilinear resistors. F and K are
 * as in interval.h. */
#ifndef ENGINE_PROPAGATOR_HALF_CYCLES_H
#define ENGINE_PROPAGATOR_HALF_CYCLES_H

#include "engine/resolvent.h"

/* False if half-cycles cannot give this interval, which must then be solved exactly. */
bool half_cycle_segment(const Problem *problem, const Setting *setting, Segment *segment);

#endif
