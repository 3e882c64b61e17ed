/* Results as JSON. Released keys keep their names and their meaning. */
#include "faults/coverage.h"
#include "report/json_details.h"
#include "report/json_optimum.h"
#include "report/json_variation.h"
#include "report/report.h"

#include <math.h>

static JsonStream begin_result(FILE *stream, const char *title)
{
    JsonStream json = {.stream = stream};
    json_stream_open(&json, NULL, '{');
    json_stream_value(&json, "format", json_integer(RESULT_FORMAT));
    if (title)
        json_stream_value(&json, "title", json_string(title));
    return json;
}

static json_t *solver_json(SolverSummary solver)
{
    json_t *fi = solver.fi == round(solver.fi) && solver.fi < 1e15
                     ? json_integer((json_int_t)solver.fi)
                     : json_finite(solver.fi);
    json_t *result = json_pack("{ss so so}", "name", solver_name(solver.solver), "fprime",
                               json_finite(solver.fprime > 0 ? solver.fprime : NAN), "fi", fi);
    if (solver.fi == 0)
        json_object_set_new(result, "fi", json_null());
    return result;
}

static void write_analysis(JsonStream *json, const SimulatedAnalysis *simulated,
                           const Circuit *circuit)
{
    const Waveforms *waveforms = simulated->waveforms;
    const Analysis *analysis = waveforms->analysis;
    json_stream_open(json, NULL, '{');
    json_stream_value(json, "type", json_string(analysis_name(analysis)));
    if (simulated->test)
        json_stream_value(json, "test", json_string(simulated->test));
    if (analysis_is_sweep(analysis)) {
        json_stream_value(json, "response", json_string(response_name(analysis->sweep.response)));
        json_stream_value(json, "sideband", json_integer(analysis->sweep.sideband));
    }
    if (analysis->clock != NO_CLOCK)
        json_stream_value(json, "clock", json_string(circuit->clocks[analysis->clock].name));
    json_stream_value(json, "unstable", json_boolean(waveforms->growth > 1));
    json_t *scalars = json_object();
    json_stream_open(json, "columns", '{');
    if (waveforms->count > 0)
        json_stream_numbers(json, analysis_abscissa_name(analysis), waveforms->abscissae,
                            waveforms->count);
    for (int i = 0; i < analysis_output_count(analysis); i++) {
        const char *label = analysis_output(analysis, i)->label;
        if (waveforms->columns[i])
            json_stream_numbers(json, label, waveforms->columns[i], waveforms->count);
        else if (waveforms_is_scalar(waveforms, i))
            json_object_set_new(scalars, label, json_finite(waveforms->scalars[i]));
    }
    json_stream_close(json, '}');
    json_stream_value(json, "scalars", scalars);
    json_write_details(json, waveforms);
    json_stream_close(json, '}');
}

static void write_simulated(FILE *stream, const Simulated *simulated)
{
    JsonStream json = begin_result(stream, simulated->title);
    json_stream_value(&json, "solver", solver_json(simulated->solver));
    if (simulated->corner)
        json_stream_value(&json, "corner", json_string(simulated->corner));
    if (simulated->fault)
        json_stream_value(&json, "fault", json_string(simulated->fault));
    json_stream_open(&json, "analyses", '[');
    for (int i = 0; i < simulated->count; i++)
        write_analysis(&json, &simulated->analyses[i], simulated->circuit);
    json_stream_close(&json, ']');
    json_stream_close(&json, '}');
}

static json_t *coverage_json(const Coverage *coverage)
{
    json_t *result = json_object();
    if (coverage->part_class) {
        json_object_set_new(result, "class", json_string(coverage->part_class));
        json_object_set_new(result, "kind", json_string(fault_kind_name(coverage->kind)));
    }
    json_object_set_new(result, "faults", json_integer(coverage->faults));
    for (Status i = 1; i <= STATUSES; i++) /* unsimulated comes last */
        json_object_set_new(result, status_name(i % STATUSES),
                            json_integer(coverage->by_status[i % STATUSES]));
    json_object_set_new(result, "coverage", json_finite(coverage_share(coverage)));
    json_object_set_new(result, "weighted_coverage",
                        json_finite(coverage_weighted_share(coverage)));
    return result;
}

static void write_groups(JsonStream *json, const Outcome *outcome)
{
    g_autoptr(GArray) groups = coverage_by_kind(outcome);
    json_stream_open(json, "kinds", '[');
    for (guint i = 0; i < groups->len; i++)
        json_stream_value(json, NULL, coverage_json(&g_array_index(groups, Coverage, i)));
    json_stream_close(json, ']');
    g_autofree TestCoverage *tests = coverage_by_test(outcome);
    json_stream_open(json, "tests", '[');
    for (int i = 0; i < outcome->test_count; i++)
        json_stream_value(json, NULL,
                          json_pack("{ss si si sf}", "name", outcome->tests[i].name, "detected",
                                    tests[i].detected, "alone", tests[i].alone, "coverage",
                                    (double)tests[i].detected / outcome->fault_count));
    json_stream_close(json, ']');
}

static json_t *thresholds_json(const Outcome *outcome, CheckRange range)
{
    json_t *factors = json_array();
    json_t *shares = json_array();
    for (int i = 0; i < THRESHOLD_FACTORS; i++) {
        json_array_append_new(factors, json_real(threshold_factor(i)));
        json_array_append_new(shares,
                              json_finite(coverage_at(outcome, range, threshold_factor(i))));
    }
    return json_pack("{so so so}", "factor", factors, "coverage", shares, "all_caught_factor",
                     json_finite(factor_catching_all(outcome, range)));
}

static json_t *check_json(const Outcome *outcome, const TestOutcome *test, int index)
{
    const CheckOutcome *check = &outcome->checks[index];
    const Limits *limits = &check->gauge.limits;
    const CheckRange range = {index, 1};
    const bool is_fixed = limits->kind == LIMITS_FIXED;
    json_t *result =
        json_pack("{ss ss so so si si so so}", "name", check->name, "test", test->name,
                  is_fixed ? "min" : "abstol", json_finite(is_fixed ? limits->min : limits->abstol),
                  is_fixed ? "max" : "reltol", json_finite(is_fixed ? limits->max : limits->reltol),
                  "hits", limits->hits, "run", limits->run, "all_caught_threshold",
                  json_finite(threshold_at(check, factor_catching_all(outcome, range)).value),
                  "thresholds", thresholds_json(outcome, range));
    if (limits->sigmas > 0)
        json_object_set_new(result, "sigma", json_real(limits->sigmas));
    if (limits->sigmas > 0 && !isnan(check->gauge.low_edge))
        json_object_set_new(result, "band",
                            json_pack("[oo]", json_finite(check->gauge.low_edge),
                                      json_finite(check->gauge.high_edge)));
    return result;
}

static void write_checks(JsonStream *json, const Outcome *outcome)
{
    json_t *nominal = json_object();
    json_stream_open(json, "checks", '[');
    for (const TestOutcome *test = outcome->tests; test < outcome->tests + outcome->test_count;
         test++) {
        for (int i = test->first_check; i < test->first_check + test->check_count; i++) {
            json_stream_value(json, NULL, check_json(outcome, test, i));
            json_object_set_new(nominal, outcome->checks[i].name,
                                json_finite(outcome->checks[i].nominal.value));
        }
    }
    json_stream_close(json, ']');
    json_stream_value(json, "thresholds", thresholds_json(outcome, all_checks(outcome)));
    json_stream_value(json, "nominal",
                      json_pack("{sb so}", "passes", outcome->nominal_passes, "checks", nominal));
}

static json_t *fault_json(const Outcome *outcome, const FaultOutcome *fault)
{
    json_t *tests = json_array();
    for (int i = 0; i < outcome->test_count; i++)
        if (fault_excursion(fault, checks_of(&outcome->tests[i])) > 1)
            json_array_append_new(tests, json_string(outcome->tests[i].name));
    json_t *values = json_object();
    json_t *excursions = json_object();
    json_t *points = json_object();
    for (int i = 0; i < outcome->check_count; i++) {
        const char *name = outcome->checks[i].name;
        json_object_set_new(values, name, json_finite(fault->readings[i].value));
        json_object_set_new(excursions, name, json_finite(fault->readings[i].excursion));
        if (!isnan(fault->readings[i].at))
            json_object_set_new(points, name, json_real(fault->readings[i].at));
    }
    json_t *result = json_pack(
        "{ss ss ss ss so sb ss* so so so so}", "id", fault->id, "class", fault->part_class, "kind",
        fault_kind_name(fault->kind), "status", status_name(fault->status), "weight",
        json_finite(fault->weight), "unstable", fault->is_unstable, "cause", fault->cause,
        "detected_by", tests, "checks", values, "excursions", excursions, "worst_at", points);
    json_add_fault_variation(result, outcome, fault);
    return result;
}

static void write_excluded(JsonStream *json, const ExcludedFault *excluded, int count)
{
    json_stream_open(json, "excluded", '[');
    for (int i = 0; i < count; i++)
        json_stream_value(json, NULL,
                          json_pack("{ss ss}", "id", excluded[i].id, "reason", excluded[i].reason));
    json_stream_close(json, ']');
}

static void write_outcome(FILE *stream, const Outcome *outcome)
{
    const Coverage total = coverage_total(outcome);
    JsonStream json = begin_result(stream, outcome->title);
    json_stream_value(&json, "solver", solver_json(outcome->solver));
    json_stream_value(&json, "summary", coverage_json(&total));
    json_write_variation(&json, outcome);
    write_groups(&json, outcome);
    write_checks(&json, outcome);
    json_stream_open(&json, "faults", '[');
    for (int i = 0; i < outcome->fault_count && !ferror(stream); i++)
        json_stream_value(&json, NULL, fault_json(outcome, &outcome->faults[i]));
    json_stream_close(&json, ']');
    write_excluded(&json, outcome->excluded, outcome->excluded_count);
    json_stream_value(&json, "run",
                      json_pack("{si sf ss}", "jobs", outcome->jobs, "seconds", outcome->seconds,
                                "instructions", kernels()->name));
    json_stream_close(&json, '}');
}

static void write_fault_list(FILE *stream, const FaultList *list)
{
    JsonStream json = begin_result(stream, NULL);
    json_stream_open(&json, "faults", '[');
    for (int i = 0; i < list->count; i++)
        json_stream_value(
            &json, NULL,
            json_pack("{ss sf}", "id", list->faults[i].id, "weight", list->faults[i].weight));
    json_stream_close(&json, ']');
    write_excluded(&json, list->excluded, list->excluded_count);
    json_stream_close(&json, '}');
}

static void write_optimum(FILE *stream, const Optimum *optimum)
{
    const Outcome *outcome = optimum->rig->outcome;
    JsonStream json = begin_result(stream, outcome->title);
    if (outcome->runs > 0)
        json_stream_value(
            &json, "montecarlo",
            json_pack("{si si}", "runs", outcome->runs, "seed", (int32_t)outcome->seed));
    json_write_optimum(&json, optimum);
    json_stream_close(&json, '}');
}

const Format JSON_FORMAT = {"json",        ".json",          write_simulated,
                            write_outcome, write_fault_list, write_optimum};
