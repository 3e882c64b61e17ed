#include "faults/runner.h"

#include "faults/tester.h"

#include <omp.h>

enum {
    STORED_VALUES = 1 << 20
}; /* of fault-free waveforms, for all tests together */

static Outcome *outcome_new(const Campaign *campaign)
{
    Arena *arena = arena_new();
    Outcome *outcome = ARENA_NEW(arena, Outcome, 1);
    int changed = 0;
    g_autoptr(Circuit) circuit = circuit_with_resistive_switches(campaign->deck->circuit, &changed);
    *outcome = (Outcome){.arena = arena,
                         .title = campaign->deck->title,
                         .solver = solver_summary(circuit),
                         .tests = ARENA_NEW(arena, TestOutcome, campaign->test_count),
                         .test_count = campaign->test_count,
                         .faults = ARENA_NEW(arena, FaultOutcome, campaign->list.count),
                         .fault_count = campaign->list.count,
                         .excluded = campaign->list.excluded,
                         .excluded_count = campaign->list.excluded_count,
                         .nominal_passes = true};
    for (int i = 0; i < campaign->test_count; i++) {
        const int checks = analysis_output_count(campaign->tests[i].plan->analysis);
        outcome->tests[i] = (TestOutcome){campaign->tests[i].name, outcome->check_count, checks};
        outcome->check_count += checks;
    }
    outcome->checks = ARENA_NEW(arena, CheckOutcome, outcome->check_count);
    for (int i = 0; i < outcome->fault_count; i++) {
        const Fault *fault = &campaign->list.faults[i];
        outcome->faults[i] = (FaultOutcome){
            .id = fault->id,
            .kind = fault->kind,
            .part_class = fault->element < 0 ? "net" : circuit->elements[fault->element].kind->name,
            .weight = fault->weight,
            .readings = ARENA_NEW(arena, Reading, outcome->check_count)};
    }
    return outcome;
}

/* False if some check has no value, and so can judge nothing. */
static bool record_nominal(Outcome *outcome, const TestOutcome *test, const Tester *tester,
                           Diagnostics *diagnostics)
{
    const Analysis *analysis = tester->plan->analysis;
    if (tester->nominal_is_unstable && analysis_is_sweep(analysis))
        outcome->nominal_passes =
            diagnose_error(diagnostics, analysis->where,
                           "the fault-free circuit is unstable, so it fails test %s", test->name);
    else if (tester->nominal_is_unstable)
        diagnose_warning(diagnostics, analysis->where, "the fault-free circuit is unstable");
    for (int i = 0; i < test->check_count; i++) {
        const Output *output = analysis_output(analysis, i);
        CheckOutcome *check = &outcome->checks[test->first_check + i];
        *check = (CheckOutcome){arena_printf(outcome->arena, "%s.%s", test->name, output->label),
                                tester->gauges[i], tester->nominal[i], analysis_is_sweep(analysis)};
        if (isnan(check->nominal.excursion))
            return diagnose_error(diagnostics, output->where,
                                  "%s is not a number in the fault-free circuit", check->name);
        if (check->nominal.excursion > 1)
            outcome->nominal_passes =
                diagnose_error(diagnostics, output->where,
                               "the fault-free circuit fails %s with the value %.6g, so the "
                               "coverage means nothing",
                               check->name, check->nominal.value);
    }
    return true;
}

static void note_cause(FaultOutcome *result, const char *test, const char *cause)
{
    if (!result->cause)
        result->cause = g_strdup_printf("in test %s, %s", test, cause);
}

static void simulate_fault(const Outcome *outcome, Tester *const *testers, const Fault *fault,
                           FaultOutcome *result)
{
    for (int i = 0; i < outcome->test_count; i++) {
        const TestOutcome *test = &outcome->tests[i];
        Reading *readings = result->readings + test->first_check;
        g_auto(Diagnostics) diagnostics = {0};
        g_autoptr(Circuit) faulty = fault_inject(testers[i]->circuit, fault);
        bool is_unstable = false;
        if (!tester_judge(testers[i], faulty, readings, &is_unstable, &diagnostics))
            note_cause(result, test->name, diagnostics_first_error(&diagnostics));
        for (int k = 0; k < test->check_count; k++)
            if (isnan(readings[k].excursion))
                note_cause(result, test->name, "a check's value is not a number");
        result->is_unstable |= is_unstable;
    }
    if (fault_excursion(result, all_checks(outcome)) > 1)
        result->status = STATUS_DETECTED;
    else
        result->status = result->cause ? STATUS_UNKNOWN : STATUS_UNDETECTED;
}

static void simulate_faults(const Campaign *campaign, Tester *const *testers, Outcome *outcome,
                            Progress *progress)
{
    int finished = 0;
#pragma omp parallel for schedule(dynamic) num_threads(outcome->jobs)
    for (int i = 0; i < outcome->fault_count; i++) {
        simulate_fault(outcome, testers, &campaign->list.faults[i], &outcome->faults[i]);
        const int done = g_atomic_int_add(&finished, 1) + 1;
        if (progress && omp_get_thread_num() == 0)
            progress->update(progress, (double)done / outcome->fault_count);
    }
}

Outcome *run_campaign(const Campaign *campaign, int jobs, Progress *progress,
                      Diagnostics *diagnostics)
{
    const gint64 start = g_get_monotonic_time();
    g_autoptr(Outcome) outcome = outcome_new(campaign);
    g_autoptr(GPtrArray) testers = g_ptr_array_new_with_free_func((GDestroyNotify)tester_free);
    size_t room = STORED_VALUES;
    for (int i = 0; i < campaign->test_count; i++) {
        const CampaignTest *test = &campaign->tests[i];
        Tester *tester = tester_new(test->plan, test->limits, &room, diagnostics);
        g_ptr_array_add(testers, tester);
        if (!tester || !record_nominal(outcome, &outcome->tests[i], tester, diagnostics))
            return NULL;
    }
    outcome->jobs = MIN(jobs, outcome->fault_count);
    simulate_faults(campaign, (Tester *const *)testers->pdata, outcome, progress);
    outcome->seconds = (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
    return g_steal_pointer(&outcome);
}
