#include "cli/verdict.h"

#include "cli/destinations.h"
#include "faults/accounts.h"

static bool reaches(double share, double required, const char *what, Diagnostics *diagnostics)
{
    return required == 0 || share >= required - 1e-12 ||
           diagnose_error(diagnostics, NOWHERE, "the %s is %.6g%%, and %g%% is required", what,
                          100 * share, 100 * required);
}

void report_estimates(const Outcome *outcome, Diagnostics *diagnostics)
{
    const int estimates = count_estimates(outcome);
    if (outcome->skips_corners)
        diagnose_note(diagnostics, NOWHERE,
                      "the result is an estimate: --skip-corners left out the corners for %d of "
                      "the faults",
                      estimates);
    else if (estimates > 0)
        diagnose_warning(diagnostics, NOWHERE,
                         "the result is an estimate: an earlier release skipped the corners for %d "
                         "of the faults; a fresh run takes every kept corner",
                         estimates);
}

ExitStatus judge_outcome(const Outcome *outcome, const CommandLine *line, Diagnostics *diagnostics)
{
    const Coverage total = coverage_total(outcome);
    if (total.by_status[STATUS_UNKNOWN] > 0)
        diagnose_warning(diagnostics, NOWHERE,
                         "%d of the faults could not be simulated, and do not count as detected",
                         total.by_status[STATUS_UNKNOWN]);
    report_estimates(outcome, diagnostics);
    bool is_met = reaches(coverage_share(&total), line->min_coverage, "coverage", diagnostics);
    if (outcome->selection.draws > 0)
        is_met &= reaches(sampled_coverage(outcome).low, line->min_weighted,
                          "low end of the sample's interval", diagnostics);
    else
        is_met &= reaches(coverage_weighted_share(&total), line->min_weighted, "weighted coverage",
                          diagnostics);
    return is_met && outcome->nominal_passes ? EXIT_DONE : EXIT_UNMET;
}

ExitStatus report_stored_outcome(Outcome *outcome, const CommandLine *line,
                                 Diagnostics *diagnostics)
{
    if (line->has_yield)
        outcome->yield = line->yield;
    const ExitStatus status =
        write_again(line, (Result){RESULT_OUTCOME, .outcome = outcome}, diagnostics);
    return status == EXIT_DONE ? judge_outcome(outcome, line, diagnostics) : status;
}
