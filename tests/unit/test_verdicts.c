/* Verdicts where two features meet: corners, parameters in faults, percentages and dropping. */
#include "tests/unit/harness.h"

#include "report/export.h"

#include <math.h>
#include <string.h>

static Trial *campaign_with(const char *deck, RunOptions options)
{
    options.jobs = 1;
    Trial *trial = try_campaign_with(try_reading(deck), options);
    if (!trial->outcome)
        g_error("this deck failed:\n%s\n%s", deck, trial->messages);
    return trial;
}

/* The good part reads 0.99 V, 0.998 V at the corner `stiff`. With R1 ten times as large it reads
 * 0.909 V, which is far outside, but 0.980 V at that corner, which is inside. */
static const char CORNER_DECK[] =
    ".param r=1k\nV1 in 0 1\nR1 in out {r}\nR2 out 0 100k\n.corner stiff r=200\n"
    ".fault R1 scale=10 scale=1000\n.test t\n.op\n.check y=v(out) abstol=15m\n.endtest\n";

static void a_fault_must_be_caught_at_every_kept_corner(void)
{
    for (int drops = 0; drops < 2; drops++) {
        g_autoptr(Trial) trial = campaign_with(CORNER_DECK, (RunOptions){.drops = drops});
        const FaultOutcome *escape = fault_named(trial, "R1:scale=10");
        EXPECT(escape->status == STATUS_UNDETECTED);
        EXPECT_TEXT(escape->corner, "stiff");
        EXPECT_NEAR(escape->readings[0].value, 100.0 / 102, 1e-9);
        EXPECT(fault_named(trial, "R1:scale=1000")->status == STATUS_DETECTED);
        EXPECT_NEAR(fault_named(trial, "R1:scale=1000")->readings[0].value, 1.0 / 3, 1e-9);
        g_autofree char *text = written(&TABLE_FORMAT, trial);
        EXPECT(!strstr(text, "estimate"));
    }
}

static void skipped_corners_make_an_estimate(void)
{
    static const Format *const formats[] = {&TABLE_FORMAT, &CSV_FORMAT, &JSON_FORMAT, &SVG_FORMAT};
    g_autoptr(Trial) trial = campaign_with(CORNER_DECK, (RunOptions){.skips_corners = true});
    const FaultOutcome *fault = fault_named(trial, "R1:scale=10");
    EXPECT(fault->status == STATUS_DETECTED && fault_is_estimate(trial->outcome, fault));
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        g_autofree char *text = written(formats[i], trial);
        EXPECT_TEXT(text, "estimate");
    }
}

#define DIVIDER ".param rb=1k k=2\nV1 in 0 1\nR1 in out 1k\nR2 out 0 1k\n"
#define READ_OUT ".op\n.check y=v(out) abstol=10m\n.endtest\n"

static double divided(double lower)
{
    return lower / (lower + 1e3);
}

static void a_faults_value_follows_each_test(void)
{
    g_autoptr(Trial) trial =
        campaign(DIVIDER ".param twice={2*rb}\n.fault R2 short r={rb}\n.fault R2 open r=twice\n"
                         ".fault R2 scale={k}\n.fault bridge out 0 r=1k\n"
                         ".test plain\n" READ_OUT ".test set\n.set rb=3k k=5\n" READ_OUT
                         ".test swept\n.sweep rb 4k\n" READ_OUT);
    static const struct {
        const char *id;
        double ohms[3];
    } faults[] = {{"R2:short", {500, 750, 800}},
                  {"R2:open", {3e3, 7e3, 9e3}},
                  {"R2:scale=2", {2e3, 5e3, 2e3}},
                  {"bridge:0,out", {500, 500, 500}}};
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++)
        for (int k = 0; k < 3; k++)
            EXPECT_NEAR(fault_named(trial, faults[i].id)->readings[k].value,
                        divided(faults[i].ohms[k]), 1e-9);
}

static void a_faults_value_follows_corners_and_draws(void)
{
    g_autoptr(Trial) cornered =
        campaign(".param rb=1k u=1\nV1 in 0 {u}\nR1 in out 1k\nR2 out 0 1k\n"
                 ".corner weak rb=1g u=1.01\n.fault R2 short r={rb}\n.test t\n" READ_OUT);
    EXPECT(cornered->outcome->faults[0].status == STATUS_UNDETECTED);
    EXPECT_NEAR(cornered->outcome->faults[0].readings[0].value, 0.505, 1e-6);
    /* The short is on the limit at 24.5k, the middle of its spread. */
    g_autoptr(Trial) varied =
        campaign(".param rb=24.5k\nV1 in 0 1\nR1 in out 1k\nR2 out 0 1k\n.vary rb sigma=5%%\n"
                 ".montecarlo runs=400\n.fault R2 short r={rb}\n.test t\n" READ_OUT);
    EXPECT_NEAR(varied->outcome->faults[0].detection.share, 0.5, 0.1);
}

static void a_corner_that_moves_only_a_fault_is_kept(void)
{
    static const char *const faults[] = {".fault R2 short r={rb}",
                                         ".option rshort={rb}\n.fault R2 short"};
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_autoptr(Trial) trial = campaign(
            DIVIDER "%s\n.corner idle k=3\n.corner weak rb=1g\n.test t\n" READ_OUT, faults[i]);
        EXPECT(!trial->outcome->corners[0].is_kept && trial->outcome->corners[1].is_kept);
        EXPECT(trial->outcome->faults[0].status == STATUS_UNDETECTED);
    }
}

/* A mutant is two and a half tolerances past its limit. */
static void a_mutant_follows_its_limit(void)
{
    static const struct {
        const char *limit;
        double ohms;
    } cases[] = {{"{1.1*r}", 2700}, {"+10%", 2700}, {"{r+100}", 2350}, {"1.1k", 1350}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial = campaign(
            ".param r=1k\nV1 in 0 1\nR1 in out 1k\nR2 out 0 {r}\n.spec R2 max=%s\n.fault spec\n"
            ".test plain\n" READ_OUT ".test set\n.set r=2k\n" READ_OUT,
            cases[i].limit);
        EXPECT_NEAR(trial->outcome->faults[0].readings[0].value, divided(1350), 1e-9);
        EXPECT_NEAR(trial->outcome->faults[0].readings[1].value, divided(cases[i].ohms), 1e-9);
    }
}

static void a_value_that_cannot_follow_is_reported(void)
{
    g_autoptr(Trial) negative =
        campaign(DIVIDER ".fault R2 short r={rb}\n.test t\n.set rb=-1\n" READ_OUT);
    EXPECT(negative->outcome->faults[0].status == STATUS_UNKNOWN);
    EXPECT_TEXT(negative->outcome->faults[0].cause, "r must be more than zero");
    g_autoptr(Trial) swept = campaign(DIVIDER ".fault R2 short r={rb}\n.test t\n.dc rb 1k 2k 1k\n"
                                              ".check v(out) abstol=10m\n.endtest\n");
    EXPECT_TEXT(swept->outcome->faults[0].warning, "does not follow the .dc sweep of rb");
}

static void an_exported_fault_keeps_its_expression(void)
{
    static const char *const cases[][2] = {{"R2:short", ".inject R2 short r={rb}\n"},
                                           {"R2:scale=2", ".inject R2 scale={k}\n"}};
    g_autoptr(Trial) trial = try_reading(DIVIDER ".fault R2 short scale={k} r={rb}\n");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Fault fault = {0};
        EXPECT(find_fault(trial->deck, read_fault_id(cases[i][0], trial->deck, &trial->diagnostics),
                          &fault, &trial->diagnostics));
        g_autoptr(GString) text =
            export_native(&(Export){trial->deck, trial->deck->circuit, &fault}, NULL);
        EXPECT_TEXT(text->str, cases[i][1]);
    }
}

static void a_signed_percentage_is_a_deviation(void)
{
    g_autoptr(Trial) trial =
        campaign(DIVIDER ".fault R2 scale=+20%% scale=-30%% scale={+5%%} scale={-5%%} scale=40%% "
                         "scale={1+50%%}\n.spec R2 min=-10%% max=+2%%\n.test t\n" READ_OUT);
    static const double factors[] = {1.2, 0.7, 1.05, 0.95, 0.4, 1.5};
    for (size_t i = 0; i < G_N_ELEMENTS(factors); i++)
        EXPECT_NEAR(trial->outcome->faults[i].readings[0].value, divided(1e3 * factors[i]), 1e-9);
    EXPECT_TEXT(trial->messages, "this is scale=1.2");
    EXPECT_NEAR(g_array_index(trial->deck->specs, Spec, 0).min, 900, 1e-9);
    EXPECT_NEAR(g_array_index(trial->deck->specs, Spec, 0).max, 1020, 1e-9);
}

static void a_percentage_that_stays_a_number_is_pointed_out(void)
{
    static const char *const cases[][2] = {
        {".param d=+20%\n.fault R2 scale={d}", "this is the factor 0.2"},
        {".fault R2 scale=-100%", "above -100%"},
        {".fault R2 short r=+20%", "a resistance of 0.2, and no deviation"},
        {".corner hot rb=+20%", "no deviation from 1k"},
        {".test t\n.set rb=-5%\n" READ_OUT, "no deviation from 1k"},
        {".spec rb min=-10%", "for that, write 900"},
        {".test t\n.op\n.check v(out) min=-5% max=+5%\n.endtest", "a percentage of 1,"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *deck = g_strconcat(DIVIDER, cases[i][0], "\n", NULL);
        g_autoptr(Trial) trial = try_reading(deck);
        EXPECT_TEXT(trial->messages, cases[i][1]);
    }
    g_autoptr(Trial) meant = try_reading(
        DIVIDER ".param error=0 d=+20%\n.corner high error=+1% d=-5%\n.spec error min=-2% max=+2%\n"
                ".fault R2 scale={1+d}\n.test t\n.op\n.check e={v(out)/v(in)-0.5} min=-5% "
                "max=+5%\n.endtest\n");
    EXPECT(meant->diagnostics.count == 0);
}

/* The sine's amplitude goes from 0.5 V to 0.75 V, so the root has no value in its trough. */
static void a_failure_stands_when_the_value_is_lost(void)
{
    static const struct {
        const char *sine, *step, *check;
        Status status;
    } cases[] = {{"1", "1u", "{max(sqrt(v(out)+0.6))} reltol=2%", STATUS_DETECTED},
                 {"1", "50u", "{max(sqrt(v(out)+0.6))} reltol=2%", STATUS_DETECTED},
                 {"1", "50u", "{2*max(sqrt(v(out)+0.6))-1} max=1.2", STATUS_DETECTED},
                 {"1", "50u", "{sqrt(v(out)+0.6)} abstol=0.1 run=2", STATUS_DETECTED},
                 {"-1", "1u", "{max(sqrt(v(out)+0.6))} reltol=2%", STATUS_UNKNOWN},
                 {"1", "1u", "{max(sqrt(v(out)+0.6))} reltol=20%", STATUS_UNKNOWN},
                 {"1", "1u", "{mean(sqrt(v(out)+0.6))} reltol=2%", STATUS_UNKNOWN}};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(cases); i++) {
        g_autofree char *deck = g_strdup_printf(
            "V1 in 0 sin(0 %s 1k)\nR1 in out 1k\nR2 out 0 1k\n.fault R2 scale=3\n.test t\n"
            ".tran stop=10m step=%s\n.check y=%s\n.endtest\n",
            cases[i / 2].sine, cases[i / 2].step, cases[i / 2].check);
        g_autoptr(Trial) trial = campaign_with(deck, (RunOptions){.drops = i % 2});
        const FaultOutcome *fault = &trial->outcome->faults[0];
        EXPECT(fault->status == cases[i / 2].status);
        if (i == 0) {
            EXPECT_NEAR(fault->readings[0].value, sqrt(1.35), 1e-9);
            EXPECT_TEXT(fault->warning, "has no value at the end");
        }
    }
}

/* At 0.75 s the faulty ramp reaches 1.5 V and shorts a source, which cannot be simulated. */
static void a_failure_stands_when_the_simulation_fails(void)
{
    static const struct {
        const char *check;
        Status status;
    } cases[] = {{"v(out) abstol=1m", STATUS_DETECTED},
                 {"{max(v(out)+2*(time<1u))} max=2.1", STATUS_UNKNOWN},
                 {"{max(v(out)/(time+1u))} reltol=5%", STATUS_DETECTED},
                 {"v(out) abstol=0.99", STATUS_UNKNOWN}};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(cases); i++) {
        g_autofree char *deck = g_strdup_printf(
            "I1 0 out pwl(0 0 1 1m)\nR1 out 0 1k\n.fault R1 scale=2\n"
            "Vr level 0 1.5\nA1 trip out level comparator\nS1 level 0 trip ron=0\n.test t\n"
            ".tran stop=1 step=50u\n.check y=%s\n.endtest\n",
            cases[i / 2].check);
        g_autoptr(Trial) trial = campaign_with(deck, (RunOptions){.drops = i % 2});
        EXPECT(trial->outcome->faults[0].status == cases[i / 2].status);
        EXPECT(i % 2 == 1 || trial->outcome->faults[0].cause != NULL);
    }
}

/* The fault leaves a negative conductance, so the transient grows past all numbers. */
static void an_unstable_fault_has_one_verdict(void)
{
    static const char *const tests[] = {
        ".tran stop=2m step=1u\n.check y={max(v(out))} max=3",
        ".tran stop=2m step=1u\n.check y={mean(v(out))-max(v(out))} abstol=1",
        ".ac lin 3 1k 3k\n.check vm(out) max=100"};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(tests); i++) {
        g_autofree char *deck = g_strdup_printf(
            "V1 in 0 pulse(0 1) ac 1\nR1 in out 1k\nC1 out 0 1n\nG1 0 out out 0 0.2m\n"
            ".fault G1 scale=20\n.test early\n.tran stop=10n step=5n\n.check v(out) abstol=1\n"
            ".endtest\n.test late\n%s\n.endtest\n",
            tests[i / 2]);
        g_autoptr(Trial) trial = campaign_with(deck, (RunOptions){.drops = i % 2});
        EXPECT(trial->outcome->faults[0].status == STATUS_DETECTED);
    }
}

const TestCase VERDICT_TESTS[] = {TEST(an_unstable_fault_has_one_verdict),
                                  TEST(a_fault_must_be_caught_at_every_kept_corner),
                                  TEST(skipped_corners_make_an_estimate),
                                  TEST(a_faults_value_follows_each_test),
                                  TEST(a_faults_value_follows_corners_and_draws),
                                  TEST(a_corner_that_moves_only_a_fault_is_kept),
                                  TEST(a_mutant_follows_its_limit),
                                  TEST(a_value_that_cannot_follow_is_reported),
                                  TEST(an_exported_fault_keeps_its_expression),
                                  TEST(a_signed_percentage_is_a_deviation),
                                  TEST(a_percentage_that_stays_a_number_is_pointed_out),
                                  TEST(a_failure_stands_when_the_value_is_lost),
                                  TEST(a_failure_stands_when_the_simulation_fails),
                                  {0}};
