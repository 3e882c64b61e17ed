/* Two routes to one verdict, on random filters with corners, variation and tests that set
 * parameters. ROUTE_SEEDS in the environment asks for a longer run. */
#include "tests/unit/harness.h"
#include "tests/unit/random_features.h"

#include <math.h>
#include <string.h>

enum {
    LINEAR = FEATURE_HOLD | FEATURE_SLOW | FEATURE_RATES | FEATURE_INDUCTOR | FEATURE_IDEAL,
    TESTS = 2,
    QUICK_SEEDS = 3
};

static const double VOLTS = 0.08;
static const double PART = 0.1;
static const double DEGREES = 4;

static const char *const CORNERS[] = {"ks=1.01 rb=30meg", "kf=1.015 kd=1.02 vo=1m"};

typedef struct {
    char *circuit;
    const char *analyses[TESTS];
    const char *settings[TESTS];
    bool has_corners, has_variation;
} Case;

static void case_clear(Case *drawn)
{
    g_free(drawn->circuit);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Case, case_clear)

#define ONE_OF(random, ...)                                \
    ((const char *const[]){__VA_ARGS__})[g_rand_int_range( \
        random, 0, (int)(sizeof((const char *[]){__VA_ARGS__}) / sizeof(const char *)))]

static const char *draw_transient(GRand *random)
{
    return ONE_OF(random, ".tran stop=12u sample=p2", ".tran stop=9u step=13n",
                  ".tran stop=30u from=20u sample=p1", ".tran stop=6u step=0.31u");
}

/* Rails and comparators take long to simulate, so most filters that have them get one stage. */
static char *draw_filter(GRand *random, bool is_linear, bool may_be_long)
{
    const unsigned features = is_linear ? LINEAR : LINEAR | FEATURE_RAILS | FEATURE_LOGIC;
    for (;;) {
        g_autofree char *filter = random_filter(g_rand_int(random), features);
        if (may_be_long || !strstr(filter, is_linear ? "\nA3 " : "\nA2 "))
            return g_steal_pointer(&filter);
    }
}

/* At the deck's own values, the short of Cf1 and the bridge make the same circuit. */
static Case draw_case(guint32 seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(~seed);
    const bool is_linear = g_rand_boolean(random);
    g_autofree char *filter = draw_filter(random, is_linear, seed % 16 == 0);
    Case drawn = {0};
    drawn.circuit = g_strdup_printf(
        ".param ks=1 kf=1 kd=1.2 rb=2meg vo=40m\n.option ron=1k roff=10g solver=%s\n%s"
        ".fault Cf1 short r={rb}\n.fault bridge s1 o1 r=2meg\n.fault Cs1 scale={kd} open\n"
        ".fault A1 offset={vo} scale=0.01\n.fault S%c1 stuck_on stuck_open\n",
        g_rand_boolean(random) ? "discrete" : "continuous", filter, "abcefg"[seed % 6]);
    drawn.analyses[0] = draw_transient(random);
    drawn.analyses[1] = is_linear
                            ? ONE_OF(random, ".ac log 5 100 400k", ".ac lin 3 1k 499k sample=p2")
                            : draw_transient(random);
    for (int i = 0; i < TESTS; i++)
        drawn.settings[i] = ONE_OF(random, "", "rb=1g", "kd=1.01 vo=2m", "ks=0.7 rb=100meg");
    drawn.has_corners = g_rand_boolean(random);
    drawn.has_variation = g_rand_int_range(random, 0, 4) == 0;
    return drawn;
}

static bool is_ac(const Case *drawn, int test)
{
    return g_str_has_prefix(drawn->analyses[test], ".ac");
}

static char *campaign_deck(const Case *drawn, const char *further_checks)
{
    GString *text = g_string_new(drawn->circuit);
    for (size_t i = 0; drawn->has_corners && i < G_N_ELEMENTS(CORNERS); i++)
        g_string_append_printf(text, ".corner c%zu %s\n", i, CORNERS[i]);
    if (drawn->has_variation)
        g_string_append(text, ".vary capacitor sigma=1%\n.vary rb sigma=20%\n.vary ks sigma=1%\n"
                              ".montecarlo runs=4 detect=70%\n");
    for (int i = 0; i < TESTS; i++) {
        g_string_append_printf(text, ".test t%d\n%s\n%s%s\n", i, drawn->analyses[i],
                               *drawn->settings[i] ? ".set " : "", drawn->settings[i]);
        if (is_ac(drawn, i))
            g_string_append_printf(text, ".check vp(out) abstol=%g\n", DEGREES);
        else
            g_string_append_printf(text, ".check v(out) abstol=%g\n%s", VOLTS, further_checks);
        g_string_append_printf(text, ".check {rms(v(o1))} reltol=%g\n.endtest\n", PART);
    }
    return g_string_free(text, FALSE);
}

/* As `sim --inject` gives it, with the corner and the test's settings as -D. */
static Trial *injected(const Case *drawn, int test, const char *corner, const char *id)
{
    g_autofree char *text =
        g_strdup_printf("%s%s\n.print %s {abs(v(o1))}\n", drawn->circuit, drawn->analyses[test],
                        is_ac(drawn, test) ? "vr(out) vi(out)" : "v(out) {0*time}");
    const char *definitions[3] = {0};
    int count = 0;
    if (*corner)
        definitions[count++] = corner;
    if (*drawn->settings[test])
        definitions[count] = drawn->settings[test];
    Trial *trial = g_new0(Trial, 1);
    *trial = (Trial){.deck = deck_new(),
                     .results = g_ptr_array_new_with_free_func((GDestroyNotify)waveforms_free)};
    Diagnostics *diagnostics = &trial->diagnostics;
    const Input input = {"deck", text, strlen(text)};
    FaultList list = {0};
    if (!EXPECT(read_deck(&(DeckSource){&input, 1, .definitions = definitions}, trial->deck,
                          diagnostics) &&
                list_faults(trial->deck, &list, diagnostics)))
        return trial;
    const Experiment *experiment = experiment_at(trial->deck->analyses, 0);
    g_autoptr(Plan) plan = plan_new(experiment->circuit, experiment->analysis, diagnostics);
    g_autoptr(Circuit) faulty = NULL;
    /* An id holds the size, which the definitions may have changed. */
    for (int i = 0; id && i < list.count; i++)
        if (strncmp(list.faults[i].id, id, strcspn(id, "=")) == 0)
            faulty = fault_inject(plan->design, &list.faults[i]);
    Waveforms *waveforms = waveforms_new(plan, id ? faulty : plan->design, NULL, diagnostics);
    if (waveforms)
        g_ptr_array_add(trial->results, waveforms);
    return trial;
}

/* The larger excursion of a test's two checks, from the printed points. */
static double excursion_between(const Trial *good, const Trial *faulty, bool is_sweep)
{
    if (faulty->results->len == 0)
        return NAN;
    if (is_sweep && waveforms_of(faulty, 0)->growth > 1)
        return INFINITY;
    double worst = 0;
    double squares[2] = {0};
    for (int k = 0; k < waveforms_of(good, 0)->count; k++) {
        const double complex a = phasor_at(good, 0, k);
        const double complex b = phasor_at(faulty, 0, k);
        worst =
            fmax(worst, is_sweep ? fabs(carg(b / a)) * 180 / G_PI / DEGREES : cabs(b - a) / VOLTS);
        squares[0] += pow(value_at(good, 2, k), 2);
        squares[1] += pow(value_at(faulty, 2, k), 2);
    }
    return fmax(worst, fabs(sqrt(squares[1] / squares[0]) - 1) / PART);
}

/* The least over the nominal part and the kept corners; NAN if some run fails. */
static double excursion_by_injection(const Case *drawn, const Outcome *outcome, Trial *const *good,
                                     const char *id)
{
    double least = INFINITY;
    for (int corner = -1; corner < (drawn->has_corners ? (int)G_N_ELEMENTS(CORNERS) : 0);
         corner++) {
        if (corner >= 0 && !outcome->corners[corner].is_kept)
            continue;
        double largest = 0;
        for (int i = 0; i < TESTS; i++) {
            g_autoptr(Trial) faulty = injected(drawn, i, corner < 0 ? "" : CORNERS[corner], id);
            const double excursion = excursion_between(good[i], faulty, is_ac(drawn, i));
            if (isnan(excursion))
                return NAN;
            largest = fmax(largest, excursion);
        }
        least = fmin(least, largest);
    }
    return least;
}

static void a_campaign_agrees_with_injection(void)
{
    int counts[STATUSES] = {0};
    for (guint32 seed = 1; seed <= seed_count(QUICK_SEEDS); seed++) {
        g_auto(Case) drawn = draw_case(seed);
        drawn.has_variation = false;
        g_autofree char *deck = campaign_deck(&drawn, "");
        g_autoptr(Trial) trial = try_campaign(deck, 1);
        const Outcome *outcome = trial->outcome;
        g_autoptr(Trial) first = injected(&drawn, 0, "", NULL);
        g_autoptr(Trial) second = injected(&drawn, 1, "", NULL);
        if (!EXPECT(outcome != NULL))
            g_printerr("seed %u: %s%s\n", seed, trial->messages, deck);
        for (int i = 0; outcome && i < outcome->fault_count; i++) {
            const FaultOutcome *fault = &outcome->faults[i];
            const double expected =
                excursion_by_injection(&drawn, outcome, (Trial *[]){first, second}, fault->id);
            const double found = fault_excursion(fault, all_checks(outcome));
            const bool agrees =
                isnan(expected)
                    ? fault->status != STATUS_DETECTED || found > 1
                    : (found == expected || fabs(found - expected) <= 1e-6 * (1 + expected)) &&
                          fault->status == (expected > 1 ? STATUS_DETECTED : STATUS_UNDETECTED);
            counts[isnan(expected) ? STATUS_UNKNOWN : fault->status]++;
            if (!EXPECT(agrees))
                g_printerr("seed %u: %s has %.9g, not %.9g\n%s\n", seed, fault->id, found, expected,
                           deck);
        }
    }
    EXPECT(counts[STATUS_DETECTED] > 0 && counts[STATUS_UNDETECTED] > 0);
    EXPECT(counts[STATUS_UNKNOWN] * 20 < counts[STATUS_DETECTED]);
}

/* Summaries that can end a run early, some of which lose their value in a faulty circuit. */
static const char *const FURTHER_CHECKS[] = {
    ".check {max(sqrt(1.5*absmax(v(o0))+v(o1)+3))} reltol=1%\n",
    ".check {max(sqrt(v(s1)+0.9))} abstol=20m\n.check {min(log(4-v(out)))} abstol=0.1\n",
    ".check {pp(v(out))-min(v(o1))} reltol=4%\n.check {sqrt(4+v(o1))} abstol=20m hits=3 run=2\n",
    ".check {avg(v(out))} abstol=10m\n.check {absmax(v(s1))} max=2\n",
    ".check {rms(v(out)-mean(v(out)))} reltol=3%\n"};

/* A faulty circuit that swings this far shorts a source, and its simulation fails there. */
static const char CROWBAR[] =
    "Vx level 0 1.1\nAx trip o1 level comparator\nSx level 0 trip ron=0\n";

static bool have_one_verdict(const FaultOutcome *a, const FaultOutcome *b)
{
    return a->status == b->status && a->detection.share == b->detection.share;
}

static void dropping_and_threads_change_no_verdict(void)
{
    guint32 judged = 0;
    for (guint32 seed = 1; seed <= seed_count(QUICK_SEEDS); seed++) {
        g_auto(Case) drawn = draw_case(seed + 1000000);
        g_autofree char *tests =
            campaign_deck(&drawn, FURTHER_CHECKS[seed % G_N_ELEMENTS(FURTHER_CHECKS)]);
        g_autofree char *deck = g_strconcat(tests, is_ac(&drawn, 1) ? "" : CROWBAR, NULL);
        RunOptions options = {.jobs = 1, .skips_corners = seed % 3 == 0};
        g_autoptr(Trial) full = try_campaign_with(try_reading(deck), options);
        if (!full->outcome) /* even the fault-free circuit has no result */
            continue;
        judged++;
        options.jobs = 2;
        g_autoptr(Trial) shared = try_campaign_with(try_reading(deck), options);
        options.drops = true;
        g_autoptr(Trial) dropped = try_campaign_with(try_reading(deck), options);
        const size_t size = (size_t)full->outcome->check_count * sizeof(Reading);
        for (int i = 0; i < full->outcome->fault_count; i++) {
            const FaultOutcome *fault = &full->outcome->faults[i];
            if (!EXPECT(have_one_verdict(fault, &dropped->outcome->faults[i])) ||
                !EXPECT(have_one_verdict(fault, &shared->outcome->faults[i])) ||
                !EXPECT(memcmp(fault->readings, shared->outcome->faults[i].readings, size) == 0))
                g_printerr("seed %u: %s\n%s\n", seed, fault->id, deck);
        }
    }
    EXPECT(judged > seed_count(QUICK_SEEDS) / 2);
}

const TestCase VERDICT_ROUTE_TESTS[] = {
    TEST(a_campaign_agrees_with_injection), TEST(dropping_and_threads_change_no_verdict), {0}};
