/* Adaptive quadrature on the exact solution. An interval is cut into panels of 2^-level of its
 * length, each with five samples from the exact map over a quarter of it. A panel is halved while
 * its third differences show that two parabolas would not fit it.
 *
 * After each edge the panels start shorter than the fastest time constant and at most double, so
 * they meet every spike and every ringing on its own time scale. The integrals of sums of probes
 * need none of this. */
#include "engine/measure/continuous.h"

#include "engine/measure/cycle_blocks.h"
#include "engine/steady.h"
#include "models/meter.h"

#include <string.h>

enum {
    PANEL_SAMPLES = 5,
    LEVELS_PAST_FIRST = 12, /* as high gain makes modes faster than any RC product */
    FEWEST_LEVELS = 24,     /* which place a jump of an expression to 1e-7 of the interval */
    INSTANT_LEVEL = 30,     /* at least, for the first sample after an edge */
    MOST_FIRST_LEVEL = 46,
    POSITION_BITS = 62,
    EXACT_LEVELS = 6,      /* every sixth rung is computed directly */
    PANELS_AT_A_LEVEL = 4, /* after which a longer one is tried in any case */
    MOST_FORCED = 16,
    PATIENT_PANELS = 1 << 18,
    PANELS_PER_DOUBLING = 1 << 10
};

/* A parabola is off by up to 0.064 of the third difference, so this leaves 3e-5 of the swing. */
static const double THIRD_DIFFERENCE = 5e-4;
static const double FIRST_PANEL = 0.5;   /* of the shortest time constant */
static const double LONGEST_PANEL = 2;   /* radians of the fastest source */
static const double IMPULSE_STEP = 1e-5; /* of the shortest time constant */

typedef struct {
    StepObserver observer;
    MeasureSet *set;
    Stepper stepper;
    Diagnostics *diagnostics;
    bool has_failed;
    ExactIntegrals integrals;
    bool needs_samples; /* in this step */
    double rate;        /* of the fastest mode, as far as it can be guessed */
    Matrix *states;     /* a row for each sample of a panel, and then two of probes */
    Matrix *samples;
    double *floors;
    GHashTable *impulse_reads; /* of Matrix, by setting */
    const Interval *interval;  /* of the last stretch; NULL after an edge */
    double time, edge;
    int level;
    int64_t panels; /* since the last edge */
} Sampler;

static double *probes_of(const Sampler *sampler, int row)
{
    return matrix_row(sampler->states, PANEL_SAMPLES + row);
}

static void read_probes(const Sampler *sampler, const Matrix *read, const double *state,
                        double *probes)
{
    const System *system = sampler->stepper.segments.problem.system;
    matrix_apply(read, state, probes);
    for (int i = 0; sampler->stepper.logic && i < system->asked_count; i++)
        if (system->probes[i].kind == PROBE_LOGIC)
            probes[i] = control_level(sampler->stepper.logic->is_high, system->probes[i].control);
}

static void take_sample(Sampler *sampler, const Segment *rung, int from, int to, double time,
                        double *sample)
{
    double *state = matrix_row(sampler->states, to);
    matrix_apply(rung->advance.state, matrix_row(sampler->states, from), state);
    read_probes(sampler, rung->read.state, state, probes_of(sampler, 0));
    measure_set_sample(sampler->set, time, probes_of(sampler, 0), sample);
}

/* The rows that give the probes after a backward Euler step from the state before it. */
static const Matrix *impulse_read(Sampler *sampler, const Setting *setting, double length)
{
    const Segments *segments = &sampler->stepper.segments;
    GByteArray *bytes = g_byte_array_new();
    g_byte_array_append(bytes, (const guint8 *)setting->is_high, (guint)segments->controls);
    if (setting->regimes)
        g_byte_array_append(bytes, setting->regimes, (guint)segments->limiters);
    g_autoptr(GBytes) key = g_byte_array_free_to_bytes(bytes);
    Matrix *read = g_hash_table_lookup(sampler->impulse_reads, key);
    g_auto(Segment) step = {0};
    if (read || !resolvent_new(&segments->problem, setting, length, ADVANCE_EULER, &step,
                               sampler->diagnostics))
        return read;
    read = g_steal_pointer(&step.read.state);
    g_hash_table_insert(sampler->impulse_reads, g_steal_pointer(&key), read);
    return read;
}

/* An ideal switch moves charge in no time. A very short backward Euler step shows that charge as a
 * current over its length, on top of the current just after the edge. */
static bool take_impulse(Sampler *sampler, const Setting *setting)
{
    const System *system = sampler->stepper.segments.problem.system;
    const Plan *plan = sampler->set->plan;
    const double length =
        IMPULSE_STEP / fmax(fmax(sampler->rate, circuit_fastest_clock(plan->circuit)),
                            1e3 / plan->analysis->transient.stop);
    const Matrix *read = impulse_read(sampler, setting, length);
    if (!read)
        return false;
    matrix_apply(read, matrix_row(sampler->states, 0), probes_of(sampler, 1));
    measure_set_add_impulse(
        sampler->set,
        &(Impulse){sampler->time, length, probes_of(sampler, 1), probes_of(sampler, 0)},
        system->network, sampler->diagnostics);
    return true;
}

/* The first sample after an edge is taken an instant later, when what is instant has happened. */
static bool sample_after_edge(Sampler *sampler, Interval *interval, int level)
{
    const int exact = (level + EXACT_LEVELS - 1) / EXACT_LEVELS * EXACT_LEVELS;
    const Segment *rung =
        segments_rung(&sampler->stepper.segments, interval, exact, sampler->diagnostics);
    if (!rung)
        return false;
    take_sample(sampler, rung, 0, 1, sampler->time, matrix_row(sampler->samples, 0));
    measure_set_floors(sampler->set, sampler->stepper.segments.problem.system->network,
                       sampler->floors);
    sampler->panels = 0;
    sampler->edge = sampler->time;
    return !sampler->set->reads_current || take_impulse(sampler, &interval->setting);
}

/* In tolerances. A crossing or a slope must be right on the scale of its own neighbourhood, and all
 * else on that of the waveform's swing. */
static double channel_roughness(const Sampler *sampler, size_t channel)
{
    const Accumulator *accumulator = &sampler->set->measures[channel / 2].accumulator;
    double y[PANEL_SAMPLES];
    double low = channel % 2 == 1 ? 0 : INFINITY;
    double high = -low;
    if (channel % 2 == 0 && accumulator->measure->kind != MEASURE_SLOPE) {
        low = accumulator->low;
        high = accumulator->high;
    }
    for (int k = 0; k < PANEL_SAMPLES; k++) {
        y[k] = matrix_row(sampler->samples, k)[channel];
        low = MIN(low, y[k]);
        high = MAX(high, y[k]);
    }
    const double third =
        MAX(fabs(y[3] - y[0] - 3 * (y[2] - y[1])), fabs(y[4] - y[1] - 3 * (y[3] - y[2])));
    return third > 0 ? third / (THIRD_DIFFERENCE * (high - low) + sampler->floors[channel]) : 0;
}

/* A waveform that no number of panels resolves has its floor raised until it passes. */
static double roughness(Sampler *sampler)
{
    const bool gives_way =
        ++sampler->panels > PATIENT_PANELS && sampler->panels % PANELS_PER_DOUBLING == 0;
    double worst = 0;
    for (size_t i = 0; i < measure_set_channels(sampler->set); i++) {
        const RunningMeasure *running = &sampler->set->measures[i / 2];
        const Measure *measure = running->accumulator.measure;
        if (!running->is_open || (i % 2 == 1 && measure->trigger == NO_TERM) ||
            accumulator_is_done(&running->accumulator))
            continue;
        const double own = channel_roughness(sampler, i);
        worst = own > worst ? own : worst;
        if (gives_way) {
            sampler->floors[i] *= 2;
            diagnose_warning(sampler->diagnostics, measure->where,
                             "the waveform has more detail than can be followed, so this measure "
                             "may be off by more than 0.5%%");
        }
    }
    return worst;
}

static void accept_panel(Sampler *sampler, double width)
{
    Matrix *samples = sampler->samples;
    for (int k = 0; k < PANEL_SAMPLES - 1; k += 2)
        measure_set_add_arc(sampler->set, sampler->time + k * width / 4, width / 2,
                            matrix_row(samples, k), matrix_row(samples, k + 1),
                            matrix_row(samples, k + 2));
    memcpy(samples->values, matrix_row(samples, PANEL_SAMPLES - 1),
           samples->stride * sizeof(double));
    memcpy(sampler->states->values, matrix_row(sampler->states, PANEL_SAMPLES - 1),
           sampler->states->stride * sizeof(double));
    sampler->time += width;
}

/* The level at which a panel spans at most one unit, of which the interval has so many. */
static int level_for(double units)
{
    return units > 1 ? (int)fmin(ceil(log2(units)), MOST_FIRST_LEVEL) : 0;
}

static bool sample_stretch(Sampler *sampler, Interval *interval, int whole)
{
    Segments *segments = &sampler->stepper.segments;
    const double duration = interval->setting.duration;
    const Modes *modes = segments_modes(segments, interval, sampler->diagnostics);
    if (!modes)
        return false;
    const int first = level_for(duration * fmax(sampler->rate, modes->fastest) / FIRST_PANEL);
    const int coarsest =
        MAX(whole, level_for(duration * segments->problem.highest_frequency / LONGEST_PANEL));
    int finest = MAX(MAX(first + LEVELS_PAST_FIRST, FEWEST_LEVELS), coarsest);
    if (interval != sampler->interval &&
        !sample_after_edge(sampler, interval,
                           MAX(first + LEVELS_PAST_FIRST, MAX(whole + 2, INSTANT_LEVEL))))
        return false;
    int level = CLAMP(interval != sampler->interval ? first : sampler->level, coarsest, finest);
    for (uint64_t done = 0, alike = 0, forced = 0; done < UINT64_C(1) << POSITION_BITS;) {
        const Segment *rung = segments_rung(segments, interval, level + 2, sampler->diagnostics);
        if (!rung || !meter_step(sampler->diagnostics))
            return false;
        const double width = ldexp(duration, -level);
        for (int k = 1; k < PANEL_SAMPLES; k++)
            take_sample(sampler, rung, k - 1, k, sampler->time + k * width / 4,
                        matrix_row(sampler->samples, k));
        const double rough = roughness(sampler);
        if (rough > 1 && level < finest) {
            level++;
            alike = 0;
            continue;
        }
        accept_panel(sampler, width);
        /* A jump spoils one panel. What spoils many in a row is the rounding of a capacitor's
         * current, which grows as they shrink. */
        forced = level < finest - 1 ? 0 : forced + (rough > 1);
        if (forced >= MOST_FORCED && finest > coarsest &&
            4 * width < modes_longest_step(modes, sampler->time - sampler->edge, 1, 3)) {
            finest--;
            forced = 0;
        }
        const uint64_t span = UINT64_C(1) << (POSITION_BITS - (level - whole));
        done += span;
        const bool may_grow = 8 * rough < 1 || ++alike >= PANELS_AT_A_LEVEL;
        sampler->level = level - may_grow;
        level -= may_grow && level > coarsest && done % (2 * span) == 0;
    }
    return true;
}

static void see_stretch(StepObserver *observer, Interval *interval, int level)
{
    Sampler *sampler = (Sampler *)observer;
    if (sampler->has_failed || interval->setting.duration == 0)
        return;
    sampler->has_failed =
        sampler->integrals.is_any_open && !exact_integrals_add(&sampler->integrals, interval, level,
                                                               sampler->time, sampler->diagnostics);
    if (sampler->has_failed || !sampler->needs_samples) {
        sampler->time += ldexp(interval->setting.duration, -level);
        return;
    }
    memcpy(sampler->states->values, sampler->stepper.state,
           sampler->states->stride * sizeof(double));
    sampler->has_failed = !sample_stretch(sampler, interval, level);
    sampler->interval = interval;
}

static bool start(Sampler *sampler, const bool *clocks)
{
    Stepper *stepper = &sampler->stepper;
    MeasureSet *set = sampler->set;
    Diagnostics *diagnostics = sampler->diagnostics;
    if (!stepper_start(stepper, clocks, diagnostics) ||
        (set->plan->analysis->transient.start == START_STEADY &&
         (!settle_before_zero(stepper, diagnostics) ||
          !stepper_check_linear(stepper, clocks, diagnostics))))
        return false;
    if (!measure_set_open(set, 0, 0) || !exact_integrals_open(&sampler->integrals))
        return true;
    if (!stepper_read_at_zero(stepper, clocks, diagnostics))
        return false;
    double *sample = sampler->samples->values;
    measure_set_sample(set, 0, stepper->probes, sample);
    measure_set_floors(set, stepper->segments.problem.system->network, sampler->floors);
    measure_set_add_arc(set, 0, 0, sample, sample, sample);
    return true;
}

static bool run(Sampler *sampler)
{
    MeasureSet *set = sampler->set;
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GArray) tracks = measure_set_tracks(set, arena);
    g_auto(Cursor) cursor = cursor_new(tracks, set->plan->circuit, READ_BEFORE, 0);
    g_auto(CycleBlocks) blocks = cycle_blocks_new(&sampler->integrals, tracks, arena);
    bool good = start(sampler, cursor.is_high);
    while (good && !measure_set_is_done(set, cursor.time)) {
        if (!cycle_blocks_try(&blocks, &cursor, sampler->diagnostics))
            return false;
        const Step step = cursor_next(&cursor);
        const bool is_open = measure_set_open(set, step.setting.start, step.setting.duration);
        sampler->needs_samples = exact_integrals_open(&sampler->integrals);
        sampler->stepper.observer = is_open ? &sampler->observer : NULL;
        sampler->interval = NULL;
        sampler->time = step.setting.start;
        good = stepper_step(&sampler->stepper, &step, sampler->diagnostics) && !sampler->has_failed;
    }
    return good;
}

bool measure_linear_transient(MeasureSet *set, const Circuit *circuit, Diagnostics *diagnostics)
{
    System system = transient_system(set->plan, circuit);
    Sampler sampler = {.observer = {see_stretch},
                       .set = set,
                       .stepper = stepper_new(set->plan, &system),
                       .diagnostics = diagnostics,
                       .rate =
                           fmax(system_natural_rate(&system), stimulus_rate(&set->plan->stimulus)),
                       .samples = matrix_zeros(PANEL_SAMPLES, (int)measure_set_channels(set)),
                       .floors = g_new0(double, measure_set_channels(set)),
                       .impulse_reads = g_hash_table_new_full(g_bytes_hash, g_bytes_equal,
                                                              (GDestroyNotify)g_bytes_unref,
                                                              (GDestroyNotify)matrix_free)};
    /* Half-cycles have no values between their ends, so whole intervals are exact too. */
    sampler.stepper.segments.problem.method.fprime = 0;
    sampler.states = matrix_zeros(PANEL_SAMPLES + 2, sampler.stepper.vectors->columns);
    sampler.integrals = exact_integrals_new(set, &sampler.stepper);
    const bool good = run(&sampler);
    exact_integrals_clear(&sampler.integrals);
    g_hash_table_unref(sampler.impulse_reads);
    g_free(sampler.floors);
    matrix_free(sampler.samples);
    matrix_free(sampler.states);
    stepper_clear(&sampler.stepper);
    system_clear(&system);
    return good;
}
