/* Where the faults and their weight went. */
#include "faults/accounts.h"
#include "report/campaign/sections.h"

#include <string.h>

enum {
    MOST_SUBCIRCUITS = 40 /* beyond which only the outer ones are shown */
};

static void add_shares(Document *document, const Coverage *total)
{
    document_say(document,
                 "Weighted coverage: %s (%s of the weight undetected, %s unknown, %s unsimulated)",
                 percent_text(coverage_weighted_share(total)).text,
                 percent_text(total->weights[STATUS_UNDETECTED] / total->weight).text,
                 percent_text(total->weights[STATUS_UNKNOWN] / total->weight).text,
                 percent_text(total->weights[STATUS_UNSIMULATED] / total->weight).text);
}

static void add_selection(Document *document, const Outcome *outcome, const Coverage *total)
{
    const Selection *selection = &outcome->selection;
    const DefectLevel level = defect_level(outcome);
    const double graded = total->weights[STATUS_DETECTED] + total->weights[STATUS_UNDETECTED];
    if (selection->draws > 0) {
        const Proportion sampled = sampled_coverage(outcome);
        document_say(document,
                     "A sample of %d by weight, with seed %u, puts the weighted coverage at %s (%s "
                     "to %s at 95%% confidence)",
                     selection->draws, selection->seed, percent_text(sampled.share).text,
                     percent_text(sampled.low).text, percent_text(sampled.high).text);
    }
    if (total->weight > 0 && (has_weights(outcome) || total->by_status[STATUS_UNSIMULATED] > 0))
        document_say(document,
                     "With %.5g%% of the weight graded, at %g%% yield: %.5g DPPM escape, and at "
                     "most %.5g DPPM more",
                     100 * graded / total->weight, 100 * outcome->yield, level.undetected,
                     level.ungraded);
}

void add_headline(Document *document, const Outcome *outcome)
{
    const Coverage total = coverage_total(outcome);
    g_autoptr(GString) others = g_string_new(NULL);
    for (Status status = 0; status < STATUSES; status++)
        if (status != STATUS_DETECTED && status != STATUS_UNDETECTED && total.by_status[status] > 0)
            g_string_append_printf(others, ", %d %s", total.by_status[status], status_name(status));
    document_say(document, "Fault coverage: %s (%d of %d detected, %d undetected%s)",
                 percent_text(coverage_share(&total)).text, total.by_status[STATUS_DETECTED],
                 total.faults, total.by_status[STATUS_UNDETECTED], others->str);
    if (outcome->skips_corners || count_estimates(outcome) > 0)
        document_say(document,
                     "This is an estimate: %d of the detected faults skipped the corners, and may "
                     "escape at one.",
                     count_estimates(outcome));
    if (outcome->is_interrupted)
        document_say(document, "The run was stopped before its end.");
    if (outcome->selection.shard_count > 0)
        document_say(document, "This is shard %d of %d; 'scfault merge' joins their JSON results.",
                     outcome->selection.shard, outcome->selection.shard_count);
    if (has_weights(outcome))
        add_shares(document, &total);
    add_selection(document, outcome, &total);
    double excluded = 0;
    for (int i = 0; i < outcome->excluded_count; i++)
        excluded += outcome->excluded[i].weight;
    if (outcome->excluded_count > 0)
        document_say(document, "Excluded from these figures: %d fault%s, with %s of all the weight",
                     outcome->excluded_count, outcome->excluded_count == 1 ? "" : "s",
                     percent_text(excluded / (excluded + total.weight)).text);
    if (!outcome->nominal_passes)
        document_say(document,
                     "The fault-free circuit fails its own checks, so these figures mean nothing.");
}

/* The columns that a campaign's tables of groups have. */
typedef struct {
    bool has_unsimulated, has_weights;
    double weight;
} Columns;

static Grid groups_grid(const char *name, Columns columns)
{
    Grid grid = grid_new("lr");
    g_autofree char *heading =
        g_strconcat(name, "\tFaults\tDetected\tUndetected\tUnknown",
                    columns.has_unsimulated ? "\tUnsimulated" : "", "\tCoverage",
                    columns.has_weights ? "\tWeight\tWeighted coverage" : "", NULL);
    grid_heading(&grid, heading);
    return grid;
}

static void add_figures(Grid *grid, const Coverage *group, Columns columns)
{
    grid_cell(grid, "%d", group->faults);
    for (Status status = STATUS_DETECTED; status <= STATUS_UNKNOWN; status++)
        grid_cell(grid, "%d", group->by_status[status]);
    if (columns.has_unsimulated)
        grid_cell(grid, "%d", group->by_status[STATUS_UNSIMULATED]);
    grid_cell(grid, "%s", percent_text(coverage_share(group)).text);
    if (columns.has_weights) {
        grid_cell(grid, "%s", percent_text(group->weight / columns.weight).text);
        grid_cell(grid, "%s", percent_text(coverage_weighted_share(group)).text);
    }
    grid_end_row(grid);
}

static Grid named_groups(const char *name, const GArray *groups, Columns columns)
{
    Grid grid = groups_grid(name, columns);
    for (guint i = 0; i < groups->len; i++) {
        const Coverage *group = &g_array_index(groups, Coverage, i);
        if (groups->len > MOST_SUBCIRCUITS && strchr(group->name, '.'))
            continue;
        grid_cell(&grid, "%s", group->name);
        add_figures(&grid, group, columns);
    }
    return grid;
}

void add_groups(Document *document, const Outcome *outcome)
{
    const Coverage total = coverage_total(outcome);
    const Columns columns = {total.by_status[STATUS_UNSIMULATED] > 0, has_weights(outcome),
                             total.weight};
    g_autoptr(GArray) categories = coverage_by_category(outcome);
    g_autoptr(GArray) kinds = coverage_by_kind(outcome);
    g_autoptr(GArray) subcircuits = coverage_by_subcircuit(outcome);
    document_add_grid(document, "Coverage by category",
                      named_groups("Category", categories, columns));
    Grid grid = groups_grid("Fault kind", columns);
    for (guint i = 0; i < kinds->len; i++) {
        const Coverage *group = &g_array_index(kinds, Coverage, i);
        grid_cell(&grid, "%s %s", group->name, fault_kind_name(group->kind));
        add_figures(&grid, group, columns);
    }
    document_add_grid(document, "Coverage by kind", grid);
    if (subcircuits->len > 1)
        document_add_grid(document, "Coverage by subcircuit",
                          named_groups("Subcircuit", subcircuits, columns));
}

void add_missing_nets(Document *document, const Outcome *outcome)
{
    const double total = coverage_total(outcome).weight;
    Grid grid = grid_new("lr");
    grid_heading(&grid, "Net that the circuit lacks\tWeight of its faults");
    for (int i = 0; i < outcome->missing_count; i++) {
        grid_cell(&grid, "%s", outcome->missing[i].name);
        grid_cell(&grid, "%.3g%%", 100 * outcome->missing[i].weight / total);
        grid_end_row(&grid);
    }
    document_add_grid(document, "Nets of the layout that the circuit lacks", grid);
}
