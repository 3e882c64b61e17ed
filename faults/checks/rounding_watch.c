#include "faults/checks/rounding_watch.h"

#include "engine/algebra/kernels.h"
#include "faults/checks/delay_voltages.h"

#include <math.h>
#include <string.h>

/* A voltage below this part of the sources' amplitude, about -190 dB, is dead. A current or a
 * charge is dead below what that voltage gives in 1 MOhm or 1 pF. */
static const double DEAD_LEVEL = 3e-10;
static const double TYPICAL_CONDUCTANCE = 1e-6;
static const double TYPICAL_CAPACITANCE = 1e-12;

/* How an error passes through a term. */
typedef enum {
    PASSES_TRUST_ONLY,
    PASSES_SUM,
    PASSES_PRODUCT,
    PASSES_QUOTIENT,
    PASSES_LOGARITHM,
    PASSES_ANGLE
} Passage;

typedef struct {
    double size; /* NAN for a waveform away from its points */
    double error;
    Trust trust; /* never TRUST_NEAR_ZERO, which follows from the other two */
} Estimate;

typedef struct {
    Passage passage;
    int voltage; /* the term that a delay is of, or NO_TERM */
    Estimate now;
    Trust best, worst; /* over its points so far */
    double largest_error;
    Summary summary; /* of a spectral term's argument */
} TermWatch;

typedef struct {
    guint8 *trusts; /* for each point; NULL while all are full */
    double error;
} CheckWatch;

struct RoundingWatch {
    Arena *arena;
    TermWatch *terms; /* these two are NULL until a run is seen */
    CheckWatch *checks;
    bool follows_points;
    int64_t point;
};

static bool is_one_of(const char *name, const char *const *names)
{
    return g_strv_contains(names, name);
}

static Passage passage_of(const Term *term)
{
    static const char *const sums[] = {"+",  "-",  "max",  "min",     "abs",   "mag",
                                       "re", "im", "conj", "complex", "hypot", NULL};
    static const char *const logarithms[] = {"db", "ln", "log", "log10", NULL};
    static const char *const angles[] = {"phase", "atan2", NULL};
    if (term->kind != TERM_FUNCTION)
        return PASSES_TRUST_ONLY;
    const Function *function = term->function;
    return function->arithmetic == ARITHMETIC_MULTIPLY ? PASSES_PRODUCT
           : function->arithmetic == ARITHMETIC_DIVIDE ? PASSES_QUOTIENT
           : is_one_of(function->name, sums)           ? PASSES_SUM
           : is_one_of(function->name, logarithms)     ? PASSES_LOGARITHM
           : is_one_of(function->name, angles)         ? PASSES_ANGLE
                                                       : PASSES_TRUST_ONLY;
}

static bool can_magnify(const Formula *formula, const Term *term)
{
    const Passage passage = passage_of(term);
    if (passage == PASSES_QUOTIENT)
        return formula_term(formula, term->arguments[1])->kind != TERM_CONSTANT;
    return passage > PASSES_QUOTIENT || term->kind == TERM_SPECTRAL || term_is_delay(formula, term);
}

bool analysis_needs_rounding_watch(const Analysis *analysis)
{
    for (int i = 0; i < (int)analysis->formula.terms->len; i++)
        if (can_magnify(&analysis->formula, formula_term(&analysis->formula, i)))
            return true;
    return false;
}

static double probe_error(const Plan *plan, const Term *term)
{
    const ProbeKind kind = formula_probes(&plan->analysis->formula)[term->probe].kind;
    return DEAD_LEVEL * plan->stimulus.amplitude *
           (kind == PROBE_VOLTAGE   ? 1
            : kind == PROBE_CURRENT ? TYPICAL_CONDUCTANCE
            : kind == PROBE_CHARGE  ? TYPICAL_CAPACITANCE
                                    : 0);
}

RoundingWatch *rounding_watch_new(void)
{
    Arena *arena = arena_new();
    RoundingWatch *watch = ARENA_NEW(arena, RoundingWatch, 1);
    watch->arena = arena;
    return watch;
}

void rounding_watch_free(RoundingWatch *watch)
{
    if (watch)
        arena_free(watch->arena);
}

static void begin(RoundingWatch *watch, const Plan *plan)
{
    const Formula *formula = &plan->analysis->formula;
    watch->terms = ARENA_NEW(watch->arena, TermWatch, formula->terms->len);
    watch->checks = ARENA_NEW(watch->arena, CheckWatch, analysis_output_count(plan->analysis));
    for (int i = 0; i < (int)formula->terms->len; i++) {
        const Term *term = formula_term(formula, i);
        watch->terms[i] =
            (TermWatch){.passage = passage_of(term),
                        .voltage = voltage_of_delay(formula, term),
                        .now.error = term->kind == TERM_PROBE ? probe_error(plan, term) : 0,
                        .best = TRUST_NONE,
                        .summary = summary_empty()};
        watch->follows_points |= term->is_waveform && can_magnify(formula, term);
    }
}

static bool is_dead(Estimate estimate)
{
    return estimate.size <= estimate.error && estimate.error > 0;
}

/* fmax() drops the terms whose sizes are not known. */
static Estimate estimate_function(Passage passage, double size, Estimate a, Estimate b)
{
    Estimate result = {size, 0, MAX(a.trust, b.trust)};
    if (passage == PASSES_SUM)
        result.error = a.error + b.error;
    else if (passage == PASSES_PRODUCT)
        result.error = fmax(a.size * b.error, 0) + fmax(b.size * a.error, 0);
    else if (passage == PASSES_QUOTIENT && is_dead(b))
        result.trust = MAX(result.trust, is_dead(a) ? TRUST_NONE : TRUST_EXTREME);
    else if (passage == PASSES_QUOTIENT)
        result.error = fmax((a.error + fmax(size * b.error, 0)) / b.size, 0);
    else if (passage == PASSES_LOGARITHM && is_dead(a))
        result.trust = MAX(result.trust, TRUST_EXTREME);
    else if (passage == PASSES_ANGLE &&
             (result.trust != TRUST_FULL ||
              is_dead((Estimate){a.size + b.size, a.error + b.error, TRUST_FULL})))
        result.trust = TRUST_NONE;
    if (a.trust == TRUST_EXTREME && b.trust == TRUST_EXTREME)
        result.trust = TRUST_NONE;
    return result;
}

/* A maximum or a measure may well come from the sound points, if there are any. */
static Estimate estimate_summary(const RoundingWatch *watch, int index, const Term *term,
                                 double size)
{
    const TermWatch *argument = &watch->terms[term->arguments[0]];
    const double error = fmax(argument->largest_error, argument->now.error);
    const Trust best = MIN(argument->best, argument->worst);
    const Summary *summary = &watch->terms[index].summary;
    if (term->kind == TERM_SPECTRAL)
        return (Estimate){size, 0,
                          summary->max >= summary->min && summary->max - summary->min <= 2 * error
                              ? TRUST_NONE
                              : TRUST_FULL};
    if (term->kind == TERM_MEASURE)
        return (Estimate){
            size,
            term->measure.kind == MEASURE_INTEG || term->measure.kind == MEASURE_SLOPE ||
                    term->measure.kind == MEASURE_MIN_AT || term->measure.kind == MEASURE_MAX_AT
                ? 0
                : error,
            best};
    const bool skips = term->reduction == REDUCTION_MAX && argument->worst == TRUST_EXTREME;
    return (Estimate){size, error, skips ? best : argument->worst};
}

static void estimate_term(const RoundingWatch *watch, int index, const Term *term)
{
    static const Estimate exact = {0, 0, TRUST_FULL};
    TermWatch *own = &watch->terms[index];
    if (own->voltage != NO_TERM)
        own->now.trust = is_dead(watch->terms[own->voltage].now) ? TRUST_NONE : TRUST_FULL;
    else if (term->kind == TERM_FUNCTION && term->function->arity < MAX_ARITY)
        own->now = estimate_function(
            own->passage, own->now.size, watch->terms[term->arguments[0]].now,
            term->function->arity > 1 ? watch->terms[term->arguments[1]].now : exact);
    else if (term->kind == TERM_REDUCTION || term->kind == TERM_MEASURE ||
             term->kind == TERM_SPECTRAL)
        own->now = estimate_summary(watch, index, term, own->now.size);
}

static void keep_trust(const RoundingWatch *watch, const Plan *plan, int check, int64_t point)
{
    const Analysis *analysis = plan->analysis;
    const Estimate value = watch->terms[analysis_output(analysis, check)->term].now;
    const Trust trust = value.trust == TRUST_FULL && is_dead(value) ? TRUST_NEAR_ZERO : value.trust;
    CheckWatch *own = &watch->checks[check];
    if (trust == TRUST_FULL)
        return;
    if (!own->trusts)
        own->trusts =
            ARENA_NEW(watch->arena, guint8,
                      analysis_output_is_waveform(analysis, check) ? plan->point_count : 1);
    own->trusts[point] = (guint8)trust;
    own->error = trust == TRUST_NEAR_ZERO ? fmax(own->error, value.error) : own->error;
}

/* The sum of the parts is within a factor of 1.5 of the magnitude, and far cheaper. */
static double size_of(double complex value)
{
    return fabs(creal(value)) + fabs(cimag(value));
}

static void see_point(const RoundingWatch *watch, const Measurement *measurement, size_t point)
{
    const Plan *plan = measurement_plan(measurement);
    const Formula *formula = &plan->analysis->formula;
    const int count = (int)formula->terms->len;
    for (int i = 0; i < count; i++) {
        const Term *term = formula_term(formula, i);
        watch->terms[i].now.size = !term->is_waveform ? size_of(measurement_value(measurement, i))
                                   : term->is_complex
                                       ? size_of(measurement_phasor(measurement, i, point))
                                       : fabs(measurement_term(measurement, i)[point]);
    }
    for (int i = 0; i < count; i++) {
        TermWatch *own = &watch->terms[i];
        estimate_term(watch, i, formula_term(formula, i));
        own->best = MIN(own->best, own->now.trust);
        own->worst = MAX(own->worst, own->now.trust);
        own->largest_error = MAX(own->largest_error, own->now.error);
    }
    for (int i = 0; i < analysis_output_count(plan->analysis); i++)
        if (analysis_output_is_waveform(plan->analysis, i))
            keep_trust(watch, plan, i, watch->point + (int64_t)point);
}

static void see_scalars(const RoundingWatch *watch, const Measurement *measurement)
{
    const Plan *plan = measurement_plan(measurement);
    const Formula *formula = &plan->analysis->formula;
    for (int i = 0; i < (int)formula->terms->len; i++) {
        const Term *term = formula_term(formula, i);
        watch->terms[i].now.size =
            term->is_waveform ? NAN : size_of(measurement_value(measurement, i));
        estimate_term(watch, i, term);
    }
    for (int i = 0; i < analysis_output_count(plan->analysis); i++)
        if (!analysis_output_is_waveform(plan->analysis, i))
            keep_trust(watch, plan, i, 0);
}

void rounding_watch_see(RoundingWatch *watch, const Measurement *measurement, size_t count)
{
    const Plan *plan = measurement_plan(measurement);
    const Formula *formula = &plan->analysis->formula;
    if (!watch->terms)
        begin(watch, plan);
    if (count == 0) {
        see_scalars(watch, measurement);
        return;
    }
    for (int i = 0; i < (int)formula->terms->len; i++) {
        const Term *term = formula_term(formula, i);
        if (term->kind == TERM_SPECTRAL)
            kernels()->summarize(&watch->terms[i].summary,
                                 measurement_term(measurement, term->arguments[0]), count);
    }
    for (size_t k = 0; watch->follows_points && k < count; k++)
        see_point(watch, measurement, k);
    watch->point += (int64_t)count;
}

bool rounding_watch_has_doubt(const RoundingWatch *watch, int check)
{
    return watch && watch->checks && watch->checks[check].trusts;
}

Trust rounding_watch_trust(const RoundingWatch *watch, int check, int64_t point)
{
    return rounding_watch_has_doubt(watch, check) ? (Trust)watch->checks[check].trusts[point]
                                                  : TRUST_FULL;
}

double rounding_watch_error(const RoundingWatch *watch, int check)
{
    return rounding_watch_has_doubt(watch, check) ? watch->checks[check].error : 0;
}
