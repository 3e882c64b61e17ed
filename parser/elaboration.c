#include "parser/elaboration.h"

#include "models/limits.h"
#include "parser/adjustments.h"
#include "parser/analysis_reader.h"
#include "parser/control/measure_list.h"
#include "parser/control/steps.h"
#include "parser/draft.h"
#include "parser/flatten.h"
#include "parser/output_reader.h"

enum {
    MOST_STEPPED_ELEMENTS = 5 * LIMIT_SWEPT_ELEMENTS
};

/* Those that pin a step are left to it, as they may name an element. */
static void apply_assignments(Scope *scope, const GPtrArray *assignments, const GArray *steps)
{
    for (guint i = 0; i < assignments->len; i++) {
        const Syntax *assignment = assignments->pdata[i];
        if (!steps_find(steps, assignment->text))
            scope_override(scope, assignment, assignment->child, scope);
    }
}

Scope *elaboration_scope(const Elaboration *elaboration)
{
    Scope *scope = scope_new(elaboration->outline->top, NULL, elaboration->diagnostics);
    apply_assignments(scope, elaboration->definitions, NULL);
    return scope;
}

static const Circuit *circuit_of(const Origin *origin, Scope *scope, Arena *arena)
{
    Circuit *circuit = flatten(origin->outline, scope, arena);
    steps_set_elements(origin->steps, circuit, scope, arena);
    return circuit;
}

static void set_parameters(const Origin *origin, Scope *scope)
{
    if (origin->test)
        apply_assignments(scope, origin->test->settings, origin->steps);
    steps_set_parameters(origin->steps, scope);
}

const char *default_test_name(const Origin *origin, Arena *arena)
{
    const GPtrArray *analyses = origin->outline->analyses;
    const char *keyword = origin->analysis->statement->text;
    g_autofree char *kind = g_ascii_strdown(keyword + 1, -1);
    int number = 1;
    for (guint i = 0; analyses->pdata[i] != origin->analysis; i++)
        number += syntax_is_word(((const AnalysisOutline *)analyses->pdata[i])->statement, keyword);
    return number > 1 ? arena_printf(arena, "%s%d", kind, number) : arena_printf(arena, "%s", kind);
}

static bool is_bare(const AnalysisOutline *analysis)
{
    const Syntax *statement = analysis->statement;
    return !statement->next && analysis->sweep &&
           (syntax_is_word(statement, ".sens") || syntax_is_word(statement, ".pz"));
}

static Experiment elaborate_analysis(const Elaboration *elaboration, const Origin *origin,
                                     const Circuit *circuit, Scope *scope);

/* Takes the frequencies, the sampling and the first voltage from the .ac above. NULL if it has no
 * voltage. */
static Analysis *analysis_like_sweep(const Elaboration *elaboration, const Origin *origin,
                                     const Circuit *circuit, Scope *scope)
{
    const AnalysisOutline *outline = origin->analysis;
    const Origin above = {origin->outline, outline->sweep, NULL, origin->steps};
    const Analysis *sweep = elaborate_analysis(elaboration, &above, circuit, scope).analysis;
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

/* A copy whose elements can be changed. */
static Circuit *circuit_copy(const Circuit *circuit, Arena *arena)
{
    Circuit *copy = ARENA_NEW(arena, Circuit, 1);
    *copy = *circuit;
    copy->elements = ARENA_NEW(arena, Element, circuit->element_count);
    for (int i = 0; i < circuit->element_count; i++)
        copy->elements[i] = circuit->elements[i];
    return copy;
}

/* A swept parameter may change anything, so each point has a circuit of its own. So it has for a
 * resistor, whose faults must go with it. */
static void sweep_circuits(const Elaboration *elaboration, const Origin *origin,
                           const Circuit *nominal, Scope *scope, Analysis *analysis)
{
    Arena *arena = elaboration->deck->arena;
    const Block *top = origin->outline->top;
    const int points = (int)sweep_count(&analysis->sweep);
    Swept *swept = &analysis->swept;
    if ((double)points * (nominal->element_count + 20) > LIMIT_SWEPT_ELEMENTS)
        diagnose_error(elaboration->diagnostics, analysis->where,
                       "the points times the parts are past the limit of %d; sweep a source",
                       LIMIT_SWEPT_ELEMENTS);
    swept->nominal = nominal;
    swept->circuits = ARENA_NEW(arena, const Circuit *, points);
    for (int i = 0; i < points && elaboration->diagnostics->errors == 0; i++) {
        g_autoptr(Scope) own = scope_fork(scope);
        const double value = sweep_frequency(&analysis->sweep, i);
        Circuit *copy = swept->element >= 0 ? circuit_copy(nominal, arena) : NULL;
        if (copy)
            copy->elements[swept->element].value = value;
        else
            scope_change(own, name_table_index(top->parameter_index, swept->name), 0, value);
        swept->circuits[i] = circuit_with_sources(copy ? copy : circuit_of(origin, own, arena),
                                                  origin->analysis->sources, top, own, arena);
    }
}

/* The named source has the ac value 1, and no other has any. */
static const Circuit *circuit_with_input(const Circuit *circuit, const char *input, Arena *arena)
{
    Circuit *copy = circuit_copy(circuit, arena);
    for (Element *part = copy->elements; part < copy->elements + copy->element_count; part++) {
        if (!part->source)
            continue;
        Source *source = ARENA_NEW(arena, Source, 1);
        *source = *part->source;
        source->ac_magnitude = name_equal(part->name, input);
        source->ac_degrees = 0;
        part->source = source;
    }
    return copy;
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

/* It has a formula of its own, so that a campaign does not pay for what is printed. */
static const Analysis *with_measures_alone(const Elaboration *elaboration, FormulaReader reader)
{
    Arena *arena = elaboration->deck->arena;
    g_autoptr(GHashTable) compiled = name_table_new();
    Analysis *analysis = ARENA_NEW(arena, Analysis, 1);
    *analysis = *reader.analysis;
    analysis->formula = formula_new(arena, analysis->formula.probes_are_complex);
    analysis->outputs = arena_array(arena, sizeof(Output));
    analysis->measures_alone = analysis;
    reader.analysis = analysis;
    reader.compiled = compiled;
    reader.measures = measure_list_new(elaboration->outline, analysis->kind, arena);
    read_measures(&reader);
    return analysis;
}

static Experiment elaborate_analysis(const Elaboration *elaboration, const Origin *origin,
                                     const Circuit *circuit, Scope *scope)
{
    Arena *arena = elaboration->deck->arena;
    const AnalysisOutline *outline = origin->analysis;
    const TestOutline *test = origin->test;
    g_autoptr(GHashTable) compiled = name_table_new();
    Analysis *analysis =
        is_bare(outline) ? analysis_like_sweep(elaboration, origin, circuit, scope) : NULL;
    analysis = analysis ? analysis : read_analysis(outline->statement, circuit, scope, arena);
    const FormulaReader reader = {.analysis = analysis,
                                  .circuit = circuit,
                                  .scope = scope,
                                  .lets = origin->outline->lets,
                                  .local_lets = test ? test->lets : NULL,
                                  .compiled = compiled,
                                  .measures =
                                      measure_list_new(origin->outline, analysis->kind, arena)};
    if (analysis->kind == ANALYSIS_DC && analysis->sweep.points > 0 &&
        (analysis->swept.element < 0 || !circuit->elements[analysis->swept.element].source))
        sweep_circuits(elaboration, origin, circuit, scope, analysis);
    if (outline->use)
        narrow_analysis(outline->use->next->next, scope, analysis);
    Experiment experiment = {.circuit = circuit_with_sources(circuit, outline->sources,
                                                             origin->outline->top, scope, arena),
                             .analysis = analysis,
                             .statement = test_text(outline, test, arena),
                             .origin = origin};
    if (analysis->noise_input)
        experiment.circuit = circuit_with_input(experiment.circuit, analysis->noise_input, arena);
    if (test)
        experiment.limits = read_checks(&reader, outline->outputs, arena);
    else
        read_prints(&reader, outline->outputs, arena);
    if (!test && reader.measures->all->len > 0 && elaboration->diagnostics->errors == 0)
        analysis->measures_alone = with_measures_alone(elaboration, reader);
    return experiment;
}

static bool has_own_circuit(const Origin *origin)
{
    return origin->steps->len > 0 || (origin->test && origin->test->settings->len > 0);
}

/* At the present values of the steps. A plain analysis has a name only if it is stepped. */
static Experiment elaborate_variant(const Elaboration *elaboration, const Origin *stepping,
                                    Scope *shared)
{
    Deck *deck = elaboration->deck;
    Origin *origin = ARENA_NEW(deck->arena, Origin, 1);
    *origin = *stepping;
    origin->steps = g_array_append_vals(arena_array(deck->arena, sizeof(Stepping)),
                                        stepping->steps->data, stepping->steps->len);
    g_autoptr(Scope) own = has_own_circuit(origin) ? elaboration_scope(elaboration) : NULL;
    if (own) {
        set_parameters(origin, own);
        scope_evaluate_all(own);
    }
    Experiment experiment = elaborate_analysis(
        elaboration, origin, own ? circuit_of(origin, own, deck->arena) : deck->circuit,
        own ? own : shared);
    if (origin->test || origin->steps->len > 0)
        experiment.name = steps_label(origin->test ? origin->test->name->text
                                                   : default_test_name(origin, deck->arena),
                                      origin->steps, deck->arena);
    return experiment;
}

static Location origin_place(const Origin *origin)
{
    return origin->test ? origin->test->name->where : origin->analysis->statement->where;
}

/* The analyses and then the tests, each at its first values. Counts what they will take before any
 * of it is made, and gives none if that is too much. */
static GArray *list_origins(const Elaboration *elaboration, Scope *scope)
{
    const Outline *outline = elaboration->outline;
    const Deck *deck = elaboration->deck;
    const GArray *deck_steps = read_steps(outline, deck->circuit, scope, deck->arena);
    GArray *origins = arena_array(deck->arena, sizeof(Origin));
    const guint plain = outline->analyses->len;
    double count = 0;
    double circuits = 1;
    for (guint i = 0; i < plain + outline->tests->len; i++) {
        const TestOutline *test = i < plain ? NULL : outline->tests->pdata[i - plain];
        Origin origin = {outline, test ? &test->analysis : outline->analyses->pdata[i], test, NULL};
        origin.steps = steps_of(deck_steps, origin.analysis, test, elaboration->definitions,
                                deck->circuit, scope, deck->arena);
        g_array_append_val(origins, origin);
        const double variants = steps_combinations(origin.steps);
        count += variants;
        circuits += variants * (has_own_circuit(&origin) + (origin.analysis->sources->len > 0) +
                                syntax_is_word(origin.analysis->statement, ".noise"));
        if (count > LIMIT_TESTS || circuits * elaboration->flat_bytes > LIMIT_FLAT_BYTES) {
            diagnose_error(elaboration->diagnostics, origin_place(&origin),
                           "the deck is past the limit of %d tests and analyses, or of %d MiB for "
                           "their circuits",
                           LIMIT_TESTS, LIMIT_FLAT_BYTES >> 20);
            return g_array_set_size(origins, 0);
        }
    }
    return origins;
}

/* What the experiments so far have taken. */
typedef struct {
    double terms;
    double swept_elements;
} Usage;

/* Counts an experiment that stands for `copies` like it. False if they are too much in all. */
static bool add_usage(Usage *usage, const Experiment *experiment, double copies,
                      Diagnostics *diagnostics)
{
    const Analysis *analysis = experiment->analysis;
    usage->terms += copies * analysis->formula.terms->len;
    if (analysis->swept.circuits && copies > 1)
        usage->swept_elements += copies * (double)sweep_count(&analysis->sweep) *
                                 (experiment->circuit->element_count + 20);
    if (usage->swept_elements > MOST_STEPPED_ELEMENTS)
        return diagnose_error(diagnostics, analysis->where,
                              "the steps times the points times the parts are past the limit of "
                              "%d; sweep a source",
                              MOST_STEPPED_ELEMENTS);
    return usage->terms <= LIMIT_ALL_TERMS ||
           diagnose_error(diagnostics, analysis->where,
                          "the deck's prints and checks are past the limit of %d terms in all",
                          LIMIT_ALL_TERMS);
}

static bool add_variants(const Elaboration *elaboration, Origin origin, Scope *scope, Usage *usage)
{
    Diagnostics *diagnostics = elaboration->diagnostics;
    const int errors = diagnostics->errors;
    g_autoptr(GHashTable) names = name_table_new();
    g_autoptr(GArray) steps = g_array_copy((GArray *)origin.steps);
    origin.steps = steps;
    double copies = steps_combinations(steps);
    do {
        const Experiment experiment = elaborate_variant(elaboration, &origin, scope);
        g_array_append_val(origin.test ? elaboration->deck->tests : elaboration->deck->analyses,
                           experiment);
        if (!add_usage(usage, &experiment, copies, diagnostics))
            return false;
        if (experiment.name && !g_hash_table_add(names, (gpointer)experiment.name))
            diagnose_error(diagnostics, origin_place(&origin), "there are two tests named %s",
                           experiment.name);
        copies = 0;
    } while (diagnostics->errors == errors && steps_advance(steps));
    return true;
}

void elaborate_experiments(const Elaboration *elaboration, Scope *scope)
{
    review_measures(elaboration->outline, elaboration->diagnostics);
    const GArray *origins = list_origins(elaboration, scope);
    Usage usage = {0};
    for (guint i = 0; i < origins->len && !diagnostics_full(elaboration->diagnostics); i++)
        if (!add_variants(elaboration, g_array_index(origins, Origin, i), scope, &usage))
            return;
}

Scope *experiment_scope(const Deck *deck, const Experiment *experiment, const Corner *corner,
                        const GArray *changes, Diagnostics *diagnostics)
{
    const Origin *origin = experiment->origin;
    Scope *scope =
        elaboration_scope(&(Elaboration){NULL, origin->outline, deck->definitions, 0, diagnostics});
    for (const Syntax *item = corner ? corner->settings : NULL; item; item = item->next)
        scope_override(scope, item, item->child, scope);
    set_parameters(origin, scope);
    for (guint i = 0; changes && i < changes->len; i++) {
        const Change *change = &g_array_index(changes, Change, i);
        scope_change(scope, change->knob.index, change->factor, change->shift);
    }
    return scope;
}

Experiment elaborate_again(const Deck *deck, const Experiment *experiment, const Corner *corner,
                           const GArray *changes, Arena *arena, Diagnostics *diagnostics)
{
    const Origin *origin = experiment->origin;
    const Elaboration elaboration = {&(Deck){.arena = arena}, origin->outline, deck->definitions, 0,
                                     diagnostics};
    g_autoptr(Scope) scope = experiment_scope(deck, experiment, corner, changes, diagnostics);
    Experiment again =
        elaborate_analysis(&elaboration, origin, circuit_of(origin, scope, arena), scope);
    if (experiment->analysis->measures_alone == experiment->analysis &&
        again.analysis->measures_alone)
        again.analysis = again.analysis->measures_alone;
    return again;
}

Experiment elaborate_without_steps(const Deck *deck, const Experiment *experiment, Arena *arena,
                                   Diagnostics *diagnostics)
{
    Origin origin = *experiment->origin;
    if (origin.outline->steps->len == 0)
        return *experiment;
    diagnose_warning(diagnostics, ((const Syntax *)origin.outline->steps->pdata[0])->where,
                     "the steps are left out: the circuit is written at its own values");
    origin.steps = arena_array(arena, sizeof(Stepping));
    Experiment plain = *experiment;
    plain.origin = &origin;
    plain = elaborate_again(deck, &plain, NULL, NULL, arena, diagnostics);
    plain.origin = experiment->origin;
    return plain;
}
