/* The transient: interval by interval, and by whole cycles wherever nothing interrupts them. */
#include "engine/simulation.h"
#include "engine/steady.h"
#include "engine/stride.h"

#include <string.h>

enum {
    SAMPLES_PER_BLOCK = 512,
    MOST_TABLE_ENTRIES = 1 << 19
};

/* A state past the first has hit, or soon will, the saturation of the products. Outputs past the
 * second then stem from it, and are reported as infinite. */
static const double OVERFLOWING_STATE = 1e100;
static const double OVERFLOWING_OUTPUT = 1e50;

typedef struct {
    Simulation base;
    Segments segments;
    Cursor cursor;
    Stride *stride;
    bool may_stride;
    Matrix *vectors; /* the state, room for the next, and the probes */
    Matrix *samples;
    size_t count; /* of samples in the block */
    int64_t next_read;
    int64_t end_read;
    bool has_overflowed;
    bool needs_settling;
} TransientRun;

enum {
    STATE,
    NEXT_STATE,
    PROBES,
    VECTORS
};

static void keep_sample(TransientRun *run, const Segment *segment, const double *state)
{
    if (run->next_read++ < run->base.plan->first_read)
        return;
    double *probes = matrix_row(run->vectors, PROBES);
    matrix_apply(segment->read.state, state, probes);
    for (int i = 0; i < run->samples->rows; i++)
        matrix_row(run->samples, i)[run->count] = probes[i];
    run->count++;
}

/* In a cold start no switch has yet conducted, so one that has an edge at zero is open. If that
 * leaves no solution, as when it is a current source's only path, the setting after the edge stands
 * in. */
static bool read_at_zero(TransientRun *run, Diagnostics *diagnostics)
{
    const Plan *plan = run->base.plan;
    if (plan->first_read > 0) {
        run->next_read++;
        return true;
    }
    g_auto(Cursor) ahead = cursor_new(plan->tracks, plan->circuit, READ_BEFORE, 0);
    const Setting after = {cursor_next(&ahead).setting.is_high, 0, 0};
    const size_t controls = 2 * (size_t)plan->circuit->clock_count;
    g_autofree bool *throughout = g_new0(bool, controls + 1);
    for (size_t i = 0; i < controls; i++)
        throughout[i] = run->cursor.is_high[i] &&
                        (after.is_high[i] || plan->analysis->transient.start == START_STEADY);
    g_auto(Diagnostics) ignored = {0};
    const Segment *segment = segments_get(&run->segments, &(Setting){throughout, 0, 0}, &ignored);
    if (!segment) {
        /* Explains a failure by the first interval, which says more than an instant would. */
        g_auto(Cursor) first = cursor_new(plan->tracks, plan->circuit, READ_BEFORE, 0);
        const Setting setting = cursor_next(&first).setting;
        if (!segments_get(&run->segments, &setting, diagnostics) ||
            !(segment = segments_get(&run->segments, &after, diagnostics)))
            return false;
    }
    double *settled = matrix_row(run->vectors, NEXT_STATE);
    matrix_apply(segment->advance.state, matrix_row(run->vectors, STATE), settled);
    keep_sample(run, segment, settled);
    /* An empty capacitor should read as 0, not as the rounding of the sources around it. */
    for (int i = 0; i < run->samples->rows; i++) {
        double *sample = matrix_row(run->samples, i);
        if (run->base.system.probes[i].kind == PROBE_VOLTAGE &&
            fabs(*sample) < 1e-18 * plan->stimulus.amplitude)
            *sample = 0;
    }
    return true;
}

static bool take_step(TransientRun *run, Diagnostics *diagnostics)
{
    const Analysis *analysis = run->base.plan->analysis;
    if (run->next_read == 0 && analysis->clock == NO_CLOCK && analysis->side == READ_BEFORE &&
        analysis->transient.first == 0)
        return read_at_zero(run, diagnostics);
    const Step step = cursor_next(&run->cursor);
    const Segment *segment = segments_get(&run->segments, &step.setting, diagnostics);
    if (!segment)
        return false;
    double *state = matrix_row(run->vectors, STATE);
    double *next = matrix_row(run->vectors, NEXT_STATE);
    resets_apply(step.resets, step.reset_count, state + run->base.system.state_count);
    matrix_apply(segment->advance.state, state, next);
    memcpy(state, next, run->vectors->stride * sizeof(double));
    if (step.reads)
        keep_sample(run, segment, state);
    return true;
}

/* How many whole cycles can run from here before the end, the first kept point, or an event of a
 * track that is not in the cycle. */
static int64_t free_cycles(const TransientRun *run)
{
    const Plan *plan = run->base.plan;
    const Cycle *cycle = plan->cycle;
    const Cursor *cursor = &run->cursor;
    if (!run->may_stride)
        return 0;
    const int64_t event = cursor->next[cycle->anchor];
    if (cursor->next_at[cycle->anchor] > cursor->time * (1 + SAME_TIME) ||
        event < cycle->anchor_event || event % cycle->events[cycle->anchor] != 0)
        return 0;
    double interruption = INFINITY;
    for (int i = 0; i < cursor->track_count; i++)
        if (cycle->events[i] == 0)
            interruption = MIN(interruption, cursor->next_at[i]);
    double cycles = floor((interruption * (1 - 4 * SAME_TIME) - cursor->time) / cycle->period);
    if (cycle->read_count > 0) {
        const int64_t goal = run->next_read < plan->first_read ? plan->first_read : run->end_read;
        const int64_t to_goal = (goal - run->next_read) / cycle->read_count;
        cycles = MIN(cycles, (double)to_goal);
    }
    return (int64_t)MAX(cycles, 0);
}

static bool need_stride(TransientRun *run, Diagnostics *diagnostics)
{
    const Plan *plan = run->base.plan;
    if (run->stride)
        return true;
    run->stride = stride_new(&run->segments, plan->cycle,
                             plan->analysis->transient.stop / plan->cycle->period, diagnostics);
    return run->stride != NULL;
}

static bool take_cycles(TransientRun *run, int64_t cycles, Diagnostics *diagnostics)
{
    const Cycle *cycle = run->base.plan->cycle;
    if (!need_stride(run, diagnostics))
        return false;
    double *state = matrix_row(run->vectors, STATE);
    if (cycle->read_count == 0 || run->next_read < run->base.plan->first_read) {
        stride_skip(run->stride, state, cycles);
    } else {
        const size_t capacity = stride_capacity(run->stride);
        if (capacity > run->samples->stride)
            matrix_replace(&run->samples, matrix_unfilled(run->samples->rows, (int)capacity));
        cycles = stride_run(run->stride, state, cycles, run->samples);
        run->count = (size_t)(cycles * cycle->read_count);
    }
    run->next_read += cycles * cycle->read_count;
    for (int i = 0; i < run->cursor.track_count; i++)
        cursor_skip(&run->cursor, i, cycles * cycle->events[i]);
    run->cursor.time = run->cursor.next_at[cycle->anchor];
    return true;
}

static void mark_overflow(TransientRun *run)
{
    const double *state = matrix_row(run->vectors, STATE);
    const int order = problem_order(&run->segments.problem);
    for (int i = 0; i < order; i++)
        run->has_overflowed |= !(fabs(state[i]) < OVERFLOWING_STATE);
    for (int i = 0; run->has_overflowed && i < run->samples->rows; i++) {
        double *row = matrix_row(run->samples, i);
        for (size_t k = 0; k < run->count; k++)
            row[k] = fabs(row[k]) < OVERFLOWING_OUTPUT ? row[k] : copysign(INFINITY, row[k]);
    }
}

static bool next_block(Simulation *simulation, ProbeBlock *block, Diagnostics *diagnostics)
{
    TransientRun *run = (TransientRun *)simulation;
    const size_t room = MIN((size_t)run->samples->columns, SAMPLES_PER_BLOCK);
    run->count = 0;
    if (run->needs_settling && !settle_before_zero(simulation->plan, run->segments.problem,
                                                   matrix_row(run->vectors, STATE), diagnostics))
        return false;
    run->needs_settling = false;
    while (run->next_read < run->end_read && run->count < room) {
        const int64_t cycles = free_cycles(run);
        const bool fills_block = cycles > 0 && simulation->plan->cycle->read_count > 0;
        if (fills_block && run->count > 0)
            break;
        if (!(cycles > 0 ? take_cycles(run, cycles, diagnostics) : take_step(run, diagnostics)))
            return false;
        if (fills_block && run->count > 0)
            break;
    }
    mark_overflow(run);
    *block = (ProbeBlock){run->count, run->samples, NULL};
    return true;
}

static void rewind_run(Simulation *simulation)
{
    TransientRun *run = (TransientRun *)simulation;
    const Plan *plan = simulation->plan;
    cursor_clear(&run->cursor);
    run->cursor = cursor_new(plan->tracks, plan->circuit, plan->analysis->side, 0);
    run->next_read = 0;
    run->has_overflowed = false;
    run->needs_settling = plan->analysis->transient.start == START_STEADY;
    double *state = matrix_row(run->vectors, STATE);
    memset(state, 0, run->vectors->stride * sizeof(double));
    system_initial_state(&simulation->system, state);
    double *generators = state + simulation->system.state_count;
    generators[0] = 1;
    resets_apply((const void *)plan->stimulus.initial->data, (int)plan->stimulus.initial->len,
                 generators);
}

static bool find_growth(Simulation *simulation, double *growth, Diagnostics *diagnostics)
{
    TransientRun *run = (TransientRun *)simulation;
    const Cycle *cycle = simulation->plan->cycle;
    /* With no period in the run to judge by, only an overflow tells. */
    *growth = run->has_overflowed ? INFINITY : 1;
    if (!cycle || cycle->period > simulation->plan->analysis->transient.stop)
        return true;
    g_auto(Map) map = {0};
    for (int i = 0; !run->stride && i < cycle->step_count; i++)
        if (!segments_follow(&run->segments, &cycle->steps[i], &map, diagnostics))
            return false;
    *growth = significant_growth(run->stride ? stride_cycle_map(run->stride) : map.state,
                                 simulation->system.state_count, cycle->step_count);
    return true;
}

static void free_run(Simulation *simulation)
{
    TransientRun *run = (TransientRun *)simulation;
    stride_free(run->stride);
    cursor_clear(&run->cursor);
    segments_clear(&run->segments);
    matrix_free(run->vectors);
    matrix_free(run->samples);
    system_clear(&simulation->system);
    g_free(run);
}

/* Composing a cycle costs as much as stepping through `order` of them, in slower code. */
static bool stride_pays(const Plan *plan, const System *system, int order)
{
    const Cycle *cycle = plan->cycle;
    return cycle && system->storage == STORAGE_DENSE &&
           plan->analysis->transient.stop / cycle->period > 2 + order / 8.0 &&
           (double)cycle->read_count * system->probe_count * order < MOST_TABLE_ENTRIES;
}

Simulation *transient_new(const Plan *plan, const Circuit *circuit)
{
    static const SimulationKind kind = {next_block, rewind_run, find_growth, free_run};
    TransientRun *run = g_new0(TransientRun, 1);
    run->base = (Simulation){&kind, plan, system_new(circuit, &plan->analysis->formula)};
    const System *system = &run->base.system;
    const Stimulus *stimulus = &plan->stimulus;
    const Problem problem = {
        .system = system,
        .stimulus = stimulus,
        .method = method_for_signal(method_of(system->network), stimulus_rate(stimulus)),
        .highest_frequency = stimulus->highest_frequency};
    const int order = problem_order(&problem);
    run->segments = segments_new(problem, plan->analysis->transient.stop);
    run->may_stride = stride_pays(plan, system, order);
    run->vectors = matrix_zeros(VECTORS, MAX(order, system->probe_count));
    run->samples =
        matrix_unfilled(system->probe_count, (int)MIN(plan->point_count, SAMPLES_PER_BLOCK));
    run->end_read = plan->first_read + plan->point_count;
    rewind_run(&run->base);
    return &run->base;
}
