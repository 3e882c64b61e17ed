#include "faults/accounts.h"
#include "report/campaign/sections.h"

#include <math.h>

enum {
    ESCAPES_ON_A_PAGE = 10,
    CURVE_POINTS = 161,
    CURVE_DECADES = 4,
    MOST_TEST_CURVES = 4
};

static void add_setup(Document *document, const Outcome *outcome)
{
    Grid models = grid_new("lrl");
    grid_heading(&models, "Fault model\tFaults\tIn the circuit");
    for (const FaultModel *model = outcome->models; model < outcome->models + outcome->model_count;
         model++) {
        grid_cell(&models, "%s", model->kind);
        grid_cell(&models, "%d", model->faults);
        grid_cell(&models, "%s", model->text);
        grid_end_row(&models);
    }
    document_add_grid(document, "Fault models", models);
    Grid checks = grid_new("l");
    grid_heading(&checks, "Check\tFault-free\tLimit\tAnalysis");
    for (const TestOutcome *test = outcome->tests; test < outcome->tests + outcome->test_count;
         test++) {
        for (int i = test->first_check; i < test->first_check + test->check_count; i++) {
            grid_cell(&checks, "%s", outcome->checks[i].name);
            grid_cell(&checks, "%s", suffixed_text(outcome->checks[i].nominal.value).text);
            add_limits(&checks, &outcome->checks[i]);
            grid_cell(&checks, "%s", test->statement);
            grid_end_row(&checks);
        }
    }
    document_add_grid(document, "Tests and limits", checks);
    Grid corners = grid_new("l");
    grid_heading(&corners, "Corner\tWorst case\tValues");
    for (const CornerOutcome *corner = outcome->corners;
         corner < outcome->corners + outcome->corner_count; corner++) {
        grid_cell(&corners, "%s", corner->name);
        grid_cell(&corners, "%s", corner->is_kept ? "yes" : "no");
        grid_cell(&corners, "%s", corner->settings);
        grid_end_row(&corners);
    }
    document_add_grid(document, "Corners", corners);
}

static void add_colophon(Document *document, const Outcome *outcome)
{
    int copies = 0;
    for (int i = 0; i < outcome->fault_count; i++)
        copies += outcome->faults[i].same_as != NULL;
    g_autofree char *solver = solver_text(outcome->solver);
    document_begin(document, NULL);
    if (copies > 0)
        document_say(document,
                     "%d of the faults make the same circuit as another, and share its simulation.",
                     copies);
    if (*outcome->definitions)
        document_say(document, "Defined on the command line: %s", outcome->definitions);
    document_say(document, "%s\nVersion: scfault %s", solver, outcome->version);
}

/* With no range, it is the weighted coverage. */
static void add_curve(Document *document, Chart *chart, const Outcome *outcome, const char *name,
                      const CheckRange *range)
{
    double *factors = ARENA_NEW(document->arena, double, CURVE_POINTS);
    double *shares = ARENA_NEW(document->arena, double, CURVE_POINTS);
    for (int i = 0; i < CURVE_POINTS; i++) {
        factors[i] = pow(10, CURVE_DECADES * ((double)i / (CURVE_POINTS - 1) - 0.5));
        shares[i] = 100 * (range ? coverage_at(outcome, *range, factors[i])
                                 : weighted_coverage_at(outcome, factors[i]));
    }
    g_array_append_val(chart->series, ((Series){name, SERIES_LINE, factors, shares, CURVE_POINTS}));
}

static void add_threshold_chart(Document *document, const Outcome *outcome)
{
    Chart *chart =
        document_add_chart(document, (Chart){.title = "Coverage against threshold",
                                             .x = {"Limits, as a multiple of those set", "", true},
                                             .y = {"Coverage", "%", false},
                                             .mark = "as set",
                                             .mark_x = 1});
    const CheckRange all = all_checks(outcome);
    add_curve(document, chart, outcome, "all tests", &all);
    if (has_weights(outcome))
        add_curve(document, chart, outcome, "all tests, weighted", NULL);
    for (int i = 0; outcome->test_count > 1 && outcome->test_count <= MOST_TEST_CURVES &&
                    i < outcome->test_count;
         i++) {
        const CheckRange own = checks_of(&outcome->tests[i]);
        add_curve(document, chart, outcome,
                  arena_printf(document->arena, "%s alone", outcome->tests[i].name), &own);
    }
}

static void add_kind_chart(Document *document, const Outcome *outcome)
{
    g_autoptr(GArray) kinds = coverage_by_kind(outcome);
    const Coverage total = coverage_total(outcome);
    const size_t count = kinds->len + 1;
    const char **labels = ARENA_NEW(document->arena, const char *, count);
    double *shares = ARENA_NEW(document->arena, double, 2 * count);
    for (size_t i = 0; i < count; i++) {
        const Coverage *group = i == 0 ? &total : &g_array_index(kinds, Coverage, i - 1);
        labels[i] = i == 0 ? "all faults"
                           : arena_printf(document->arena, "%s %s", group->name,
                                          fault_kind_name(group->kind));
        shares[i] = 100 * coverage_share(group);
        shares[count + i] = 100 * coverage_weighted_share(group);
    }
    Chart *chart = document_add_chart(document, (Chart){CHART_BARS,
                                                        "Coverage by kind of fault",
                                                        {"Coverage", "%", false},
                                                        .labels = labels});
    g_array_append_val(chart->series, ((Series){"plain", .y = shares, .count = count}));
    if (has_weights(outcome))
        g_array_append_val(chart->series,
                           ((Series){"weighted", .y = shares + count, .count = count}));
}

Document *campaign_document(const Outcome *outcome, Lists lists)
{
    Document *document = document_new("Fault coverage", outcome->title);
    add_headline(document, outcome);
    add_variation(document, outcome);
    if (lists == LISTS_SHORT)
        add_kind_chart(document, outcome);
    if (lists == LISTS_SHORT && !outcome->drops)
        add_threshold_chart(document, outcome);
    add_groups(document, outcome);
    add_tests(document, outcome);
    add_escapes(document, outcome, lists == LISTS_WHOLE ? G_MAXUINT : ESCAPES_ON_A_PAGE);
    if (lists == LISTS_WHOLE && outcome->runs > 0)
        add_probabilities(document, outcome);
    add_missing_nets(document, outcome);
    add_remarks(document, outcome);
    if (!outcome->drops)
        add_thresholds(document, outcome);
    else if (lists == LISTS_WHOLE)
        add_detections(document, outcome);
    add_setup(document, outcome);
    add_colophon(document, outcome);
    return document;
}
