/* What corners, Monte Carlo runs and dropping add to a campaign's report. */
#include "faults/coverage.h"
#include "report/campaign/sections.h"

#include <math.h>

void add_variation(Document *document, const Outcome *outcome)
{
    const Effort effort = outcome_effort(outcome);
    if (outcome->runs > 0) {
        document_say(document,
                     "Monte Carlo: %d runs, seed %d; a fault is detected if %g%% of its runs fail",
                     outcome->runs, (int32_t)outcome->seed, 100 * outcome->required);
        document_say(document, "Mean probability of detection: %.1f%%",
                     100 * effort.mean_detection);
        document_say(document, "Yield loss: %.3g%% (%.3g%% to %.3g%% at 95%% confidence)",
                     100 * outcome->yield_loss.share, 100 * outcome->yield_loss.low,
                     100 * outcome->yield_loss.high);
    }
    if (outcome->corner_count > 0) {
        g_autoptr(GString) names = g_string_new(NULL);
        int kept = 0;
        for (int i = 0; i < outcome->corner_count; i++)
            if (outcome->corners[i].is_kept)
                g_string_append_printf(names, "%s%s", kept++ > 0 ? ", " : "",
                                       outcome->corners[i].name);
        document_say(document, "Worst-case corners: %s (%d of %d); %.0f of %.0f simulations saved",
                     kept > 0 ? names->str : "none", kept, outcome->corner_count,
                     effort.corner_runs_in_full - effort.corner_runs, effort.corner_runs_in_full);
    }
    if (outcome->drops)
        document_say(
            document,
            "Dropping saved %.0f of %.0f points; each fault counts for its first test only",
            effort.points_in_full - effort.points, effort.points_in_full);
}

/* Those that are caught in every run share a row. */
void add_probabilities(Document *document, const Outcome *outcome)
{
    Grid grid = grid_new("lr");
    grid_heading(&grid, "Fault\tProbability of detection\t95% interval");
    int certain = 0;
    for (int i = 0; i < outcome->fault_count; i++) {
        const Proportion detection = outcome->faults[i].detection;
        certain += detection.share == 1;
        if (detection.share == 1 || outcome->faults[i].status == STATUS_UNSIMULATED)
            continue;
        grid_cell(&grid, "%s", outcome->faults[i].id);
        grid_cell(&grid, "%.2f%%", 100 * detection.share);
        grid_cell(&grid, "%.2f%% to %.2f%%", 100 * detection.low, 100 * detection.high);
        grid_end_row(&grid);
    }
    if (certain > 0) {
        grid_cell(&grid, "%d caught in every run", certain);
        grid_cell(&grid, "100.00%%");
        grid_cell(&grid, "%.2f%% to 100.00%%",
                  100 * proportion_of(outcome->runs, outcome->runs).low);
        grid_end_row(&grid);
    }
    document_add_grid(document, "Probability of detection", grid);
}

void add_detections(Document *document, const Outcome *outcome)
{
    Grid grid = grid_new("llr");
    grid_heading(&grid, "Detection\tCheck\tPoint\tResponse\tDeviation");
    for (const FaultOutcome *fault = outcome->faults;
         fault < outcome->faults + outcome->fault_count; fault++) {
        if (fault->status != STATUS_DETECTED)
            continue;
        const int index = closest_check(fault, all_checks(outcome));
        const Reading *reading = &fault->readings[index];
        grid_cell(&grid, "%s", fault->id);
        grid_cell(&grid, "%s", outcome->checks[index].name);
        grid_cell(&grid, "%s",
                  isnan(reading->at)
                      ? "end"
                      : quantity_text(reading->at, outcome->checks[index].unit).text);
        grid_cell(&grid, "%s",
                  isnan(reading->value) ? "unstable" : suffixed_text(reading->value).text);
        grid_cell(&grid, "%s", isnan(reading->value) ? "" : suffixed_text(reading->deviation).text);
        grid_end_row(&grid);
    }
    document_add_grid(document, "Detections", grid);
}
