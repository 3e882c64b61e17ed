#include "faults/checks/response_shift.h"

#include "faults/checks/rounding_watch.h"
#include "models/meter.h"

#include <math.h>

/* A voltage below this part of the sources' amplitude is judged against that, not its own peak: a
 * summing node, or a mean that should be zero. */
static const double SMALL_SIGNAL = 1e-4;

/* One output, or one voltage of a sweep, in both runs. */
typedef struct {
    double peak, change;
    double low[2], high[2];
} Comparison;

enum {
    IDEAL,
    RESISTIVE
};

typedef struct {
    const Plan *plan;
    Measurement *runs[2];
    Diagnostics *diagnostics[2];
    RoundingWatch *watch; /* of the ideal run, or NULL */
    Comparison *outputs;
    Comparison *phasors; /* for each term */
    bool has_failed[2];
} Comparing;

static bool is_phase(const Analysis *analysis, int output)
{
    const Term *term = formula_term(&analysis->formula, analysis_output(analysis, output)->term);
    return term->kind == TERM_FUNCTION && name_equal(term->function->name, "phase");
}

/* Resistances fill in a null, whose depth and phase were only rounding. */
static void compare_values(const Comparing *comparing, int output, int64_t point, double ideal,
                           double resistive)
{
    Comparison *comparison = &comparing->outputs[output];
    const double values[] = {[IDEAL] = ideal, [RESISTIVE] = resistive};
    for (int run = IDEAL; run <= RESISTIVE; run++) {
        comparison->low[run] = fmin(comparison->low[run], values[run]);
        comparison->high[run] = fmax(comparison->high[run], values[run]);
    }
    if (!isfinite(ideal) || rounding_watch_trust(comparing->watch, output, point) >= TRUST_EXTREME)
        return;
    const double change = is_phase(comparing->plan->analysis, output)
                              ? remainder(resistive - ideal, 360)
                              : resistive - ideal;
    comparison->peak = fmax(comparison->peak, fabs(ideal));
    comparison->change = isnan(change) ? INFINITY : fmax(comparison->change, fabs(change));
}

static bool is_voltage_phasor(const Formula *formula, int index)
{
    const Term *term = formula_term(formula, index);
    return term->kind == TERM_PROBE && term->is_complex &&
           formula_probes(formula)[term->probe].kind == PROBE_VOLTAGE;
}

/* A change in dB or degrees can be a small part of its peak and yet be large, so the voltages of a
 * sweep count too. */
static void compare_points(const Comparing *comparing, int64_t first, size_t offset, size_t count)
{
    const Analysis *analysis = comparing->plan->analysis;
    Measurement *const *runs = comparing->runs;
    for (int i = 0; i < analysis_output_count(analysis); i++)
        for (size_t k = 0; k < count && analysis_output_is_waveform(analysis, i); k++)
            compare_values(comparing, i, first + (int64_t)(offset + k),
                           measurement_block(runs[IDEAL], i)[offset + k],
                           measurement_block(runs[RESISTIVE], i)[k]);
    for (int i = 0; i < (int)analysis->formula.terms->len; i++) {
        Comparison *comparison = &comparing->phasors[i];
        for (size_t k = 0; k < count && is_voltage_phasor(&analysis->formula, i); k++) {
            const double ideal = cabs(measurement_phasor(runs[IDEAL], i, offset + k));
            if (!isfinite(ideal))
                continue;
            comparison->peak = fmax(comparison->peak, ideal);
            comparison->change = fmax(
                comparison->change, fabs(cabs(measurement_phasor(runs[RESISTIVE], i, k)) - ideal));
        }
    }
}

static size_t next_block(Comparing *comparing, int run, size_t most)
{
    size_t count = 0;
    comparing->has_failed[run] =
        comparing->has_failed[run] ||
        !measurement_next(comparing->runs[run], most, &count, comparing->diagnostics[run]);
    return comparing->has_failed[run] ? 0 : count;
}

/* The blocks of the two runs need not end together. */
static void compare_runs(Comparing *comparing)
{
    const Analysis *analysis = comparing->plan->analysis;
    int64_t first = 0;
    for (size_t count = 1; count > 0; first += (int64_t)count) {
        count = next_block(comparing, IDEAL, BLOCK_POINTS);
        if (comparing->has_failed[IDEAL])
            return;
        if (comparing->watch)
            rounding_watch_see(comparing->watch, comparing->runs[IDEAL], count);
        for (size_t done = 0, part = 1; done < count && part > 0; done += part) {
            part = next_block(comparing, RESISTIVE, count - done);
            compare_points(comparing, first, done, part);
        }
    }
    next_block(comparing, RESISTIVE, BLOCK_POINTS);
    for (int i = 0; i < analysis_output_count(analysis); i++)
        if (!analysis_output_is_waveform(analysis, i))
            compare_values(comparing, i, 0, measurement_scalar(comparing->runs[IDEAL], i),
                           measurement_scalar(comparing->runs[RESISTIVE], i));
}

static bool passes(const Comparison *comparison, int run, const Limits *limits)
{
    return comparison->low[run] >= limits->min && comparison->high[run] <= limits->max;
}

/* An output that is far inside its limits is judged against those. */
static double output_shift(const Comparing *comparing, int output, const Limits *limits)
{
    const Analysis *analysis = comparing->plan->analysis;
    const Comparison *comparison = &comparing->outputs[output];
    double scale = fmax(comparison->peak, rounding_watch_error(comparing->watch, output) * 100);
    if (formula_is_voltage(&analysis->formula, analysis_output(analysis, output)->term))
        scale = fmax(scale, SMALL_SIGNAL * comparing->plan->stimulus.amplitude);
    if (limits && limits->kind == LIMITS_FIXED) {
        if (passes(comparison, IDEAL, limits) && !passes(comparison, RESISTIVE, limits))
            return INFINITY;
        scale = fmax(scale, fmin(fabs(limits->min), fabs(limits->max)));
    } else if (limits) {
        scale = fmax(scale, limits->abstol);
    }
    return comparison->change > 0 ? comparison->change / scale : 0;
}

static Shift largest_shift(const Comparing *comparing, const Limits *limits)
{
    const Analysis *analysis = comparing->plan->analysis;
    Shift shift = {0};
    for (int i = 0; i < analysis_output_count(analysis); i++) {
        const double part = output_shift(comparing, i, limits ? &limits[i] : NULL);
        shift = part > shift.part ? (Shift){part, analysis_output(analysis, i)->label} : shift;
    }
    const double small = 100 * SMALL_SIGNAL * comparing->plan->stimulus.amplitude;
    for (guint i = 0; i < analysis->formula.terms->len; i++) {
        const Comparison *phasor = &comparing->phasors[i];
        const double part = phasor->change / fmax(phasor->peak, small);
        shift = part > shift.part ? (Shift){part, NULL} : shift;
    }
    return shift;
}

static bool is_unstable(Comparing *comparing, int run)
{
    double growth = 1;
    comparing->has_failed[run] =
        comparing->has_failed[run] ||
        !measurement_growth(comparing->runs[run], &growth, comparing->diagnostics[run]);
    return growth > 1;
}

bool response_shift(const Plan *ideal, const Circuit *resistive, const Limits *limits, Shift *shift,
                    Diagnostics *diagnostics)
{
    const Analysis *analysis = ideal->analysis;
    Meter meter = diagnostics->meter ? *diagnostics->meter : (Meter){.most = INT64_MAX};
    g_auto(Diagnostics) ignored = {.meter = &meter};
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Measurement) first = measurement_new(ideal, ideal->design, DETAIL_NONE);
    g_autoptr(Plan) delayed =
        resistive->options.read_delay > 0 ? plan_new(resistive, analysis, &ignored) : NULL;
    g_autoptr(Measurement) second =
        measurement_new(delayed ? delayed : ideal, resistive, DETAIL_NONE);
    g_autoptr(RoundingWatch) watch =
        analysis_needs_rounding_watch(analysis) ? rounding_watch_new() : NULL;
    Comparing comparing = {.plan = ideal,
                           .runs = {first, second},
                           .diagnostics = {diagnostics, &ignored},
                           .watch = watch,
                           .outputs = ARENA_NEW(arena, Comparison, analysis_output_count(analysis)),
                           .phasors = ARENA_NEW(arena, Comparison, analysis->formula.terms->len)};
    for (int i = 0; i < analysis_output_count(analysis); i++)
        comparing.outputs[i] = (Comparison){.low = {NAN, NAN}, .high = {NAN, NAN}};
    compare_runs(&comparing);
    const bool was_unstable = is_unstable(&comparing, IDEAL);
    if (comparing.has_failed[IDEAL])
        return false;
    const bool is_broken =
        (is_unstable(&comparing, RESISTIVE) && !was_unstable) || comparing.has_failed[RESISTIVE];
    *shift = is_broken ? (Shift){INFINITY, NULL} : largest_shift(&comparing, limits);
    return true;
}
