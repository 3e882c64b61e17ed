#include "faults/coverage.h"

#include <math.h>
#include <string.h>

void coverage_count(Coverage *coverage, const FaultOutcome *fault)
{
    coverage->faults++;
    coverage->by_status[fault->status]++;
    coverage->unstable += fault->is_unstable;
    coverage->weight += fault->weight;
    coverage->weights[fault->status] += fault->weight;
}

Coverage coverage_total(const Outcome *outcome)
{
    Coverage coverage = {0};
    for (int i = 0; i < outcome->fault_count; i++)
        coverage_count(&coverage, &outcome->faults[i]);
    return coverage;
}

static gint compare_groups(gconstpointer left, gconstpointer right)
{
    const Coverage *a = left;
    const Coverage *b = right;
    const int order = strcmp(a->name, b->name);
    return order != 0 ? order : (int)a->kind - (int)b->kind;
}

GArray *coverage_by_kind(const Outcome *outcome)
{
    GArray *groups = g_array_new(FALSE, FALSE, sizeof(Coverage));
    for (int i = 0; i < outcome->fault_count; i++) {
        const FaultOutcome *fault = &outcome->faults[i];
        const Coverage empty = {.name = fault->part_class, .kind = fault->kind};
        guint k = 0;
        while (k < groups->len && compare_groups(&g_array_index(groups, Coverage, k), &empty) != 0)
            k++;
        if (k == groups->len)
            g_array_append_val(groups, empty);
        coverage_count(&g_array_index(groups, Coverage, k), fault);
    }
    g_array_sort(groups, compare_groups);
    return groups;
}

double coverage_share(const Coverage *coverage)
{
    return (double)coverage->by_status[STATUS_DETECTED] / coverage->faults;
}

double coverage_weighted_share(const Coverage *coverage)
{
    return coverage->weights[STATUS_DETECTED] / coverage->weight;
}

TestCoverage *coverage_by_test(const Outcome *outcome)
{
    TestCoverage *tests = g_new0(TestCoverage, (size_t)outcome->test_count);
    for (int i = 0; i < outcome->fault_count; i++) {
        int detections = 0;
        int last = 0;
        for (int k = 0; k < outcome->test_count; k++) {
            if (fault_excursion(&outcome->faults[i], checks_of(&outcome->tests[k])) > 1) {
                tests[k].detected++;
                detections++;
                last = k;
            }
        }
        tests[last].alone += detections == 1;
    }
    return tests;
}

double threshold_factor(int index)
{
    static const double factors[THRESHOLD_FACTORS] = {0.1, 0.2, 0.5, 1, 2, 5, 10};
    return factors[index];
}

double coverage_at(const Outcome *outcome, CheckRange range, double factor)
{
    if (outcome->drops)
        return NAN;
    int detected = 0;
    for (int i = 0; i < outcome->fault_count; i++)
        detected += fault_excursion(&outcome->faults[i], range) > factor;
    return (double)detected / outcome->fault_count;
}

double weighted_coverage_at(const Outcome *outcome, double factor)
{
    double detected = 0;
    double total = 0;
    for (const FaultOutcome *fault = outcome->faults;
         fault < outcome->faults + outcome->fault_count; fault++) {
        detected += fault_excursion(fault, all_checks(outcome)) > factor ? fault->weight : 0;
        total += fault->weight;
    }
    return outcome->drops ? NAN : detected / total;
}

bool has_weights(const Outcome *outcome)
{
    for (int i = 1; i < outcome->fault_count; i++)
        if (outcome->faults[i].weight != outcome->faults[0].weight)
            return true;
    return false;
}

double factor_catching_all(const Outcome *outcome, CheckRange range)
{
    const double rounding = 1e-9; /* a fault that moves a check by less leaves it unchanged */
    double least = INFINITY;
    for (int i = 0; i < outcome->fault_count; i++) {
        const double excursion = fault_excursion(&outcome->faults[i], range);
        if (!(excursion > rounding) || outcome->drops)
            return NAN;
        least = fmin(least, excursion);
    }
    return least;
}

Threshold threshold_at(const CheckOutcome *check, double factor)
{
    const Gauge *gauge = &check->gauge;
    const Limits *limits = &gauge->limits;
    if (limits->kind == LIMITS_FIXED && isinf(limits->min))
        return (Threshold){"max", limits->max + (factor - 1) * (limits->max - gauge->high_centre)};
    if (limits->kind == LIMITS_FIXED && isinf(limits->max))
        return (Threshold){"min", limits->min + (factor - 1) * (limits->min - gauge->low_centre)};
    if (limits->sigmas > 0)
        return (Threshold){"sigma", factor * limits->sigmas};
    if (limits->kind == LIMITS_BAND && limits->reltol == 0)
        return (Threshold){"abstol", factor * limits->abstol};
    if (limits->kind == LIMITS_BAND &&
        limits->abstol <= 1e-6 * limits->reltol * fabs(check->nominal.value))
        return (Threshold){"reltol", factor * limits->reltol};
    return (Threshold){NULL, NAN};
}

Effort outcome_effort(const Outcome *outcome)
{
    Effort effort = {0};
    for (int i = 0; i < outcome->fault_count; i++) {
        const FaultOutcome *fault = &outcome->faults[i];
        effort.mean_detection += fault->detection.share / outcome->fault_count;
        if (fault->same_as || fault->status == STATUS_UNSIMULATED)
            continue;
        effort.points += fault->points;
        effort.points_in_full += fault->points_in_full;
        effort.corner_runs += 1 + fault->corners_run;
        effort.corner_runs_in_full += 1 + outcome->corner_count;
    }
    return effort;
}
