#include "faults/campaign.h"

#include "faults/campaign/switch_defaults.h"
#include "faults/checks/delay_voltages.h"
#include "models/limits.h"
#include "parser/elaboration.h"

static const double DEFAULT_BAND = 0.05; /* of each printed column's peak */

static const Limits *bands_of_peak(const Analysis *analysis, double part, Arena *arena)
{
    const int count = analysis_output_count(analysis);
    Limits *limits = ARENA_NEW(arena, Limits, count);
    for (int i = 0; i < count; i++)
        limits[i] = (Limits){.kind = LIMITS_OF_PEAK, .reltol = part, .hits = 1, .run = 1};
    return limits;
}

/* One test for each analysis: tran, ac, tran2... A deck that has measures is checked by those. */
static const GArray *default_tests(const Deck *deck, Diagnostics *diagnostics)
{
    GArray *tests = arena_array(deck->arena, sizeof(Experiment));
    bool has_measures = false;
    for (guint i = 0; i < deck->analyses->len; i++)
        has_measures |= experiment_at(deck->analyses, i)->analysis->measures_alone != NULL;
    for (guint i = 0; i < deck->analyses->len; i++) {
        Experiment test = *experiment_at(deck->analyses, i);
        if (has_measures && !test.analysis->measures_alone)
            continue;
        test.name = test.name ? test.name : default_test_name(test.origin, deck->arena);
        test.analysis = has_measures ? test.analysis->measures_alone
                                     : analysis_without_spectra(test.analysis, deck->arena);
        test.limits = bands_of_peak(test.analysis, DEFAULT_BAND, deck->arena);
        if (analysis_output_count(test.analysis) > 0)
            g_array_append_val(tests, test);
    }
    if (tests->len == 0)
        diagnose_error(diagnostics, NOWHERE,
                       "the deck has no .test and no analysis to make one of");
    else if (has_measures)
        diagnose_note(diagnostics, NOWHERE,
                      "no .test is given: each .meas must stay within %g%% of its fault-free value",
                      100 * DEFAULT_BAND);
    else
        diagnose_note(diagnostics, NOWHERE,
                      "no .test is given: each printed output must stay within %g%% of its peak of "
                      "the fault-free one",
                      100 * DEFAULT_BAND);
    return tests;
}

static void check_point_counts(const CampaignTest *test, Diagnostics *diagnostics)
{
    const Analysis *analysis = test->plan->analysis;
    for (int i = 0; i < analysis_output_count(analysis); i++)
        if (MAX(test->limits[i].hits, test->limits[i].run) > MAX(test->plan->point_count, 1))
            diagnose_error(diagnostics, analysis_output(analysis, i)->where,
                           "this check can never fail: its analysis has only %lld points",
                           (long long)test->plan->point_count);
}

static void plan_tests(Campaign *campaign, const GArray *tests, Diagnostics *diagnostics)
{
    campaign->tests = g_new0(CampaignTest, tests->len);
    campaign->test_count = (int)tests->len;
    double checks = 0;
    for (guint i = 0; i < tests->len; i++) {
        const Experiment *experiment = experiment_at(tests, i);
        CampaignTest *test = &campaign->tests[i];
        *test = (CampaignTest){.name = experiment->name,
                               .statement = experiment->statement,
                               .limits = experiment->limits,
                               .as_written = experiment->circuit,
                               .circuit =
                                   circuit_with_defaults(experiment->circuit, campaign->switches)};
        test->plan =
            plan_new(test->circuit,
                     analysis_with_delayed_voltages(experiment->analysis, campaign->deck->arena),
                     diagnostics);
        test->subject = (Subject){campaign->deck, experiment, test->plan, true};
        if (test->plan)
            check_point_counts(test, diagnostics);
        checks += analysis_output_count(experiment->analysis);
    }
    if (checks * campaign->list.count > LIMIT_VERDICTS)
        diagnose_error(diagnostics, NOWHERE,
                       "%d faults times %.0f checks are past the limit of %d verdicts",
                       campaign->list.count, checks, LIMIT_VERDICTS);
}

static void note_defaults(const Campaign *campaign, Diagnostics *diagnostics)
{
    if (campaign->list.is_fallback)
        diagnose_note(
            diagnostics, NOWHERE,
            "no .fault is given: using 'short open' on resistors, inductors, diodes and JFETs, "
            "'scale=2 scale=0.5' on controlled sources, and 'stuck_0 stuck_1' on logic");
    else if (campaign->deck->fault_rules->len == 0)
        diagnose_note(diagnostics, NOWHERE,
                      "no .fault is given: using 'switch stuck_on stuck_open short' and 'capacitor "
                      "short open scale=2 scale=0.5'%s",
                      circuit_first_device(campaign->deck->circuit)
                          ? ", and each transistor's shorts and opens"
                          : "");
    if (campaign->deck->spreads->len > 0 && !campaign->deck->montecarlo.is_given)
        diagnose_note(diagnostics, NOWHERE, "no .montecarlo is given: using runs=auto seed=1");
}

/* Returns the tests. */
static const GArray *list_faults_and_tests(Campaign *campaign, Diagnostics *diagnostics)
{
    const Deck *deck = campaign->deck;
    if (list_faults(deck, &campaign->list, diagnostics) && campaign->list.count == 0)
        diagnose_error(diagnostics, NOWHERE, "%s",
                       campaign->list.excluded_count > 0
                           ? "every fault is excluded"
                           : "no part of the circuit has default faults; add a .fault line");
    return deck->tests->len > 0 ? deck->tests : default_tests(deck, diagnostics);
}

Campaign *campaign_new(const Deck *deck, Diagnostics *diagnostics)
{
    const int errors = diagnostics->errors;
    g_autoptr(Campaign) campaign = g_new(Campaign, 1);
    *campaign = (Campaign){.deck = deck, .switches = STANDARD_SWITCHES};
    const GArray *tests = list_faults_and_tests(campaign, diagnostics);
    if (diagnostics->errors == errors) {
        note_defaults(campaign, diagnostics);
        campaign->switches = choose_switch_defaults(deck, diagnostics);
    }
    plan_tests(campaign, tests, diagnostics);
    if (diagnostics->errors > errors)
        return NULL;
    note_fault_resistances(campaign->tests[0].as_written, campaign->switches, campaign->list.faults,
                           campaign->list.count, diagnostics);
    return g_steal_pointer(&campaign);
}

void campaign_check(const Deck *deck, Diagnostics *diagnostics)
{
    g_autoptr(Campaign) campaign = g_new(Campaign, 1);
    *campaign = (Campaign){.deck = deck, .switches = STANDARD_SWITCHES};
    plan_tests(campaign, list_faults_and_tests(campaign, diagnostics), diagnostics);
    for (int i = 0; i < campaign->test_count; i++)
        if (campaign->tests[i].plan)
            plan_check_settings(campaign->tests[i].plan, diagnostics);
    if (diagnostics->errors > 0)
        return;
    note_defaults(campaign, diagnostics);
    check_ideal_switches(deck, diagnostics);
}

void campaign_free(Campaign *campaign)
{
    for (int i = 0; campaign && i < campaign->test_count; i++) {
        plan_free(campaign->tests[i].plan);
        circuit_variant_free(campaign->tests[i].circuit);
    }
    if (campaign)
        g_free(campaign->tests);
    g_free(campaign);
}
