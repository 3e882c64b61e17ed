#include "faults/rig.h"

#include "faults/campaign/rounding_verdicts.h"
#include "faults/corners.h"
#include "faults/ledger.h"
#include "models/formula_text.h"

#include <math.h>

enum {
    UNWATCHED_RUNS = 400
};

/* What is kept of the fault-free waveforms and intervals, for all tests together. */
enum {
    STORED_VALUES = 1 << 20,
    PRECEDENT_BYTES = 16 << 20
};

/* False if some check has no value, and so can judge nothing. */
static bool record_nominal(Outcome *outcome, const TestOutcome *test, const Tester *tester,
                           Diagnostics *diagnostics)
{
    const Analysis *analysis = tester->plan->analysis;
    outcome->solver.highest_fprime = fmax(outcome->solver.highest_fprime, tester->highest_fprime);
    if (tester->nominal_is_unstable && analysis_is_sweep(analysis))
        outcome->nominal_passes =
            diagnose_error(diagnostics, analysis->where,
                           "the fault-free circuit is unstable, so it fails test %s", test->name);
    else if (tester->nominal_is_unstable)
        diagnose_warning(diagnostics, analysis->where, "the fault-free circuit is unstable");
    for (int i = 0; i < test->check_count; i++) {
        const Output *output = analysis_output(analysis, i);
        CheckOutcome *check = &outcome->checks[test->first_check + i];
        *check = (CheckOutcome){
            arena_printf(outcome->arena, "%s.%s", test->name, output->label),
            term_text(&analysis->formula, output->term, tester->circuit, outcome->arena),
            tester->gauges[i], tester->nominal[i], analysis_abscissa_unit(analysis)};
        if (isnan(check->nominal.excursion))
            return diagnose_error(diagnostics, output->where,
                                  "%s is not a number in the fault-free circuit", check->name);
        if (check->nominal.excursion > 1)
            outcome->nominal_passes =
                diagnose_error(diagnostics, output->where,
                               "the fault-free circuit fails %s with the value %.6g, so the "
                               "coverage means nothing",
                               check->name, check->nominal.value);
    }
    return true;
}

static bool has_sigma_check(const CampaignTest *test)
{
    for (int i = 0; i < analysis_output_count(test->plan->analysis); i++)
        if (test->limits[i].sigmas > 0)
            return true;
    return false;
}

static void set_sigma_limits(Rig *rig, const Population *population, Diagnostics *diagnostics)
{
    const Moments *moments = population->moments;
    for (int i = 0; i < rig->campaign->test_count; i++) {
        const CampaignTest *test = &rig->campaign->tests[i];
        if (moments == population->moments + population->count ||
            moments->subject != &test->subject)
            continue;
        for (int k = 0; k < analysis_output_count(test->plan->analysis); k++)
            if (test->limits[k].sigmas > 0)
                tester_set_spread(rig->testers[i], k, moments->means + moments->starts[k],
                                  moments->sigmas + moments->starts[k], diagnostics);
        moments++;
    }
}

/* The tests with sigma limits need the good parts' moments, and an automatic number of runs needs
 * those of any test that is not too long to keep. */
static bool study_good_parts(Rig *rig, Diagnostics *diagnostics)
{
    const Campaign *campaign = rig->campaign;
    const int runs = campaign->deck->montecarlo.runs;
    g_autoptr(GPtrArray) subjects = g_ptr_array_new();
    for (int i = 0; i < campaign->test_count; i++) {
        const CampaignTest *test = &campaign->tests[i];
        if (has_sigma_check(test) ||
            (runs == 0 && population_width(test->plan) * campaign->test_count <= STORED_VALUES))
            g_ptr_array_add(subjects, (gpointer)&test->subject);
    }
    rig->outcome->runs = runs > 0 ? runs : UNWATCHED_RUNS;
    if (subjects->len == 0)
        return true;
    const Sampling sampling = {.jobs = rig->options.jobs,
                               .progress = rig->options.progress,
                               .most_steps = rig->options.most_steps};
    g_autoptr(Population) population = population_new((const Subject *const *)subjects->pdata,
                                                      (int)subjects->len, sampling, diagnostics);
    if (!population)
        return false;
    rig->outcome->runs = population->runs;
    set_sigma_limits(rig, population, diagnostics);
    return true;
}

/* A skewed spread can put the mean so far off that the nominal part is outside. */
static void check_nominal_in_spread(const Rig *rig, Diagnostics *diagnostics)
{
    Outcome *outcome = rig->outcome;
    FaultOutcome result = rig_scratch(rig);
    rig_judge(rig, (Condition){0}, false, &result);
    if (result.status == STATUS_DETECTED)
        outcome->nominal_passes = diagnose_error(
            diagnostics, NOWHERE, "the nominal circuit is outside the sigma limits of %s",
            outcome->checks[closest_check(&result, all_checks(outcome))].name);
    scratch_clear(&result);
}

Rig *rig_new(const Campaign *campaign, RunOptions options, Diagnostics *diagnostics)
{
    Outcome *outcome = outcome_of_campaign(campaign);
    g_autoptr(Rig) rig = g_new(Rig, 1);
    *rig = (Rig){campaign,
                 options,
                 g_new0(Tester *, (size_t)campaign->test_count),
                 outcome,
                 g_array_new(FALSE, FALSE, sizeof(Condition)),
                 g_new0(double, (size_t)outcome->check_count),
                 .meter = NULL};
    size_t room = STORED_VALUES;
    size_t bytes = 0;
    for (int i = 0; i < campaign->test_count; i++) {
        bytes += bytes < PRECEDENT_BYTES ? plan_set_precedent(campaign->tests[i].plan) : 0;
        rig->testers[i] = tester_new(campaign->tests[i].plan, campaign->tests[i].limits,
                                     options.most_steps, &room, diagnostics);
        if (!rig->testers[i])
            return NULL;
    }
    if (campaign->deck->spreads->len > 0 && !study_good_parts(rig, diagnostics))
        return NULL;
    for (int i = 0; i < campaign->test_count; i++)
        if (!record_nominal(outcome, &outcome->tests[i], rig->testers[i], diagnostics))
            return NULL;
    rig->rounding = nominal_rounding_new(rig, diagnostics);
    if (outcome->runs > 0 && outcome->nominal_passes)
        check_nominal_in_spread(rig, diagnostics);
    return select_corners(rig, diagnostics) ? g_steal_pointer(&rig) : NULL;
}

void rig_free(Rig *rig)
{
    if (!rig)
        return;
    for (int i = 0; i < rig->campaign->test_count; i++)
        tester_free(rig->testers[i]);
    g_free(rig->testers);
    nominal_rounding_free(rig->rounding, rig->campaign->test_count);
    outcome_free(rig->outcome);
    g_array_unref(rig->corners);
    g_free(rig->corner_spread);
    g_free(rig);
}

static void offset_comparators(Circuit *circuit, double offset)
{
    for (int i = 0; offset != 0 && i < circuit->element_count; i++)
        if (circuit->elements[i].kind == &COMPARATOR)
            circuit->elements[i].keys[COMPARATOR_VOS] += offset;
}

bool rig_test(const Rig *rig, int test, Condition condition, Judgement *judgement,
              Diagnostics *diagnostics)
{
    const Tester *tester = rig->testers[test];
    g_auto(Specimen) specimen = {0};
    for (int i = 0; i < rig->outcome->tests[test].check_count; i++)
        judgement->readings[i] = NO_READING;
    Meter own = {0};
    Meter *meter = diagnostics->meter = rig->meter ? rig->meter : &own;
    meter->steps = 0;
    meter->most = rig->options.most_steps > 0 ? rig->options.most_steps : tester_step_limit(tester);
    const bool is_made =
        specimen_make(&specimen, &rig->campaign->tests[test].subject, condition, diagnostics);
    if (is_made)
        offset_comparators(specimen.circuit, rig->comparator_offset);
    const bool good =
        is_made && tester_judge(tester, specimen.plan, specimen.circuit, judgement, diagnostics);
    diagnostics->meter = NULL;
    return good;
}

static void note_cause(FaultOutcome *result, const char *test, const char *cause)
{
    if (!result->cause)
        result->cause = g_strdup_printf("in test %s, %s", test, cause);
}

static void note_warning(FaultOutcome *result, const char *test, const Diagnostics *diagnostics)
{
    for (int i = 0; i < diagnostics->count && !result->warning; i++)
        if (diagnostics->items[i].severity == SEVERITY_WARNING)
            result->warning =
                g_strdup_printf("in test %s, %s", test, diagnostics->items[i].message);
}

/* A verdict rests on rounding if that of some test does, unless another soundly detects the fault.
 */
typedef struct {
    char *warning; /* or NULL */
    bool is_of_detection;
    bool is_settled;
} Doubt;

static void note_doubt(Doubt *doubt, const char *test, const char *reason, bool detects)
{
    doubt->is_settled |= detects && !reason;
    if (doubt->is_settled || (detects && !doubt->is_of_detection))
        g_clear_pointer(&doubt->warning, g_free);
    doubt->is_of_detection |= detects;
    if (reason && !doubt->is_settled && !doubt->warning)
        doubt->warning = g_strdup_printf("in test %s, %s" RESTS_ON_ROUNDING, test, reason);
}

static void give_traces(const Outcome *outcome, const TestOutcome *test, Judgement *judgement)
{
    for (const Trace *trace = outcome->traces; trace < outcome->traces + outcome->trace_count;
         trace++) {
        if (trace->check < test->first_check ||
            trace->check >= test->first_check + test->check_count)
            continue;
        judgement->traces = judgement->trace_count++ == 0 ? trace : judgement->traces;
    }
}

void rig_judge(const Rig *rig, Condition condition, bool drops, FaultOutcome *result)
{
    const Outcome *outcome = rig->outcome;
    g_clear_pointer(&result->cause, g_free);
    g_clear_pointer(&result->warning, g_free);
    result->is_unstable = false;
    for (size_t i = 0; result->response && i < outcome->response_size; i++)
        result->response[i] = NAN;
    for (int i = 0; i < outcome->check_count; i++)
        result->readings[i] = NO_READING;
    bool is_detected = false;
    Doubt doubt = {0};
    for (int i = 0; i < outcome->test_count; i++) {
        const TestOutcome *test = &outcome->tests[i];
        result->points_in_full += (double)MAX(rig->campaign->tests[i].plan->point_count, 1);
        if (drops && is_detected)
            continue;
        g_auto(Diagnostics) diagnostics = {0};
        Judgement judgement = {.drops = drops,
                               .readings = result->readings + test->first_check,
                               .response = result->response};
        if (result->response)
            give_traces(outcome, test, &judgement);
        g_autofree char *reason = NULL;
        if (!rig_test_for_rounding(rig, i, condition, &judgement, &reason, &diagnostics))
            note_cause(result, test->name, diagnostics_first_error(&diagnostics));
        note_warning(result, test->name, &diagnostics);
        const bool detects = fault_excursion(result, checks_of(test)) > 1;
        note_doubt(&doubt, test->name, reason, detects);
        is_detected |= detects;
        for (int k = 0; k < test->check_count && !(drops && is_detected); k++)
            if (isnan(judgement.readings[k].excursion))
                note_cause(result, test->name, "a check's value is not a number");
        result->is_unstable |= judgement.is_unstable;
        result->points += (double)judgement.points;
    }
    if (doubt.warning) {
        g_free(result->warning);
        result->warning = doubt.warning;
    }
    result->status = is_detected     ? STATUS_DETECTED
                     : result->cause ? STATUS_UNKNOWN
                                     : STATUS_UNDETECTED;
}

FaultOutcome rig_scratch(const Rig *rig)
{
    return (FaultOutcome){.readings = g_new0(Reading, (size_t)rig->outcome->check_count)};
}

void scratch_clear(FaultOutcome *scratch)
{
    g_free(scratch->readings);
    g_free(scratch->cause);
    g_free(scratch->warning);
}
