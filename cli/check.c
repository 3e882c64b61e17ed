/* scfault check */
#include "cli/command.h"
#include "cli/messages.h"
#include "cli/sink.h"
#include "faults/campaign.h"

static void check_analyses(const Deck *deck, Diagnostics *diagnostics)
{
    for (guint i = 0; i < deck->analyses->len; i++) {
        const Experiment *experiment = experiment_at(deck->analyses, i);
        g_autoptr(Plan) plan = plan_new(experiment->circuit, experiment->analysis, diagnostics);
        if (plan)
            plan_check_settings(plan, diagnostics);
    }
}

static int check_faults_and_tests(const Deck *deck, Diagnostics *diagnostics)
{
    FaultList list = {0};
    if (list_faults(deck, &list, diagnostics) && deck->tests->len > 0 && list.count > 0)
        campaign_check(deck, diagnostics);
    return list.count;
}

ExitStatus command_check(const CommandLine *line, Deck *deck, Diagnostics *diagnostics)
{
    check_analyses(deck, diagnostics);
    const int faults = check_faults_and_tests(deck, diagnostics);
    print_messages(diagnostics);
    if (diagnostics->errors > 0)
        return EXIT_BAD_INPUT;
    const Circuit *circuit = deck->circuit;
    const char *summary = arena_printf(
        deck->arena,
        "%s: ok (elements %d, nodes %d, clocks %d, analyses %u, tests %u, faults %d)\n",
        line->files[0], circuit->element_count, circuit->node_count - 1, circuit->clock_count,
        deck->analyses->len, deck->tests->len, faults);
    return sink_write("-", summary, diagnostics) ? EXIT_DONE : EXIT_FAILED;
}
