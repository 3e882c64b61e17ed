/* A nonlinear transient whose error is known. Small errors in each step can add up to a large one,
 * as in an oscillator, so every point is read from two runs, of which one takes steps half as long.
 * Where they part, the coarser gives way to a still finer run from time zero. */
#ifndef ENGINE_NONLINEAR_REFINEMENT_H
#define ENGINE_NONLINEAR_REFINEMENT_H

#include "engine/nonlinear/operating.h"

typedef struct Refinement Refinement;

Refinement *refinement_new(const Plan *plan, const Circuit *circuit);
void refinement_free(Refinement *refinement);

/* The solution at a point, later than the last one asked for; NULL on an error. It warns from where
 * on the finest runs still differ. */
const Bench *refinement_read(Refinement *refinement, int64_t point, Diagnostics *diagnostics);

#endif
