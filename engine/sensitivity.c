/* The sensitivity of a response to every capacitor at once, by the adjoint method.
 *
 * Making a capacitor larger by a part e takes e dx from its voltage whenever that changes by dx. So
 * dH / d ln C is minus the integral of a(t) dx(t) round the cycle, for that capacitor's state. Both
 * x and a move fast near a clock edge, x after it and a before it, so the steps are shortest there.
 */
#include "engine/adjoint.h"
#include "engine/simulation.h"

enum {
    STEPS_PER_OCTAVE = 4,
    COARSEST_LEVEL = 4,
    FINEST_LEVEL = 100,
    RULE_ORDER = 4,
    MOST_STEPS = 1 << 18
};

static const double RADIANS_PER_STEP = 0.1;
static const double FIRST_STEP = 1e-4; /* of the shortest time constant */

typedef struct {
    Simulation base;
    AdjointRun adjoint;
    int64_t next;
    Matrix *block;
} SensitivityRun;

static int level_of_step(double duration, double step)
{
    return (int)CLAMP(ceil(log2(duration / step)), COARSEST_LEVEL, FINEST_LEVEL - 1);
}

/* The levels of the rungs that make up an interval, in equal pairs. They grow from each end, as far
 * as the signal and the ringing let them. NULL if there would be too many. */
static GArray *choose_steps(const Problem *problem, const Modes *modes, double duration)
{
    const double signal_step = RADIANS_PER_STEP / problem->highest_frequency;
    const double rate = fmax(fmax(problem->highest_frequency, modes->fastest),
                             system_natural_rate(problem->system));
    g_autoptr(GArray) levels = g_array_new(FALSE, FALSE, sizeof(int));
    int level = level_of_step(duration, FIRST_STEP / rate) + 1;
    double done = 0; /* of the interval: a sum of powers of two, and so exact */
    while (done < 0.5) {
        const double longest = fmin(
            signal_step, modes_longest_step(modes, done * duration, RADIANS_PER_STEP, RULE_ORDER));
        const double steps = ldexp(done, level);
        if (steps >= 2 * STEPS_PER_OCTAVE && fmod(steps, 4) == 0 &&
            level > level_of_step(duration, longest))
            level--;
        g_array_append_vals(levels, (const int[]){level, level}, 2);
        done += ldexp(2, -level);
        if (levels->len > MOST_STEPS / 2)
            return NULL;
    }
    for (guint i = levels->len; i-- > 0;) {
        level = g_array_index(levels, int, i);
        g_array_append_val(levels, level);
    }
    return g_steal_pointer(&levels);
}

/* Adds -a (to - from) times a factor, lane by lane. */
static void add_part(Matrix *sums, double factor, const Matrix *a, const Matrix *from,
                     const Matrix *to)
{
    g_autoptr(Matrix) change = matrix_combination(factor, from, -factor, to);
    for (int i = 0; i < sums->rows; i++)
        kernels()->add_complex_product(matrix_row(sums, i), matrix_row(a, i), matrix_row(change, i),
                                       sums->stride / 2);
}

/* The trapezoidal rule over two steps and over one, extrapolated. At an interval's ends, where the
 * state jumps or the adjoint does, a step counts the adjoint from before it. */
static void add_pair(Matrix *sums, bool is_at_end, Matrix *const *a, Matrix *const *x)
{
    for (int k = 0; k < 2; k++) {
        add_part(sums, is_at_end ? 1 : 2.0 / 3, a[k], x[k], x[k + 1]);
        if (is_at_end)
            continue;
        add_part(sums, 2.0 / 3, a[k + 1], x[k], x[k + 1]);
        add_part(sums, -1.0 / 6, a[2 * (size_t)k], x[0], x[2]);
    }
}

typedef struct {
    Adjoint *adjoint;
    Map *state;
    Matrix *sums;
    Diagnostics *diagnostics;
} Integration;

/* Takes the state through the rungs, and lists it and exp(-j w t) at each of their ends. */
static bool walk_forward(const Integration *integration, Interval *interval, const GArray *levels,
                         GPtrArray *states, GPtrArray *turns)
{
    Map *state = integration->state;
    for (guint i = 0;; i++) {
        g_ptr_array_add(states, matrix_copy(state->drive));
        g_ptr_array_add(turns, lanes_conjugate(state->phase));
        if (i == levels->len)
            return true;
        const Segment *rung =
            segments_rung(&integration->adjoint->period.segments, interval,
                          g_array_index(levels, int, i), integration->diagnostics);
        if (!rung)
            return false;
        map_replace(state, map_product(&rung->advance, state));
    }
}

static bool add_interval(const Integration *integration, int index)
{
    Adjoint *adjoint = integration->adjoint;
    Segments *segments = &adjoint->period.segments;
    const Step *step = &adjoint->batch.cycle->steps[index];
    if (step->reset_count > 0) {
        g_auto(Map) resets = map_of_resets(&segments->problem, step->resets, step->reset_count);
        map_replace(integration->state, map_product(&resets, integration->state));
    }
    Interval *interval = segments_interval(segments, &step->setting, integration->diagnostics);
    const Modes *modes =
        interval ? segments_modes(segments, interval, integration->diagnostics) : NULL;
    if (!modes)
        return false;
    g_autoptr(GArray) levels = choose_steps(&segments->problem, modes, step->setting.duration);
    if (!levels)
        return diagnose_error(integration->diagnostics, adjoint->batch.plan->analysis->where,
                              "the signal or the circuit's ringing goes through too many cycles in "
                              "one clock phase for .sens");
    g_autoptr(GPtrArray) states = g_ptr_array_new_with_free_func((GDestroyNotify)matrix_free);
    g_autoptr(GPtrArray) weights = g_ptr_array_new_with_free_func((GDestroyNotify)matrix_free);
    if (!walk_forward(integration, interval, levels, states, weights))
        return false;
    g_autoptr(Matrix) value = adjoint_at_end(adjoint, index, &interval->whole.read);
    for (guint i = levels->len + 1; i-- > 0;) {
        matrix_replace((Matrix **)&weights->pdata[i], lanes_scaled(value, weights->pdata[i]));
        if (i > 0)
            matrix_replace(
                &value, adjoint_before(adjoint,
                                       &interval->rungs[g_array_index(levels, int, i - 1)]->advance,
                                       value));
    }
    for (guint i = 0; i < levels->len; i += 2)
        add_pair(integration->sums, i == 0 || i + 2 == levels->len,
                 (Matrix *const *)weights->pdata + i, (Matrix *const *)states->pdata + i);
    return true;
}

static void fill_block(const SensitivityRun *run, const Matrix *sums,
                       const double complex *responses, int count)
{
    const Network *network = run->base.system.network;
    for (int p = 0; p < run->block->rows; p++) {
        const Probe *probe = &formula_probes(&run->base.plan->analysis->formula)[p];
        const int state = network->branches[network->carrier[probe->element]].state;
        for (int k = 0; k < count; k++) {
            const double complex relative =
                state < 0 ? 0
                          : lane_get(matrix_row(sums, state), sums->columns / 2, k) / responses[k];
            matrix_row(run->block, p)[k] = probe->kind == PROBE_GAIN_SENSITIVITY
                                               ? creal(relative)
                                               : cimag(relative) * (180 / G_PI);
        }
    }
}

static bool next_block(Simulation *simulation, ProbeBlock *block, Diagnostics *diagnostics)
{
    SensitivityRun *run = (SensitivityRun *)simulation;
    double omegas[ADJOINT_BATCH] = {0};
    int count = (int)MIN(simulation->plan->point_count - run->next, ADJOINT_BATCH);
    for (int k = 0; k < count; k++)
        omegas[k] = 2 * G_PI * plan_abscissa(simulation->plan, run->next + k);
    count = adjoint_batch_size(&run->adjoint, omegas, count);
    run->next += count;
    *block = (ProbeBlock){(size_t)count, run->block, NULL};
    if (count == 0)
        return true;
    g_auto(Adjoint) adjoint = {0};
    double complex responses[ADJOINT_BATCH];
    bool is_singular[ADJOINT_BATCH];
    if (!adjoint_open(&adjoint, &run->adjoint, omegas, count, diagnostics) ||
        !adjoint_responses(&adjoint, &simulation->system, responses, diagnostics))
        return false;
    g_auto(Map) state = period_steady_state(&adjoint.period, is_singular);
    g_autoptr(Matrix) sums = matrix_zeros(simulation->system.dynamic_count, state.drive->columns);
    for (int i = 0; i < adjoint.batch.cycle->step_count; i++)
        if (!add_interval(&(Integration){&adjoint, &state, sums, diagnostics}, i))
            return false;
    fill_block(run, sums, responses, count);
    return true;
}

static void rewind_run(Simulation *simulation)
{
    ((SensitivityRun *)simulation)->next = 0;
}

static bool find_growth(Simulation *simulation, double *growth, Diagnostics *diagnostics)
{
    (void)diagnostics;
    *growth = ((const SensitivityRun *)simulation)->adjoint.growth;
    return true;
}

static void free_run(Simulation *simulation)
{
    matrix_free(((SensitivityRun *)simulation)->block);
    system_clear(&simulation->system);
    g_free(simulation);
}

Simulation *sensitivity_new(const Plan *plan, const Circuit *circuit, Detail detail)
{
    static const SimulationKind kind = {
        .next = next_block, .rewind = rewind_run, .growth = find_growth, .free = free_run};
    SensitivityRun *run = g_new0(SensitivityRun, 1);
    (void)detail;
    run->base = (Simulation){
        &kind, plan, .system = system_new(circuit, &plan->analysis->target, 1, (Effects){0})};
    run->adjoint = (AdjointRun){.plan = plan, .system = &run->base.system};
    run->block = matrix_zeros((int)plan->analysis->formula.probes->len, ADJOINT_BATCH);
    return &run->base;
}
