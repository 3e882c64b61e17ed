#include "parser/formula_reader.h"

#include "models/limits.h"
#include "models/phase.h"
#include "parser/arguments.h"
#include "parser/control/measure_reader.h"
#include "parser/control/switched_currents.h"
#include "parser/number.h"
#include "parser/probe_reader.h"

#include <math.h>

enum {
    LEVELS_IN_A_MEASURE = 4, /* as reading one takes the stack of several */
    LET_FAILED = G_MAXINT - 2,
    LET_OPEN = G_MAXINT - 1
};

static int compile(const FormulaReader *reader, const Syntax *item, int depth);

/* In a check, the size of a difference of phases is how far apart they are on the circle. */
static int for_its_size(const FormulaReader *reader, int term)
{
    Formula *formula = &reader->analysis->formula;
    return formula->is_judged && term >= 0 ? phase_principal(formula, term) : term;
}

static int compile_reduction(const FormulaReader *reader, const Syntax *call, Reduction reduction,
                             int depth)
{
    Formula *formula = &reader->analysis->formula;
    int argument = compile(reader, call->child, depth);
    if (argument < 0)
        return -1;
    review_reduced_current(reader, reduction, argument, call->where);
    if (reduction == REDUCTION_ABSMAX || reduction == REDUCTION_RMS)
        argument = for_its_size(reader, argument);
    if (formula_term(formula, argument)->is_waveform)
        return formula_reduce(formula, reduction, argument);
    diagnose_error(scope_diagnostics(reader->scope), call->where,
                   "%s summarizes a waveform, but this is none", call->text);
    return -1;
}

static int compile_integral(const FormulaReader *reader, const Syntax *call, MeasureKind kind,
                            int depth)
{
    if (syntax_count(call->child) != 1) {
        diagnose_error(scope_diagnostics(reader->scope), call->where, "%s takes one waveform",
                       call->text);
        return -1;
    }
    const int argument = compile(reader, call->child, depth);
    if (argument < 0)
        return -1;
    const int real = formula_real(&reader->analysis->formula, argument);
    return add_measure(reader, measure_new(kind, real, call->where));
}

static int compile_spectral(const FormulaReader *reader, const Syntax *call, Spectral spectral,
                            int depth)
{
    static const Key band = {"the bandwidth", QUANTITY_FREQUENCY, RANGE_POSITIVE, INFINITY};
    Formula *formula = &reader->analysis->formula;
    const bool takes_band = spectral != SPECTRAL_AMPLITUDES;
    double bandwidth = INFINITY;
    if (reader->analysis->kind != ANALYSIS_TRAN || !call->child ||
        syntax_count(call->child) > 1 + takes_band) {
        diagnose_error(scope_diagnostics(reader->scope), call->where,
                       "the form is %s(WAVEFORM%s), in a .tran", spectral_name(spectral),
                       takes_band ? "[, BANDWIDTH]" : "");
        return -1;
    }
    const int argument = compile(reader, call->child, depth);
    if (argument < 0 || !scope_value(reader->scope, call->child->next, &band, &bandwidth))
        return -1;
    if (formula_term(formula, argument)->is_waveform)
        return formula_spectral(formula, spectral, formula_real(formula, argument), bandwidth);
    diagnose_error(scope_diagnostics(reader->scope), call->where, "%s takes a waveform",
                   call->text);
    return -1;
}

static int compile_function(const FormulaReader *reader, const Syntax *call, int depth)
{
    const Function *function = call_function(call, scope_diagnostics(reader->scope));
    int arguments[MAX_ARITY] = {0};
    int count = 0;
    bool good = function != NULL;
    for (const Syntax *item = call->child; item && function; item = item->next) {
        arguments[count] = compile(reader, item, depth);
        if (name_equal(function->name, "abs") || name_equal(function->name, "mag"))
            arguments[count] = for_its_size(reader, arguments[count]);
        good &= arguments[count++] >= 0;
        if (count == function->arity) {
            arguments[0] =
                good ? formula_apply(&reader->analysis->formula, function, arguments) : -1;
            count = 1;
        }
    }
    const Term *result = good ? formula_term(&reader->analysis->formula, arguments[0]) : NULL;
    if (result && result->is_waveform && result->is_spectrum)
        good = diagnose_error(scope_diagnostics(reader->scope), call->where,
                              "a spectrum and a waveform have different points");
    return good ? arguments[0] : -1;
}

static int compile_call(const FormulaReader *reader, const Syntax *call, int depth)
{
    if (is_probe(reader, call))
        return read_probe(reader, call);
    for (MeasureKind kind = MEASURE_AVG; kind <= MEASURE_INTEG; kind++)
        if (name_equal(call->text, measure_kind_name(kind)))
            return compile_integral(reader, call, kind, depth);
    for (Spectral spectral = 0; spectral < SPECTRALS; spectral++)
        if (name_equal(call->text, spectral_name(spectral)))
            return compile_spectral(reader, call, spectral, depth);
    Reduction reduction = REDUCTION_MAX;
    if (syntax_count(call->child) == 1 && reduction_find(call->text, &reduction))
        return compile_reduction(reader, call, reduction, depth);
    return compile_function(reader, call, depth);
}

static int compile_let(const FormulaReader *reader, const Syntax *word, const Syntax *let,
                       int depth)
{
    int term = name_table_index(reader->compiled, let->text);
    if (term == LET_OPEN)
        diagnose_error(scope_diagnostics(reader->scope), word->where,
                       "'%s' depends on itself: the definitions form a cycle", word->text);
    if (term >= 0)
        return term >= LET_FAILED ? -1 : term;
    name_table_put_index(reader->compiled, let->text, LET_OPEN);
    term = compile(reader, let->child, depth);
    name_table_put_index(reader->compiled, let->text, term < 0 ? LET_FAILED : term);
    return term;
}

static int refuse_name(const FormulaReader *reader, const Syntax *word)
{
    Diagnostics *diagnostics = scope_diagnostics(reader->scope);
    NearMiss miss = {.typed = word->text};
    near_miss_offer_keys(&miss, reader->lets);
    if (reader->local_lets)
        near_miss_offer_keys(&miss, reader->local_lets);
    near_miss_offer_keys(&miss, reader->measures->by_name);
    scope_offer_names(reader->scope, &miss);
    g_autofree char *probe = g_strdup_printf("v(%s)", word->text);
    const bool is_node = name_table_index(reader->circuit->node_index, word->text) >= 0;
    diagnose_unknown(diagnostics, word->where, "name", word->text, is_node ? probe : miss.best);
    return -1;
}

static int compile_word(const FormulaReader *reader, const Syntax *word, int depth)
{
    static const Key any = {"a number", QUANTITY_ANY, RANGE_FINITE, 0};
    Analysis *analysis = reader->analysis;
    const Syntax *let =
        reader->local_lets ? g_hash_table_lookup(reader->local_lets, word->text) : NULL;
    let = let ? let : g_hash_table_lookup(reader->lets, word->text);
    if (let)
        return compile_let(reader, word, let, depth);
    NamedMeasure *measure = measure_named(reader, word->text);
    if (measure) {
        FormulaReader deeper = *reader;
        deeper.depth = depth + LEVELS_IN_A_MEASURE;
        return read_measure(&deeper, measure, word->where);
    }
    double value = 0;
    if (number_read(word->text).status != NUMBER_ABSENT || scope_defines(reader->scope, word->text))
        return scope_value(reader->scope, word, &any, &value)
                   ? formula_constant(&analysis->formula, value, false)
                   : -1;
    if (name_equal(word->text, analysis_abscissa_name(analysis)))
        return formula_axis(&analysis->formula, TERM_ABSCISSA);
    if (analysis->kind == ANALYSIS_AC && name_equal(word->text, "fout"))
        return formula_axis(&analysis->formula, TERM_OUTPUT_FREQUENCY);
    return is_probe(reader, word) ? read_probe(reader, word) : refuse_name(reader, word);
}

static int compile(const FormulaReader *reader, const Syntax *item, int depth)
{
    Diagnostics *diagnostics = scope_diagnostics(reader->scope);
    if (diagnostics_full(diagnostics))
        return -1;
    if (depth > 2 * LIMIT_EXPRESSION_DEPTH || reader->analysis->formula.terms->len > LIMIT_TERMS) {
        diagnose_error(
            diagnostics, reader->analysis->where,
            "the expressions of this analysis are past the limit of %d terms or %d levels",
            LIMIT_TERMS, 2 * LIMIT_EXPRESSION_DEPTH);
        return -1;
    }
    switch (item->kind) {
    case SYNTAX_WORD:
        return compile_word(reader, item, depth + 1);
    case SYNTAX_BRACES:
        return compile(reader, item->child, depth);
    case SYNTAX_CALL:
        return compile_call(reader, item, depth + 1);
    default:
        diagnose_error(diagnostics, item->where, "expected a probe, or an expression in braces");
        return -1;
    }
}

int read_formula(const FormulaReader *reader, const Syntax *item)
{
    return compile(reader, item, reader->depth);
}
