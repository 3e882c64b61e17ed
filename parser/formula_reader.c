#include "parser/formula_reader.h"

#include "models/limits.h"
#include "parser/arguments.h"
#include "parser/flatten.h"
#include "parser/number.h"

enum {
    LET_FAILED = G_MAXINT - 2,
    LET_OPEN = G_MAXINT - 1
};

typedef struct {
    const char *name;
    ProbeKind kind;
    const char *function; /* applied to the phasor; only .ac has these */
} ProbeForm;

static const ProbeForm PROBES[] = {
    {"v", PROBE_VOLTAGE, NULL},   {"i", PROBE_CURRENT, NULL},   {"q", PROBE_CHARGE, NULL},
    {"vm", PROBE_VOLTAGE, "abs"}, {"vdb", PROBE_VOLTAGE, "db"}, {"vp", PROBE_VOLTAGE, "phase"},
    {"vr", PROBE_VOLTAGE, "re"},  {"vi", PROBE_VOLTAGE, "im"},
};

static int compile(const FormulaReader *reader, const Syntax *item, int depth);

static bool locate_probe(const FormulaReader *reader, const Syntax *call, Probe *probe)
{
    Diagnostics *diagnostics = scope_diagnostics(reader->scope);
    const Syntax *first = call->child;
    const int count = syntax_count(first);
    if (!first || count > (probe->kind == PROBE_VOLTAGE ? 2 : 1))
        return diagnose_error(diagnostics, call->where, "%s takes %s", call->text,
                              probe->kind == PROBE_VOLTAGE ? "one or two nodes" : "one element");
    if (probe->kind == PROBE_VOLTAGE) {
        probe->p = find_node(reader->circuit, first, diagnostics);
        probe->n = first->next ? find_node(reader->circuit, first->next, diagnostics) : GROUND;
        return probe->p >= 0 && probe->n >= 0;
    }
    if (!expect_word(first, call, "an element", diagnostics))
        return false;
    probe->element = find_element(reader->circuit, first->text, first->where, diagnostics);
    if (probe->element >= 0 && probe->kind == PROBE_CHARGE &&
        reader->circuit->elements[probe->element].kind != &CAPACITOR)
        return diagnose_error(diagnostics, first->where, "%s is no capacitor", first->text);
    return probe->element >= 0;
}

static int compile_probe(const FormulaReader *reader, const Syntax *call, const ProbeForm *form)
{
    Formula *formula = &reader->analysis->formula;
    Probe probe = {.kind = form->kind};
    if (!locate_probe(reader, call, &probe))
        return -1;
    if (form->function && !formula->probes_are_complex) {
        diagnose_error(scope_diagnostics(reader->scope), call->where,
                       "%s is for .ac; in .%s write v(...)", form->name,
                       analysis_name(reader->analysis));
        return -1;
    }
    const int term = formula_probe(formula, probe);
    return form->function ? formula_apply(formula, function_find(form->function, 1), &term) : term;
}

static int compile_reduction(const FormulaReader *reader, const Syntax *call, Reduction reduction,
                             int depth)
{
    Formula *formula = &reader->analysis->formula;
    const int argument = compile(reader, call->child, depth);
    if (argument < 0)
        return -1;
    if (formula_term(formula, argument)->is_waveform)
        return formula_reduce(formula, reduction, argument);
    diagnose_error(scope_diagnostics(reader->scope), call->where,
                   "%s summarizes a waveform, but this is a single number", call->text);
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
        good &= arguments[count++] >= 0;
        if (count == function->arity) {
            arguments[0] =
                good ? formula_apply(&reader->analysis->formula, function, arguments) : -1;
            count = 1;
        }
    }
    return good ? arguments[0] : -1;
}

static int compile_call(const FormulaReader *reader, const Syntax *call, int depth)
{
    for (size_t i = 0; i < G_N_ELEMENTS(PROBES); i++)
        if (name_equal(call->text, PROBES[i].name))
            return compile_probe(reader, call, &PROBES[i]);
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
    double value = 0;
    if (number_read(word->text).status != NUMBER_ABSENT || scope_defines(reader->scope, word->text))
        return scope_value(reader->scope, word, &any, &value)
                   ? formula_constant(&analysis->formula, value, false)
                   : -1;
    if (name_equal(word->text, analysis_abscissa_name(analysis)))
        return formula_axis(&analysis->formula, TERM_ABSCISSA);
    if (analysis->kind == ANALYSIS_AC && name_equal(word->text, "fout"))
        return formula_axis(&analysis->formula, TERM_OUTPUT_FREQUENCY);
    return refuse_name(reader, word);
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
    return compile(reader, item, 0);
}
