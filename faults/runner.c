#include "faults/runner.h"

#include "faults/corners.h"
#include "faults/schedule.h"
#include "faults/tracing.h"

#include <math.h>
#include <omp.h>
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
        attempts[i] = attempt(rig, (Condition){NULL, i + 1, fault}, rig->options.drops, result);
        detections += result->status == STATUS_DETECTED;
    }
    result->detection = proportion_of(detections, runs);
    qsort(attempts, (size_t)runs, sizeof(Attempt), compare_attempts);
    const int needed = (int)ceil(rig->outcome->required * runs - 1e-9);
    return attempts[runs - MAX(needed, 1)];
}

void run_fault(const Rig *rig, int index)
{
    const Fault *fault = &rig->campaign->list.faults[index];
    FaultOutcome *result = &rig->outcome->faults[index];
    const bool drops = rig->options.drops;
    if (fault->obstacle)
        return;
    /* Dropping would hide how clearly it is caught. */
    Attempt worst =
        attempt(rig, (Condition){.fault = fault}, drops && rig->corners->len == 0, result);
    if (rig->corners->len == 0 && rig->outcome->runs == 0)
        return;
    float *response = g_steal_pointer(&result->response); /* until the deciding run */
    result->corners_run = is_clearly_caught(rig, result) ? 0 : (int)rig->corners->len;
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
    if (result->corners_run > 0 || rig->outcome->runs > 0 || drops) {
        FaultOutcome again = *result;
        rig_judge(rig, worst.condition, drops, &again);
        again.points = result->points;
        again.points_in_full = result->points_in_full;
        *result = again;
    }
    result->corner = worst.condition.corner ? worst.condition.corner->name : NULL;
    result->run = worst.condition.run;
}

static void run_faults(const Rig *rig, const GArray *order)
{
    const Outcome *outcome = rig->outcome;
    Progress *progress = rig->options.progress;
    int finished = 0;
#pragma omp parallel for schedule(dynamic) num_threads(outcome->jobs)
    for (guint i = 0; i < order->len; i++) {
        run_fault(rig, g_array_index(order, int, i));
        const int done = g_atomic_int_add(&finished, 1) + 1;
        if (progress && omp_get_thread_num() == 0)
            progress->update(progress, (double)done / order->len);
    }
}

/* A good part that cannot be judged is lost too. */
static Proportion yield_loss(const Rig *rig)
{
    int lost = 0;
#pragma omp parallel for schedule(dynamic) num_threads(rig->options.jobs) reduction(+ : lost)
    for (int i = 0; i < rig->outcome->runs; i++) {
        FaultOutcome result = rig_scratch(rig);
        rig_judge(rig, (Condition){.run = i + 1}, true, &result);
        lost += result.status != STATUS_UNDETECTED;
        scratch_clear(&result);
    }
    return proportion_of(lost, rig->outcome->runs);
}

Outcome *run_campaign(const Campaign *campaign, RunOptions options, Diagnostics *diagnostics)
{
    const gint64 start = g_get_monotonic_time();
    g_autoptr(Rig) rig = rig_new(campaign, options, diagnostics);
    if (!rig)
        return NULL;
    Outcome *outcome = rig->outcome;
    outcome->jobs = MIN(options.jobs, outcome->fault_count);
    outcome->drops = options.drops;
    if (outcome->runs > 0)
        outcome->yield_loss = yield_loss(rig);
    outcome->selection = options.selection;
    outcome->yield = options.yield;
    outcome->instructions = kernels()->name;
    g_auto(Schedule) schedule = schedule_new(campaign, outcome);
    if (options.keeps_responses)
        plan_traces(rig, schedule.order);
    run_faults(rig, schedule.order);
    schedule_share_results(&schedule, outcome);
    outcome->seconds = (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
    return g_steal_pointer(&rig->outcome);
}
