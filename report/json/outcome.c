#include "report/json/outcome.h"

#include "faults/coverage.h"
#include "report/json/accounts.h"
#include "report/json/variation.h"

#include <math.h>

json_t *solver_json(SolverSummary solver)
{
    json_t *fi = solver.fi == round(solver.fi) && solver.fi < 1e15
                     ? json_integer((json_int_t)solver.fi)
                     : json_finite(solver.fi);
    json_t *result = json_pack("{ss so so}", "name", solver_name(solver.solver), "fprime",
                               json_finite(solver.fprime > 0 ? solver.fprime : NAN), "fi", fi);
    if (solver.fi == 0)
        json_object_set_new(result, "fi", json_null());
    if (solver.highest_fprime > 0)
        json_object_set_new(result, "highest_fprime", json_finite(solver.highest_fprime));
    return result;
}

static void write_tests(JsonStream *json, const Outcome *outcome)
{
    g_autofree TestCoverage *tests = coverage_by_test(outcome);
    json_stream_open(json, "tests", '[');
    for (int i = 0; i < outcome->test_count; i++)
        json_stream_value(json, NULL,
                          json_pack("{ss ss si si sf}", "name", outcome->tests[i].name, "analysis",
                                    outcome->tests[i].statement, "detected", tests[i].detected,
                                    "alone", tests[i].alone, "coverage",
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
    json_object_set_new(result, "expression", json_string(check->expression));
    json_object_set_new(result, "axis_unit", json_string(check->unit));
    if (is_fixed)
        json_object_set_new(result, "centres",
                            json_pack("[oo]", json_finite(check->gauge.low_centre),
                                      json_finite(check->gauge.high_centre)));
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

json_t *fault_json(const Outcome *outcome, const FaultOutcome *fault)
{
    json_t *tests = json_array();
    for (int i = 0; i < outcome->test_count; i++)
        if (fault_excursion(fault, checks_of(&outcome->tests[i])) > 1)
            json_array_append_new(tests, json_string(outcome->tests[i].name));
    json_t *values = json_object();
    json_t *excursions = json_object();
    json_t *points = json_object();
    json_t *unbounded = json_array();
    for (int i = 0; i < outcome->check_count; i++) {
        const char *name = outcome->checks[i].name;
        json_object_set_new(values, name, json_finite(fault->readings[i].value));
        json_object_set_new(excursions, name, json_finite(fault->readings[i].excursion));
        if (fault->readings[i].excursion == INFINITY)
            json_array_append_new(unbounded, json_string(name));
        if (!isnan(fault->readings[i].at))
            json_object_set_new(points, name, json_real(fault->readings[i].at));
    }
    json_t *result = json_pack(
        "{ss ss ss ss so sb ss* so so so so}", "id", fault->id, "class", fault->part_class, "kind",
        fault_kind_name(fault->kind), "status", status_name(fault->status), "weight",
        json_finite(fault->weight), "unstable", fault->is_unstable, "cause", fault->cause,
        "detected_by", tests, "checks", values, "excursions", excursions, "worst_at", points);
    if (json_array_size(unbounded) > 0)
        json_object_set(result, "unbounded", unbounded);
    json_decref(unbounded);
    json_object_update_new(result, json_pack("{ss* ss* ss*}", "subcircuit", fault->subcircuit,
                                             "same_as", fault->same_as, "warning", fault->warning));
    if (fault->needs_missing_net)
        json_object_set_new(result, "needs_missing_net", json_true());
    if (fault->draws > 0)
        json_object_set_new(result, "draws", json_integer(fault->draws));
    json_add_fault_variation(result, outcome, fault);
    return result;
}

static void write_responses(JsonStream *json, const Outcome *outcome)
{
    json_stream_open(json, "responses", '{');
    json_stream_open(json, "traces", '[');
    for (const Trace *trace = outcome->traces; trace < outcome->traces + outcome->trace_count;
         trace++) {
        json_stream_open(json, NULL, '{');
        json_stream_value(json, "check", json_string(outcome->checks[trace->check].name));
        json_stream_value(json, "name", json_string(trace->name));
        json_stream_value(json, "axis", json_string(trace->axis));
        json_stream_value(json, "envelope", json_boolean(trace->is_envelope));
        json_stream_numbers(json, "abscissae", trace->abscissae, trace->places);
        json_stream_floats(json, "low", trace->low, (size_t)trace->places);
        json_stream_floats(json, "high", trace->high, (size_t)trace->places);
        json_stream_close(json, '}');
    }
    json_stream_close(json, ']');
    json_stream_floats(json, "nominal", outcome->nominal_response, outcome->response_size);
    json_stream_open(json, "faults", '{');
    for (const FaultOutcome *fault = outcome->faults;
         fault < outcome->faults + outcome->fault_count; fault++)
        if (fault->response && !fault->same_as && fault->status != STATUS_UNSIMULATED)
            json_stream_floats(json, fault->id, fault->response, outcome->response_size);
    json_stream_close(json, '}');
    json_stream_close(json, '}');
}

JsonStream json_write_outcome(FILE *stream, const Outcome *outcome)
{
    JsonStream json = json_stream_result(stream, outcome->version, outcome->title);
    json_stream_value(&json, "solver", solver_json(outcome->solver));
    if (*outcome->definitions)
        json_stream_value(&json, "definitions", json_string(outcome->definitions));
    json_write_accounts(&json, outcome);
    json_write_variation(&json, outcome);
    write_tests(&json, outcome);
    write_checks(&json, outcome);
    json_stream_open(&json, "faults", '[');
    for (int i = 0; i < outcome->fault_count && !ferror(stream); i++)
        json_stream_value(&json, NULL, fault_json(outcome, &outcome->faults[i]));
    json_stream_close(&json, ']');
    json_write_excluded(&json, outcome->excluded, outcome->excluded_count);
    json_write_missing(&json, outcome->missing, outcome->missing_count);
    if (outcome->trace_count > 0)
        write_responses(&json, outcome);
    return json;
}
