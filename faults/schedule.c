#include "faults/schedule.h"

#include "faults/equivalence.h"

/* Faults that make the same circuit. */
typedef struct {
    int first;
    double heaviest, weight;
    int draws;
} Group;

static gint likeliest_first(gconstpointer left, gconstpointer right)
{
    const double a = ((const Group *)left)->heaviest;
    const double b = ((const Group *)right)->heaviest;
    return (a < b) - (a > b);
}

/* With replacement, so that the number of detections is binomial whatever the weights. */
static void draw_sample(Outcome *outcome)
{
    g_autofree double *sums = g_new0(double, (size_t)outcome->fault_count + 1);
    for (int i = 0; i < outcome->fault_count; i++)
        sums[i + 1] = sums[i] + outcome->faults[i].weight;
    for (int k = 0; k < outcome->selection.draws; k++) {
        const double place = uniform_draw(outcome->selection.seed, k) * sums[outcome->fault_count];
        int low = 0;
        for (int high = outcome->fault_count - 1; low < high;) {
            const int middle = (low + high) / 2;
            if (sums[middle + 1] < place)
                low = middle + 1;
            else
                high = middle;
        }
        outcome->faults[low].draws++;
    }
}

Schedule schedule_new(const Campaign *campaign, Outcome *outcome)
{
    const Selection *selection = &outcome->selection;
    const Schedule schedule = {find_equivalents(campaign), g_array_new(FALSE, FALSE, sizeof(int))};
    g_autoptr(GArray) groups = g_array_new(FALSE, TRUE, sizeof(Group));
    g_array_set_size(groups, (guint)outcome->fault_count);
    if (selection->draws > 0)
        draw_sample(outcome);
    double total = 0;
    for (int i = 0; i < outcome->fault_count; i++) {
        const FaultOutcome *fault = &outcome->faults[i];
        Group *group = &g_array_index(groups, Group, schedule.firsts[i]);
        g_array_index(groups, Group, i).first = i;
        group->heaviest = MAX(group->heaviest, fault->weight);
        group->weight += fault->weight;
        group->draws += fault->draws;
        total += fault->weight;
    }
    g_array_sort(groups, likeliest_first); /* stable */
    const double goal = selection->cumulative > 0 && selection->cumulative < 1
                            ? selection->cumulative * total * (1 - 1e-12)
                            : G_MAXDOUBLE;
    double reached = 0;
    for (guint i = 0; i < groups->len && reached < goal; i++) {
        const Group *group = &g_array_index(groups, Group, i);
        if (schedule.firsts[group->first] != group->first ||
            campaign->list.faults[group->first].obstacle ||
            (selection->draws > 0 && group->draws == 0))
            continue;
        g_array_append_val(schedule.order, group->first);
        reached += group->weight;
    }
    return schedule;
}

void schedule_clear(Schedule *schedule)
{
    g_clear_pointer(&schedule->firsts, g_free);
    g_clear_pointer(&schedule->order, g_array_unref);
}

void schedule_keep_shard(Schedule *schedule, const Selection *selection)
{
    if (selection->shard_count == 0)
        return;
    GArray *order = schedule->order;
    guint kept = 0;
    for (guint i = (guint)selection->shard - 1; i < order->len; i += (guint)selection->shard_count)
        g_array_index(order, int, kept++) = g_array_index(order, int, i);
    g_array_set_size(order, kept);
}

void schedule_share_results(const Schedule *schedule, Outcome *outcome)
{
    for (int i = 0; i < outcome->fault_count; i++) {
        FaultOutcome *fault = &outcome->faults[i];
        const FaultOutcome *first = &outcome->faults[schedule->firsts[i]];
        if (fault == first)
            continue;
        fault->same_as = first->id;
        fault_take_result(fault, first);
    }
}
