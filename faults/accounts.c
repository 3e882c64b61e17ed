#include "faults/accounts.h"

#include <math.h>
#include <string.h>

static const double EACH_TAIL = 0.025;

GArray *coverage_by_category(const Outcome *outcome)
{
    enum {
        SHORTS,
        OPENS,
        PARAMETRIC,
        LOGIC,
        CATEGORIES
    };
    static const int of_kind[FAULT_KINDS] = {
        [FAULT_STUCK_ON] = SHORTS,  [FAULT_SHORT] = SHORTS,      [FAULT_BRIDGE] = SHORTS,
        [FAULT_STUCK_OPEN] = OPENS, [FAULT_OPEN] = OPENS,        [FAULT_BREAK] = OPENS,
        [FAULT_SCALE] = PARAMETRIC, [FAULT_OFFSET] = PARAMETRIC, [FAULT_SPEC] = PARAMETRIC,
        [FAULT_STUCK_0] = LOGIC,    [FAULT_STUCK_1] = LOGIC};
    Coverage all[CATEGORIES] = {
        {.name = "shorts"}, {.name = "opens"}, {.name = "parametric"}, {.name = "logic"}};
    for (int i = 0; i < outcome->fault_count; i++)
        coverage_count(&all[of_kind[outcome->faults[i].kind]], &outcome->faults[i]);
    GArray *groups = g_array_new(FALSE, FALSE, sizeof(Coverage));
    for (int i = 0; i < CATEGORIES; i++)
        if (all[i].faults > 0)
            g_array_append_val(groups, all[i]);
    return groups;
}

static void count_under(GArray *groups, GHashTable *index, const char *name,
                        const FaultOutcome *fault, Arena *arena)
{
    if (name_table_index(index, name) < 0) {
        const Coverage group = {.name = arena_text(arena, name, strlen(name))};
        name_table_put_index(index, group.name, (int)groups->len);
        g_array_append_val(groups, group);
    }
    coverage_count(&g_array_index(groups, Coverage, name_table_index(index, name)), fault);
}

GArray *coverage_by_subcircuit(const Outcome *outcome)
{
    GArray *groups = g_array_new(FALSE, FALSE, sizeof(Coverage));
    g_autoptr(GHashTable) index = name_table_new();
    for (const FaultOutcome *fault = outcome->faults;
         fault < outcome->faults + outcome->fault_count; fault++) {
        g_autofree char *path = g_strdup(fault->subcircuit ? fault->subcircuit : "(top level)");
        for (char *dot = strchr(path, '.'); dot; dot = strchr(dot + 1, '.')) {
            *dot = '\0';
            count_under(groups, index, path, fault, outcome->arena);
            *dot = '.';
        }
        count_under(groups, index, path, fault, outcome->arena);
    }
    return groups;
}

typedef struct {
    int index;
    double weight, nearness;
} Escape;

static gint compare_escapes(gconstpointer left, gconstpointer right)
{
    const Escape *a = left;
    const Escape *b = right;
    if (a->weight != b->weight)
        return (a->weight < b->weight) - (a->weight > b->weight);
    return (a->nearness < b->nearness) - (a->nearness > b->nearness);
}

GArray *escapes_in_order(const Outcome *outcome)
{
    g_autoptr(GArray) escapes = g_array_new(FALSE, FALSE, sizeof(Escape));
    for (int i = 0; i < outcome->fault_count; i++) {
        const FaultOutcome *fault = &outcome->faults[i];
        /* Rounded, so that faults which are alike by symmetry keep the circuit's order. */
        if (fault->status == STATUS_UNDETECTED)
            g_array_append_val(
                escapes, ((Escape){i, fault->weight,
                                   round(1e6 * fault_excursion(fault, all_checks(outcome)))}));
    }
    g_array_sort(escapes, compare_escapes);
    GArray *order = g_array_sized_new(FALSE, FALSE, sizeof(int), escapes->len);
    for (guint i = 0; i < escapes->len; i++)
        g_array_append_val(order, g_array_index(escapes, Escape, i).index);
    return order;
}

DefectLevel defect_level(const Outcome *outcome)
{
    const Coverage total = coverage_total(outcome);
    const double per_weight = 1e6 * (1 - outcome->yield) / total.weight;
    return (DefectLevel){per_weight * total.weights[STATUS_UNDETECTED],
                         per_weight *
                             (total.weights[STATUS_UNKNOWN] + total.weights[STATUS_UNSIMULATED])};
}

Proportion sampled_coverage(const Outcome *outcome)
{
    int detected = 0;
    for (int i = 0; i < outcome->fault_count; i++)
        detected += outcome->faults[i].status == STATUS_DETECTED ? outcome->faults[i].draws : 0;
    return exact_proportion(MIN(detected, outcome->selection.draws), outcome->selection.draws);
}

/* The chance of at least `count` successes, for a share below count / trials. Its terms fall. */
static double upper_tail(int count, int trials, double share, double log_choices)
{
    double term = exp(log_choices + count * log(share) + (trials - count) * log1p(-share));
    double sum = 0;
    for (int k = count; k <= trials && term > 1e-17 * sum; k++) {
        sum += term;
        term *= (double)(trials - k) / (k + 1) * share / (1 - share);
    }
    return sum;
}

static double least_share(int count, int trials)
{
    double log_choices = 0;
    for (int k = 1; k <= MIN(count, trials - count); k++)
        log_choices += log((double)(trials + 1 - k) / k);
    double low = 0;
    double high = (double)count / trials;
    for (int i = 0; i < 50 && count > 0; i++) {
        const double middle = (low + high) / 2;
        *(upper_tail(count, trials, middle, log_choices) < EACH_TAIL ? &low : &high) = middle;
    }
    return low;
}

Proportion exact_proportion(int count, int trials)
{
    return (Proportion){(double)count / trials, least_share(count, trials),
                        1 - least_share(trials - count, trials)};
}
