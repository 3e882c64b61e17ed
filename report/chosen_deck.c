/* The deck again, with the chosen tests in place of its own. */
#include "parser/control/steps.h"
#include "parser/draft.h"
#include "parser/elaboration.h"
#include "report/export.h"
#include "report/report.h"

#include <math.h>
#include <string.h>

typedef struct {
    const Optimum *optimum;
    Arena *arena;
    GPtrArray *statements;
    GHashTable *names;
    Location where; /* any place in the deck, for the new items */
} Builder;

static Syntax *word(const Builder *builder, const char *text)
{
    return syntax_word(builder->arena, arena_printf(builder->arena, "%s", text), builder->where);
}

static Draft begin(const Builder *builder, const char *keyword)
{
    return draft_statement(builder->statements, builder->arena, keyword, builder->where);
}

static const char *identifier(const Builder *builder, const char *text)
{
    return g_strdelimit(
        g_strchomp(g_strdelimit(arena_printf(builder->arena, "%s", text), "[]=,(){}*/", ' ')), " ",
        '_');
}

static void add_heading(const Builder *builder, const CampaignTest *test)
{
    const Origin *origin = test->subject.experiment->origin;
    const char *name = identifier(builder, test->name);
    for (int number = 2; !g_hash_table_add(builder->names, (gpointer)name); number++)
        name = arena_printf(builder->arena, "%s_%d", identifier(builder, test->name), number);
    Draft line = begin(builder, ".test");
    draft_add(&line, word(builder, name));
    for (guint i = 0; origin->test && i < origin->test->settings->len; i++) {
        line = begin(builder, ".set");
        draft_add(&line, syntax_alone(builder->arena, origin->test->settings->pdata[i]));
    }
    for (guint i = 0; i < origin->steps->len; i++) {
        const Stepping *stepping = &g_array_index(origin->steps, Stepping, i);
        line = begin(builder, ".set");
        draft_add(&line, syntax_assignment(builder->arena, stepping->name->text,
                                           syntax_alone(builder->arena, stepping->value)));
    }
    if (!origin->test)
        return;
    g_autoptr(GList) lets = g_hash_table_get_values(origin->test->lets);
    for (const GList *let = lets; let; let = let->next) {
        line = begin(builder, ".let");
        draft_add(&line, syntax_alone(builder->arena, let->data));
    }
}

/* A .use is written out, as the test that it borrows from may be gone. */
static void add_analysis(const Builder *builder, const CampaignTest *test, const double *frequency)
{
    const AnalysisOutline *outline = test->subject.experiment->origin->analysis;
    const Transient *transient = &test->plan->analysis->transient;
    const bool is_narrowed = outline->use && test->plan->analysis->kind == ANALYSIS_TRAN;
    Draft line = begin(builder, outline->statement->text);
    for (int i = 0; frequency && i < 4; i++)
        draft_add(&line, word(builder, i == 0   ? "lin"
                                       : i == 1 ? "1"
                                                : exact_text(*frequency).text));
    for (const Syntax *item = outline->statement->next; item; item = item->next)
        if (item->kind != SYNTAX_ASSIGNMENT ? !frequency
                                            : !is_narrowed || !(name_equal(item->text, "from") ||
                                                                name_equal(item->text, "stop")))
            draft_add(&line, syntax_alone(builder->arena, item));
    if (is_narrowed)
        draft_number_key(&line, "stop", transient->stop, builder->where);
    if (is_narrowed && transient->from >= 0)
        draft_number_key(&line, "from", transient->from, builder->where);
    g_ptr_array_extend(builder->statements, outline->sources, NULL, NULL);
}

/* An output that no .print names has a label that is its expression. */
static Syntax *printed_item(const Builder *builder, const GPtrArray *prints, const Output *output)
{
    for (guint i = 0; i < prints->len; i++)
        for (const Syntax *item = ((const Syntax *)prints->pdata[i])->next; item; item = item->next)
            if (item->where.file == output->where.file &&
                item->where.offset == output->where.offset)
                return syntax_alone(builder->arena, item);
    return syntax_assignment(builder->arena, identifier(builder, output->label),
                             word(builder, output->label));
}

static void add_test(const Builder *builder, int index, const double *frequency)
{
    const Rig *rig = builder->optimum->rig;
    const CampaignTest *test = &rig->campaign->tests[index];
    const Origin *origin = test->subject.experiment->origin;
    add_heading(builder, test);
    add_analysis(builder, test, frequency);
    if (origin->test)
        g_ptr_array_extend(builder->statements, origin->analysis->outputs, NULL, NULL);
    for (int i = 0; !origin->test && i < rig->testers[index]->check_count; i++) {
        Draft line = begin(builder, ".check");
        draft_add(&line, printed_item(builder, origin->analysis->outputs,
                                      analysis_output(test->plan->analysis, i)));
        const Limits *limits = &rig->testers[index]->gauges[i].limits;
        draft_number_key(&line, limits->abstol > 0 ? "abstol" : "reltol",
                         limits->abstol > 0 ? limits->abstol : limits->reltol, builder->where);
    }
    begin(builder, ".endtest");
}

/* The kept tests that came from one .test statement, or with NULL those that came from none. */
static void add_tests(const Builder *builder, const Syntax *statement)
{
    const Campaign *campaign = builder->optimum->rig->campaign;
    for (int i = 0; i < campaign->test_count; i++) {
        const TestOutline *from = campaign->tests[i].subject.experiment->origin->test;
        const TestChoice *choice = &builder->optimum->tests[i];
        if (!choice->is_kept ||
            (from ? !statement || from->name != statement->next : statement != NULL))
            continue;
        if (!choice->frequencies)
            add_test(builder, i, NULL);
        for (guint k = 0; choice->frequencies && k < choice->frequencies->len; k++)
            add_test(builder, i, &g_array_index(choice->frequencies, double, k));
    }
}

/* With fewer tests, runs=auto could settle elsewhere and move the limits. */
static void add_montecarlo(const Builder *builder, const Outcome *outcome)
{
    Draft line = begin(builder, ".montecarlo");
    draft_number_key(&line, "runs", outcome->runs, builder->where);
    draft_number_key(&line, "seed", (int32_t)outcome->seed, builder->where);
    draft_number_key(&line, "detect", outcome->required, builder->where);
}

/* With fewer tests, other default resistances could be chosen. No option stands for ideal switches
 * or a delayed sample, which are left to be chosen again. */
static void add_resistances(const Builder *builder, const Campaign *campaign)
{
    const Circuit *circuit = campaign->deck->circuit;
    const SwitchDefaults *chosen = &campaign->switches;
    if (ideal_switch_count(circuit) == 0 || chosen->keeps_ideal || chosen->read_delay > 0)
        return;
    Draft line = begin(builder, ".option");
    draft_number_key(&line, "ron", chosen->ron, builder->where);
    if (isnan(circuit->options.ropen))
        draft_number_key(&line, "ropen", chosen->roff, builder->where);
    if (isnan(circuit->options.roff))
        draft_number_key(&line, "roff", chosen->roff, builder->where);
}

static void write_optimum(FILE *stream, const Optimum *optimum)
{
    Deck deck = *optimum->rig->campaign->deck;
    g_autoptr(Arena) arena = arena_new();
    const Builder builder = {optimum, arena, arena_list(arena), arena_names(arena),
                             deck.circuit->elements[0].where};
    bool is_in_test = false;
    bool has_faults = false;
    for (guint i = 0; i < deck.statements->len; i++) {
        const Syntax *statement = deck.statements->pdata[i];
        if (syntax_is_word(statement, ".test")) {
            add_tests(&builder, statement);
            is_in_test = true;
        }
        if (!is_in_test && !syntax_is_word(statement, ".montecarlo"))
            g_ptr_array_add(builder.statements, (gpointer)statement);
        is_in_test &= !syntax_is_word(statement, ".endtest");
        has_faults |= syntax_is_word(statement, ".fault");
    }
    add_tests(&builder, NULL);
    if (optimum->rig->outcome->runs > 0)
        add_montecarlo(&builder, optimum->rig->outcome);
    add_resistances(&builder, optimum->rig->campaign);
    if (!has_faults && deck.specs->len > 0)
        begin(&builder, ".fault spec");
    deck.statements = builder.statements;
    g_autoptr(GString) text = export_native(&(Export){&deck, deck.circuit, NULL}, NULL);
    fputs(text->str, stream);
    if (optimum->rig->outcome->skips_corners)
        fputs("* The choice of tests is an estimate: clearly caught faults skipped the corners.\n",
              stream);
}

const Format DECK_FORMAT = {
    .name = "sc", .ending = ".sc", .optimum = write_optimum, .extraction = write_fault_deck};
