/* Default resistances, overlapping clocks, and verdicts that rest on something unreal. */
#include "tests/unit/harness.h"

#include <string.h>

#define EXPECT_NO_TEXT(text, part) EXPECT(!strstr(text, part))

static int warning_count(const Trial *trial)
{
    int count = 0;
    for (int i = 0; i < trial->diagnostics.count; i++)
        count += trial->diagnostics.items[i].severity == SEVERITY_WARNING;
    return count;
}

static double nominal_value(const Trial *trial, int check)
{
    return trial->outcome->checks[check].nominal.value;
}

static void expect_switch_faults_detected(const Trial *trial)
{
    static const char *const ids[] = {"S1:stuck_on", "S1:stuck_open", "S1:short",
                                      "S2:stuck_on", "S2:stuck_open", "S2:short"};
    for (size_t i = 0; i < G_N_ELEMENTS(ids); i++)
        EXPECT(fault_named(trial, ids[i])->status == STATUS_DETECTED);
}

/* H(z) = 0.1 / (1 - 0.9 / z), at a twentieth of the clock rate. */
static char *lowpass(double rate, double unit, const char *reading, const char *limits)
{
    return g_strdup_printf(
        ".param f=%g\n.clock p1 freq={f} high=(0 0.48)\n"
        ".clock p2 freq={f} high=(0.5 0.98)\n.clock edge freq={f} high=(0.2 0.5)\n"
        "Vin in 0 ac 1\nS1 in a p1\nS2 a out p2\nCs a 0 %g\nCh out 0 %g\n"
        ".test t\n.ac lin 1 {f/20} {f/20} %s\n.check h={vm(out)} %s\n.endtest\n",
        rate, unit, 9 * unit, reading, limits);
}

static double lowpass_gain(void)
{
    return 0.1 / cabs(1 - 0.9 * cexp(-I * G_PI / 10));
}

static void defaults_suit_any_clock_and_capacitor(void)
{
    for (int decade = 1; decade <= 9; decade += 2) {
        for (int size = -14; size <= -8; size += 3) {
            g_autofree char *deck =
                lowpass(pow(10, decade), pow(10, size), "sample=p2", "reltol=3%");
            g_autoptr(Trial) trial = campaign("%s", deck);
            EXPECT_NEAR(nominal_value(trial, 0), lowpass_gain(), 0.01 * lowpass_gain());
            EXPECT(warning_count(trial) == 0);
            expect_switch_faults_detected(trial);
            EXPECT(fault_named(trial, "Ch:open")->status == STATUS_DETECTED);
            EXPECT(fault_named(trial, "Ch:short")->status == STATUS_DETECTED);
        }
    }
}

static void the_standard_values_stay_where_they_do_no_harm(void)
{
    g_autofree char *deck = lowpass(4e6, 2e-12, "sample=p2", "reltol=3%");
    g_autoptr(Trial) trial = campaign("%s", deck);
    EXPECT_TEXT(trial->messages, "are given ron = 4 kOhm and roff = 100 MOhm\n");
    g_autofree char *slow = lowpass(1e3, 1e-12, "sample=p2", "reltol=3%");
    g_autoptr(Trial) other = campaign("%s", slow);
    EXPECT_TEXT(other->messages, "ron = 4 kOhm and roff = 10 TOhm, to suit the clocks");
    EXPECT_TEXT(other->messages, "an open is 10 TOhm");
}

static void defaults_never_fail_the_good_circuit(void)
{
    g_autofree char *limits =
        g_strdup_printf("min=%.9g max=%.9g", lowpass_gain() - 1e-6, lowpass_gain() + 1e-6);
    g_autofree char *deck = lowpass(4e6, 2e-12, "sample=p2", limits);
    g_autoptr(Trial) trial = campaign("%s", deck);
    EXPECT(trial->outcome->nominal_passes);
    EXPECT_TEXT(trial->messages, "would not work with the usual values");
}

static void a_sample_just_after_an_edge_waits_for_the_charge(void)
{
    g_autofree char *deck = lowpass(1e6, 1e-12, "sample=edge read=after", "reltol=3%");
    g_autoptr(Trial) trial =
        campaign("%s.test u\n.set f=1meg\n.tran stop=0.6u sample=edge read=after\n"
                 ".source Vin 1\n.check v(out) abstol=1m\n.endtest",
                 deck);
    EXPECT_NEAR(nominal_value(trial, 0), lowpass_gain(), 1e-3);
    EXPECT_NEAR(nominal_value(trial, 1), 0.1, 1e-3);
    EXPECT_TEXT(trial->messages, "samples just after an edge are read 30 ps after it");
    expect_switch_faults_detected(trial);
}

/* A corner makes the circuit again, which must then get the same resistances. */
static void corners_keep_the_chosen_defaults(void)
{
    g_autofree char *limits =
        g_strdup_printf("min=%g max=%g", 0.99 * lowpass_gain(), 1.01 * lowpass_gain());
    g_autofree char *deck = lowpass(1e3, 1e-12, "sample=p2", limits);
    g_autoptr(Trial) trial = campaign("%s.corner slow f=900\n.corner fast f=1100", deck);
    EXPECT(trial->outcome->nominal_passes && warning_count(trial) == 0);
    expect_switch_faults_detected(trial);
}

/* An open ideal switch passes no current at all, which no roff comes within 1% of. */
static void good_switches_stay_ideal_if_nothing_else_will_do(void)
{
    g_autoptr(Trial) trial = campaign(
        CLOCKS "V1 in 0 1\nS1 in a p1\nS2 a 0 p2\nC1 a 0 1p\n.fault S1 stuck_on short\n"
               ".test t\n.tran stop=3u sample=p2\n.check leak={max(abs(i(S1)))} max=0\n.endtest");
    EXPECT_TEXT(trial->messages, "the good switches stay ideal");
    EXPECT(nominal_value(trial, 0) == 0);
    EXPECT_NEAR(fault_named(trial, "S1:stuck_on")->readings[0].value, 1 / 8e3, 1e-9);
}

static void a_default_open_that_conducts_is_told(void)
{
    g_autofree char *deck = lowpass(100, 1e-12, "sample=p2", "reltol=3%");
    g_autoptr(Trial) trial = campaign("%s.option ron=1k roff=1e15", deck);
    EXPECT_TEXT(trial->messages, "Cs charges through an open of 100 MOhm within a clock period");
}

static void a_campaign_tells_of_overlapping_clocks(void)
{
    static const char *const controls[] = {"p2", "q"};
    for (size_t i = 0; i < G_N_ELEMENTS(controls); i++) {
        g_autoptr(Trial) trial =
            campaign(".clock p1 freq=1meg high=(0 0.55)\n.clock p2 freq=1meg high=(0.5 0.95)\n"
                     "V1 in 0 1\nS1 in a p1\nS2 a 0 %s\nC1 a 0 1p\nAq q a 0 comparator clock=p1\n"
                     ".test t\n.tran stop=3u sample=p1\n.check v(a) abstol=0.1\n.endtest",
                     controls[i]);
        EXPECT_TEXT(trial->messages, "only the default resistances give the fault-free circuit a");
        EXPECT_TEXT(trial->messages, "ideal switches S1 and S2 short V1");
    }
}

#define PUMP "V1 x 0 1\nC1 m 0 1p\nC2 o 0 1n\n.tran stop=1u sample=b\n.print v(o)\n"
#define PUMP_SWITCHES "S1 x m a\nS2 m o b\n"

/* Three packets of 1 pC are shared with 1 nF. */
static void a_sliver_of_overlap_is_harmless_or_told(void)
{
    static const struct {
        const char *clocks, *rest;
        bool warns;
    } cases[] = {
        {"period=333.333333n high=(0 0.5)", "", true},
        {"period=333.333334n high=(0 0.5)", "", true},
        {"period=333.3n high=(0 0.5)", ".option ron=1k", true},
        {"freq=3meg high=(0 0.5001)", "", true},
        {"period=333.333333n high=(0 0.5)", ".option ron=1m", true},
        {"period=333.333333n high=(0 0.5)", ".option ron=1k", false},
        {"period=333.333333n high=(0.01 0.49)", "", false},
        {"freq=3meg high=(0 0.4999)", "", false},
        {"period={1/3meg} high=(0 0.5)", "", false},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial =
            simulate(".clock a %s\n.clock b freq=3meg high=(0.5 1)\n" PUMP PUMP_SWITCHES "%s",
                     cases[i].clocks, cases[i].rest);
        if (cases[i].warns)
            EXPECT_TEXT(trial->messages, "nearly meet");
        else
            EXPECT_NEAR(value_at(trial, 0, 2), 1 - pow(1 / 1.001, 3), 1e-6);
        EXPECT(warning_count(trial) == cases[i].warns);
    }
}

static void slivers_are_found_between_pulses_and_at_samples(void)
{
    g_autoptr(Trial) pulses =
        simulate("Va a 0 pulse(0 1 0 1n 1n 165.667n 333.333n)\n"
                 "Vb b 0 pulse(0 1 166.666n 1n 1n 165.667n 333.333n)\n" PUMP PUMP_SWITCHES);
    EXPECT_TEXT(pulses->messages, "nearly meet");
    g_autoptr(Trial) sample =
        simulate(".clock a freq=1meg high=({2/3} 0.9)\n.clock b freq=1meg high=(0.1 0.6667)\n"
                 "S1 x o a\n" PUMP);
    EXPECT_TEXT(sample->messages, "S1 closes up to 33.33 ps before the sample is read");
    g_autoptr(Trial) held = simulate(
        ".clock a freq=1meg high=({2/3} 0.9)\n.clock b freq=1meg high=(0.1 0.6667)\n"
        "V1 x 0 sin(0 1 10k) hold=a\nS1 x o b\nC1 o 0 1p\n.tran stop=3u step=1u\n.print v(o)");
    EXPECT_TEXT(held->messages, "V1 steps up to 33.33 ps before S1 opens");
}

static void a_sliver_of_gap_is_told_if_it_cuts_an_inductor_off(void)
{
    static const char deck[] =
        ".clock a freq=1meg high=(0 0.3333)\n.clock b freq=1meg high=({1/3} 1)\nV1 x 0 3\n"
        "S1 x m a\nS2 m 0 b\nL1 m o 10u\nR1 o 0 1\n.tran stop=5u sample=b\n.print v(o)\n";
    g_autoptr(Trial) trial = simulate("%s.option ron=0.1 roff=1meg", deck);
    EXPECT_TEXT(trial->messages, "the current of L1 has no path for up to 33.33 ps");
    g_autoptr(Trial) snubbed = simulate("%s.option ron=0.1 roff=1meg\nC1 m 0 1n", deck);
    EXPECT(warning_count(snubbed) == 0);
}

static Trial *integrator(const char *amplifier, const char *analysis)
{
    return campaign(CLOCKS ".option ron=1k roff=1t\nVin in 0 ac 0.1 pulse(0 0.1 100u)\nS1 in a p1\n"
                           "S2 a 0 p2\nCs a b 1p\nS3 b 0 p1\nS4 b sum p2\nCi sum out 2p\n%s\n"
                           ".fault Ci open scale=1.001\n.test t\n%s sample=p2\n"
                           ".check v(out) abstol=10m reltol=2%%\n.endtest",
                    amplifier, analysis);
}

/* At the edge, 0.1 V drives a current through 2 kOhm of switches and 100 MOhm / 10001 of open, and
 * the output is that current times 100 MOhm: 833 V. */
static void an_escape_behind_kilovolts_is_told(void)
{
    static const char *const cases[][3] = {
        {"A1 out 0 sum opamp gain=10k", ".tran stop=110u", "A1 swings to 833."},
        {"E1 out 0 0 sum 10k", ".tran stop=110u", "E1 swings to 833."},
        {"A1 out 0 sum opamp gain=10k vmin=-5", ".tran stop=110u", "give it rails"},
        {"A1 out 0 sum opamp gain=10k gbw=100g", ".tran stop=110u", "A1 swings to"},
        {"A1 out 0 sum opamp gain=10k vmin=-5 vmax=5", ".ac lin 3 1k 3k", "A1 swings to 833."},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial = integrator(cases[i][0], cases[i][1]);
        EXPECT(fault_named(trial, "Ci:open")->status == STATUS_UNDETECTED);
        EXPECT_TEXT(fault_named(trial, "Ci:open")->warning, cases[i][2]);
        EXPECT(fault_named(trial, "Ci:scale=1.001")->status == STATUS_UNDETECTED);
        EXPECT(!fault_named(trial, "Ci:scale=1.001")->warning);
    }
    g_autoptr(Trial) railed =
        integrator("A1 out 0 sum opamp gain=10k vmin=-5 vmax=5", ".tran stop=110u");
    EXPECT(fault_named(railed, "Ci:open")->status == STATUS_DETECTED);
    EXPECT(!fault_named(railed, "Ci:open")->warning);
}

/* A bridge, whose two halves cancel once R2 is halved or from the start. */
static Trial *bridge(const char *r2, const char *analysis, const char *checks)
{
    return campaign(
        "V1 in 0 ac 1 sin(0 1 1k)\nR1 in a 1.1k\nC1 a 0 100n\nR2 in b %s\nC2 b 0 {100n/3}\n"
        ".fault R2 scale=0.5 scale=3\n.test t\n%s\n%s\n.endtest",
        r2, analysis, checks);
}

static void a_verdict_on_a_dead_output_is_told(void)
{
    static const char sweep[] = ".ac log 5 100 10k";
    static const char *const cases[][2] = {
        {sweep, ".check p={vp(a,b)} abstol=1"},
        {sweep, ".check p={gd(a,b)} abstol=1u"},
        {sweep, ".check p={max(phase(v(a,b)/v(in)))} min=-200 max=200"},
        {".tran stop=74m from=10m step=15.625u", ".check p={sndr(v(a,b))} min=40"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial = bridge("6.6k", cases[i][0], cases[i][1]);
        EXPECT_TEXT(fault_named(trial, "R2:scale=0.5")->warning, "p is read from a dead output");
        EXPECT(!fault_named(trial, "R2:scale=3")->warning);
        EXPECT_NO_TEXT(trial->messages, "dead output");
    }
}

static void a_dead_output_that_decides_nothing_is_not_told(void)
{
    g_autoptr(Trial) trial = bridge("6.6k", ".ac log 5 100 10k",
                                    ".check p={vp(a,b)} abstol=1\n.check g={vdb(a,b)} abstol=1");
    EXPECT(fault_named(trial, "R2:scale=0.5")->status == STATUS_DETECTED);
    EXPECT(!fault_named(trial, "R2:scale=0.5")->warning);
    g_autoptr(Trial) balanced = bridge("3.3k", ".ac log 5 100 10k", ".check g={vdb(a,b)} max=-80");
    EXPECT(warning_count(balanced) == 0 && !fault_named(balanced, "R2:scale=3")->warning);
}

static void a_dead_output_without_a_fault_is_told(void)
{
    static const char *const checks[] = {".check p={vp(a,b)} abstol=1",
                                         ".check p={vdb(a,b)} abstol=1",
                                         ".check p={vm(a,b)/vm(in)} reltol=1%"};
    for (size_t i = 0; i < G_N_ELEMENTS(checks); i++) {
        g_autoptr(Trial) trial = bridge("3.3k", ".ac log 5 100 10k", checks[i]);
        EXPECT_TEXT(trial->messages, "without a fault, p is read from a dead output at 100 Hz");
        EXPECT(!fault_named(trial, "R2:scale=3")->warning == (i > 0));
    }
}

static Trial *divider(const char *r1, const char *clock, const char *stop)
{
    return campaign(CLOCKS
                    "V1 in 0 0.9\nVr ref 0 0.3\nS1 in x p1 ron=0\nCx x 0 1p\nR1 x a %s\nR2 a 0 1g\n"
                    "Aq q a ref comparator %s\n.fault R1 scale=2 scale=4\n"
                    ".test t\n.tran stop=%s sample=p1\n.check d(q) abstol=0.5\n.endtest",
                    r1, clock, stop);
}

/* With R1 twice R2 the comparator's two inputs are equal. */
static void a_verdict_on_a_tied_comparator_is_told(void)
{
    static const char *const cases[][2] = {{"clock=p1", "2u"}, {"clock=p1", "200u"}, {"", "2u"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial = divider("1g", cases[i][0], cases[i][1]);
        EXPECT_TEXT(fault_named(trial, "R1:scale=2")->warning,
                    "Aq is within rounding of its threshold");
        EXPECT(fault_named(trial, "R1:scale=4")->status == STATUS_DETECTED);
        EXPECT(!fault_named(trial, "R1:scale=4")->warning && warning_count(trial) == 0);
        g_autoptr(Trial) tied = divider("2g", cases[i][0], cases[i][1]);
        EXPECT_TEXT(tied->messages, "without a fault, the input of Aq is within rounding");
    }
}

static void a_tie_is_found_where_sources_alone_decide(void)
{
    static const char *const clocks[] = {"clock=p1", ""};
    for (size_t i = 0; i < G_N_ELEMENTS(clocks); i++) {
        g_autoptr(Trial) trial =
            campaign(CLOCKS "V1 in 0 0.9\nVr ref 0 0.3\nR1 in a 1k\nR2 a 0 1k\n"
                            "Aq q a ref comparator %s\n.fault R1 scale=2 scale=4\n.test t\n"
                            ".tran stop=3u sample=p2\n.check d(q) abstol=0.5\n.endtest",
                     clocks[i]);
        EXPECT_TEXT(fault_named(trial, "R1:scale=2")->warning, "within rounding of its threshold");
        EXPECT(!fault_named(trial, "R1:scale=4")->warning && warning_count(trial) == 0);
    }
}

/* Its first decision is on a state of zero, but either way gives the same noise. */
static void a_tie_that_decides_nothing_is_not_told(void)
{
    g_autoptr(Trial) trial = campaign(
        CLOCKS
        ".option ron=1k roff=1t\nVin in 0 0.3\nS1 in a p1\nS2 dac a p2\nCs a b 1p\nS3 b 0 p1\n"
        "S4 b sum p2\nCi sum out 2p\nA1 out 0 sum opamp gain=10k\nAq q out 0 comparator clock=p1\n"
        "Vh high 0 1\nVl low 0 -1\nSh high dac q\nSl low dac !q\n.fault Ci scale=2\n"
        ".test t\n.tran stop=500u sample=p2\n.check m={mean(2*d(q)-1)} abstol=20m\n.endtest");
    EXPECT_NEAR(nominal_value(trial, 0), 0.3, 0.01);
    EXPECT(warning_count(trial) == 0 && !fault_named(trial, "Ci:scale=2")->warning);
}

const TestCase DEFAULT_TESTS[] = {
    TEST(defaults_suit_any_clock_and_capacitor),
    TEST(the_standard_values_stay_where_they_do_no_harm),
    TEST(defaults_never_fail_the_good_circuit),
    TEST(a_sample_just_after_an_edge_waits_for_the_charge),
    TEST(corners_keep_the_chosen_defaults),
    TEST(good_switches_stay_ideal_if_nothing_else_will_do),
    TEST(a_default_open_that_conducts_is_told),
    TEST(a_campaign_tells_of_overlapping_clocks),
    TEST(a_sliver_of_overlap_is_harmless_or_told),
    TEST(slivers_are_found_between_pulses_and_at_samples),
    TEST(a_sliver_of_gap_is_told_if_it_cuts_an_inductor_off),
    TEST(an_escape_behind_kilovolts_is_told),
    TEST(a_verdict_on_a_dead_output_is_told),
    TEST(a_dead_output_that_decides_nothing_is_not_told),
    TEST(a_dead_output_without_a_fault_is_told),
    TEST(a_verdict_on_a_tied_comparator_is_told),
    TEST(a_tie_is_found_where_sources_alone_decide),
    TEST(a_tie_that_decides_nothing_is_not_told),
    {0},
};
