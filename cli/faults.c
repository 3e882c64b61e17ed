/* scfault faults */
#include "cli/command.h"
#include "cli/destinations.h"
#include "cli/messages.h"
#include "cli/progress.h"
#include "faults/coverage.h"
#include "faults/runner.h"

static ExitStatus list_only(const CommandLine *line, const Deck *deck, Diagnostics *diagnostics)
{
    const GArray *destinations = choose_destinations(line, RESULT_FAULT_LIST, deck, diagnostics);
    FaultList list;
    if (!list_faults(deck, &list, diagnostics) || !destinations)
        return EXIT_BAD_INPUT;
    return write_result(destinations, (Result){RESULT_FAULT_LIST, .fault_list = &list}, diagnostics)
               ? EXIT_DONE
               : EXIT_FAILED;
}

static ExitStatus judge_outcome(const Outcome *outcome, double min_coverage,
                                Diagnostics *diagnostics)
{
    const Coverage total = coverage_total(outcome);
    if (total.by_status[STATUS_UNKNOWN] > 0)
        diagnose_warning(diagnostics, NOWHERE,
                         "%d of the faults could not be simulated, and do not count as detected",
                         total.by_status[STATUS_UNKNOWN]);
    if (coverage_share(&total) < min_coverage - 1e-12) {
        diagnose_error(diagnostics, NOWHERE, "the coverage is %.6g%%, and %g%% is required",
                       100 * coverage_share(&total), 100 * min_coverage);
        return EXIT_UNMET;
    }
    return outcome->nominal_passes ? EXIT_DONE : EXIT_UNMET;
}

ExitStatus command_faults(const CommandLine *line, Deck *deck, Diagnostics *diagnostics)
{

    if (line->lists)
        return list_only(line, deck, diagnostics);
    const GArray *destinations = choose_destinations(line, RESULT_OUTCOME, deck, diagnostics);
    g_autoptr(Campaign) campaign = campaign_new(deck, diagnostics);
    if (!campaign || !destinations)
        return EXIT_BAD_INPUT;
    campaign_compare_with_ideal(campaign, diagnostics);
    print_messages(diagnostics);
    ProgressBar bar = progress_bar_new();
    g_autoptr(Outcome) outcome =
        run_campaign(campaign, (RunOptions){line->jobs, line->drops, &bar.progress}, diagnostics);
    progress_bar_end(&bar);
    print_messages(diagnostics);
    if (!outcome ||
        !write_result(destinations, (Result){RESULT_OUTCOME, .outcome = outcome}, diagnostics))
        return EXIT_FAILED;
    return judge_outcome(outcome, line->min_coverage, diagnostics);
}
