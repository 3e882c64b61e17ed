#include "faults/outcome.h"

#include <math.h>

const char *status_name(Status status)
{
    static const char *const names[STATUSES] = {"unsimulated", "detected", "undetected", "unknown"};
    return names[status];
}

void outcome_free(Outcome *outcome)
{
    if (!outcome)
        return;
    for (int i = 0; i < outcome->fault_count; i++) {
        g_free(outcome->faults[i].cause);
        g_free(outcome->faults[i].warning);
    }
    arena_free(outcome->arena);
}

Reading *outcome_blank_readings(const Outcome *outcome)
{
    Reading *readings = ARENA_NEW(outcome->arena, Reading, outcome->check_count);
    for (int i = 0; i < outcome->check_count; i++)
        readings[i] = NO_READING;
    return readings;
}

void fault_take_result(FaultOutcome *fault, const FaultOutcome *other)
{
    const FaultOutcome own = *fault;
    *fault = *other;
    fault->id = own.id;
    fault->kind = own.kind;
    fault->part_class = own.part_class;
    fault->subcircuit = own.subcircuit;
    fault->weight = own.weight;
    fault->needs_missing_net = own.needs_missing_net;
    fault->draws = own.draws;
    fault->same_as = own.same_as;
    fault->cause = g_strdup(other->cause);
    fault->warning = g_strdup(other->warning);
    g_free(own.cause);
    g_free(own.warning);
}

void fault_forget_result(FaultOutcome *fault, const Outcome *outcome)
{
    fault_take_result(fault,
                      &(FaultOutcome){.readings = fault->readings, .response = fault->response});
    for (int i = 0; i < outcome->check_count; i++)
        fault->readings[i] = NO_READING;
}

bool fault_is_estimate(const Outcome *outcome, const FaultOutcome *fault)
{
    if (fault->status != STATUS_DETECTED || fault->corners_run > 0)
        return false;
    for (int i = 0; i < outcome->corner_count; i++)
        if (outcome->corners[i].is_kept)
            return true;
    return false;
}

int count_estimates(const Outcome *outcome)
{
    int count = 0;
    for (int i = 0; i < outcome->fault_count; i++)
        count += fault_is_estimate(outcome, &outcome->faults[i]);
    return count;
}

CheckRange all_checks(const Outcome *outcome)
{
    return (CheckRange){0, outcome->check_count};
}

CheckRange checks_of(const TestOutcome *test)
{
    return (CheckRange){test->first_check, test->check_count};
}

int closest_check(const FaultOutcome *fault, CheckRange range)
{
    int closest = -1;
    for (int i = range.first; i < range.first + range.count; i++) {
        const double excursion = fault->readings[i].excursion;
        if (!isnan(excursion) && (closest < 0 || excursion > fault->readings[closest].excursion))
            closest = i;
    }
    return closest;
}

double fault_excursion(const FaultOutcome *fault, CheckRange range)
{
    const int closest = closest_check(fault, range);
    return closest < 0 ? NAN : fault->readings[closest].excursion;
}
