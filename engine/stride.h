/* Runs whole cycles of a transient at the speed of a matrix product.
 *
 * With the cycle's map M and a probe's row c, the samples from a state x are c x, c M x, c M^2 x...
 * The rows c M^k for a batch of cycles are tabulated, so a batch's samples are x times the table,
 * with time running along the vector lanes, and the state itself moves only once a batch. */
#ifndef ENGINE_STRIDE_H
#define ENGINE_STRIDE_H

#include "engine/segments.h"

typedef struct Stride Stride;

/* `expected` is the number of cycles to come, which tells how large a table will pay. */
Stride *stride_new(Segments *segments, const Cycle *cycle, double expected,
                   Diagnostics *diagnostics);
void stride_free(Stride *stride);

const Matrix *stride_cycle_map(const Stride *stride);

/* The room that stride_run() needs for each probe. */
size_t stride_capacity(const Stride *stride);

/* Runs at least one and at most `cycles` cycles, and returns how many. Each probe's samples go to
 * its row of `samples`. */
int64_t stride_run(Stride *stride, double *state, int64_t cycles, Matrix *samples);

/* Runs exactly that many cycles and reads nothing. */
void stride_skip(Stride *stride, double *state, int64_t cycles);

#endif
