/* The faults of a stored campaign, and their responses. */
#include "report/stored/faults.h"

#include "models/limits.h"

#include <float.h>
#include <math.h>
#include <string.h>

static Status read_status(Stored *stored, const json_t *object)
{
    for (Status status = 0; status < STATUSES; status++)
        if (g_strcmp0(json_string_value(json_object_get(object, "status")), status_name(status)) ==
            0)
            return status;
    stored_refuse(stored, object, "status",
                  "a status is detected, undetected, unknown or unsimulated");
    return STATUS_UNSIMULATED;
}

static FaultKind read_kind(Stored *stored, const json_t *object)
{
    for (FaultKind kind = 0; kind < FAULT_KINDS; kind++)
        if (g_strcmp0(json_string_value(json_object_get(object, "kind")), fault_kind_name(kind)) ==
            0)
            return kind;
    stored_refuse(stored, object, "kind", "expected a \"kind\" of fault, such as short");
    return FAULT_SHORT;
}

static void read_readings(Stored *stored, const json_t *object, const Outcome *outcome,
                          Reading *readings)
{
    const json_t *values = stored_object(stored, object, "checks");
    const json_t *excursions = stored_object(stored, object, "excursions");
    const json_t *points = stored_object(stored, object, "worst_at");
    const json_t *unbounded = json_object_get(object, "unbounded");
    size_t next_unbounded = 0;
    for (int i = 0; i < outcome->check_count && !stored->has_failed; i++) {
        const char *name = outcome->checks[i].name;
        readings[i] = NO_READING;
        readings[i].value = stored_number(stored, values, name);
        readings[i].excursion = stored_number(stored, excursions, name);
        if (json_object_get(points, name))
            readings[i].at = stored_number(stored, points, name);
        if (g_strcmp0(json_string_value(json_array_get(unbounded, next_unbounded)), name) == 0) {
            readings[i].excursion = INFINITY;
            next_unbounded++;
        }
    }
}

static void read_variation(Stored *stored, const json_t *object, const Outcome *outcome,
                           FaultOutcome *fault)
{
    if (outcome->runs > 0) {
        const double *ends =
            stored_numbers(stored, object, "probability_interval", 2, outcome->arena);
        fault->detection =
            (Proportion){stored_number(stored, object, "probability"), ends[0], ends[1]};
        if (isnan(fault->detection.share + ends[0] + ends[1]) || fabs(fault->detection.share) > 1)
            stored_refuse(stored, object, "probability", "a probability is from 0 to 1");
    }
    if (outcome->drops) {
        const double *points = stored_numbers(stored, object, "points", 2, outcome->arena);
        fault->points = fmin(fmax(points[0], 0), FLT_MAX);
        fault->points_in_full = fmin(fmax(points[1], 0), FLT_MAX);
    }
    if (outcome->drops && fault->status == STATUS_DETECTED && !stored->has_failed)
        fault->readings[closest_check(fault, all_checks(outcome))].deviation =
            stored_number(stored, stored_object(stored, object, "detection"), "deviation");
    fault->corners_run =
        outcome->corner_count > 0
            ? MIN(stored_count(stored, object, "corners_run"), outcome->corner_count)
            : 0;
    fault->run =
        json_object_get(object, "deciding_run") ? stored_count(stored, object, "deciding_run") : 0;
    fault->corner = stored_text_if_any(stored, object, "deciding_corner", outcome->arena);
}

void stored_fault_result(Stored *stored, const json_t *object, const Outcome *outcome,
                         FaultOutcome *fault)
{
    g_free(fault->cause);
    g_free(fault->warning);
    fault->status = read_status(stored, object);
    fault->is_unstable = stored_flag(stored, object, "unstable");
    fault->cause = g_strdup(stored_text_if_any(stored, object, "cause", outcome->arena));
    fault->warning = g_strdup(stored_text_if_any(stored, object, "warning", outcome->arena));
    read_readings(stored, object, outcome, fault->readings);
    if ((fault->status == STATUS_DETECTED) != (fault_excursion(fault, all_checks(outcome)) > 1))
        stored_refuse(stored, object, "status",
                      "this status does not go with the fault's excursions");
    if (fault->status != STATUS_UNSIMULATED)
        read_variation(stored, object, outcome, fault);
}

static FaultOutcome read_fault(Stored *stored, const json_t *object, const Outcome *outcome)
{
    FaultOutcome fault = {.readings = outcome_blank_readings(outcome)};
    fault.id = stored_text(stored, object, "id", outcome->arena);
    fault.kind = read_kind(stored, object);
    fault.part_class = stored_text(stored, object, "class", outcome->arena);
    fault.subcircuit = stored_text_if_any(stored, object, "subcircuit", outcome->arena);
    fault.weight = stored_weight(stored, object);
    fault.needs_missing_net = json_is_true(json_object_get(object, "needs_missing_net"));
    fault.draws = json_object_get(object, "draws") ? stored_count(stored, object, "draws") : 0;
    fault.same_as = stored_text_if_any(stored, object, "same_as", outcome->arena);
    stored_fault_result(stored, object, outcome, &fault);
    return fault;
}

double stored_weight(Stored *stored, const json_t *object)
{
    const double weight = stored_number(stored, object, "weight");
    if (!(weight >= 0 && weight < 1e200))
        stored_refuse(stored, object, "weight", "a weight is a number that is not negative");
    return weight;
}

void stored_faults(Stored *stored, Outcome *outcome)
{
    const json_t *faults = stored_array(stored, stored->root, "faults");
    const json_t *summary = stored_object(stored, stored->root, "summary");
    const size_t count = json_array_size(faults);
    if (count == 0 || (size_t)stored_count(stored, summary, "faults") != count)
        stored_refuse(stored, summary, "faults", "the result lists %zu faults", count);
    outcome->faults = ARENA_NEW(outcome->arena, FaultOutcome, count);
    double draws = 0;
    int detected = 0;
    for (size_t i = 0; i < count && !stored->has_failed; i++) {
        outcome->faults[outcome->fault_count++] =
            read_fault(stored, stored_item(stored, faults, i), outcome);
        draws += outcome->faults[i].draws;
        detected += outcome->faults[i].status == STATUS_DETECTED;
    }
    if (stored_count(stored, summary, "detected") != detected)
        stored_refuse(stored, summary, "detected", "the result lists %d detected faults", detected);
    if (draws != outcome->selection.draws || draws > LIMIT_DRAWS)
        stored_refuse(stored, stored->root, "sample", "the faults were drawn %.0f times in all",
                      draws);
}

float *stored_floats(Stored *stored, const json_t *object, const char *key, size_t count,
                     Arena *arena)
{
    g_autoptr(Arena) scratch = arena_new();
    const double *numbers = stored_numbers(stored, object, key, count, scratch);
    float *floats = ARENA_NEW(arena, float, count);
    for (size_t i = 0; i < count; i++)
        floats[i] = fabs(numbers[i]) < FLT_MAX ? (float)numbers[i] : NAN;
    return floats;
}

static Trace read_trace(Stored *stored, const json_t *object, Outcome *outcome)
{
    Trace trace = {.offset = outcome->response_size};
    const char *check = stored_text(stored, object, "check", outcome->arena);
    while (trace.check < outcome->check_count &&
           strcmp(outcome->checks[trace.check].name, check) != 0)
        trace.check++;
    if (trace.check == outcome->check_count)
        stored_refuse(stored, object, "check", "the result has no such check");
    const size_t places = json_array_size(stored_array(stored, object, "abscissae"));
    trace.name = stored_text(stored, object, "name", outcome->arena);
    trace.axis = stored_text(stored, object, "axis", outcome->arena);
    trace.is_envelope = stored_flag(stored, object, "envelope");
    trace.places = (int)places;
    trace.abscissae = stored_numbers(stored, object, "abscissae", places, outcome->arena);
    trace.low = stored_floats(stored, object, "low", places, outcome->arena);
    trace.high = stored_floats(stored, object, "high", places, outcome->arena);
    outcome->response_size += trace_size(&trace);
    return trace;
}

void stored_responses(Stored *stored, Outcome *outcome)
{
    const json_t *responses = stored_object(stored, stored->root, "responses");
    const json_t *traces = stored_array(stored, responses, "traces");
    outcome->traces = ARENA_NEW(outcome->arena, Trace, json_array_size(traces));
    for (size_t i = 0; i < json_array_size(traces) && !stored->has_failed; i++)
        outcome->traces[outcome->trace_count++] =
            read_trace(stored, stored_item(stored, traces, i), outcome);
    outcome->nominal_response =
        stored_floats(stored, responses, "nominal", outcome->response_size, outcome->arena);
    const json_t *faults = stored_object(stored, responses, "faults");
    for (FaultOutcome *fault = outcome->faults;
         fault < outcome->faults + outcome->fault_count && !stored->has_failed; fault++)
        if (json_object_get(faults, fault->id))
            fault->response =
                stored_floats(stored, faults, fault->id, outcome->response_size, outcome->arena);
}
