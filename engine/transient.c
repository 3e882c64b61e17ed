/* The transient: interval by interval, and by whole cycles wherever nothing interrupts them. */
#include "engine/hops.h"
#include "engine/simulation.h"
#include "engine/steady.h"
#include "engine/stride.h"
#include "models/meter.h"

enum {
    SAMPLES_PER_BLOCK = 512,
    MOST_TABLE_ENTRIES = 1 << 19,
    MOST_CYCLES_AT_ONCE = 1 << 16 /* so that a long run can be stopped */
};

/* A state past the first has hit, or soon will, the saturation of the products. Outputs past the
 * second then stem from it, and are reported as infinite. */
static const double OVERFLOWING_STATE = 1e100;
static const double OVERFLOWING_OUTPUT = 1e50;

/* How whole cycles are taken. */
typedef enum {
    CYCLES_BY_STEP,
    CYCLES_BY_STRIDE,
    CYCLES_BY_HOPS
} CycleMethod;

typedef struct {
    Simulation base;
    Stepper stepper;
    Cursor cursor;
    CycleMethod method;
    Stride *stride;
    Hops *hops;
    Matrix *samples;
    size_t count; /* of samples in the block */
    int64_t next_read;
    int64_t end_read;
    bool has_started;
    bool has_overflowed;
} TransientRun;

static void keep_sample(TransientRun *run)
{
    if (run->next_read++ < run->base.plan->first_read)
        return;
    for (int i = 0; i < run->samples->rows; i++)
        matrix_row(run->samples, i)[run->count] = run->stepper.probes[i];
    run->count++;
}

static bool take_step(TransientRun *run, Diagnostics *diagnostics)
{
    const Step step = cursor_next(&run->cursor);
    if (!stepper_step(&run->stepper, &step, diagnostics))
        return false;
    if (step.reads)
        keep_sample(run);
    return true;
}

static bool start(TransientRun *run, Diagnostics *diagnostics)
{
    const Plan *plan = run->base.plan;
    const Analysis *analysis = plan->analysis;
    run->has_started = true;
    if (!stepper_start(&run->stepper, run->cursor.is_high, diagnostics) ||
        (analysis->transient.start == START_STEADY &&
         (!settle_before_zero(&run->stepper, diagnostics) ||
          !stepper_check_linear(&run->stepper, run->cursor.is_high, diagnostics))))
        return false;
    if (analysis->clock != NO_CLOCK || analysis->side == READ_AFTER ||
        analysis->transient.first > 0)
        return true;
    if (plan->first_read == 0 &&
        !stepper_read_at_zero(&run->stepper, run->cursor.is_high, diagnostics))
        return false;
    keep_sample(run);
    return true;
}

/* How many whole cycles can run from here before the end, the first kept point, or an event of a
 * track that is not in the cycle. */
static int64_t free_cycles(const TransientRun *run)
{
    const Plan *plan = run->base.plan;
    const Cycle *cycle = plan->cycle;
    const Cursor *cursor = &run->cursor;
    if (run->method == CYCLES_BY_STEP)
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

static void need_room(TransientRun *run, size_t capacity)
{
    if (capacity > run->samples->stride)
        matrix_replace(&run->samples, matrix_unfilled(run->samples->rows, (int)capacity));
}

/* These two return how many cycles they took, or 0 on an error. */

static int64_t take_strides(TransientRun *run, int64_t cycles, bool keeps, Diagnostics *diagnostics)
{
    const Plan *plan = run->base.plan;
    if (!run->stride)
        run->stride = stride_new(&run->stepper.segments, plan->cycle,
                                 plan->analysis->transient.stop / plan->cycle->period, diagnostics);
    if (!run->stride)
        return 0;
    if (!keeps) {
        stride_skip(run->stride, run->stepper.state, cycles);
        return cycles;
    }
    need_room(run, stride_capacity(run->stride));
    return stride_run(run->stride, run->stepper.state, cycles, run->samples);
}

static int64_t take_hops(TransientRun *run, int64_t cycles, bool keeps, Diagnostics *diagnostics)
{
    const Cycle *cycle = run->base.plan->cycle;
    if (!run->hops)
        run->hops = hops_new(&run->stepper);
    if (keeps) {
        cycles = MIN(cycles, MAX(SAMPLES_PER_BLOCK / cycle->read_count, 1));
        need_room(run, (size_t)(cycles * cycle->read_count));
    }
    return hops_run(run->hops, cycles, keeps ? run->samples : NULL, diagnostics) ? cycles : 0;
}

static bool take_cycles(TransientRun *run, int64_t cycles, Diagnostics *diagnostics)
{
    const Cycle *cycle = run->base.plan->cycle;
    const bool keeps = cycle->read_count > 0 && run->next_read >= run->base.plan->first_read;
    if (!meter_step(diagnostics))
        return false;
    cycles = MIN(cycles, MOST_CYCLES_AT_ONCE);
    cycles =
        (run->method == CYCLES_BY_HOPS ? take_hops : take_strides)(run, cycles, keeps, diagnostics);
    if (keeps)
        run->count = (size_t)(cycles * cycle->read_count);
    run->next_read += cycles * cycle->read_count;
    for (int i = 0; i < run->cursor.track_count; i++)
        cursor_skip(&run->cursor, i, cycles * cycle->events[i]);
    run->cursor.time = run->cursor.next_at[cycle->anchor];
    return cycles > 0;
}

static void mark_overflow(TransientRun *run)
{
    const double *state = run->stepper.state;
    const int order = problem_order(&run->stepper.segments.problem);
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
    if (!run->has_started && !start(run, diagnostics))
        return false;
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
    run->has_started = false;
}

static bool find_growth(Simulation *simulation, double *growth, Diagnostics *diagnostics)
{
    TransientRun *run = (TransientRun *)simulation;
    const Cycle *cycle = simulation->plan->cycle;
    /* With no period in the run, or no one linear map for it, only an overflow tells. */
    *growth = run->has_overflowed ? INFINITY : 1;
    if (!cycle || cycle->period > simulation->plan->analysis->transient.stop ||
        !stepper_is_linear(&run->stepper))
        return true;
    g_auto(Map) map = {0};
    for (int i = 0; !run->stride && i < cycle->step_count; i++)
        if (!segments_follow(&run->stepper.segments, &cycle->steps[i], &map, diagnostics))
            return false;
    *growth = significant_growth(run->stride ? stride_cycle_map(run->stride) : map.state,
                                 simulation->system.dynamic_count, cycle->step_count);
    return true;
}

static void free_run(Simulation *simulation)
{
    TransientRun *run = (TransientRun *)simulation;
    stride_free(run->stride);
    cursor_clear(&run->cursor);
    hops_free(run->hops);
    stepper_clear(&run->stepper);
    matrix_free(run->samples);
    system_clear(&simulation->system);
    g_free(run);
}

/* Composing a cycle costs as much as stepping through `order` of them, in slower code. */
static CycleMethod choose_method(const Stepper *stepper)
{
    const Plan *plan = stepper->plan;
    const System *system = stepper->segments.problem.system;
    const int order = problem_order(&stepper->segments.problem);
    if (!plan->cycle || system->storage != STORAGE_DENSE || stepper->has_guards ||
        stepper->random ||
        plan->analysis->transient.stop / plan->cycle->period <= 2 + order / 8.0 ||
        (double)plan->cycle->read_count * system->probe_count * order >= MOST_TABLE_ENTRIES)
        return CYCLES_BY_STEP;
    if (!stepper->logic)
        return CYCLES_BY_STRIDE;
    return logic_samples_only_on_clocks(stepper->logic) ? CYCLES_BY_HOPS : CYCLES_BY_STEP;
}

Simulation *transient_new(const Plan *plan, const Circuit *circuit, Detail detail)
{
    static const SimulationKind kind = {
        .next = next_block, .rewind = rewind_run, .growth = find_growth, .free = free_run};
    TransientRun *run = g_new0(TransientRun, 1);
    (void)detail;
    run->base = (Simulation){&kind, plan, .system = transient_system(plan, circuit)};
    run->stepper = stepper_new(plan, &run->base.system);
    run->stepper.segments.problem.method.highest_fprime = &run->base.highest_fprime;
    run->method = choose_method(&run->stepper);
    run->samples = matrix_unfilled(run->base.system.asked_count,
                                   (int)MIN(plan->point_count, SAMPLES_PER_BLOCK));
    run->end_read = plan->first_read + plan->point_count;
    rewind_run(&run->base);
    return &run->base;
}
