/* Measures on the integrator's own steps, as SPICE takes them. Each result is confirmed by a run
 * with steps twice as long, and the steps are halved until the two agree.
 *
 * The arc over a step takes the harmonic mean of the curvatures at its two ends, or none if they
 * differ in sign (van Leer's limiter). That is of the fourth order where the waveform is smooth,
 * and does not overshoot where it has a corner. */
#include "engine/measure/continuous.h"

#include "engine/nonlinear/integrator.h"
#include "models/meter.h"

#include <string.h>

enum {
    FIRST_LEVEL = 1,
    FINEST_LEVEL = 6,
    KEPT = 4 /* samples: those of the step being added, and one on each side */
};

/* The finer run's error is a third of the difference at most. */
static const double OF_VALUE = 3e-3;
static const double OF_SCALE = 3e-4;
static const double ROUNDING = 1e-9;

/* The integrator watches charges, and would step over a spike of current. These are at level 0. */
static const double FIRST_STEP = 2e-3; /* of an interval */
static const double STEP_GROWTH = 1.6;
static const double INSTANT = 2e-3;           /* of the shortest time constant */
static const double SHORTEST_INSTANT = 1e-12; /* of the run */

typedef struct {
    IntegratorObserver observer;
    MeasureSet *set;
    Bench *bench;
    Integrator integrator;
    Diagnostics *diagnostics;
    double *probes, *earlier; /* the probes now, and in the instant before */
    bool is_jumping;
    double *floors, *middle;
    double *samples[KEPT]; /* the latest is the last */
    double widths[KEPT];   /* of the step that ends at each */
    int count;             /* of the samples since the last corner */
    double time;           /* of the latest */
} Sampler;

static void take_sample(Sampler *sampler, double time, double width)
{
    double *sample = sampler->samples[0];
    memmove((void *)sampler->samples, (void *)(sampler->samples + 1),
            (KEPT - 1) * sizeof(double *));
    memmove(sampler->widths, sampler->widths + 1, (KEPT - 1) * sizeof(double));
    sampler->samples[KEPT - 1] = sample;
    sampler->widths[KEPT - 1] = width;
    for (int i = 0; i < sampler->bench->probe_count; i++)
        sampler->probes[i] = bench_probe(sampler->bench, i);
    measure_set_sample(sampler->set, time, sampler->probes, sample);
    sampler->time = time;
    sampler->count++;
}

/* Half the second derivative, at a sample that has a neighbour on each side. */
static double curvature(const Sampler *sampler, int at, size_t channel)
{
    const double value = sampler->samples[at][channel];
    const double before = (value - sampler->samples[at - 1][channel]) / sampler->widths[at];
    const double after = (sampler->samples[at + 1][channel] - value) / sampler->widths[at + 1];
    return (after - before) / (sampler->widths[at] + sampler->widths[at + 1]);
}

/* Adds the step that ends at that sample. */
static void add_step(const Sampler *sampler, int end)
{
    const double *first = sampler->samples[end - 1];
    const double *last = sampler->samples[end];
    const double width = sampler->widths[end];
    const bool has_left = sampler->count > KEPT - end + 1;
    const bool has_right = end < KEPT - 1;
    for (size_t i = 0; i < measure_set_channels(sampler->set); i++) {
        const double left = has_left ? curvature(sampler, end - 1, i) : 0;
        const double right = has_right ? curvature(sampler, end, i) : left;
        const double bend = left * right > 0 ? 2 * left * right / (left + right) : 0;
        sampler->middle[i] = (first[i] + last[i]) / 2 - bend * width * width / 4;
    }
    const double start = sampler->time - width - (has_right ? sampler->widths[KEPT - 1] : 0);
    measure_set_add_arc(sampler->set, start, width, first, sampler->middle, last);
}

/* Adds the latest step, which has waited for the next, and starts anew from its end. */
static void turn_corner(Sampler *sampler)
{
    if (sampler->count > 1)
        add_step(sampler, KEPT - 1);
    sampler->count = 1;
}

/* A jump takes two instants, and only the second has currents that can be read. What is left of a
 * spike may die away as fast, so the next step is as short. */
static void see_instant(Sampler *sampler, double length)
{
    Integrator *integrator = &sampler->integrator;
    turn_corner(sampler);
    memcpy(sampler->earlier, sampler->probes, (size_t)sampler->bench->probe_count * sizeof(double));
    take_sample(sampler, integrator->start + integrator->done, length);
    sampler->count = 1;
    sampler->is_jumping = !sampler->is_jumping;
    if (sampler->is_jumping)
        return;
    const double *sample = sampler->samples[KEPT - 1];
    measure_set_add_arc(sampler->set, sampler->time - 2 * length, 2 * length, sample, sample,
                        sample);
    if (!sampler->set->reads_current)
        return;
    measure_set_add_impulse(sampler->set,
                            &(Impulse){sampler->time, length, sampler->earlier, sampler->probes},
                            sampler->bench->network, sampler->diagnostics);
    integrator->step = fmin(integrator->step, 4 * length * integrator->fineness);
}

static void see_step(IntegratorObserver *observer, double length, bool is_instant)
{
    Sampler *sampler = (Sampler *)observer;
    Integrator *integrator = &sampler->integrator;
    if (is_instant) {
        see_instant(sampler, length);
        return;
    }
    take_sample(sampler, integrator->start + integrator->done, length);
    if (sampler->count > 2)
        add_step(sampler, KEPT - 2);
    integrator->step = fmin(integrator->step, length * (1 + STEP_GROWTH * integrator->fineness));
}

static bool cross(Sampler *sampler, Step step, Diagnostics *diagnostics)
{
    Integrator *integrator = &sampler->integrator;
    step.reads = measure_set_open(sampler->set, step.setting.start, step.setting.duration);
    integrator->observer = step.reads ? &sampler->observer : NULL;
    if (!step.reads)
        return integrator_cross(integrator, &step, diagnostics);
    take_sample(sampler, step.setting.start, 0);
    measure_set_floors(sampler->set, sampler->bench->network, sampler->floors);
    sampler->count = 1;
    integrator->step =
        fmin(integrator->step, FIRST_STEP * integrator->fineness * step.setting.duration);
    const bool good = integrator_cross(integrator, &step, diagnostics);
    turn_corner(sampler);
    return good;
}

/* A spike of current is highest right at its jump, and has begun to fall in the instants that take
 * that. The first run keeps the integrator's own instants, with which it is surest to converge. */
static void shorten_instants(Sampler *sampler)
{
    const Network *network = sampler->bench->network;
    Integrator *integrator = &sampler->integrator;
    const double time_constant = network->smallest_resistance * network->smallest_capacitance;
    const double shortest = SHORTEST_INSTANT * sampler->set->plan->analysis->transient.stop;
    for (int i = 0; sampler->set->reads_current && i < sampler->set->count; i++)
        if (sampler->set->measures[i].accumulator.measure->kind > MEASURE_RMS)
            integrator->longest_instant =
                fmin(integrator->longest_instant,
                     fmax(INSTANT * time_constant, shortest) * integrator->fineness);
}

/* The watch gives its vigilance, and takes what the run has seen. */
static bool run(MeasureSet *set, const Circuit *circuit, int level, Watch *watch,
                Diagnostics *diagnostics)
{
    const size_t channels = measure_set_channels(set);
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GArray) tracks = measure_set_tracks(set, arena);
    g_auto(Cursor) cursor = cursor_new(tracks, set->plan->circuit, READ_BEFORE, 0);
    g_autoptr(Bench) bench = bench_new(set->plan, circuit);
    Sampler sampler = {.observer = {see_step},
                       .set = set,
                       .bench = bench,
                       .integrator = integrator_new(bench, level, watch->vigilance),
                       .probes = ARENA_NEW(arena, double, bench->probe_count + 1),
                       .earlier = ARENA_NEW(arena, double, bench->probe_count + 1),
                       .diagnostics = diagnostics,
                       .floors = ARENA_NEW(arena, double, channels),
                       .middle = ARENA_NEW(arena, double, channels)};
    for (int i = 0; i < KEPT; i++)
        sampler.samples[i] = ARENA_NEW(arena, double, channels);
    if (level > FIRST_LEVEL)
        shorten_instants(&sampler);
    measure_set_restart(set);
    bool good = integrator_start(&sampler.integrator, diagnostics);
    if (good && measure_set_open(set, 0, 0)) {
        take_sample(&sampler, 0, 0);
        const double *sample = sampler.samples[KEPT - 1];
        measure_set_floors(set, bench->network, sampler.floors);
        measure_set_add_arc(set, 0, 0, sample, sample, sample);
    }
    while (good && !measure_set_is_done(set, cursor.time))
        good = cross(&sampler, cursor_next(&cursor), diagnostics);
    *watch = sampler.integrator.watch;
    return good;
}

/* Finds how the finer runs must be watched. A mode that cannot be followed, as when nothing bounds
 * it, is reported. */
static bool run_first(MeasureSet *set, const Circuit *circuit, Vigilance *vigilance,
                      Diagnostics *diagnostics)
{
    Watch sampling = {.vigilance = WATCH_SAMPLING};
    *vigilance = WATCH_OFF;
    if (!run(set, circuit, FIRST_LEVEL, &sampling, diagnostics))
        return false;
    if (sampling.missed.rate == 0)
        return true;
    g_auto(Diagnostics) ignored = {.meter = diagnostics->meter};
    Watch following = {.vigilance = WATCH_FOLLOWING};
    if (growth_can_be_followed(sampling.missed, set->plan) &&
        run(set, circuit, FIRST_LEVEL, &following, &ignored)) {
        *vigilance = WATCH_FOLLOWING;
        watch_report(&following, set->plan, diagnostics);
        return true;
    }
    watch_report(&sampling, set->plan, diagnostics);
    return run(set, circuit, FIRST_LEVEL, &(Watch){.vigilance = WATCH_OFF}, diagnostics);
}

/* The time of an event counts from the edge that set it off, as a delay is measured from there. */
static bool agree(const Accumulator *fine, const Accumulator *coarse)
{
    const Measured result = accumulator_result(fine);
    const double other = accumulator_result(coarse).value;
    double tolerance = OF_VALUE * fabs(result.value) + OF_SCALE * result.scale;
    if (fine->measure->kind == MEASURE_WHEN)
        tolerance = OF_VALUE * result.scale + SAME_TIME * fabs(result.value);
    else if (fine->measure->kind == MEASURE_PP)
        tolerance += ROUNDING * fabs(fine->high);
    return isnan(result.value) ? isnan(other) : fabs(result.value - other) <= tolerance;
}

/* Very short steps can fail where longer ones did not, as nodes float on less and less beside the
 * capacitances. The last result then stands, unconfirmed. */
bool measure_newton_transient(MeasureSet *set, const Circuit *circuit, Diagnostics *diagnostics)
{
    const size_t bytes = (size_t)set->count * sizeof(RunningMeasure);
    g_autofree RunningMeasure *coarse = g_malloc(bytes);
    g_autofree bool *agrees = g_new0(bool, (size_t)set->count);
    Vigilance vigilance = WATCH_OFF;
    if (!run_first(set, circuit, &vigilance, diagnostics))
        return false;
    bool is_confirmed = false;
    for (int level = FIRST_LEVEL + 1; !is_confirmed && level <= FINEST_LEVEL; level++) {
        g_auto(Diagnostics) ignored = {.meter = diagnostics->meter};
        memcpy(coarse, set->measures, bytes);
        if (!run(set, circuit, level, &(Watch){.vigilance = vigilance}, &ignored)) {
            memcpy(set->measures, coarse, bytes);
            break;
        }
        is_confirmed = true;
        for (int i = 0; i < set->count; i++) {
            agrees[i] = agree(&set->measures[i].accumulator, &coarse[i].accumulator);
            is_confirmed &= agrees[i];
        }
    }
    for (int i = 0; i < set->count; i++)
        if (!agrees[i])
            diagnose_warning(diagnostics, set->measures[i].accumulator.measure->where,
                             "shorter time steps do not confirm this measure, so it may be off by "
                             "more than 0.5%%");
    return meter_step(diagnostics); /* which may be what ended a run */
}
