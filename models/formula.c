#include "models/formula.h"

#include "models/phase.h"

#include <math.h>

Formula formula_new(Arena *arena, bool probes_are_complex)
{
    return (Formula){arena_array(arena, sizeof(Term)), arena_array(arena, sizeof(Probe)),
                     probes_are_complex, false};
}

static void trace_arguments(const Formula *formula, Term *term)
{
    double complex values[MAX_ARITY] = {0};
    bool is_constant = !term->is_complex;
    term->reads_circuit = false;
    for (int i = 0; i < term->function->arity; i++) {
        const Term *argument = formula_term(formula, term->arguments[i]);
        term->reads_circuit |= argument->reads_circuit;
        is_constant &= !isnan(argument->folded);
        values[i] = argument->folded;
    }
    if (is_constant)
        term->folded = creal(function_apply(term->function, values, (bool[MAX_ARITY]){false}));
}

static int append(Formula *formula, Term term)
{
    term.reads_circuit = term.kind != TERM_CONSTANT && term.kind != TERM_ABSCISSA &&
                         term.kind != TERM_OUTPUT_FREQUENCY;
    term.folded = term.kind == TERM_CONSTANT && !term.is_complex ? creal(term.constant) : NAN;
    if (term.kind == TERM_FUNCTION)
        trace_arguments(formula, &term);
    term.turn = phase_turn(formula, &term);
    g_array_append_val(formula->terms, term);
    return (int)formula->terms->len - 1;
}

int formula_constant(Formula *formula, double complex value, bool is_complex)
{
    return append(formula,
                  (Term){.kind = TERM_CONSTANT, .constant = value, .is_complex = is_complex});
}

static bool same_probe(Probe a, Probe b)
{
    return a.kind == b.kind && a.p == b.p && a.n == b.n && a.element == b.element &&
           a.control == b.control && a.terminal == b.terminal;
}

int formula_probe(Formula *formula, Probe probe)
{
    guint index = 0;
    while (index < formula->probes->len &&
           !same_probe(g_array_index(formula->probes, Probe, index), probe))
        index++;
    if (index == formula->probes->len)
        g_array_append_val(formula->probes, probe);
    return append(formula,
                  (Term){.kind = TERM_PROBE,
                         .is_waveform = true,
                         .is_complex = formula->probes_are_complex && probe.kind <= PROBE_CHARGE,
                         .probe = (int)index});
}

int formula_axis(Formula *formula, TermKind axis)
{
    return append(formula, (Term){.kind = axis, .is_waveform = true});
}

/* Division by a power of two is the same as the much faster multiplication by its inverse. */
static void strengthen_division(Formula *formula, Term *term)
{
    if (term->function->arithmetic != ARITHMETIC_DIVIDE)
        return;
    const Term divisor = *formula_term(formula, term->arguments[1]);
    int exponent = 0;
    if (divisor.kind != TERM_CONSTANT || divisor.is_complex ||
        frexp(creal(divisor.constant), &exponent) != 0.5 || exponent < -1000)
        return;
    term->function = function_find("*", 2);
    term->arguments[1] = formula_constant(formula, 1 / creal(divisor.constant), false);
}

int formula_apply(Formula *formula, const Function *function, const int *arguments)
{
    Term term = {.kind = TERM_FUNCTION, .function = function};
    bool has_complex_argument = false;
    for (int i = 0; i < function->arity; i++) {
        const Term *argument = formula_term(formula, arguments[i]);
        term.arguments[i] = arguments[i];
        term.is_waveform |= argument->is_waveform;
        term.is_spectrum |= argument->is_spectrum;
        term.pass = MAX(term.pass, argument->pass);
        has_complex_argument |= argument->is_complex;
    }
    term.is_complex = function_gives_complex(function, has_complex_argument);
    strengthen_division(formula, &term);
    return append(formula, term);
}

int formula_real(Formula *formula, int term)
{
    if (!formula_term(formula, term)->is_complex)
        return term;
    return formula_apply(formula, function_find("abs", 1), &term);
}

int formula_reduce(Formula *formula, Reduction reduction, int argument)
{
    const int real = formula_real(formula, argument);
    return append(formula, (Term){.kind = TERM_REDUCTION,
                                  .pass = formula_term(formula, real)->pass + 1,
                                  .reduction = reduction,
                                  .arguments = {real}});
}

static const char *const MEASURE_NAMES[MEASURE_KINDS] = {
    "avg", "integ", "rms", "min", "max", "pp", "min_at", "max_at", "find", "deriv", "when"};

Measure measure_new(MeasureKind kind, int signal, Location where)
{
    return (Measure){kind, where, signal, NO_TERM, NO_TERM, NO_TERM, CROSSING_EITHER, 1};
}

const char *measure_kind_name(MeasureKind kind)
{
    return MEASURE_NAMES[kind];
}

bool measure_kind_find(const char *name, MeasureKind *kind)
{
    const char *brief = name_equal(name, "integral")     ? "integ"
                        : name_equal(name, "derivative") ? "deriv"
                                                         : name;
    for (MeasureKind i = 0; i < MEASURE_KINDS; i++) {
        if (name_equal(brief, MEASURE_NAMES[i])) {
            *kind = i;
            return true;
        }
    }
    return false;
}

int formula_measure(Formula *formula, Measure measure)
{
    const int used[] = {measure.signal, measure.trigger, measure.from, measure.to};
    int pass = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(used); i++)
        pass = used[i] == NO_TERM ? pass : MAX(pass, formula_term(formula, used[i])->pass);
    return append(formula, (Term){.kind = TERM_MEASURE,
                                  .pass = pass + 1,
                                  .measure = measure,
                                  .arguments = {measure.signal}});
}

int formula_figure(Formula *formula, Figure figure)
{
    figure.term = (int)formula->terms->len;
    return append(formula, (Term){.kind = TERM_FIGURE, .pass = 1, .figure = figure});
}

int formula_tone(Formula *formula, Probe probe, Figure figure)
{
    figure.index = formula_term(formula, formula_probe(formula, probe))->probe;
    return formula_figure(formula, figure);
}

const char *spectral_name(Spectral spectral)
{
    static const char *const names[SPECTRALS] = {"snr", "sndr", "thd", "sfdr", "enob", "spectrum"};
    return names[spectral];
}

int formula_spectral(Formula *formula, Spectral spectral, int argument, double bandwidth)
{
    return append(formula, (Term){.kind = TERM_SPECTRAL,
                                  .is_spectrum = spectral == SPECTRAL_AMPLITUDES,
                                  .pass = formula_term(formula, argument)->pass + 1,
                                  .spectral = spectral,
                                  .bandwidth = bandwidth,
                                  .arguments = {argument}});
}

int formula_passes(const Formula *formula)
{
    int passes = 1;
    for (int i = 0; i < (int)formula->terms->len; i++) {
        const Term *term = formula_term(formula, i);
        if (term->is_waveform || term->kind == TERM_MEASURE)
            passes = MAX(passes, term->pass + term->is_waveform);
    }
    return passes;
}

static bool function_is_voltage(const Formula *formula, const Term *term, const bool *is_voltage)
{
    const int *arguments = term->arguments;
    const char *name = term->function->name;
    if (term->function->arity == 1)
        return is_voltage[arguments[0]] &&
               (name_equal(name, "-") || name_equal(name, "abs") || name_equal(name, "mag") ||
                name_equal(name, "re") || name_equal(name, "im"));
    const bool left_fixed = formula_term(formula, arguments[0])->kind == TERM_CONSTANT;
    const bool right_fixed = formula_term(formula, arguments[1])->kind == TERM_CONSTANT;
    const bool left = is_voltage[arguments[0]];
    const bool right = is_voltage[arguments[1]];
    switch (term->function->arithmetic) {
    case ARITHMETIC_NONE:
        return false;
    case ARITHMETIC_MULTIPLY:
        return (left && right_fixed) || (right && left_fixed);
    case ARITHMETIC_DIVIDE:
        return left && right_fixed;
    default:
        return left || right;
    }
}

static bool keeps_unit(MeasureKind kind)
{
    return kind == MEASURE_VALUE || (kind <= MEASURE_PP && kind != MEASURE_INTEG);
}

bool formula_is_voltage(const Formula *formula, int term)
{
    g_autofree bool *is_voltage = g_new0(bool, (size_t)term + 1);
    for (int i = 0; i <= term; i++) {
        const Term *each = formula_term(formula, i);
        if (each->kind == TERM_PROBE)
            is_voltage[i] =
                g_array_index(formula->probes, Probe, each->probe).kind == PROBE_VOLTAGE;
        else if (each->kind == TERM_REDUCTION)
            is_voltage[i] = is_voltage[each->arguments[0]];
        else if (each->kind == TERM_MEASURE)
            is_voltage[i] = is_voltage[each->measure.signal] && keeps_unit(each->measure.kind);
        else if (each->kind == TERM_FUNCTION)
            is_voltage[i] = function_is_voltage(formula, each, is_voltage);
    }
    return is_voltage[term];
}
