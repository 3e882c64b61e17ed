/* A campaign's outcome for people: the coverage first, then what escaped and how narrowly. */
#include "faults/coverage.h"
#include "report/grid.h"
#include "report/table.h"

#include <math.h>

enum {
    MOST_CHECK_COLUMNS = 4
};

/* Rounded to a tenth, but never up to 100% nor down to 0%. */
static NumberText percent(double share)
{
    NumberText number;
    const double shown = share > 0 && share < 1 ? CLAMP(100 * share, 0.1, 99.9) : 100 * share;
    g_snprintf(number.text, sizeof number.text, "%.1f%%", shown);
    return number;
}

static void write_headline(FILE *stream, const Outcome *outcome)
{
    const Coverage total = coverage_total(outcome);
    if (outcome->title)
        fprintf(stream, "%s\n", outcome->title);
    fprintf(stream, "Fault coverage: %s (%d of %d detected, %d undetected",
            percent(coverage_share(&total)).text, total.by_status[STATUS_DETECTED], total.faults,
            total.by_status[STATUS_UNDETECTED]);
    for (Status status = 0; status < STATUSES; status++)
        if (status != STATUS_DETECTED && status != STATUS_UNDETECTED && total.by_status[status] > 0)
            fprintf(stream, ", %d %s", total.by_status[status], status_name(status));
    fputs(")\n", stream);
    if (total.weight > 0 && fabs(coverage_weighted_share(&total) - coverage_share(&total)) > 1e-12)
        fprintf(stream, "Weighted coverage: %s\n", percent(coverage_weighted_share(&total)).text);
    if (!outcome->nominal_passes)
        fputs("The fault-free circuit fails its own checks, so these figures mean nothing.\n",
              stream);
}

static void write_kinds(FILE *stream, const Outcome *outcome)
{
    g_autoptr(GArray) groups = coverage_by_kind(outcome);
    Grid grid = grid_new("lr");
    grid_heading(&grid, "Fault kind\tFaults\tDetected\tUndetected\tUnknown\tCoverage");
    for (guint i = 0; i < groups->len; i++) {
        const Coverage *group = &g_array_index(groups, Coverage, i);
        grid_cell(&grid, "%s %s", group->part_class, fault_kind_name(group->kind));
        grid_cell(&grid, "%d", group->faults);
        for (Status status = STATUS_DETECTED; status <= STATUS_UNKNOWN; status++)
            grid_cell(&grid, "%d", group->by_status[status]);
        grid_cell(&grid, "%s", percent(coverage_share(group)).text);
        grid_end_row(&grid);
    }
    grid_write(&grid, stream);
}

static void write_tests(FILE *stream, const Outcome *outcome)
{
    g_autofree TestCoverage *tests = coverage_by_test(outcome);
    Grid grid = grid_new("lr");
    grid_heading(&grid, "Test\tDetected\tBy it alone\tCoverage");
    for (int i = 0; i < outcome->test_count; i++) {
        grid_cell(&grid, "%s", outcome->tests[i].name);
        grid_cell(&grid, "%d", tests[i].detected);
        grid_cell(&grid, "%d", tests[i].alone);
        grid_cell(&grid, "%s", percent((double)tests[i].detected / outcome->fault_count).text);
        grid_end_row(&grid);
    }
    grid_write(&grid, stream);
}

static void add_limits(Grid *grid, const CheckOutcome *check)
{
    const Limits *limits = &check->gauge.limits;
    const Threshold threshold = threshold_at(check, 1);
    if (threshold.key)
        grid_cell(grid, "%s=%s", threshold.key, suffixed_text(threshold.value).text);
    else if (limits->kind == LIMITS_FIXED)
        grid_cell(grid, "min=%s max=%s", suffixed_text(limits->min).text,
                  suffixed_text(limits->max).text);
    else
        grid_cell(grid, "abstol=%s reltol=%s", suffixed_text(limits->abstol).text,
                  suffixed_text(limits->reltol).text);
}

typedef struct {
    const FaultOutcome *fault;
    int check;
} Escape;

static gint compare_escapes(gconstpointer left, gconstpointer right)
{
    const Escape *a = left;
    const Escape *b = right;
    /* Rounded, so that faults which are alike by symmetry keep the circuit's order. */
    const double first = round(1e6 * a->fault->readings[a->check].excursion);
    const double second = round(1e6 * b->fault->readings[b->check].excursion);
    return (first < second) - (first > second);
}

static void add_escape(Grid *grid, const Outcome *outcome, const Escape *escape)
{
    const CheckOutcome *check = &outcome->checks[escape->check];
    const Reading *reading = &escape->fault->readings[escape->check];
    grid_cell(grid, "%s%s", escape->fault->id, escape->fault->is_unstable ? " (unstable)" : "");
    grid_cell(grid, "%.1f%%", 100 * reading->excursion);
    grid_cell(grid, "%s%s%s", check->name, escape->fault->corner ? " at corner " : "",
              escape->fault->corner ? escape->fault->corner : "");
    if (isnan(reading->at))
        grid_cell(grid, "%s", suffixed_text(reading->value).text);
    else
        grid_cell(grid, "%s at %s", suffixed_text(reading->value).text,
                  quantity_text(reading->at, check->unit).text);
    add_limits(grid, check);
    grid_end_row(grid);
}

static void write_escapes(FILE *stream, const Outcome *outcome)
{
    g_autoptr(GArray) escapes = g_array_new(FALSE, FALSE, sizeof(Escape));
    for (int i = 0; i < outcome->fault_count; i++) {
        const FaultOutcome *fault = &outcome->faults[i];
        const Escape escape = {fault, closest_check(fault, all_checks(outcome))};
        if (fault->status == STATUS_UNDETECTED)
            g_array_append_val(escapes, escape);
    }
    if (escapes->len == 0)
        return;
    g_array_sort(escapes, compare_escapes);
    Grid grid = grid_new("lrl");
    grid_heading(&grid, "Escape\tWay to limit\tNearest check\tValue\tLimit");
    for (guint i = 0; i < escapes->len; i++)
        add_escape(&grid, outcome, &g_array_index(escapes, Escape, i));
    grid_write(&grid, stream);
}

static void add_check_threshold(Grid *grid, const Outcome *outcome, int check, double factor)
{
    const Threshold threshold = threshold_at(&outcome->checks[check], factor);
    grid_cell(grid, "%s%s%s  %6s", threshold.key ? threshold.key : "", threshold.key ? "=" : "",
              threshold.key ? suffixed_text(threshold.value).text : "",
              percent(coverage_at(outcome, (CheckRange){check, 1}, factor)).text);
}

static void write_all_caught(FILE *stream, const Outcome *outcome)
{
    const double overall = factor_catching_all(outcome, all_checks(outcome));
    if (isnan(overall))
        fputs("\nNo threshold catches all faults: some move no check, or could not be simulated.\n",
              stream);
    else if (isinf(overall))
        fputs("\nAll faults are caught at any threshold.\n", stream);
    else
        fprintf(stream, "\nAll faults are caught with the thresholds below %.4g times as set.\n",
                overall);
    for (int i = 0; i < outcome->check_count; i++) {
        const double factor = factor_catching_all(outcome, (CheckRange){i, 1});
        const Threshold threshold = threshold_at(&outcome->checks[i], factor);
        if (isfinite(factor) && threshold.key)
            fprintf(stream, "%s alone catches all when tighter than %s=%s.\n",
                    outcome->checks[i].name, threshold.key, suffixed_text(threshold.value).text);
    }
}

static void write_thresholds(FILE *stream, const Outcome *outcome)
{
    const int columns = outcome->check_count <= MOST_CHECK_COLUMNS ? outcome->check_count : 0;
    Grid grid = grid_new("lr");
    grid_cell(&grid, "Threshold");
    grid_cell(&grid, "Coverage");
    for (int i = 0; i < columns; i++)
        grid_cell(&grid, "%s", outcome->checks[i].name);
    grid_end_row(&grid);
    for (int k = 0; k < THRESHOLD_FACTORS; k++) {
        const double factor = threshold_factor(k);
        grid_cell(&grid, "x %g%s", factor, factor == 1 ? " (as set)" : "");
        grid_cell(&grid, "%s", percent(coverage_at(outcome, all_checks(outcome), factor)).text);
        for (int i = 0; i < columns; i++)
            add_check_threshold(&grid, outcome, i, factor);
        grid_end_row(&grid);
    }
    grid_write(&grid, stream);
    write_all_caught(stream, outcome);
}

static void write_remarks(FILE *stream, const Outcome *outcome)
{
    Grid grid = grid_new("l");
    grid_heading(&grid, "Fault\tRemark");
    const guint empty = grid.cells->len;
    for (int i = 0; i < outcome->fault_count; i++) {
        const FaultOutcome *fault = &outcome->faults[i];
        if (!fault->cause && !fault->is_unstable)
            continue;
        grid_cell(&grid, "%s", fault->id);
        grid_cell(&grid, "%s%s%s%s", status_name(fault->status),
                  fault->is_unstable ? ", unstable" : "", fault->cause ? ": " : "",
                  fault->cause ? fault->cause : "");
        grid_end_row(&grid);
    }
    for (int i = 0; i < outcome->excluded_count; i++) {
        const ExcludedFault *fault = &outcome->excluded[i];
        grid_cell(&grid, "%s", fault->id);
        grid_cell(&grid, "excluded%s%s", fault->reason[0] ? ": " : "", fault->reason);
        grid_end_row(&grid);
    }
    if (grid.cells->len > empty)
        grid_write(&grid, stream);
    else
        g_ptr_array_unref(grid.cells);
}

void table_write_outcome(FILE *stream, const Outcome *outcome)
{
    write_headline(stream, outcome);
    table_write_variation(stream, outcome);
    write_kinds(stream, outcome);
    write_tests(stream, outcome);
    write_escapes(stream, outcome);
    if (outcome->runs > 0)
        table_write_probabilities(stream, outcome);
    write_remarks(stream, outcome);
    if (outcome->drops)
        table_write_detections(stream, outcome);
    else
        write_thresholds(stream, outcome);
    fputc('\n', stream);
    table_write_solver(stream, outcome->solver);
}
