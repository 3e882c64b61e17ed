#include "engine/measure/cycle_blocks.h"

#include "engine/measure/probe_integrals.h"

#include <string.h>

enum {
    BLOCK_CYCLES = 60,  /* so that every 61st is walked, which few signals are in step with */
    FIRST_CYCLES = 128, /* which are all walked, as they may be unlike the rest */
    FEWEST_CYCLES = 500,
    MOST_EVENTS = 1024
};

CycleBlocks cycle_blocks_new(ExactIntegrals *integrals, const GArray *tracks, Arena *arena)
{
    const Stepper *stepper = integrals->stepper;
    const double longest = stepper->plan->analysis->transient.stop / FEWEST_CYCLES;
    const bool is_plain = !stepper->logic && !stepper->regimes && !stepper->partitioned &&
                          stepper->segments.problem.system->storage == STORAGE_DENSE;
    const Cycle *cycle = is_plain ? cycle_new(tracks, stepper->plan->circuit, READ_BEFORE,
                                              MOST_EVENTS, longest, arena)
                                  : NULL;
    return (CycleBlocks){.integrals = integrals,
                         .cycle = cycle && cycle->period <= longest ? cycle : NULL,
                         .magnitudes = g_new0(double, (size_t)integrals->set->count)};
}

void cycle_blocks_clear(CycleBlocks *blocks)
{
    matrix_free(blocks->advance);
    matrix_free(blocks->rows);
    g_free(blocks->magnitudes);
}

/* Follows the block so far by a stretch with that map, and those integrals unless they are NULL. */
static void extend(CycleBlocks *blocks, const Matrix *advance, const Matrix *rows)
{
    if (rows) {
        g_autoptr(Matrix) moved = matrix_product(rows, blocks->advance);
        matrix_replace(&blocks->rows, matrix_combination(1, blocks->rows, 1, moved));
    }
    matrix_replace(&blocks->advance, matrix_product(advance, blocks->advance));
}

static bool compose(CycleBlocks *blocks, Diagnostics *diagnostics)
{
    Segments *segments = &blocks->integrals->stepper->segments;
    const int order = problem_order(&segments->problem);
    blocks->advance = matrix_identity(STORAGE_DENSE, order);
    blocks->rows = matrix_zeros(segments->problem.system->probe_count, order);
    for (int i = 0; i < blocks->cycle->step_count; i++) {
        const Step *step = &blocks->cycle->steps[i];
        g_auto(Map) resets = map_of_resets(&segments->problem, step->resets, step->reset_count);
        extend(blocks, resets.state, NULL);
        Interval *interval = segments_interval(segments, &step->setting, diagnostics);
        const Matrix *rows =
            interval ? probe_integrals(blocks->integrals->rows, segments, interval, 0, diagnostics)
                     : NULL;
        if (!rows)
            return false;
        extend(blocks, interval->whole.advance.state, rows);
    }
    g_autoptr(Matrix) cycle = matrix_copy(blocks->advance);
    g_autoptr(Matrix) cycle_rows = matrix_copy(blocks->rows);
    for (int bit = g_bit_nth_msf(BLOCK_CYCLES, -1); bit-- > 0;) {
        extend(blocks, blocks->advance, blocks->rows);
        if (BLOCK_CYCLES >> bit & 1)
            extend(blocks, cycle, cycle_rows);
    }
    return true;
}

static bool is_at_cycle_start(const Cycle *cycle, const Cursor *cursor)
{
    const int64_t past = cursor->next[cycle->anchor] - cycle->anchor_event;
    return past >= 0 && past % cycle->events[cycle->anchor] == 0 &&
           cursor->next_at[cycle->anchor] <= cursor->time * (1 + SAME_TIME);
}

/* When a window or a source that is no part of the cycle next has an event. */
static double next_other_event(const Cycle *cycle, const Cursor *cursor)
{
    double next = INFINITY;
    for (int i = 0; i < cursor->track_count; i++)
        next = cycle->events[i] == 0 ? MIN(next, cursor->next_at[i]) : next;
    return next;
}

static void cross_block(CycleBlocks *blocks, Cursor *cursor)
{
    const Cycle *cycle = blocks->cycle;
    ExactIntegrals *integrals = blocks->integrals;
    Stepper *stepper = integrals->stepper;
    RunningMeasure *measures = integrals->set->measures;
    for (int i = 0; i < integrals->set->count; i++) {
        const double so_far = measures[i].accumulator.absolute_area;
        blocks->magnitudes[i] = so_far + BLOCK_CYCLES * (so_far - blocks->magnitudes[i]);
    }
    exact_integrals_add_rows(integrals, blocks->rows, stepper->state, cursor->time,
                             BLOCK_CYCLES * cycle->period);
    for (int i = 0; i < integrals->set->count; i++)
        if (integrals->is_open[i])
            measures[i].accumulator.absolute_area =
                fmax(measures[i].accumulator.absolute_area, blocks->magnitudes[i]);
    matrix_apply(blocks->advance, stepper->state, stepper->trial);
    memcpy(stepper->state, stepper->trial, (size_t)blocks->advance->rows * sizeof(double));
    for (int i = 0; i < cursor->track_count; i++)
        if (cycle->events[i] > 0)
            cursor_skip(cursor, i, BLOCK_CYCLES * cycle->events[i]);
    cursor->time = cursor->next_at[cycle->anchor];
}

bool cycle_blocks_try(CycleBlocks *blocks, Cursor *cursor, Diagnostics *diagnostics)
{
    const Cycle *cycle = blocks->cycle;
    MeasureSet *set = blocks->integrals->set;
    if (!cycle || !is_at_cycle_start(cycle, cursor))
        return true;
    const double length = BLOCK_CYCLES * cycle->period;
    const double room = next_other_event(cycle, cursor) - cursor->time;
    blocks->walked = room <= cycle->period ? 0 : MIN(blocks->walked + 1, FIRST_CYCLES);
    measure_set_open(set, cursor->time, length);
    if (blocks->walked == FIRST_CYCLES && room > length + cycle->period &&
        !exact_integrals_open(blocks->integrals)) {
        if (!blocks->advance && !compose(blocks, diagnostics))
            return false;
        if (matrix_norm(blocks->advance) < SATURATION)
            cross_block(blocks, cursor);
    }
    for (int i = 0; i < set->count; i++)
        blocks->magnitudes[i] = set->measures[i].accumulator.absolute_area;
    return true;
}
