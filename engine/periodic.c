#include "engine/periodic.h"

#include "engine/algebra/shifted.h"
#include "engine/segments.h"
#include "engine/simulation.h"

static double cycle_start(const Cycle *cycle)
{
    return cycle->steps[0].setting.start;
}

double complex *period_shifts(const Period *period)
{
    const PeriodicBatch *batch = period->batch;
    double complex *shifts = g_new0(double complex, (size_t)batch->count);
    for (int k = 0; k < batch->count; k++)
        shifts[k] = cexp(CMPLX(0, batch->omegas[k] * batch->cycle->period));
    return shifts;
}

Map period_steady_state(const Period *period, bool *is_singular)
{
    const PeriodicBatch *batch = period->batch;
    const FrequencyBatch *band = &period->band;
    const Map *whole = &period->whole;
    g_autofree double complex *shifts = period_shifts(period);
    g_autoptr(Matrix) map = matrix_as(batch->system->storage, whole->state);
    Map state = {.state = matrix_zeros(map->rows, 0),
                 .drive = solve_shifted(map, shifts, batch->count, whole->drive, is_singular),
                 .phase = band_phases(band, 0, ADVANCE_EXACT, 0)};
    if (whole->direct) {
        state.gather = matrix_zeros(0, whole->direct->columns);
        state.direct = matrix_zeros(1, whole->direct->columns);
        state.turn = matrix_copy(state.phase);
    }
    return state;
}

/* The maps count the input's phase from the cycle's start, so an output at time t is turned back
 * by this much. */
static double complex demodulation(const PeriodicBatch *batch, int k, double time)
{
    const double since_start = time - cycle_start(batch->cycle);
    return cexp(CMPLX(0, -batch->omegas[k] * since_start -
                             plan_shift(batch->plan, batch->sideband) * time));
}

/* Adds weight times a row of complex vectors, one for each probe, to the responses at lane k. */
static void add_probes(const PeriodicBatch *batch, const double *values, int lanes, int k,
                       double complex weight)
{
    const size_t probes = (size_t)batch->system->probe_count;
    for (size_t p = 0; p < probes; p++)
        batch->responses[(size_t)k * probes + p] +=
            weight * lane_get(values + 2 * p * (size_t)lanes, lanes, k);
}

static void gather_continuous(const PeriodicBatch *batch, const Map *whole, const Map *state)
{
    const Cycle *cycle = batch->cycle;
    g_auto(Map) end = map_product(whole, state);
    for (int k = 0; k < batch->count; k++)
        add_probes(batch, end.direct->values, end.phase->columns / 2, k,
                   demodulation(batch, k, cycle_start(cycle) + cycle->period) / cycle->period);
}

static double step_end(const Step *step)
{
    return step->setting.start + step->setting.duration;
}

static double time_to_next_read(const Cycle *cycle, int step)
{
    int next = (step + 1) % cycle->step_count;
    while (!cycle->steps[next].reads)
        next = (next + 1) % cycle->step_count;
    return step_end(&cycle->steps[next]) - step_end(&cycle->steps[step]) +
           (next <= step ? cycle->period : 0);
}

/* A sample's share in the result: an equal one, or the Fourier integral over the time it is held.
 */
double complex period_sample_weight(const PeriodicBatch *batch, int step, int k)
{
    const Cycle *cycle = batch->cycle;
    if (batch->plan->analysis->sweep.response == RESPONSE_SAMPLED)
        return 1.0 / cycle->read_count;
    const double held = time_to_next_read(cycle, step);
    const double angle = (batch->omegas[k] + plan_shift(batch->plan, batch->sideband)) * held / 2;
    return held / cycle->period * (angle == 0 ? 1 : sin(angle) / angle) * cexp(CMPLX(0, -angle));
}

static bool gather_samples(const PeriodicBatch *batch, Segments *segments, Map *state,
                           Diagnostics *diagnostics)
{
    const Cycle *cycle = batch->cycle;
    for (int i = 0, reads = 0; reads < cycle->read_count; i++) {
        const Segment *segment = segments_follow(segments, &cycle->steps[i], state, diagnostics);
        if (!segment)
            return false;
        if (!cycle->steps[i].reads)
            continue;
        g_auto(Map) samples = map_product(&segment->read, state);

        for (int k = 0; k < batch->count; k++)
            add_probes(batch, samples.drive->values, samples.phase->columns / 2, k,
                       period_sample_weight(batch, i, k) *
                           demodulation(batch, k, step_end(&cycle->steps[i])));
        reads++;
    }
    return true;
}

bool period_open(Period *period, const PeriodicBatch *batch, Diagnostics *diagnostics)
{
    const Plan *plan = batch->plan;
    const Cycle *cycle = batch->cycle;
    const int lanes = (int)padded((size_t)batch->count);
    *period = (Period){.batch = batch, .inputs = g_new0(double, (size_t)lanes)};
    period->band = (FrequencyBatch){lanes, period->inputs, plan_shift(plan, batch->sideband),
                                    plan->analysis->sweep.response == RESPONSE_CONTINUOUS};
    Problem problem = {batch->system, &plan->stimulus, &period->band, batch->method, 0};
    for (int k = 0; k < lanes; k++) {
        period->inputs[k] = batch->omegas[MIN(k, batch->count - 1)];
        problem.highest_frequency =
            fmax(problem.highest_frequency, plan_signal(plan, period->inputs[k], batch->sideband));
    }
    period->segments = segments_new(problem, 3 * cycle->period);
    for (int i = 0; i < cycle->step_count; i++)
        if (!segments_follow(&period->segments, &cycle->steps[i], &period->whole, diagnostics))
            return false;
    if (batch->growth)
        *batch->growth = significant_growth(period->whole.state, batch->system->dynamic_count,
                                            cycle->step_count);
    return true;
}

void period_clear(Period *period)
{
    segments_clear(&period->segments);
    map_clear(&period->whole);
    g_clear_pointer(&period->inputs, g_free);
}

static bool solve_batch(const PeriodicBatch *batch, bool *is_singular, Diagnostics *diagnostics)
{
    g_auto(Period) period = {0};
    if (!period_open(&period, batch, diagnostics))
        return false;
    for (int i = 0; i < batch->count * batch->system->probe_count; i++)
        batch->responses[i] = 0;
    g_auto(Map) state = period_steady_state(&period, is_singular);
    if (!period.band.integrates)
        return gather_samples(batch, &period.segments, &state, diagnostics);
    gather_continuous(batch, &period.whole, &state);
    return true;
}

/* What counts as a small value for a probe whose own value is zero. */
static double natural_size(const PeriodicBatch *batch, const Probe *probe)
{
    const double capacitance = fmin(batch->system->network->smallest_capacitance, 1);
    const double volts = batch->plan->stimulus.amplitude;
    if (probe->kind == PROBE_VOLTAGE || probe->kind == PROBE_DELAY)
        return volts;
    return volts * capacitance / (probe->kind == PROBE_CURRENT ? batch->cycle->period : 1);
}

/* A charge that is conserved, as between capacitors in series, makes the system singular at zero
 * and at multiples of the clock rate, though the response is smooth there. The mean of the two
 * sides is then the limit. Sides that never come together show a true pole. */
static bool take_limit(const PeriodicBatch *batch, int k, Diagnostics *diagnostics)
{
    static const double offsets[] = {1e-6, 1e-8, 1e-10}; /* in radians a cycle */
    const int probes = batch->system->probe_count;
    double complex *result = batch->responses + (size_t)k * (size_t)probes;
    g_autofree double complex *sides = g_new0(double complex, 2 * (size_t)probes + 1);
    int open = probes;
    for (int p = 0; p < probes; p++)
        result[p] = INFINITY;
    for (size_t i = 0; i < G_N_ELEMENTS(offsets) && open > 0; i++) {
        const double offset = offsets[i] / batch->cycle->period;
        const double omegas[] = {batch->omegas[k] - offset, batch->omegas[k] + offset};
        const PeriodicBatch pair = {batch->plan,   batch->cycle,    batch->system,
                                    batch->method, batch->sideband, 2,
                                    omegas,        sides,           NULL};
        bool is_singular[2];
        if (!solve_batch(&pair, is_singular, diagnostics))
            return false;
        for (int p = 0; p < probes; p++) {
            const double complex mean = (sides[p] + sides[probes + p]) / 2;
            const double size = fmax(cabs(mean), natural_size(batch, &batch->system->probes[p]));
            if (isinf(creal(result[p])) && cabs(sides[p] - mean) <= 1e-3 * size) {
                result[p] = mean;
                open--;
            }
        }
    }
    return true;
}

/* Charge that is only kept or passed round comes back within a few cycles. A system that seems
 * singular at any other frequency just has a high gain there, as a long cascade does. */
static bool is_subharmonic(double radians_per_cycle)
{
    enum {
        MOST_CYCLES = 16
    };
    const double turns = radians_per_cycle / (2 * G_PI);
    for (int cycles = 1; cycles <= MOST_CYCLES; cycles++)
        if (fabs(turns * cycles - round(turns * cycles)) < 1e-8)
            return true;
    return false;
}

bool periodic_solve(const PeriodicBatch *batch, Diagnostics *diagnostics)
{
    g_autofree bool *is_singular = g_new0(bool, (size_t)batch->count);
    if (!solve_batch(batch, is_singular, diagnostics))
        return false;
    for (int k = 0; k < batch->count; k++)
        if (is_singular[k] && is_subharmonic(batch->omegas[k] * batch->cycle->period) &&
            !take_limit(batch, k, diagnostics))
            return false;
    return true;
}
