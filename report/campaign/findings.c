/* What each test caught, what escaped and how narrowly, and what other limits would catch. */
#include "faults/accounts.h"
#include "report/campaign/sections.h"

#include <math.h>

enum {
    MOST_CHECK_COLUMNS = 4
};

void add_tests(Document *document, const Outcome *outcome)
{
    g_autofree TestCoverage *tests = coverage_by_test(outcome);
    Grid grid = grid_new("lr");
    grid_heading(&grid, "Test\tDetected\tBy it alone\tCoverage");
    for (int i = 0; i < outcome->test_count; i++) {
        grid_cell(&grid, "%s", outcome->tests[i].name);
        grid_cell(&grid, "%d", tests[i].detected);
        grid_cell(&grid, "%d", tests[i].alone);
        grid_cell(&grid, "%s", percent_text((double)tests[i].detected / outcome->fault_count).text);
        grid_end_row(&grid);
    }
    document_add_grid(document, "Coverage by test", grid);
}

void add_limits(Grid *grid, const CheckOutcome *check)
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

static void add_escape(Grid *grid, const Outcome *outcome, const FaultOutcome *fault)
{
    const int nearest = MAX(closest_check(fault, all_checks(outcome)), 0);
    const CheckOutcome *check = &outcome->checks[nearest];
    const Reading *reading = &fault->readings[nearest];
    grid_cell(grid, "%.1f%%", 100 * reading->excursion);
    grid_cell(grid, "%s%s%s", check->name, fault->corner ? " at corner " : "",
              fault->corner ? fault->corner : "");
    if (isnan(reading->at))
        grid_cell(grid, "%s", suffixed_text(reading->value).text);
    else
        grid_cell(grid, "%s at %s", suffixed_text(reading->value).text,
                  quantity_text(reading->at, check->unit).text);
    add_limits(grid, check);
    grid_end_row(grid);
}

void add_escapes(Document *document, const Outcome *outcome, guint most)
{
    g_autoptr(GArray) escapes = escapes_in_order(outcome);
    if (escapes->len == 0)
        return;
    const bool is_weighted = has_weights(outcome);
    const double total = coverage_total(outcome).weight;
    Grid grid = grid_new(is_weighted ? "lrrl" : "lrl");
    grid_cell(&grid, "Escape");
    grid_heading(&grid, is_weighted ? "Weight\tWay to limit\tNearest check\tValue\tLimit"
                                    : "Way to limit\tNearest check\tValue\tLimit");
    for (guint i = 0; i < MIN(escapes->len, most); i++) {
        const FaultOutcome *fault = &outcome->faults[g_array_index(escapes, int, i)];
        grid_cell(&grid, "%s%s", fault->id, fault->is_unstable ? " (unstable)" : "");
        if (is_weighted)
            grid_cell(&grid, "%.3g%%", 100 * fault->weight / total);
        add_escape(&grid, outcome, fault);
    }
    document_add_grid(document, is_weighted ? "Likeliest escapes" : "Nearest escapes", grid);
    if (escapes->len > most)
        document_say(document, "The table of faults has the other %u.", escapes->len - most);
}

static void add_check_threshold(Grid *grid, const Outcome *outcome, int check, double factor)
{
    const Threshold threshold = threshold_at(&outcome->checks[check], factor);
    grid_cell(grid, "%s%s%s  %6s", threshold.key ? threshold.key : "", threshold.key ? "=" : "",
              threshold.key ? suffixed_text(threshold.value).text : "",
              percent_text(coverage_at(outcome, (CheckRange){check, 1}, factor)).text);
}

static void add_all_caught(Document *document, const Outcome *outcome)
{
    const double overall = factor_catching_all(outcome, all_checks(outcome));
    if (isnan(overall))
        document_say(
            document,
            "No threshold catches all faults: some move no check, or could not be simulated.");
    else if (isinf(overall))
        document_say(document, "All faults are caught at any threshold.");
    else
        document_say(document, "All faults are caught with the thresholds below %.4g times as set.",
                     overall);
    for (int i = 0; i < outcome->check_count; i++) {
        const double factor = factor_catching_all(outcome, (CheckRange){i, 1});
        const Threshold threshold = threshold_at(&outcome->checks[i], factor);
        if (isfinite(factor) && threshold.key)
            document_say(document, "%s alone catches all when tighter than %s=%s.",
                         outcome->checks[i].name, threshold.key,
                         suffixed_text(threshold.value).text);
    }
}

void add_thresholds(Document *document, const Outcome *outcome)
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
        grid_cell(&grid, "%s",
                  percent_text(coverage_at(outcome, all_checks(outcome), factor)).text);
        for (int i = 0; i < columns; i++)
            add_check_threshold(&grid, outcome, i, factor);
        grid_end_row(&grid);
    }
    document_add_grid(document, "Coverage against threshold", grid);
    add_all_caught(document, outcome);
}

/* The faults that need a missing net are left to its own line, and those with one warning share
 * one. */
/* A warning that every simulated fault raised is about the deck, and is said once. Otherwise NULL.
 */
static const char *common_warning(const Outcome *outcome)
{
    const char *common = NULL;
    int count = 0;
    for (const FaultOutcome *fault = outcome->faults;
         fault < outcome->faults + outcome->fault_count; fault++) {
        if (fault->status == STATUS_UNSIMULATED)
            continue;
        if (!fault->warning || (common && !g_str_equal(common, fault->warning)))
            return NULL;
        common = fault->warning;
        count++;
    }
    return count > 1 ? common : NULL;
}

void add_remarks(Document *document, const Outcome *outcome)
{
    Grid grid = grid_new("l");
    grid_heading(&grid, "Fault\tRemark");
    const char *common = common_warning(outcome);
    for (const FaultOutcome *fault = outcome->faults;
         fault < outcome->faults + outcome->fault_count; fault++) {
        const char *warning = common ? NULL : fault->warning;
        if ((!fault->cause && !warning && !fault->is_unstable) || fault->needs_missing_net)
            continue;
        grid_cell(&grid, "%s", fault->id);
        grid_cell(&grid, "%s%s%s%s%s%s", status_name(fault->status),
                  fault->is_unstable ? ", unstable" : "", fault->cause ? ": " : "",
                  fault->cause ? fault->cause : "",
                  !warning       ? ""
                  : fault->cause ? "; "
                                 : ": ",
                  warning ? warning : "");
        grid_end_row(&grid);
    }
    for (const ExcludedFault *fault = outcome->excluded;
         fault < outcome->excluded + outcome->excluded_count; fault++) {
        grid_cell(&grid, "%s", fault->id);
        grid_cell(&grid, "excluded%s%s", fault->reason[0] ? ": " : "", fault->reason);
        grid_end_row(&grid);
    }
    document_add_grid(document, "Remarks and exclusions", grid);
    if (common)
        document_say(document, "Every simulated fault raised a warning: %s.", common);
}
