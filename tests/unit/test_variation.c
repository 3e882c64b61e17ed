/* Monte Carlo runs, corners and dropping, against probability theory and the full run. */
#include "tests/unit/harness.h"

#include <string.h>

#define DIVIDER "V1 in 0 1\nR1 in out 1k\nR2 out 0 3k\n"
#define ONE_VOLT "I1 0 out 1m\nR1 out 0 1k\n"

static double normal_below(double x)
{
    return erfc(-x / G_SQRT2) / 2;
}

static double sigma_of(const char *deck)
{
    g_autoptr(Trial) trial = campaign("%s\n.montecarlo runs=8000\n.fault R1 scale=2\n.test t\n.op\n"
                                      ".check v={v(out)} sigma=1\n.endtest\n",
                                      deck);
    const Gauge *gauge = &trial->outcome->checks[0].gauge;
    return (gauge->high_edge - gauge->low_edge) / 2;
}

/* 8,000 runs give sigma to 0.8%. Each resistor moves the divider by 3/16 of its own change. */
static void sigma_follows_first_order_theory(void)
{
    EXPECT_NEAR(sigma_of(DIVIDER ".vary resistor sigma=1%") / (0.01 * 3 / 16 * G_SQRT2), 1, 0.025);
    EXPECT_NEAR(sigma_of(DIVIDER ".vary R2 sigma=30 absolute uniform") / (0.01 * 3 / 16), 1, 0.025);
    EXPECT_NEAR(sigma_of(".param v=2 w={2*v}\nV1 out 0 {w}\nR1 out 0 1\n.vary v sigma=1%") / 0.04,
                1, 0.025);
    EXPECT_NEAR(sigma_of("R1 out 0 1\nA1 out 0 out opamp\n.vary opamp.vos sigma=2m absolute") /
                    2e-3,
                1, 0.025);
}

static void global_spread_leaves_ratios_exact(void)
{
    g_autoptr(Trial) trial =
        campaign(DIVIDER ".vary R* sigma=10%% global\n.fault R1 scale=1.0001\n"
                         ".test t\n.op\n.check v={v(out)} sigma=6\n.endtest\n");
    EXPECT_TEXT(trial->messages, "comes to zero");
    EXPECT(trial->outcome->yield_loss.share == 0);
    EXPECT(trial->outcome->faults[0].status == STATUS_DETECTED);
}

static void probabilities_are_those_of_the_normal_law(void)
{
    static const char *const deck = ONE_VOLT ".vary R1 sigma=1%\n.montecarlo runs=4000 seed=3\n"
                                             ".fault R1 scale=1.02 scale=1.03 scale=1.1\n.test "
                                             "t\n.op\n.check v={v(out)} max=1.02\n.endtest\n";
    g_autoptr(Trial) trial = try_campaign(deck, 1);
    g_autoptr(Trial) shared = try_campaign(deck, 3);
    static const double scales[] = {1.02, 1.03, 1.1};
    for (int i = 0; i < 3; i++) {
        const FaultOutcome *fault = &trial->outcome->faults[i];
        EXPECT_NEAR(fault->detection.share, normal_below((1 - 1.02 / scales[i]) / 0.01), 0.025);
        EXPECT(fault->status == (i == 2 ? STATUS_DETECTED : STATUS_UNDETECTED));
        EXPECT(fault->readings[0].value == shared->outcome->faults[i].readings[0].value);
    }
    EXPECT_NEAR(trial->outcome->yield_loss.share, normal_below(-2), 0.007);
}

static void interval_is_wilsons(void)
{
    EXPECT_NEAR(proportion_of(81, 263).low, 0.2553, 1e-4);
    EXPECT_NEAR(proportion_of(81, 263).high, 0.3662, 1e-4);
    EXPECT_NEAR(proportion_of(0, 20).high, 0.1611, 1e-4);
}

static void only_worst_corners_run(void)
{
    g_autoptr(Trial) trial = campaign(
        ".param i=1m\nI1 0 out {i}\nR1 out 0 1k\n.corner low i=0.95m\n.corner mild i=0.98m\n"
        ".corner high i=1.04m\n.fault R1 scale=1.12 scale=1.18 scale=2\n.test t\n.op\n"
        ".check v={v(out)} min=0.9 max=1.1\n.endtest\n");
    const Outcome *outcome = trial->outcome;
    EXPECT(outcome->corners[0].is_kept && !outcome->corners[1].is_kept &&
           outcome->corners[2].is_kept);
    EXPECT(outcome->faults[0].status == STATUS_UNDETECTED);
    EXPECT_TEXT(outcome->faults[0].corner, "low");
    EXPECT_NEAR(outcome->faults[0].readings[0].value, 1.12 * 0.95, 1e-12);
    EXPECT(outcome->faults[1].status == STATUS_DETECTED && outcome->faults[1].corners_run == 2);
    EXPECT(outcome->faults[2].status == STATUS_DETECTED && outcome->faults[2].corners_run == 2);
}

static Outcome *dropped(const Trial *trial)
{
    g_auto(Diagnostics) diagnostics = {0};
    g_autoptr(Campaign) planned = campaign_new(trial->deck, &diagnostics);
    return run_campaign(planned, (RunOptions){.jobs = 2, .drops = true}, &diagnostics);
}

static void dropping_keeps_every_verdict(void)
{
    g_autofree char *deck = source_file("tests/decks/biquad.sc");
    static const char *const checks[] = {"{v(outp)} abstol=0.1 hits=9 run=4",
                                         "{pp(v(outp))} reltol=5%",
                                         "{max(absmax(v(jp)), -2*min(v(xp)))/2} max=20m",
                                         "{max(v(outp))-rms(v(outn))} reltol=9%",
                                         "{min(v(jp))} min=-20m",
                                         "{rms(v(outp)-mean(v(outp)))} reltol=3%"};
    *strstr(deck, ".test") = '\0';
    for (size_t i = 0; i < G_N_ELEMENTS(checks); i++) {
        g_autoptr(Trial) full = campaign(
            "%s.test a\n.tran stop=300u sample=p2\n.check %s\n.endtest\n"
            ".test b\n.ac log 70 1k 1meg sample=p2\n.check {vdb(outp)} abstol=3 run=3\n.endtest\n",
            deck, checks[i]);
        g_autoptr(Outcome) quick = dropped(full);
        for (int k = 0; k < quick->fault_count; k++)
            EXPECT(quick->faults[k].status == full->outcome->faults[k].status);
    }
}

/* The faulty ramp is 2t against t, in volts and milliseconds, read each microsecond. */
static void dropping_ends_at_the_detecting_point(void)
{
    static const struct {
        const char *check;
        double time, deviation;
    } cases[] = {{"{v(out)} abstol=0.7005", 701, 0.701},
                 {"{v(out)} abstol=0.7005 hits=5", 705, 0.705},
                 {"{absmax(v(out))} max=2.0005", 1001, 0.0015}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) full =
            campaign("I1 0 out pwl(0 0 2m 2m)\nR1 out 0 1k\n.fault R1 scale=2\n"
                     ".test a\n.tran stop=2m step=1u\n.check %s\n.endtest\n.test b\n.use "
                     "tran\n.check v(out) abstol=1\n.endtest\n",
                     cases[i].check);
        g_autoptr(Outcome) quick = dropped(full);
        const FaultOutcome *fault = &quick->faults[0];
        EXPECT_NEAR(fault->readings[0].at, cases[i].time * 1e-6, 1e-12);
        EXPECT_NEAR(fault->readings[0].value, cases[i].time * 2e-3, 1e-9);
        EXPECT_NEAR(fault->readings[0].deviation, cases[i].deviation, 1e-9);
        EXPECT(fault->points == cases[i].time + 1 && fault->points_in_full == 4002);
        EXPECT(isnan(fault->readings[1].excursion));
    }
}

static void mistakes_are_located(void)
{
    static const char *const cases[][2] = {
        {".spec R1 max=900", "3:14: max must be above"},
        {".spec R1 min=2k", "3:14: min must be below"},
        {".spec R9 max=2k", "3:7: unknown"},
        {".spec I1 max=2", "no one value"},
        {".vary R1", "needs its spread"},
        {".montecarlo runs=9", "3:1: nothing is varied"},
        {".corner a x=1", "3:11: unknown parameter"},
        {".test t\n.op\n.check v(out) sigma=6\n.endtest", "5:8: sigma= takes"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strconcat(ONE_VOLT, cases[i][0], NULL);
        g_autoptr(Trial) trial = try_reading(text);
        EXPECT(!trial->is_good);
        EXPECT_TEXT(trial->messages, cases[i][1]);
    }
}

const TestCase VARIATION_TESTS[] = {TEST(sigma_follows_first_order_theory),
                                    TEST(global_spread_leaves_ratios_exact),
                                    TEST(probabilities_are_those_of_the_normal_law),
                                    TEST(interval_is_wilsons),
                                    TEST(only_worst_corners_run),
                                    TEST(dropping_keeps_every_verdict),
                                    TEST(dropping_ends_at_the_detecting_point),
                                    TEST(mistakes_are_located),
                                    {0}};
