#include "faults/campaign/rounding_verdicts.h"

#include "faults/checks/rounding_watch.h"

#include <math.h>

/* A comparator's input is tied within this part of the sources' amplitude. */
static const double TIE_MARGIN = 1e-10;

/* Ties that the fault-free circuit has too, and shrugs off, can still turn a verdict that is within
 * this factor of its limit. */
static const double NARROW = 2;

struct NominalRounding {
    bool needs_watch;
    RoundingWatch *watch; /* or NULL */
    double tie_margin;    /* 0 with no comparator */
    int64_t ties;
    bool hides_ties;
    bool ties_decide;
};

typedef struct {
    BlockObserver observer;
    RoundingWatch *watch; /* or NULL */
    Ties ties;
} Observation;

static void see_block(BlockObserver *observer, const Measurement *measurement, size_t count)
{
    rounding_watch_see(((Observation *)observer)->watch, measurement, count);
}

static bool observe(const Rig *rig, int test, Condition condition, Judgement *judgement,
                    Observation *observation, Diagnostics *diagnostics)
{
    Meter own = {0};
    Rig metered = *rig;
    metered.meter = rig->meter ? rig->meter : &own;
    metered.meter->ties = observation->ties;
    observation->observer.see = see_block;
    judgement->observer = observation->watch ? &observation->observer : NULL;
    const bool good = rig_test(&metered, test, condition, judgement, diagnostics);
    judgement->observer = NULL;
    observation->ties = metered.meter->ties;
    metered.meter->ties = (Ties){0};
    return good;
}

static double largest_excursion(const Reading *readings, int count)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = fmax(largest, readings[i].excursion);
    return largest;
}

/* Whether the test's verdict changes when every tie is broken upwards, or every one downwards. A
 * way that they all went already needs no run. */
static bool ties_decide(const Rig *rig, int test, Condition condition, Ties ties, bool fails)
{
    const int count = rig->testers[test]->check_count;
    g_autofree Reading *readings = g_new0(Reading, (size_t)count + 1);
    Rig offset = *rig;
    for (int side = 1; side >= -1; side -= 2) {
        g_auto(Diagnostics) ignored = {0};
        offset.comparator_offset = 2 * side * ties.margin;
        if ((side > 0 ? ties.went_low : ties.went_high) &&
            rig_test(&offset, test, condition, &(Judgement){.drops = true, .readings = readings},
                     &ignored) &&
            (largest_excursion(readings, count) > 1) != fails)
            return true;
    }
    return false;
}

/* One that only sources drive has its edges found before the run, which then sees no tie. */
static bool has_scheduled_comparator(const Plan *plan)
{
    for (int i = 0; i < plan->design->element_count; i++)
        if (plan->design->elements[i].kind == &COMPARATOR &&
            plan->circuit->elements[i].kind != &COMPARATOR)
            return true;
    return false;
}

static const Element *first_comparator(const Circuit *circuit)
{
    for (int i = 0; i < circuit->element_count; i++)
        if (circuit->elements[i].kind == &COMPARATOR)
            return &circuit->elements[i];
    return NULL;
}

static char *describe_tie(const Ties *ties)
{
    return g_strdup_printf("the input of %s is within rounding of its threshold when it decides",
                           ties->first ? ties->first : "a comparator");
}

/* One test's run beside the fault-free one. */
typedef struct {
    const Tester *tester;
    const RoundingWatch *nominal, *faulty;
} Watches;

static int64_t point_count(const Tester *tester, int check)
{
    return analysis_output_is_waveform(tester->plan->analysis, check) ? tester->plan->point_count
                                                                      : 1;
}

/* Fixed limits judge a value that is only far out, or near zero, soundly. So does a band around a
 * sound value. */
static bool is_rounding(const Watches *watches, int check, int64_t point)
{
    const Limits *limits = &watches->tester->gauges[check].limits;
    const Trust faulty = rounding_watch_trust(watches->faulty, check, point);
    const Trust nominal = rounding_watch_trust(watches->nominal, check, point);
    if (faulty == TRUST_NONE || limits->kind == LIMITS_FIXED)
        return faulty == TRUST_NONE;
    return nominal == TRUST_NONE ||
           (nominal == faulty && nominal != TRUST_FULL &&
            (nominal == TRUST_EXTREME ||
             rounding_watch_error(watches->nominal, check) > limits->abstol));
}

/* The first point at which a check reads rounding, or -1. Only marked points count, if there are
 * marks. */
static int64_t first_rounding(const Watches *watches, int check, const bool *marks)
{
    if (!rounding_watch_has_doubt(watches->nominal, check) &&
        !rounding_watch_has_doubt(watches->faulty, check))
        return -1;
    for (int64_t point = 0; point < point_count(watches->tester, check); point++)
        if ((!marks || marks[point]) && is_rounding(watches, check, point))
            return point;
    return -1;
}

static char *describe_dead(const Tester *tester, int check, int64_t point)
{
    const Analysis *analysis = tester->plan->analysis;
    const char *label = analysis_output(analysis, check)->label;
    if (!analysis_output_is_waveform(analysis, check))
        return g_strdup_printf("%s is read from a dead output", label);
    return g_strdup_printf(
        "%s is read from a dead output at %s", label,
        quantity_text(plan_abscissa(tester->plan, point), analysis_abscissa_unit(analysis)).text);
}

/* The marks do not tell which check set them, so at that point none may read rounding. */
static bool fails_at_sound_point(const Watches *watches, const Judgement *judgement)
{
    const Tester *tester = watches->tester;
    for (int64_t point = 0; judgement->marks && point < tester->plan->point_count; point++) {
        bool is_sound = judgement->marks[point];
        for (int i = 0; is_sound && i < tester->check_count; i++)
            is_sound = !analysis_output_is_waveform(tester->plan->analysis, i) ||
                       !(judgement->readings[i].excursion > 1) || !is_rounding(watches, i, point);
        if (is_sound)
            return true;
    }
    return false;
}

static char *doubt_of_failure(const Watches *watches, const Judgement *judgement)
{
    const Tester *tester = watches->tester;
    int check = -1;
    int64_t point = -1;
    for (int i = 0; i < tester->check_count; i++) {
        if (!(judgement->readings[i].excursion > 1))
            continue;
        const bool is_waveform = analysis_output_is_waveform(tester->plan->analysis, i);
        point = first_rounding(watches, i, is_waveform ? judgement->marks : NULL);
        check = i;
        if (point < 0 || (judgement->is_unstable && isnan(judgement->readings[i].value)))
            return NULL;
    }
    return check < 0 || fails_at_sound_point(watches, judgement)
               ? NULL
               : describe_dead(tester, check, point);
}

/* What is dead without the fault too has had its warning. */
static char *doubt_of_pass(const Watches *watches)
{
    for (int i = 0; i < watches->tester->check_count; i++)
        for (int64_t point = 0; rounding_watch_has_doubt(watches->faulty, i) &&
                                point < point_count(watches->tester, i);
             point++)
            if (rounding_watch_trust(watches->faulty, i, point) == TRUST_NONE &&
                rounding_watch_trust(watches->nominal, i, point) != TRUST_NONE)
                return describe_dead(watches->tester, i, point);
    return NULL;
}

static bool has_waveform(const Tester *tester)
{
    for (int i = 0; i < tester->check_count; i++)
        if (analysis_output_is_waveform(tester->plan->analysis, i))
            return true;
    return false;
}

/* Those that the run cannot see may have gone either way. */
static Ties no_ties_yet(const NominalRounding *nominal)
{
    return (Ties){nominal->tie_margin, .went_high = nominal->hides_ties,
                  .went_low = nominal->hides_ties};
}

bool rig_test_for_rounding(const Rig *rig, int test, Condition condition, Judgement *judgement,
                           char **doubt, Diagnostics *diagnostics)
{
    const NominalRounding *nominal = rig->rounding && condition.fault ? &rig->rounding[test] : NULL;
    if (!nominal || (!nominal->needs_watch && nominal->tie_margin == 0))
        return rig_test(rig, test, condition, judgement, diagnostics);
    const Tester *tester = rig->testers[test];
    g_autoptr(RoundingWatch) watch = nominal->needs_watch ? rounding_watch_new() : NULL;
    g_autofree bool *marks =
        watch && has_waveform(tester) ? g_new0(bool, (size_t)tester->plan->point_count) : NULL;
    Observation observation = {.watch = watch, .ties = no_ties_yet(nominal)};
    judgement->marks = marks;
    const bool good = observe(rig, test, condition, judgement, &observation, diagnostics);
    const double excursion = largest_excursion(judgement->readings, tester->check_count);
    const Watches watches = {tester, nominal->watch, watch};
    if (good && watch)
        *doubt = excursion > 1 ? doubt_of_failure(&watches, judgement) : doubt_of_pass(&watches);
    judgement->marks = NULL;
    const int64_t ties = observation.ties.count;
    const bool is_narrow = excursion > 1 / NARROW && excursion < NARROW;
    if (good && !*doubt &&
        (nominal->hides_ties || nominal->ties_decide || ties > nominal->ties ||
         (ties > 0 && is_narrow)) &&
        ties_decide(rig, test, condition, observation.ties, excursion > 1))
        *doubt = describe_tie(&observation.ties);
    return good;
}

static void warn_of_dead_outputs(const Tester *tester, const RoundingWatch *watch,
                                 Diagnostics *diagnostics)
{
    const Watches watches = {tester, watch, watch};
    for (int i = 0; i < tester->check_count; i++) {
        const int64_t point = first_rounding(&watches, i, NULL);
        g_autofree char *text = point < 0 ? NULL : describe_dead(tester, i, point);
        if (text)
            diagnose_warning(diagnostics, analysis_output(tester->plan->analysis, i)->where,
                             "without a fault, %s, so its value is rounding", text);
    }
}

static NominalRounding study_test(const Rig *rig, int test, Diagnostics *diagnostics)
{
    const Tester *tester = rig->testers[test];
    const Plan *plan = tester->plan;
    const bool compares = plan->analysis->kind == ANALYSIS_TRAN && first_comparator(plan->design);
    const double volts = plan->stimulus.amplitude > 0 ? plan->stimulus.amplitude : 1;
    NominalRounding nominal = {.needs_watch = analysis_needs_rounding_watch(plan->analysis),
                               .tie_margin = compares ? TIE_MARGIN * volts : 0,
                               .hides_ties = compares && has_scheduled_comparator(plan)};
    if (!nominal.needs_watch && !compares)
        return nominal;
    nominal.watch = nominal.needs_watch ? rounding_watch_new() : NULL;
    g_autofree Reading *readings = g_new0(Reading, (size_t)tester->check_count + 1);
    g_auto(Diagnostics) ignored = {0};
    Observation observation = {.watch = nominal.watch, .ties = no_ties_yet(&nominal)};
    observe(rig, test, (Condition){0}, &(Judgement){.readings = readings}, &observation, &ignored);
    warn_of_dead_outputs(tester, nominal.watch, diagnostics);
    nominal.ties = observation.ties.count;
    nominal.ties_decide = compares && (nominal.ties > 0 || nominal.hides_ties) &&
                          ties_decide(rig, test, (Condition){0}, observation.ties,
                                      largest_excursion(readings, tester->check_count) > 1);
    g_autofree char *text = nominal.ties_decide ? describe_tie(&observation.ties) : NULL;
    if (text)
        diagnose_warning(diagnostics, plan->analysis->where,
                         "without a fault, %s, so the verdict of test %s rests on rounding", text,
                         rig->campaign->tests[test].name);
    return nominal;
}

NominalRounding *nominal_rounding_new(const Rig *rig, Diagnostics *diagnostics)
{
    NominalRounding *tests = g_new0(NominalRounding, (size_t)rig->campaign->test_count);
    for (int i = 0; i < rig->campaign->test_count; i++)
        tests[i] = study_test(rig, i, diagnostics);
    return tests;
}

void nominal_rounding_free(NominalRounding *tests, int count)
{
    for (int i = 0; tests && i < count; i++)
        rounding_watch_free(tests[i].watch);
    g_free(tests);
}
