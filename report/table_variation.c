/* What corners, Monte Carlo runs and dropping add to a campaign's table. */
#include "faults/coverage.h"
#include "report/grid.h"
#include "report/table.h"

#include <math.h>

void table_write_variation(FILE *stream, const Outcome *outcome)
{
    const Effort effort = outcome_effort(outcome);
    if (outcome->runs > 0) {
        fprintf(stream,
                "Monte Carlo: %d runs, seed %d; a fault is detected if %g%% of its runs fail\n",
                outcome->runs, (int32_t)outcome->seed, 100 * outcome->required);
        fprintf(stream, "Mean probability of detection: %.1f%%\n", 100 * effort.mean_detection);
        fprintf(stream, "Yield loss: %.3g%% (%.3g%% to %.3g%% at 95%% confidence)\n",
                100 * outcome->yield_loss.share, 100 * outcome->yield_loss.low,
                100 * outcome->yield_loss.high);
    }
    if (outcome->corner_count > 0) {
        int kept = 0;
        fputs("Worst-case corners:", stream);
        for (int i = 0; i < outcome->corner_count; i++)
            if (outcome->corners[i].is_kept)
                fprintf(stream, "%s %s", kept++ > 0 ? "," : "", outcome->corners[i].name);
        fprintf(stream, "%s (%d of %d); %.0f of %.0f simulations saved\n", kept > 0 ? "" : " none",
                kept, outcome->corner_count, effort.corner_runs_in_full - effort.corner_runs,
                effort.corner_runs_in_full);
    }
    if (outcome->drops)
        fprintf(stream,
                "Dropping saved %.0f of %.0f points; each fault counts for its first test only\n",
                effort.points_in_full - effort.points, effort.points_in_full);
}

/* Those that are caught in every run are left out. */
void table_write_probabilities(FILE *stream, const Outcome *outcome)
{
    Grid grid = grid_new("lr");
    grid_heading(&grid, "Fault\tProbability of detection\t95% interval");
    for (int i = 0; i < outcome->fault_count; i++) {
        const Proportion detection = outcome->faults[i].detection;
        if (detection.share == 1)
            continue;
        grid_cell(&grid, "%s", outcome->faults[i].id);
        grid_cell(&grid, "%.2f%%", 100 * detection.share);
        grid_cell(&grid, "%.2f%% to %.2f%%", 100 * detection.low, 100 * detection.high);
        grid_end_row(&grid);
    }
    grid_cell(&grid, "any other");
    grid_cell(&grid, "100.00%%");
    grid_cell(&grid, "%.2f%% to 100.00%%", 100 * proportion_of(outcome->runs, outcome->runs).low);
    grid_end_row(&grid);
    grid_write(&grid, stream);
}

void table_write_detections(FILE *stream, const Outcome *outcome)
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
    grid_write(&grid, stream);
}
