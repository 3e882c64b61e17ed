/* Crosses a block of the clocks' cycles with one matrix, and adds its exact integrals with another,
 * wherever no measure needs samples. One cycle between two blocks is still taken step by step, for
 * the mean magnitudes. */
#ifndef ENGINE_MEASURE_CYCLE_BLOCKS_H
#define ENGINE_MEASURE_CYCLE_BLOCKS_H

#include "engine/measure/exact_integrals.h"

typedef struct {
    ExactIntegrals *integrals;
    const Cycle *cycle; /* NULL if the run is too short for blocks, or not linear */
    Matrix *advance;    /* NULL until it is needed */
    Matrix *rows;       /* of the probes' integrals */
    double *magnitudes; /* for each measure, its absolute area when the last cycle began */
    int walked;         /* the cycles taken step by step since a window or a source changed */
} CycleBlocks;

CycleBlocks cycle_blocks_new(ExactIntegrals *integrals, const GArray *tracks, Arena *arena);
void cycle_blocks_clear(CycleBlocks *blocks);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CycleBlocks, cycle_blocks_clear)

/* Moves the stepper and the cursor on by a block, if one can begin here. False on an error. */
bool cycle_blocks_try(CycleBlocks *blocks, Cursor *cursor, Diagnostics *diagnostics);

#endif
