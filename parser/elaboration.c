#include "parser/elaboration.h"

#include "models/limits.h"
#include "parser/analysis_reader.h"
#include "parser/flatten.h"
#include "parser/output_reader.h"

static void apply_assignments(Scope *scope, const GPtrArray *assignments)
{
    for (guint i = 0; i < assignments->len; i++) {
        const Syntax *assignment = assignments->pdata[i];
        scope_override(scope, assignment, assignment->child, scope);
    }
}

Scope *elaboration_scope(const Elaboration *elaboration)
{
    Scope *scope = scope_new(elaboration->outline->top, NULL, elaboration->diagnostics);
    apply_assignments(scope, elaboration->definitions);
    return scope;
}

Experiment elaborate_analysis(const Elaboration *elaboration, const AnalysisOutline *analysis,
                              const TestOutline *test, const Circuit *circuit, Scope *scope)
{
    Arena *arena = elaboration->deck->arena;
    g_autoptr(GHashTable) compiled = name_table_new();
    const FormulaReader reader = {.analysis =
                                      read_analysis(analysis->statement, circuit, scope, arena),
                                  .circuit = circuit,
                                  .scope = scope,
                                  .lets = elaboration->outline->lets,
                                  .local_lets = test ? test->lets : NULL,
                                  .compiled = compiled};
    Experiment experiment = {.circuit = circuit, .analysis = reader.analysis};
    if (test)
        experiment.limits = read_checks(&reader, analysis->outputs, arena);
    else
        read_prints(&reader, analysis->outputs, arena);
    return experiment;
}

static double count_variants(const TestOutline *test)
{
    double count = 1;
    for (guint i = 0; i < test->sweeps->len; i++)
        count *= syntax_count(test->sweeps->pdata[i]) - 2;
    return count;
}

/* Gives each swept parameter its value in the variant; the last sweep changes fastest. Returns
 * the variant's name, as in name[a=1,b=2]. */
static const char *apply_sweeps(const TestOutline *test, int variant, Scope *scope, Arena *arena)
{
    g_autoptr(GString) name = g_string_new(test->name->text);
    int stride = (int)count_variants(test);
    for (guint i = 0; i < test->sweeps->len; i++) {
        const Syntax *parameter = ((const Syntax *)test->sweeps->pdata[i])->next;
        stride /= syntax_count(parameter->next);
        const Syntax *value = parameter->next;
        for (; variant >= stride; variant -= stride)
            value = value->next;
        scope_override(scope, parameter, value, scope);
        g_string_append_printf(name, "%c%s=%s", i == 0 ? '[' : ',', parameter->text,
                               syntax_as_typed(value, arena));
    }
    return arena_printf(arena, "%s%s", name->str, test->sweeps->len > 0 ? "]" : "");
}

static bool sets_parameters(const TestOutline *test)
{
    return test->settings->len + test->sweeps->len > 0;
}

static Experiment elaborate_variant(const Elaboration *elaboration, const TestOutline *test,
                                    int variant, Scope *shared)
{
    Deck *deck = elaboration->deck;
    g_autoptr(Scope) own = sets_parameters(test) ? elaboration_scope(elaboration) : NULL;
    const char *name = test->name->text;
    const Circuit *circuit = deck->circuit;
    if (own) {
        apply_assignments(own, test->settings);
        name = apply_sweeps(test, variant, own, deck->arena);
        scope_evaluate_all(own);
        circuit = flatten(elaboration->outline, own, deck->arena);
    }
    Experiment experiment =
        elaborate_analysis(elaboration, &test->analysis, test, circuit, own ? own : shared);
    experiment.name = name;
    return experiment;
}

static bool tests_are_within_limits(const Elaboration *elaboration)
{
    const GPtrArray *tests = elaboration->outline->tests;
    double count = 0;
    double bytes = elaboration->flat_bytes;
    for (guint i = 0; i < tests->len; i++) {
        const TestOutline *test = tests->pdata[i];
        count += count_variants(test);
        bytes += sets_parameters(test) ? count_variants(test) * elaboration->flat_bytes : 0;
        if (count > LIMIT_TESTS || bytes > LIMIT_FLAT_BYTES)
            return diagnose_error(elaboration->diagnostics, test->name->where,
                                  "the deck is past the limit of %d tests, or of %d MiB for their "
                                  "circuits",
                                  LIMIT_TESTS, LIMIT_FLAT_BYTES >> 20);
    }
    return true;
}

void elaborate_tests(const Elaboration *elaboration, Scope *scope)
{
    if (!tests_are_within_limits(elaboration))
        return;
    Diagnostics *diagnostics = elaboration->diagnostics;
    g_autoptr(GHashTable) names = name_table_new();
    const GPtrArray *tests = elaboration->outline->tests;
    for (guint i = 0; i < tests->len && !diagnostics_full(diagnostics); i++) {
        const TestOutline *test = tests->pdata[i];
        const int errors = diagnostics->errors;
        for (int k = 0; k < (int)count_variants(test) && diagnostics->errors == errors; k++) {
            const Experiment experiment = elaborate_variant(elaboration, test, k, scope);
            if (!g_hash_table_add(names, (gpointer)experiment.name) && errors == 0)
                diagnose_error(diagnostics, test->name->where, "there are two tests named %s",
                               experiment.name);
            g_array_append_val(elaboration->deck->tests, experiment);
        }
    }
}
