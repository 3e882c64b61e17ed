#include "engine/measurement.h"

#include "engine/measure/continuous.h"
#include "engine/plan/variant_plan.h"
#include "engine/simulation.h"
#include "engine/spectrum.h"
#include "models/meter.h"
#include "models/phase.h"

#include <string.h>

/* A term's value. A scalar that a waveform uses is spread over a block once, so that the kernels
 * need to know only blocks. */
typedef struct {
    const double *real;
    const double *imaginary;
    double *room; /* for its own block, or NULL */
    double complex scalar;
    Summary summary;
    Summary earlier;        /* before the present block */
    PhaseFollower follower; /* of a reduction */
    /* A spectral term keeps the points of its argument, unless an earlier term has those. */
    double *record;
    Spectrum *spectrum;
    int recorder;
    SpectralMethod method;
    Measured measured; /* of a measure; is_missing holds for what is made of one, too */
} Value;

struct Measurement {
    const Plan *plan;
    VariantPlan variant;
    const Term *terms;
    int term_count;
    Value *values;
    Matrix *rooms;
    size_t capacity;
    Simulation *simulation;
    ProbeBlock block;
    size_t used; /* of the simulation's block */
    int64_t point;
    int pass;
    int passes;
    const Circuit *circuit;
    bool gives_points;    /* in the last pass */
    bool needs_points;    /* in this one */
    MeasureSet *measures; /* of this pass, or NULL */
};

static void give_rooms(Measurement *m)
{
    g_autofree bool *needs_room = g_new0(bool, (size_t)m->term_count + 1);
    for (int i = 0; i < m->term_count; i++) {
        const Term *term = &m->terms[i];
        needs_room[i] = term->is_waveform && term->kind != TERM_PROBE;
        for (int k = 0; needs_room[i] && term->function && k < term->function->arity; k++)
            needs_room[term->arguments[k]] |= !m->terms[term->arguments[k]].is_waveform;
    }
    int rows = 0;
    for (int i = 0; i < m->term_count; i++)
        rows += needs_room[i] * (1 + m->terms[i].is_complex);
    m->rooms = matrix_unfilled(rows, (int)m->capacity);
    for (int i = 0, row = 0; i < m->term_count; i++) {
        if (!needs_room[i])
            continue;
        m->values[i].real = m->values[i].room = matrix_row(m->rooms, row++);
        m->values[i].imaginary = m->terms[i].is_complex ? matrix_row(m->rooms, row++) : NULL;
    }
}

static double reduced(Reduction reduction, Summary summary, double count)
{
    if (isnan(summary.squares))
        return NAN;
    switch (reduction) {
    case REDUCTION_MAX:
        return summary.max;
    case REDUCTION_MIN:
        return summary.min;
    case REDUCTION_ABSMAX:
        return fmax(fabs(summary.max), fabs(summary.min));
    case REDUCTION_MEAN:
        return summary.sum / count;
    case REDUCTION_RMS:
        return sqrt(summary.squares / count);
    default:
        return summary.max - summary.min;
    }
}

static double complex scalar_of(const Measurement *m, int index)
{
    const Term *term = &m->terms[index];
    if (term->kind == TERM_CONSTANT)
        return term->constant;
    if (term->kind == TERM_FIGURE)
        return m->simulation->kind->figure(m->simulation, term->figure);
    if (term->kind == TERM_SPECTRAL)
        return m->values[index].scalar;
    if (term->kind == TERM_MEASURE)
        return m->values[index].measured.value;
    if (term->kind == TERM_REDUCTION)
        return phase_result(
            &m->values[index].follower, term,
            reduced(term->reduction, m->values[index].summary, (double)m->plan->point_count));
    double complex arguments[MAX_ARITY] = {0};
    bool is_complex[MAX_ARITY] = {false};
    for (int k = 0; k < term->function->arity; k++) {
        arguments[k] = m->values[term->arguments[k]].scalar;
        is_complex[k] = m->terms[term->arguments[k]].is_complex;
    }
    return function_apply(term->function, arguments, is_complex);
}

static void put(const Measurement *m, const Value *value, size_t point, double complex number)
{
    value->room[point] = creal(number);
    if (value->imaginary)
        value->room[m->rooms->stride + point] = cimag(number);
}

static bool rests_on_missing(const Measurement *m, const Term *term)
{
    const Measure *measure = &term->measure;
    const int window[] = {measure->signal, measure->trigger, measure->from, measure->to};
    const bool is_measure = term->kind == TERM_MEASURE;
    const int count = is_measure       ? (int)G_N_ELEMENTS(window)
                      : term->function ? MIN(term->function->arity, MAX_ARITY)
                                       : term->kind == TERM_REDUCTION;
    for (int k = 0; k < count; k++) {
        const int used = is_measure ? window[k] : term->arguments[k];
        if (used != NO_TERM && m->values[used].measured.is_missing)
            return true;
    }
    return false;
}

static void begin_measures(Measurement *m)
{
    bool has_measure = false;
    for (int i = 0; i < m->term_count; i++)
        has_measure |= m->terms[i].kind == TERM_MEASURE && m->terms[i].pass == m->pass + 1;
    if (!has_measure)
        return;
    g_autofree double complex *scalars = g_new(double complex, (size_t)m->term_count);
    for (int i = 0; i < m->term_count; i++)
        scalars[i] = m->values[i].scalar;
    m->measures = measure_set_new(m->plan, m->pass + 1, scalars);
}

/* Otherwise the points are joined by straight lines, as SPICE does in a sweep. */
static bool measures_are_continuous(const Measurement *m)
{
    return m->plan->analysis->kind == ANALYSIS_TRAN && !m->plan->analysis->transient.has_noise;
}

static void add_to_measures(const Measurement *m, size_t count)
{
    MeasureSet *set = m->measures;
    for (size_t k = 0; k < count; k++) {
        for (int i = 0; i < set->waveform_count; i++)
            set->values[set->waveforms[i]] = m->values[set->waveforms[i]].real[k];
        measure_set_add_point(set, plan_abscissa(m->plan, m->point + (int64_t)k));
    }
}

static bool finish_measures(Measurement *m, Diagnostics *diagnostics)
{
    g_autoptr(MeasureSet) set = g_steal_pointer(&m->measures);
    if (set && measures_are_continuous(m) &&
        !(m->plan->uses_newton ? measure_newton_transient
                               : measure_linear_transient)(set, m->circuit, diagnostics))
        return false;
    for (int i = 0; set && i < set->count; i++)
        m->values[set->measures[i].term].measured = measure_set_result(set, i);
    return true;
}

static bool pass_needs_points(const Measurement *m)
{
    bool needs = !measures_are_continuous(m) || (m->gives_points && m->pass == m->passes - 1);
    for (int i = 0; !needs && i < m->term_count; i++)
        needs = (m->terms[i].kind == TERM_REDUCTION || m->terms[i].kind == TERM_SPECTRAL) &&
                m->terms[i].pass == m->pass + 1;
    return needs;
}

/* Evaluates the scalars that the passes so far have made known. */
static void begin_pass(Measurement *m)
{
    for (int i = 0; i < m->term_count; i++) {
        Value *value = &m->values[i];
        if (m->pass > 0 && m->terms[i].pass == m->pass)
            value->measured.is_missing |= rests_on_missing(m, &m->terms[i]);
        if (m->terms[i].is_waveform || m->terms[i].pass != m->pass)
            continue;
        value->scalar = scalar_of(m, i);
        for (size_t k = 0; value->room && k < m->capacity; k++)
            put(m, value, k, value->scalar);
    }
    begin_measures(m);
    m->needs_points = pass_needs_points(m);
}

/* Terms written twice are still one waveform, and need one transform. */
static bool are_alike(const Measurement *m, int left, int right, int *budget)
{
    const Term *a = &m->terms[left];
    const Term *b = &m->terms[right];
    if (left == right || --*budget < 0 || a->kind != b->kind || a->function != b->function)
        return left == right;
    for (int k = 0; a->function && k < a->function->arity; k++)
        if (!are_alike(m, a->arguments[k], b->arguments[k], budget))
            return false;
    return a->kind == TERM_FUNCTION || (a->kind == TERM_PROBE && a->probe == b->probe) ||
           (a->kind == TERM_CONSTANT && a->constant == b->constant);
}

static void give_records(Measurement *m)
{
    for (int i = 0, previous = -1; i < m->term_count; i++) {
        if (m->terms[i].kind != TERM_SPECTRAL)
            continue;
        if (previous < 0 ||
            !are_alike(m, m->terms[previous].arguments[0], m->terms[i].arguments[0], &(int){100})) {
            previous = i;
            m->values[i].record = g_new(double, (size_t)m->plan->point_count);
        }
        m->values[i].recorder = previous;
    }
}

static void finish_spectra(Measurement *m, Diagnostics *diagnostics)
{
    for (int i = 0; i < m->term_count; i++) {
        const Term *term = &m->terms[i];
        Value *value = &m->values[i];
        if (term->kind != TERM_SPECTRAL || term->pass != m->pass)
            continue;
        if (value->record)
            value->spectrum = spectrum_new(m->plan, g_steal_pointer(&value->record));
        value->scalar =
            spectrum_figure(m->values[value->recorder].spectrum, term, &value->method, diagnostics);
    }
}

Measurement *measurement_new(const Plan *plan, const Circuit *circuit, Detail detail)
{
    const Formula *formula = &plan->analysis->formula;
    Measurement *m = g_new(Measurement, 1);
    const VariantPlan variant = variant_plan_new(plan, circuit);
    *m = (Measurement){.plan = variant.plan,
                       .variant = variant,
                       .terms = (const void *)formula->terms->data,
                       .term_count = (int)formula->terms->len,
                       .values = g_new0(Value, formula->terms->len),
                       .capacity = (size_t)MIN(plan->point_count, BLOCK_POINTS),
                       .simulation = simulation_new(variant.plan, variant.circuit, detail),
                       .passes = formula_passes(formula),
                       .circuit = variant.circuit};
    for (int i = 0; i < analysis_output_count(plan->analysis); i++)
        m->gives_points |= analysis_output_is_waveform(plan->analysis, i);
    for (int i = 0; i < m->term_count; i++) {
        m->values[i].summary = summary_empty();
        m->values[i].follower = phase_follower(formula, &m->terms[i]);
    }
    give_rooms(m);
    give_records(m);
    begin_pass(m);
    return m;
}

void measurement_free(Measurement *measurement)
{
    if (!measurement)
        return;
    measurement->simulation->kind->free(measurement->simulation);
    for (int i = 0; i < measurement->term_count; i++) {
        g_free(measurement->values[i].record);
        spectrum_free(measurement->values[i].spectrum);
    }
    measure_set_free(measurement->measures);
    variant_plan_clear(&measurement->variant);
    matrix_free(measurement->rooms);
    g_free(measurement->values);
    g_free(measurement);
}

static void evaluate_function(const Measurement *m, const Term *term, const Value *value,
                              size_t count)
{
    const Function *function = term->function;
    const Value *operands[MAX_ARITY];
    bool is_complex[MAX_ARITY];
    for (int k = 0; k < MAX_ARITY; k++) { /* those past the arity are term 0, and go unused */
        operands[k] = &m->values[term->arguments[k]];
        is_complex[k] = m->terms[term->arguments[k]].is_complex;
    }
    if (function->arithmetic != ARITHMETIC_NONE && !is_complex[0] && !is_complex[1]) {
        kernels()->arithmetic(function->arithmetic, value->room, operands[0]->real,
                              operands[1]->real, count);
        return;
    }
    double complex arguments[MAX_ARITY] = {0};
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; k < MIN(function->arity, MAX_ARITY); k++)
            arguments[k] =
                CMPLX(operands[k]->real[i], is_complex[k] ? operands[k]->imaginary[i] : 0);
        put(m, value, i, function_apply(function, arguments, is_complex));
    }
}

static void evaluate_waveform(const Measurement *m, const Term *term, Value *value, size_t count)
{
    if (term->kind == TERM_PROBE) {
        value->real = matrix_row(m->block.real, term->probe) + m->used;
        if (m->block.imaginary)
            value->imaginary = matrix_row(m->block.imaginary, term->probe) + m->used;
    } else if (term->kind == TERM_ABSCISSA) {
        for (size_t i = 0; i < count; i++)
            value->room[i] = plan_abscissa(m->plan, m->point + (int64_t)i);
    } else if (term->kind == TERM_OUTPUT_FREQUENCY) {
        for (size_t i = 0; i < count; i++)
            value->room[i] = fabs(
                plan_output_frequency(m->plan, plan_sweep_point(m->plan, m->point + (int64_t)i)));
    } else {
        evaluate_function(m, term, value, count);
    }
}

static void add_to_summary(Value *value, const double *block, size_t count)
{
    double followed[BLOCK_POINTS];
    value->earlier = value->summary;
    kernels()->summarize(&value->summary,
                         phase_follow_block(&value->follower, block, count, followed), count);
}

static bool evaluate_block(Measurement *m, size_t most, size_t *count, Diagnostics *diagnostics)
{
    if (m->used == m->block.count) {
        m->used = 0;
        if (!meter_step(diagnostics) ||
            !m->simulation->kind->next(m->simulation, &m->block, diagnostics))
            return false;
    }
    *count = MIN(MIN(most, m->capacity), m->block.count - m->used);
    for (int i = 0; *count > 0 && i < m->term_count; i++) {
        const Term *term = &m->terms[i];
        if (term->is_waveform && term->pass <= m->pass)
            evaluate_waveform(m, term, &m->values[i], *count);
        else if (term->kind == TERM_REDUCTION && term->pass == m->pass + 1)
            add_to_summary(&m->values[i], m->values[term->arguments[0]].real, *count);
        else if (m->values[i].record && term->pass == m->pass + 1)
            memcpy(m->values[i].record + m->point, m->values[term->arguments[0]].real,
                   *count * sizeof(double));
    }
    if (m->measures && !measures_are_continuous(m))
        add_to_measures(m, *count);
    m->used += *count;
    m->point += (int64_t)*count;
    return true;
}

bool measurement_next(Measurement *measurement, size_t most, size_t *count,
                      Diagnostics *diagnostics)
{
    Measurement *m = measurement;
    *count = 0;
    if (!variant_plan_is_good(&m->variant, diagnostics))
        return false;
    while (m->pass < m->passes) {
        if (m->needs_points && !evaluate_block(m, most, count, diagnostics))
            return false;
        if (*count > 0 && m->pass == m->passes - 1)
            return true;
        if (*count > 0)
            continue;
        if (!finish_measures(m, diagnostics))
            return false;
        m->pass++;
        m->point = 0;
        finish_spectra(m, diagnostics);
        begin_pass(m);
        if (m->pass < m->passes)
            m->simulation->kind->rewind(m->simulation);
    }
    return true;
}

const double *measurement_block(const Measurement *measurement, int output)
{
    return measurement->values[analysis_output(measurement->plan->analysis, output)->term].real;
}

const double *measurement_term(const Measurement *measurement, int term)
{
    return measurement->values[term].real;
}

double complex measurement_phasor(const Measurement *measurement, int term, size_t point)
{
    const Value *value = &measurement->values[term];
    return CMPLX(value->real[point], value->imaginary[point]);
}

double complex measurement_value(const Measurement *measurement, int term)
{
    return measurement->values[term].scalar;
}

const Plan *measurement_plan(const Measurement *measurement)
{
    return measurement->plan;
}

Bound measurement_bound(const Measurement *measurement, int output, size_t points)
{
    const Measurement *m = measurement;
    const int last = analysis_output(m->plan->analysis, output)->term;
    g_autofree Bound *bounds = g_new0(Bound, (size_t)last + 1);
    for (int i = 0; i <= last; i++) {
        const Term *term = &m->terms[i];
        bounds[i] = (Bound){NAN, 0};
        if (term->is_waveform || term->is_complex || term->pass > m->pass + 1)
            continue;
        if (term->pass <= m->pass) {
            bounds[i].value = creal(m->values[i].scalar);
        } else if (term->kind == TERM_FUNCTION) {
            bounds[i] = function_bound(term, bounds);
        } else if (term->kind == TERM_REDUCTION && term->reduction != REDUCTION_MEAN &&
                   m->values[i].follower.turn == 0) {
            Summary summary = points > 0 ? m->values[i].earlier : m->values[i].summary;
            if (points > 0)
                kernels()->summarize(&summary, m->values[term->arguments[0]].real, points);
            bounds[i] = (Bound){reduced(term->reduction, summary, (double)m->plan->point_count),
                                term->reduction == REDUCTION_MIN ? -1 : 1};
        }
    }
    return bounds[last];
}

double measurement_scalar(const Measurement *measurement, int output)
{
    const int term = analysis_output(measurement->plan->analysis, output)->term;
    return creal(measurement->values[term].scalar);
}

Measured measurement_measured(const Measurement *measurement, int output)
{
    Measured measured =
        measurement->values[analysis_output(measurement->plan->analysis, output)->term].measured;
    measured.value = measurement_scalar(measurement, output);
    measured.is_missing &= isnan(measured.value) != 0;
    return measured;
}

void measurement_keep_points(Measurement *measurement)
{
    measurement->gives_points = true;
    measurement->needs_points = pass_needs_points(measurement);
}

double measurement_highest_fprime(const Measurement *measurement)
{
    return measurement->simulation->highest_fprime;
}

bool measurement_growth(Measurement *measurement, double *growth, Diagnostics *diagnostics)
{
    Simulation *simulation = measurement->simulation;
    *growth = 1;
    return !simulation->kind->growth || simulation->kind->growth(simulation, growth, diagnostics);
}

/* Evaluates the terms that have a value for each bin, one bin at a time. */
static void tabulate_spectra(Measurement *m, const Spectrum *any, Details *details)
{
    const Analysis *analysis = m->plan->analysis;
    details->bin_count = any->bin_count;
    details->bin_width = any->bin_width;
    details->spectra = ARENA_NEW(details->arena, double *, analysis_output_count(analysis));
    for (int k = 0; k < analysis_output_count(analysis); k++)
        if (analysis_output_is_spectrum(analysis, k))
            details->spectra[k] = ARENA_NEW(details->arena, double, any->bin_count);
    for (int bin = 0; bin < any->bin_count; bin++) {
        for (int i = 0; i < m->term_count; i++)
            if (m->terms[i].is_spectrum)
                m->values[i].scalar =
                    m->terms[i].kind == TERM_SPECTRAL
                        ? spectrum_amplitude(m->values[m->values[i].recorder].spectrum, bin)
                        : scalar_of(m, i);
        for (int k = 0; k < analysis_output_count(analysis); k++)
            if (details->spectra[k])
                details->spectra[k][bin] = measurement_scalar(m, k);
    }
}

void measurement_describe(Measurement *measurement, Details *details)
{
    const Simulation *simulation = measurement->simulation;
    details->highest_fprime = simulation->highest_fprime;
    if (simulation->kind->describe)
        simulation->kind->describe(simulation, details);
    for (int i = 0; i < measurement->term_count; i++) {
        const Term *term = &measurement->terms[i];
        if (term->kind != TERM_SPECTRAL)
            continue;
        g_array_append_val(details->methods, measurement->values[i].method);
        if (term->is_spectrum && !details->spectra)
            tabulate_spectra(measurement,
                             measurement->values[measurement->values[i].recorder].spectrum,
                             details);
    }
}
