#include "parser/elaboration.h"

#include "models/limits.h"
#include "parser/adjustments.h"
#include "parser/analysis_reader.h"
#include "parser/draft.h"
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

static Origin *origin_new(const Elaboration *elaboration, const AnalysisOutline *analysis,
                          const TestOutline *test)
{
    Origin *origin = ARENA_NEW(elaboration->deck->arena, Origin, 1);
    *origin = (Origin){elaboration->outline, analysis, test, NULL};
    return origin;
}

static bool is_bare(const AnalysisOutline *analysis)
{
    const Syntax *statement = analysis->statement;
    return !statement->next && analysis->sweep &&
           (syntax_is_word(statement, ".sens") || syntax_is_word(statement, ".pz"));
}

static Experiment elaborate_analysis(const Elaboration *elaboration,
                                     const AnalysisOutline *analysis, const TestOutline *test,
                                     const Circuit *circuit, Scope *scope);

/* Takes the frequencies, the sampling and the first voltage from the .ac above. NULL if it has no
 * voltage. */
static Analysis *analysis_like_sweep(const Elaboration *elaboration, const AnalysisOutline *outline,
                                     const Circuit *circuit, Scope *scope)
{
    const Analysis *sweep =
        elaborate_analysis(elaboration, outline->sweep, NULL, circuit, scope).analysis;
    const GArray *probes = sweep->formula.probes;
    if (probes->len == 0 || g_array_index(probes, Probe, 0).kind != PROBE_VOLTAGE)
        return NULL;
    Analysis *analysis = analysis_new(outline->statement, elaboration->deck->arena);
    analysis->sweep = (Sweep){.spacing = sweep->sweep.spacing,
                              .points = sweep->sweep.points,
                              .first = sweep->sweep.first,
                              .last = sweep->sweep.last,
                              .response = sweep->sweep.response};
    analysis->clock = sweep->clock;
    analysis->side = sweep->side;
    analysis->target = g_array_index(probes, Probe, 0);
    if (analysis->kind == ANALYSIS_PZ && analysis->clock == NO_CLOCK)
        diagnose_error(elaboration->diagnostics, analysis->where,
                       "the .ac above is not sampled; write .pz v(NODE) sample=CLOCK");
    return analysis;
}

/* A swept parameter may change anything, so each point has a circuit of its own. */
static void sweep_parameter(const Elaboration *elaboration, const AnalysisOutline *outline,
                            const Circuit *nominal, Scope *scope, Analysis *analysis)
{
    Arena *arena = elaboration->deck->arena;
    const Block *top = elaboration->outline->top;
    const int points = analysis->sweep.points;
    if ((double)points * (nominal->element_count + 20) > LIMIT_SWEPT_ELEMENTS)
        diagnose_error(elaboration->diagnostics, analysis->where,
                       "the points times the parts are past the limit of %d; sweep a source",
                       LIMIT_SWEPT_ELEMENTS);
    analysis->swept.nominal = nominal;
    analysis->swept.circuits = ARENA_NEW(arena, const Circuit *, points);
    for (int i = 0; i < points && elaboration->diagnostics->errors == 0; i++) {
        g_autoptr(Scope) own = scope_fork(scope);
        scope_change(own, name_table_index(top->parameter_index, analysis->swept.name), 0,
                     sweep_frequency(&analysis->sweep, i));
        analysis->swept.circuits[i] = circuit_with_sources(
            flatten(elaboration->outline, own, arena), outline->sources, top, own, arena);
    }
}

static const char *test_text(const AnalysisOutline *analysis, const TestOutline *test, Arena *arena)
{
    const char *text = statement_text(analysis->statement, arena);
    if (analysis->use && analysis->use->next->next)
        text = arena_printf(arena, "%s; %s", text, statement_text(analysis->use, arena));
    for (guint i = 0; i < analysis->sources->len; i++)
        text =
            arena_printf(arena, "%s; %s", text, statement_text(analysis->sources->pdata[i], arena));
    for (guint i = 0; test && i < test->settings->len; i++)
        text = arena_printf(arena, "%s; %s", text,
                            statement_text(syntax_alone(arena, test->settings->pdata[i]), arena));
    return text;
}

/* `test` is NULL for a plain analysis. */
static Experiment elaborate_analysis(const Elaboration *elaboration,
                                     const AnalysisOutline *analysis, const TestOutline *test,
                                     const Circuit *circuit, Scope *scope)
{
    Arena *arena = elaboration->deck->arena;
    g_autoptr(GHashTable) compiled = name_table_new();
    Analysis *read =
        is_bare(analysis) ? analysis_like_sweep(elaboration, analysis, circuit, scope) : NULL;
    const FormulaReader reader = {
        .analysis = read ? read : read_analysis(analysis->statement, circuit, scope, arena),
        .circuit = circuit,
        .scope = scope,
        .lets = elaboration->outline->lets,
        .local_lets = test ? test->lets : NULL,
        .compiled = compiled};
    if (reader.analysis->kind == ANALYSIS_DC && reader.analysis->swept.element < 0)
        sweep_parameter(elaboration, analysis, circuit, scope, reader.analysis);
    if (analysis->use)
        narrow_analysis(analysis->use->next->next, scope, reader.analysis);
    Experiment experiment = {.circuit =
                                 circuit_with_sources(circuit, analysis->sources,
                                                      elaboration->outline->top, scope, arena),
                             .analysis = reader.analysis,
                             .statement = test_text(analysis, test, arena),
                             .origin = origin_new(elaboration, analysis, test)};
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

static const Syntax *swept_parameter(const TestOutline *test, guint sweep)
{
    return ((const Syntax *)test->sweeps->pdata[sweep])->next;
}

/* Moves to the next combination of values, the last sweep changing fastest. False after the last.
 */
static bool next_variant(const TestOutline *test, const Syntax **values)
{
    for (guint i = test->sweeps->len; i-- > 0;) {
        if ((values[i] = values[i]->next))
            return true;
        values[i] = swept_parameter(test, i)->next;
    }
    return false;
}

/* Returns the variant's name, as in name[a=1,b=2]. */
static const char *apply_sweeps(const TestOutline *test, const Syntax *const *values, Scope *scope,
                                Arena *arena)
{
    g_autoptr(GString) name = g_string_new(test->name->text);
    for (guint i = 0; i < test->sweeps->len; i++) {
        const Syntax *parameter = swept_parameter(test, i);
        scope_override(scope, parameter, values[i], scope);
        g_string_append_printf(name, "%c%s=%s", i == 0 ? '[' : ',', parameter->text,
                               syntax_as_typed(values[i], arena));
    }
    return arena_printf(arena, "%s%s", name->str, test->sweeps->len > 0 ? "]" : "");
}

static bool sets_parameters(const TestOutline *test)
{
    return test->settings->len + test->sweeps->len > 0;
}

static Experiment elaborate_variant(const Elaboration *elaboration, const TestOutline *test,
                                    const Syntax *const *variant, Scope *shared)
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
    Origin *origin = origin_new(elaboration, &test->analysis, test);
    const Syntax **values = ARENA_NEW(deck->arena, const Syntax *, test->sweeps->len + 1);
    for (guint i = 0; i < test->sweeps->len; i++)
        values[i] = variant[i];
    origin->values = values;
    experiment.origin = origin;
    experiment.name = name;
    return experiment;
}

/* Counts what the tests and analyses will take, before any of it is made. */
static bool is_within_limits(const Elaboration *elaboration)
{
    const Outline *outline = elaboration->outline;
    double count = 0;
    double circuits = 1;
    for (guint i = 0; i < outline->analyses->len + outline->tests->len; i++) {
        const TestOutline *test = i < outline->tests->len ? outline->tests->pdata[i] : NULL;
        const AnalysisOutline *analysis =
            test ? &test->analysis : outline->analyses->pdata[i - outline->tests->len];
        const double variants = test ? count_variants(test) : 1;
        count += variants;
        circuits += variants * ((test && sets_parameters(test)) + (analysis->sources->len > 0));
        if (count > LIMIT_TESTS || circuits * elaboration->flat_bytes > LIMIT_FLAT_BYTES)
            return diagnose_error(elaboration->diagnostics,
                                  test ? test->name->where : analysis->statement->where,
                                  "the deck is past the limit of %d tests and analyses, or of %d "
                                  "MiB for their circuits",
                                  LIMIT_TESTS, LIMIT_FLAT_BYTES >> 20);
    }
    return true;
}

/* Adds an experiment that stands for `copies` like it. False if they are too many terms in all. */
static bool add_experiment(GArray *list, Experiment experiment, double copies, double *terms,
                           Diagnostics *diagnostics)
{
    g_array_append_val(list, experiment);
    *terms += copies * experiment.analysis->formula.terms->len;
    return *terms <= LIMIT_ALL_TERMS ||
           diagnose_error(diagnostics, experiment.analysis->where,
                          "the deck's prints and checks are past the limit of %d terms in all",
                          LIMIT_ALL_TERMS);
}

static bool add_variants(const Elaboration *elaboration, const TestOutline *test, Scope *scope,
                         double *terms)
{
    Diagnostics *diagnostics = elaboration->diagnostics;
    const int errors = diagnostics->errors;
    g_autoptr(GHashTable) names = name_table_new();
    g_autofree const Syntax **values = g_new0(const Syntax *, test->sweeps->len + 1);
    for (guint i = 0; i < test->sweeps->len; i++)
        values[i] = swept_parameter(test, i)->next;
    double copies = count_variants(test);
    do {
        const Experiment experiment = elaborate_variant(elaboration, test, values, scope);
        if (!add_experiment(elaboration->deck->tests, experiment, copies, terms, diagnostics))
            return false;
        if (!g_hash_table_add(names, (gpointer)experiment.name))
            diagnose_error(diagnostics, test->name->where, "there are two tests named %s",
                           experiment.name);
        copies = 0;
    } while (diagnostics->errors == errors && next_variant(test, values));
    return true;
}

void elaborate_experiments(const Elaboration *elaboration, Scope *scope)
{
    Deck *deck = elaboration->deck;
    const Outline *outline = elaboration->outline;
    Diagnostics *diagnostics = elaboration->diagnostics;
    double terms = 0;
    bool has_room = is_within_limits(elaboration);
    for (guint i = 0; has_room && i < outline->analyses->len && !diagnostics_full(diagnostics); i++)
        has_room = add_experiment(deck->analyses,
                                  elaborate_analysis(elaboration, outline->analyses->pdata[i], NULL,
                                                     deck->circuit, scope),
                                  1, &terms, diagnostics);
    for (guint i = 0; has_room && i < outline->tests->len && !diagnostics_full(diagnostics); i++)
        has_room = add_variants(elaboration, outline->tests->pdata[i], scope, &terms);
}

Experiment elaborate_again(const Deck *deck, const Experiment *experiment, const Corner *corner,
                           const GArray *changes, Arena *arena, Diagnostics *diagnostics)
{
    const Origin *origin = experiment->origin;
    const Elaboration elaboration = {&(Deck){.arena = arena}, origin->outline, deck->definitions, 0,
                                     diagnostics};
    g_autoptr(Scope) scope = elaboration_scope(&elaboration);
    for (const Syntax *item = corner ? corner->settings : NULL; item; item = item->next)
        scope_override(scope, item, item->child, scope);
    if (origin->test) {
        apply_assignments(scope, origin->test->settings);
        apply_sweeps(origin->test, origin->values, scope, arena);
    }
    for (guint i = 0; changes && i < changes->len; i++) {
        const Change *change = &g_array_index(changes, Change, i);
        scope_change(scope, change->knob.index, change->factor, change->shift);
    }
    return elaborate_analysis(&elaboration, origin->analysis, origin->test,
                              flatten(origin->outline, scope, arena), scope);
}
