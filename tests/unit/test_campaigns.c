/* Fault lists, fault models and verdicts. */
#include "faults/coverage.h"
#include "tests/unit/harness.h"

#include <string.h>

/* out is 1/2 while p1 is high. */
#define DIVIDER CLOCKS "V1 in 0 dc 1 ac 1\nS1 in out p1 ron=1k roff=9k\nR1 out 0 1k\n"
#define LEVELS                                                                              \
    ".test on\n.tran stop=1u sample=p1\n.check v={max(v(out))} min=0.4 max=0.6\n.endtest\n" \
    ".test off\n.tran stop=1u sample=p2\n.check v={max(v(out))} abstol=0.05\n.endtest\n"

static char *listed_ids(const Trial *trial)
{
    GString *ids = g_string_new(NULL);
    for (int i = 0; i < trial->outcome->fault_count; i++)
        g_string_append_printf(ids, "%s ", trial->outcome->faults[i].id);
    return g_string_free(ids, FALSE);
}

static void each_kind_changes_the_circuit_as_stated(void)
{
    g_autoptr(Trial) trial = campaign(
        DIVIDER LEVELS ".option ropen=3k\n.fault switch stuck_on stuck_open short\n"
                       ".fault R1 open scale=3\n.fault S1 scale=2\n.fault bridge OUT gnd r=250");
    static const struct {
        const char *id;
        double on, off;
    } expected[] = {
        {"S1:stuck_on", 0.5, 0.5},
        {"S1:stuck_open", 0.1, 0.1},
        {"S1:short", 2.0 / 3, 1 / 1.9},
        {"S1:scale=2", 1.0 / 3, 0.1},
        {"R1:open", 0.8, 4.0 / 13},
        {"R1:scale=3", 0.75, 0.25},
        {"bridge:0,out", 1.0 / 6, 0.2 / 9.2},
    };
    EXPECT(trial->outcome->fault_count == G_N_ELEMENTS(expected));
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        const FaultOutcome *fault = fault_named(trial, expected[i].id);
        EXPECT_NEAR(fault->readings[0].value, expected[i].on, 1e-12);
        EXPECT_NEAR(fault->readings[1].value, expected[i].off, 1e-12);
        EXPECT_NEAR(fault->readings[0].excursion, fabs(expected[i].on - 0.5) / 0.1, 1e-9);
        EXPECT_NEAR(fault->readings[1].excursion, fabs(expected[i].off - 0.1) / 0.05, 1e-9);
    }
    EXPECT_TEXT(trial->messages, "no rshort is set: a short is 1 kOhm");
}

static void patterns_weights_and_exclusions_shape_the_list(void)
{
    g_autoptr(Trial) trial = campaign(
        DIVIDER LEVELS
        ".subckt load a\nC1 a m 1f\nC2 m 0 1f\nRa a 0 1g\n.ends\nX1 out load\nX2 out load\n"
        ".fault x?.c* scale=1.5\n.fault R1 short\n.fault X2.C1 scale=1.50 weight=3\n"
        ".fault bridge X*.m X*.m\n.exclude X1.C2 *2.C2:scale=1.5 reason=\"a; b\"");
    g_autofree char *ids = listed_ids(trial);
    EXPECT(strcmp(ids, "R1:short X1.C1:scale=1.5 X2.C1:scale=1.5 bridge:X1.m,X2.m ") == 0);
    EXPECT(trial->outcome->excluded_count == 2);
    EXPECT_TEXT(trial->outcome->excluded[1].reason, "a; b");
    const Coverage total = coverage_total(trial->outcome);
    EXPECT(coverage_share(&total) == 0.25);
    EXPECT_NEAR(coverage_weighted_share(&total), 1.0 / 6, 1e-15);
}

static void tests_set_and_sweep_parameters(void)
{
    g_autoptr(Trial) trial =
        campaign(".param a=1 b=1 c=1 volts={a*b*c}\nV1 in 0 dc {volts}\nR1 in out 1k\nR2 out 0 "
                 "1k\n.fault R2 scale=3\n"
                 ".test t\n.set c=10\n.sweep a 1 2k\n.sweep b 3 {2*2}\n.tran stop=1 step=1\n"
                 ".check v={max(v(out))} max={0.5*volts+10}\n.endtest");
    static const char *const names[] = {"t[a=1,b=3].v", "t[a=1,b={2*2}].v", "t[a=2k,b=3].v",
                                        "t[a=2k,b={2*2}].v"};
    static const double volts[] = {30, 40, 6e4, 8e4};
    EXPECT(trial->outcome->check_count == 4);
    for (int i = 0; i < 4; i++) {
        EXPECT(strcmp(trial->outcome->checks[i].name, names[i]) == 0);
        EXPECT_NEAR(trial->outcome->faults[0].readings[i].value, 0.75 * volts[i], 1e-11 * volts[i]);
        EXPECT_NEAR(trial->outcome->faults[0].readings[i].excursion, volts[i] / 40,
                    1e-11 * volts[i]);
    }
}

static void a_bare_deck_gets_its_defaults_and_is_told(void)
{
    const char *deck =
        "V1 in 0 dc 2 ac 1\nS1 in out p1\nS2 out 0 p2\n.tran stop=5u sample=p1\n.print v(out)\n"
        ".ac lin 2 1k 2k sample=p1\n.print vm(out)\n";
    g_autoptr(Trial) trial = campaign(CLOCKS "%sC1 out 0 1p", deck);
    g_autofree char *ids = listed_ids(trial);
    EXPECT(strcmp(ids, "S1:stuck_on S1:stuck_open S1:short S2:stuck_on S2:stuck_open S2:short "
                       "C1:short C1:open C1:scale=2 C1:scale=0.5 ") == 0);
    EXPECT(strcmp(trial->outcome->checks[0].name, "tran.v(out)") == 0);
    EXPECT(strcmp(trial->outcome->checks[1].name, "ac.vm(out)") == 0);
    EXPECT_NEAR(trial->outcome->checks[0].gauge.limits.abstol, 0.1, 1e-5);
    EXPECT_NEAR(fault_named(trial, "C1:short")->readings[0].value, 1, 1e-4);
    EXPECT(fault_named(trial, "C1:scale=2")->status == STATUS_UNDETECTED);
    EXPECT_TEXT(trial->messages, "no .fault is given");
    EXPECT_TEXT(trial->messages, "no .test is given");
    EXPECT_TEXT(trial->messages, "2 ideal switches are given ron = 4 kOhm and roff = 100 MOhm");
    EXPECT(!strstr(trial->messages, "over 1%"));
    g_autoptr(Trial) slow = campaign(CLOCKS "%sC1 out 0 100p", deck);
    EXPECT_TEXT(slow->messages, "2 ideal switches are given ron = 100 Ohm and roff = 100 MOhm");
}

/* Rounding must not count as a detection where the fault-free output is zero by symmetry. */
static void a_band_around_zero_ignores_rounding(void)
{
    g_autoptr(Trial) trial =
        campaign("V1 a 0 sin(0 1 1k)\nV2 b 0 sin(0 -1 1k)\nR1 a m 3k\nR2 m b 3k\nC1 m 0 1n\n"
                 ".tran stop=1m step=10u\n.print v(m)\n.fault C1 scale=2\n.fault R1 scale=2");
    EXPECT(fault_named(trial, "C1:scale=2")->status == STATUS_UNDETECTED);
    EXPECT(fault_named(trial, "R1:scale=2")->status == STATUS_DETECTED);
    EXPECT_TEXT(trial->messages, "v(m) is zero without a fault");
}

/* Each period multiplies the state by the gain: 0.5, or 1.5 with the fault. */
#define LOOP                                                                                 \
    CLOCKS "V1 in 0 dc 1 ac 1\nE1 a in c 0 0.5\nS1 a b p1 ron=1k\nC1 b 0 1p\nE2 d 0 b 0 1\n" \
           "S2 d c p2 ron=1k\nC2 c 0 1p\n.fault E1 scale=3 scale=1.9\n"

static void an_unstable_fault_fails_every_ac_test(void)
{
    g_autoptr(Trial) trial = campaign(
        LOOP ".test f\n.ac lin 1 1k 1k\n.check vm(in) max=2\n.endtest\n"
             ".test short\n.tran stop=3u sample=p2\n.check v={max(v(c))} max=100\n.endtest\n"
             ".test long\n.tran stop=10m sample=p2\n.check v={max(v(c)-v(d))} max=100\n"
             ".check apart={max(v(in))} max=2\n.endtest");
    const FaultOutcome *grows = fault_named(trial, "E1:scale=3");
    EXPECT(grows->is_unstable && grows->status == STATUS_DETECTED);
    EXPECT(grows->readings[0].excursion > 1 && isnan(grows->readings[0].value));
    EXPECT_NEAR(grows->readings[1].value, 1 + 1.5 + 2.25, 1e-9);
    EXPECT(grows->readings[2].excursion > 1);
    EXPECT_NEAR(grows->readings[3].value, 1, 1e-9); /* the overflow does not reach the input */
    const FaultOutcome *settles = fault_named(trial, "E1:scale=1.9");
    EXPECT(!settles->is_unstable && settles->status == STATUS_UNDETECTED);
}

/* Positive feedback through a resistor grows a million times faster than the clock. */
static void fast_instability_is_not_mistaken_for_stiffness(void)
{
    g_autoptr(Trial) trial = campaign(
        CLOCKS "V1 in 0 ac 1\nS1 in a p1 ron=1k\nC1 a 0 1p\nE1 b 0 a 0 0.5\nR1 b a 1k\n"
               ".fault E1 scale=20k\n.test f\n.ac lin 1 1k 1k\n.check vm(in) max=2\n.endtest");
    EXPECT(trial->outcome->faults[0].is_unstable);
}

static void an_unsolvable_fault_is_unknown_and_stops_nothing(void)
{
    g_autoptr(Trial) trial =
        campaign(CLOCKS "V1 in 0 dc 1\nS1 in out p1 ron=0\nS2 out 0 p2 ron=0\nC1 out 0 1p\n"
                        ".fault switch stuck_on stuck_open\n.test t\n.tran stop=2u sample=p1\n"
                        ".check v(out) min=0.5\n.endtest");
    const FaultOutcome *shorted = fault_named(trial, "S1:stuck_on");
    EXPECT(shorted->status == STATUS_UNKNOWN);
    EXPECT_TEXT(shorted->cause, "ideal switches S1 and S2 short V1");
    EXPECT(fault_named(trial, "S1:stuck_open")->status == STATUS_DETECTED);
    const Coverage total = coverage_total(trial->outcome);
    EXPECT(total.by_status[STATUS_UNKNOWN] == 2 && coverage_share(&total) == 0.25);
    EXPECT(isnan(factor_catching_all(trial->outcome, all_checks(trial->outcome))));
}

/* Three million points are more than are stored, so the fault-free run is repeated beside each. */
static void long_bands_need_no_stored_waveform(void)
{
    g_autoptr(Trial) trial =
        campaign("V1 in 0 pwl(0 0 2 1 3 0)\nR1 in out 1k\nR2 out 0 1k\n.fault R2 scale=3\n"
                 ".test t\n.tran stop=3 step=1u\n.check v(out) abstol=0.1\n.endtest");
    const Reading *reading = &trial->outcome->faults[0].readings[0];
    EXPECT_NEAR(reading->excursion, 2.5, 1e-8);
    EXPECT_NEAR(reading->at, 2, 1e-9);
}

const TestCase CAMPAIGN_TESTS[] = {
    TEST(each_kind_changes_the_circuit_as_stated),
    TEST(patterns_weights_and_exclusions_shape_the_list),
    TEST(tests_set_and_sweep_parameters),
    TEST(a_bare_deck_gets_its_defaults_and_is_told),
    TEST(a_band_around_zero_ignores_rounding),
    TEST(an_unstable_fault_fails_every_ac_test),
    TEST(fast_instability_is_not_mistaken_for_stiffness),
    TEST(an_unsolvable_fault_is_unknown_and_stops_nothing),
    TEST(long_bands_need_no_stored_waveform),
    {0},
};
