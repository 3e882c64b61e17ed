#include "faults/trial.h"

#include "faults/campaign/hidden_swing.h"
#include "faults/corners.h"

#include <math.h>
#include <stdlib.h>

/* A condition, and how well the fault is caught in it. */
typedef struct {
    Condition condition;
    double margin; /* its excursion; one that is unknown comes between escapes and detections */
} Attempt;

static double margin_of(const Rig *rig, const FaultOutcome *result)
{
    if (result->status == STATUS_UNKNOWN)
        return 1;
    const double excursion = fault_excursion(result, all_checks(rig->outcome));
    return result->status == STATUS_DETECTED ? excursion : fmin(excursion, nextafter(1, 0));
}

static Attempt attempt(const Rig *rig, Condition condition, bool drops, FaultOutcome *result)
{
    rig_judge(rig, condition, drops, result);
    return (Attempt){condition, margin_of(rig, result)};
}

static int compare_attempts(const void *left, const void *right)
{
    const Attempt *a = left;
    const Attempt *b = right;
    if (a->margin != b->margin)
        return a->margin < b->margin ? -1 : 1;
    return a->condition.run - b->condition.run;
}

/* Returns the run that decides: the fault is caught often enough exactly if it is caught there. */
static Attempt try_runs(const Rig *rig, const Fault *fault, FaultOutcome *result)
{
    const int runs = rig->outcome->runs;
    g_autofree Attempt *attempts = g_new(Attempt, (size_t)runs);
    int detections = 0;
    for (int i = 0; i < runs; i++) {
        if (rig->meter->was_stopped)
            return (Attempt){.condition = {.fault = fault}};
        attempts[i] = attempt(rig, (Condition){NULL, i + 1, fault}, rig->options.drops, result);
        detections += result->status == STATUS_DETECTED;
    }
    result->detection = proportion_of(detections, runs);
    qsort(attempts, (size_t)runs, sizeof(Attempt), compare_attempts);
    const int needed = (int)ceil(rig->outcome->required * runs - 1e-9);
    return attempts[runs - MAX(needed, 1)];
}

static void try_conditions(const Rig *rig, const Fault *fault, FaultOutcome *result)
{
    const bool drops = rig->options.drops;
    const bool may_skip = rig->options.skips_corners && rig->corners->len > 0;
    /* Dropping would hide how clearly it is caught. */
    Attempt worst = attempt(rig, (Condition){.fault = fault}, drops && !may_skip, result);
    if (rig->corners->len == 0 && rig->outcome->runs == 0)
        return;
    float *response = g_steal_pointer(&result->response); /* until the deciding run */
    result->corners_run = may_skip && is_clearly_caught(rig, result) ? 0 : (int)rig->corners->len;
    for (int i = 0; i < result->corners_run; i++) {
        const Condition condition = {g_array_index(rig->corners, Condition, i).corner, 0, fault};
        const Attempt corner = attempt(rig, condition, drops, result);
        worst = corner.margin < worst.margin ? corner : worst;
    }
    if (rig->outcome->runs > 0) {
        const Attempt run = try_runs(rig, fault, result);
        worst = run.margin < worst.margin || rig->corners->len == 0 ? run : worst;
    }
    result->response = response;
    const Corner *last =
        result->corners_run > 0
            ? g_array_index(rig->corners, Condition, result->corners_run - 1).corner
            : NULL;
    const bool has_deciding_run =
        rig->outcome->runs == 0 && worst.condition.corner == last && (last ? !response : !drops);
    if (!has_deciding_run) {
        FaultOutcome again = *result;
        rig_judge(rig, worst.condition, drops, &again);
        again.points = result->points;
        again.points_in_full = result->points_in_full;
        *result = again;
    }
    result->corner = worst.condition.corner ? worst.condition.corner->name : NULL;
    result->run = worst.condition.run;
}

bool run_fault(const Rig *rig, int index)
{
    const Fault *fault = &rig->campaign->list.faults[index];
    FaultOutcome *result = &rig->outcome->faults[index];
    if (fault->obstacle)
        return false;
    Meter meter = {.should_stop = rig->options.should_stop};
    Rig metered = *rig;
    metered.meter = &meter;
    try_conditions(&metered, fault, result);
    warn_of_hidden_swing(&metered, fault, result);
    if (meter.was_stopped)
        fault_forget_result(result, rig->outcome);
    return !meter.was_stopped;
}
