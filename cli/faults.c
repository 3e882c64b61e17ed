/* scfault faults */
#include "cli/command.h"
#include "cli/destinations.h"
#include "cli/messages.h"
#include "cli/progress.h"
#include "cli/verdict.h"
#include "faults/runner.h"

static ExitStatus list_only(const CommandLine *line, const Deck *deck, Diagnostics *diagnostics)
{
    const GArray *destinations =
        choose_destinations(line, RESULT_FAULT_LIST, deck->paths, deck->arena, diagnostics);
    FaultList list;
    if (!list_faults(deck, &list, diagnostics) || !destinations)
        return EXIT_BAD_INPUT;
    return write_result(destinations, (Result){RESULT_FAULT_LIST, .fault_list = &list}, diagnostics)
               ? EXIT_DONE
               : EXIT_FAILED;
}

static bool can_select(const Campaign *campaign, const Selection *selection,
                       Diagnostics *diagnostics)
{
    for (int i = 0; i < campaign->list.count; i++)
        if (campaign->list.faults[i].weight > 0)
            return true;
    return (selection->draws == 0 && selection->cumulative == 0) ||
           diagnose_error(diagnostics, NOWHERE,
                          "every fault weighs 0, so none can be chosen by weight");
}

ExitStatus command_faults(const CommandLine *line, Deck *deck, Diagnostics *diagnostics)
{
    if (line->lists)
        return list_only(line, deck, diagnostics);
    const GArray *destinations =
        choose_destinations(line, RESULT_OUTCOME, deck->paths, deck->arena, diagnostics);
    g_autoptr(Campaign) campaign = campaign_new(deck, diagnostics);
    if (!campaign || !destinations)
        return EXIT_BAD_INPUT;
    if (!can_select(campaign, &line->selection, diagnostics))
        return EXIT_BAD_INPUT;
    campaign_compare_with_ideal(campaign, diagnostics);
    print_messages(diagnostics);
    ProgressBar bar = progress_bar_new();
    const RunOptions options = {.jobs = line->jobs,
                                .drops = line->drops,
                                .progress = &bar.progress,
                                .selection = line->selection,
                                .yield = line->yield,
                                .keeps_responses = line->keeps_responses ||
                                                   destinations_draw_responses(destinations)};
    g_autoptr(Outcome) outcome = run_campaign(campaign, options, diagnostics);
    progress_bar_end(&bar);
    print_messages(diagnostics);
    if (!outcome ||
        !write_result(destinations, (Result){RESULT_OUTCOME, .outcome = outcome}, diagnostics))
        return EXIT_FAILED;
    return judge_outcome(outcome, line, diagnostics);
}
