#include "config.h"

#include "faults/ledger.h"

#include "parser/syntax.h"

#include <string.h>

enum {
    MOST_MODELS = 100
};

/* The instance that holds both names, which may be the same one; NULL at the top level. */
static const char *common_instance(const char *a, const char *b, Arena *arena)
{
    size_t length = 0;
    for (size_t i = 0; a[i] && g_ascii_tolower(a[i]) == g_ascii_tolower(b[i]); i++)
        length = a[i] == '.' ? i : length;
    return length > 0 && g_ascii_tolower(a[0]) == 'x' ? arena_text(arena, a, length) : NULL;
}

static const char *subcircuit_of(const Circuit *circuit, const Fault *fault, Arena *arena)
{
    if (fault->element >= 0)
        return common_instance(circuit->elements[fault->element].name,
                               circuit->elements[fault->element].name, arena);
    if (fault->spec || fault->nets[0] < 0 || fault->nets[1] < 0)
        return NULL;
    return common_instance(circuit->node_names[fault->nets[0]], circuit->node_names[fault->nets[1]],
                           arena);
}

static void list_outcomes(const Campaign *campaign, Outcome *outcome)
{
    const Circuit *circuit = campaign->deck->circuit;
    for (int i = 0; i < outcome->fault_count; i++) {
        const Fault *fault = &campaign->list.faults[i];
        outcome->faults[i] = (FaultOutcome){
            .id = fault->id,
            .kind = fault->kind,
            .part_class = fault->element >= 0 ? circuit->elements[fault->element].kind->name
                          : fault->spec       ? "parameter"
                                              : "net",
            .subcircuit = subcircuit_of(circuit, fault, outcome->arena),
            .weight = fault->weight,
            .needs_missing_net = fault->lacking[0] || fault->lacking[1],
            .cause = g_strdup(fault->obstacle),
            .readings = outcome_blank_readings(outcome)};
    }
}

static const char *model_text(const Circuit *circuit, const Fault *fault, Arena *arena)
{
    static const char *const texts[FAULT_KINDS] = {
        [FAULT_STUCK_ON] = "the switch stays at its ron",
        [FAULT_STUCK_OPEN] = "the switch stays at its roff",
        [FAULT_SHORT] = "across the part",
        [FAULT_OPEN] = "in series with the part",
        [FAULT_STUCK_0] = "the output stays 0",
        [FAULT_STUCK_1] = "the output stays 1",
        [FAULT_BRIDGE] = "between the nets",
        [FAULT_BREAK] = "between the two sides of the net",
        [FAULT_SPEC] = "the value is past its specified limit"};
    if (fault->kind == FAULT_SCALE)
        return arena_printf(arena, "the value times %.12g", fault->factor);
    if (fault->kind == FAULT_OFFSET)
        return arena_printf(arena, "an offset of %s", quantity_text(fault->factor, "V").text);
    if (fault->kind != FAULT_SHORT && fault->kind != FAULT_OPEN && fault->kind != FAULT_BRIDGE &&
        fault->kind != FAULT_BREAK)
        return texts[fault->kind];
    return arena_printf(arena, "%s %s", quantity_text(fault_resistance(circuit, fault), "Ohm").text,
                        texts[fault->kind]);
}

static FaultModel model_of(const Circuit *circuit, const Fault *fault, Arena *arena)
{
    const char *text = model_text(circuit, fault, arena);
    if (fault->expression)
        text = arena_printf(arena, "%s, following %s", text,
                            syntax_as_typed(fault->expression, arena));
    return (FaultModel){fault_kind_name(fault->kind), text, 0};
}

static bool have_one_model(const Fault *a, const Fault *b)
{
    return a->kind == b->kind && a->expression == b->expression &&
           (fault_is_sized(a->kind)
                ? a->factor == b->factor
                : !(a->resistance > 0 || b->resistance > 0) || a->resistance == b->resistance);
}

static void list_models(const Campaign *campaign, Outcome *outcome)
{
    const Fault *firsts[MOST_MODELS];
    outcome->models = ARENA_NEW(outcome->arena, FaultModel, MOST_MODELS + 1);
    for (const Fault *fault = campaign->list.faults;
         fault < campaign->list.faults + campaign->list.count; fault++) {
        int k = 0;
        while (k < MIN(outcome->model_count, MOST_MODELS) && !have_one_model(firsts[k], fault))
            k++;
        if (k == outcome->model_count && k < MOST_MODELS) {
            firsts[k] = fault;
            outcome->models[k] = model_of(campaign->tests[0].circuit, fault, outcome->arena);
        } else if (k == outcome->model_count) {
            outcome->models[k] = (FaultModel){"other", "as the deck gives them", 0};
        }
        outcome->model_count = MAX(outcome->model_count, k + 1);
        outcome->models[k].faults++;
    }
}

Outcome *outcome_of_campaign(const Campaign *campaign)
{
    const Deck *deck = campaign->deck;
    Arena *arena = arena_new();
    Outcome *outcome = ARENA_NEW(arena, Outcome, 1);
    g_autoptr(Circuit) circuit = circuit_with_defaults(deck->circuit, campaign->switches);
    *outcome = (Outcome){.arena = arena,
                         .title = deck->title,
                         .version = PACKAGE_VERSION,
                         .solver = solver_summary(circuit),
                         .tests = ARENA_NEW(arena, TestOutcome, campaign->test_count),
                         .test_count = campaign->test_count,
                         .faults = ARENA_NEW(arena, FaultOutcome, campaign->list.count),
                         .fault_count = campaign->list.count,
                         .excluded = campaign->list.excluded,
                         .excluded_count = campaign->list.excluded_count,
                         .missing = campaign->list.missing,
                         .missing_count = campaign->list.missing_count,
                         .definitions = "",
                         .seed = deck->montecarlo.seed,
                         .required = deck->montecarlo.required,
                         .nominal_passes = true};
    for (guint i = 0; i < deck->definitions->len; i++)
        outcome->definitions = arena_printf(arena, "%s%s%s", outcome->definitions, i > 0 ? " " : "",
                                            syntax_as_typed(deck->definitions->pdata[i], arena));
    for (int i = 0; i < campaign->test_count; i++) {
        const CampaignTest *test = &campaign->tests[i];
        const int checks = analysis_output_count(test->plan->analysis);
        outcome->tests[i] =
            (TestOutcome){test->name, test->statement, outcome->check_count, checks};
        outcome->check_count += checks;
    }
    outcome->checks = ARENA_NEW(arena, CheckOutcome, outcome->check_count);
    list_outcomes(campaign, outcome);
    list_models(campaign, outcome);
    return outcome;
}
