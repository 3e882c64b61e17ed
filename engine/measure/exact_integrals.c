#include "engine/measure/exact_integrals.h"

#include "engine/measure/probe_integrals.h"

/* The rows of the vectors. */
enum {
    STATE,
    NEXT_STATE,
    MEANS,
    SAMPLE,
    VECTORS
};

/* A stretch is cut into pieces only for the mean magnitude, which a band's width is relative to. */
enum {
    MOST_HALVINGS = 12
};
static const double LONGEST_PIECE = 0.5; /* in radians of a source, or of a lasting ringing */

static bool is_linear_function(const Formula *formula, const Term *term, const bool *is_linear)
{
    const int *arguments = term->arguments;
    if (term->is_complex || !is_linear[arguments[0]])
        return false;
    if (term->function->arity == 1)
        return name_equal(term->function->name, "-");
    switch (term->function->arithmetic) {
    case ARITHMETIC_ADD:
    case ARITHMETIC_SUBTRACT:
        return is_linear[arguments[1]];
    case ARITHMETIC_MULTIPLY:
        return is_linear[arguments[1]] && !(formula_term(formula, arguments[0])->is_waveform &&
                                            formula_term(formula, arguments[1])->is_waveform);
    case ARITHMETIC_DIVIDE:
        return !formula_term(formula, arguments[1])->is_waveform;
    default:
        return false;
    }
}

ExactIntegrals exact_integrals_new(MeasureSet *set, Stepper *stepper)
{
    const Formula *formula = measure_set_formula(set);
    g_autofree bool *is_linear = g_new0(bool, formula->terms->len);
    for (int i = 0; i < (int)formula->terms->len; i++) {
        const Term *term = formula_term(formula, i);
        is_linear[i] = !term->is_waveform || term->kind != TERM_FUNCTION ||
                       is_linear_function(formula, term, is_linear);
    }
    bool *is_exact = g_new0(bool, (size_t)set->count);
    for (int i = 0; i < set->count; i++) {
        const RunningMeasure *running = &set->measures[i];
        const Measure *measure = running->accumulator.measure;
        is_exact[i] = measure->kind <= MEASURE_INTEG && measure->trigger == NO_TERM &&
                      running->from < running->to && is_linear[measure->signal];
    }
    const int length = MAX(stepper->vectors->columns, (int)measure_set_channels(set));
    return (ExactIntegrals){.set = set,
                            .stepper = stepper,
                            .is_exact = is_exact,
                            .is_open = g_new0(bool, (size_t)set->count),
                            .rows = probe_integrals_new(),
                            .vectors = matrix_zeros(VECTORS, length)};
}

void exact_integrals_clear(ExactIntegrals *integrals)
{
    g_free(integrals->is_exact);
    g_free(integrals->is_open);
    g_hash_table_unref(integrals->rows);
    matrix_free(integrals->vectors);
}

bool exact_integrals_open(ExactIntegrals *integrals)
{
    bool is_other_open = false;
    integrals->is_any_open = false;
    for (int i = 0; i < integrals->set->count; i++) {
        RunningMeasure *running = &integrals->set->measures[i];
        integrals->is_open[i] = running->is_open && integrals->is_exact[i];
        integrals->is_any_open |= integrals->is_open[i];
        running->is_open &= !integrals->is_exact[i];
        is_other_open |= running->is_open;
    }
    return is_other_open;
}

void exact_integrals_add_rows(ExactIntegrals *integrals, const Matrix *rows, const double *state,
                              double start, double width)
{
    MeasureSet *set = integrals->set;
    const Stepper *stepper = integrals->stepper;
    const System *system = stepper->segments.problem.system;
    double *means = matrix_row(integrals->vectors, MEANS);
    double *sample = matrix_row(integrals->vectors, SAMPLE);
    matrix_apply(rows, state, means);
    for (int i = 0; i < system->asked_count; i++)
        means[i] = system->probes[i].kind == PROBE_LOGIC && stepper->logic
                       ? control_level(stepper->logic->is_high, system->probes[i].control)
                       : means[i] / width;
    measure_set_sample(set, start + width / 2, means, sample);
    for (size_t i = 0; i < (size_t)set->count; i++)
        if (integrals->is_open[i])
            accumulator_add_mean(&set->measures[i].accumulator, width, sample[2 * i]);
}

static int halvings_for(const Problem *problem, const Modes *modes, double width)
{
    double frequency = problem->highest_frequency;
    for (const Ringing *mode = modes->ringing; mode < modes->ringing + modes->count; mode++)
        frequency = mode->decay * width < 10 ? MAX(frequency, mode->frequency) : frequency;
    const double pieces = frequency * width / LONGEST_PIECE;
    return pieces > 1 ? (int)fmin(ceil(log2(pieces)), MOST_HALVINGS) : 0;
}

bool exact_integrals_add(ExactIntegrals *integrals, Interval *interval, int level, double time,
                         Diagnostics *diagnostics)
{
    Stepper *stepper = integrals->stepper;
    Segments *segments = &stepper->segments;
    const Modes *modes = segments_modes(segments, interval, diagnostics);
    if (!modes)
        return false;
    const double whole = ldexp(interval->setting.duration, -level);
    const int halvings = halvings_for(&segments->problem, modes, whole);
    const Matrix *rows =
        probe_integrals(integrals->rows, segments, interval, level + halvings, diagnostics);
    if (!rows)
        return false;
    const double width = whole / (1 << halvings);
    const double *state = stepper->state;
    exact_integrals_add_rows(integrals, rows, state, time, width);
    for (int i = 1; i < 1 << halvings; i++) {
        const Segment *rung = segments_rung(segments, interval, level + halvings, diagnostics);
        if (!rung)
            return false;
        double *next = matrix_row(integrals->vectors, i % 2 == 0 ? STATE : NEXT_STATE);
        matrix_apply(rung->advance.state, state, next);
        state = next;
        exact_integrals_add_rows(integrals, rows, state, time + i * width, width);
    }
    return true;
}
