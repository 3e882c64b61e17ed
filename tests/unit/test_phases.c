/* Phases on the circle, against the arctangent of an inverted RC section. */
#include "tests/unit/harness.h"

#include <math.h>

/* At 1 kHz, v(out) = -(1 + jx)/(1 + jy), where x and y are C1 and C2 in microfarads. So its phase
 * is 180 + atan x - atan y degrees, which is just above or below the jump where x and y are alike.
 */
#define SECTION                                                                            \
    ".param x=1 y=1.0001 r={1/(2*pi*1m)}\nV1 in 0 ac 1\nG1 0 a in 0 {1/r}\nR1 a 0 {r}\n"   \
    "C2 a 0 {y*1u}\nE1 b 0 a 0 1\nR2 b c {r}\nC1 b c {x*1u}\nVc c 0 0\nH1 out 0 Vc {-r}\n" \
    "E2 ref 0 in 0 -1\nR3 ref lag 1\nC3 lag 0 1n\n"
#define AT_1K ".ac lin 1 1k 1k\n"

static double degrees(double radians)
{
    return radians * 180 / G_PI;
}

/* How far the phase moves when C1 is multiplied by that. */
static double shift(double factor)
{
    return degrees(atan(factor)) - 45;
}

static void expect_excursions(const char *item, double unit, const char *further)
{
    static const double factors[] = {1.001, 0.999, 1.5, 0.5};
    g_autoptr(Trial) trial =
        campaign(SECTION "%s.fault C1 scale=1.001 scale=0.999 scale=1.5 scale=0.5\n.test t\n"
                         ".ac lin 2 1k 1.0000001k\n.check p=%s abstol=%.17g\n.endtest\n",
                 further, item, 5 * unit);
    for (size_t i = 0; i < G_N_ELEMENTS(factors); i++) {
        const FaultOutcome *fault = &trial->outcome->faults[i];
        if (!EXPECT_NEAR(fault->readings[0].excursion, fabs(shift(factors[i])) / 5, 1e-5))
            g_printerr("%s\n", item);
        EXPECT(fault->status == (i < 2 ? STATUS_UNDETECTED : STATUS_DETECTED));
    }
}

static void a_band_goes_round_the_circle(void)
{
    static const char *const items[] = {"vp(out)",
                                        "{phase(v(out))}",
                                        "{-ip(Rl)}",
                                        "{vp(out)-vp(in)}",
                                        "{vp(out)-vp(lag)}",
                                        "{180+vp(out)}",
                                        "{vp(out)+360*frequency*1n}",
                                        "{max(vp(out))}",
                                        "{mean(vp(out))}",
                                        "{avg(vp(out))}",
                                        "angle",
                                        "read",
                                        "{mod(vp(out)+540, 360)}",
                                        "{if(frequency>0, vp(out), vp(in))}"};
    for (size_t i = 0; i < G_N_ELEMENTS(items); i++)
        expect_excursions(items[i], 1,
                          "Rl out 0 1k\n.let angle=vp(out)\n.meas ac read find vp(out) at=1k\n");
    expect_excursions("{vp(out)*pi/180}", G_PI / 180, "");
    expect_excursions("{vp(out)/(180/pi)}", G_PI / 180, "");
    expect_excursions("{atan2(vi(out), vr(out))}", G_PI / 180, "");
    expect_excursions("{2*vp(out)-vp(in)}", 2, "");
}

static void other_values_do_not(void)
{
    g_autoptr(Trial) trial = campaign(
        "V1 in 0 ac 180\nR1 in out 1k\nR2 out 0 1k\n.fault R1 short r=1u\n.test t\n" AT_1K
        ".check a={4*vm(out)} abstol=5\n.check b={vp(out)+4*vm(out)} abstol=5\n.endtest\n");
    for (int i = 0; i < 2; i++)
        EXPECT_NEAR(trial->outcome->faults[0].readings[i].excursion, 360.0 / 5, 1e-5);
}

/* The faults move the phase by +0.03, +11.3 and -18.4 degrees from 179.997. */
static void limits_are_an_arc(void)
{
    static const struct {
        const char *check;
        bool detects[3];
    } cases[] = {{"vp(out) min=170 max=190", {false, true, true}},
                 {"vp(out) min=-200 max=-165", {false, false, false}},
                 {"vp(out) min=170 max=-165", {false, false, true}},
                 {"vp(out) min=170", {false, false, true}},
                 {"vp(out) max=185", {false, true, false}},
                 {"{max(vp(out))} min=170 max=195", {false, false, true}},
                 {"{vp(out)-vp(lag)} min=-15 max=15", {false, false, true}},
                 {"{abs(vp(out)-180)} max=15", {false, false, true}},
                 {"{absmax(vp(out)-vp(lag))} max=5", {false, true, true}}};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(cases); i++) {
        g_autofree char *deck =
            g_strdup_printf(SECTION ".fault C1 scale=1.001 scale=1.5 scale=0.5\n.test t\n" AT_1K
                                    ".check p=%s\n.endtest\n",
                            cases[i / 2].check);
        g_autoptr(Trial) trial =
            try_campaign_with(try_reading(deck), (RunOptions){.jobs = 1, .drops = i % 2});
        for (int k = 0; EXPECT(trial->is_good) && k < 3; k++)
            if (!EXPECT((trial->outcome->faults[k].status == STATUS_DETECTED) ==
                        cases[i / 2].detects[k]))
                g_printerr("%s, fault %d\n", cases[i / 2].check, k);
    }
    g_autoptr(Trial) wide =
        campaign(SECTION ".fault C1 open\n.test t\n" AT_1K ".check vp(out) abstol=180\n.endtest\n");
    EXPECT_TEXT(wide->messages, "the whole circle");
}

/* A sigma of 1% in x is one of 0.005 radians, about a mean that is on the jump. */
static void moments_go_round_the_circle(void)
{
    g_autoptr(Trial) trial = campaign(
        SECTION ".vary C1 sigma=1%%\n.montecarlo runs=1000\n.fault C1 scale=1.5 scale=1.001\n"
                ".test t\n" AT_1K ".check p=vp(out) sigma=5\n.endtest\n");
    const Gauge *gauge = &trial->outcome->checks[0].gauge;
    EXPECT_NEAR((gauge->high_edge - gauge->low_edge) / 10, degrees(0.005), 0.07 * degrees(0.005));
    EXPECT_NEAR(fabs(gauge->high_edge + gauge->low_edge) / 2, 180, 0.04);
    EXPECT(trial->outcome->faults[0].detection.share == 1);
    EXPECT(trial->outcome->faults[1].detection.share == 0);
    EXPECT(trial->outcome->yield_loss.share == 0);
}

static void corners_keep_their_sides(void)
{
    static const char *const limits[] = {"abstol=5", "min=175 max=185"};
    for (size_t i = 0; i < G_N_ELEMENTS(limits); i++) {
        g_autoptr(Trial) trial = campaign(
            SECTION ".corner over x=1.01\n.corner far x=1.1\n.corner under x=0.95\n"
                    ".fault C1 scale=0.8\n.test t\n" AT_1K ".check p=vp(out) %s\n.endtest\n",
            limits[i]);
        const CornerOutcome *corners = trial->outcome->corners;
        EXPECT(!corners[0].is_kept && corners[1].is_kept && corners[2].is_kept);
        EXPECT(trial->outcome->faults[0].status == STATUS_UNDETECTED);
        EXPECT_TEXT(trial->outcome->faults[0].corner, "far");
    }
}

/* The phase is 5 degrees up where atan x is 50 degrees, and 5 down where it is 40. */
static void detection_limits_lie_on_both_sides(void)
{
    g_autoptr(Trial) trial =
        try_reading(SECTION ".spec C1 min=0.95u max=1.05u\n.fault spec\n"
                            ".test t\n" AT_1K ".check p=vp(out) abstol=5\n.endtest\n");
    g_autoptr(Campaign) planned = campaign_new(trial->deck, &trial->diagnostics);
    g_autoptr(Optimum) optimum = optimum_new(planned, (RunOptions){.jobs = 1}, &trial->diagnostics);
    for (guint i = 0; i < 2; i++)
        EXPECT_NEAR(g_array_index(optimum->mutants, Mutant, i).limit * 1e6,
                    tan((i == 0 ? 40 : 50) * G_PI / 180), 0.25 / 1024);
}

/* The sweep's phase starts just short of the jump and falls, and the fault takes its first point
 * across. The default check of a measure is as good as a written one. */
static void a_checked_extreme_does_not_leap(void)
{
    static const char *const checks[] = {
        ".test t\n.use ac\n.check least={min(p)} abstol=5\n.endtest", ".meas ac least min p"};
    for (size_t i = 0; i < G_N_ELEMENTS(checks); i++) {
        g_autoptr(Trial) trial =
            campaign(SECTION ".let p={phase(v(out)*exp(complex(0, (1k-frequency)*pi/180)))}\n"
                             ".fault C1 scale=1.001\n.ac lin 3 1000 1060\n%s\n",
                     checks[i]);
        EXPECT(trial->outcome->faults[0].status == STATUS_UNDETECTED);
        EXPECT_NEAR(trial->outcome->faults[0].readings[0].value,
                    120 + degrees(atan(1.06 * 1.001) - atan(1.06 * 1.0001)), 1e-6);
    }
}

/* A pure rotation, whose phase is 170, 178, 186 and 194 degrees at the four points. */
static void summaries_follow_a_sweep_across_the_jump(void)
{
    g_autoptr(Trial) trial = simulate(
        "V1 in 0 ac 1\nR1 in 0 1\n.let p={phase(v(in)*exp(complex(0, (162+8*frequency)*pi/180)))}\n"
        ".ac lin 4 1 4\n.print middle={mean(p)} spread={pp(p)} top={max(p)} area={avg(p)}\n"
        ".meas ac before find p at=2.125\n.meas ac after find p at=2.5\n.meas ac slope deriv p "
        "at=2.5\n"
        ".meas ac range pp p from=2 to=4\n.meas ac late avg p from=3 to=4\n");
    static const struct {
        const char *name;
        double value;
    } expected[] = {{"middle", -178}, {"spread", 24},  {"top", 178},
                    {"area", -178},   {"before", 179}, {"after", -178},
                    {"slope", 8},     {"range", 16},   {"late", -170}};
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++)
        EXPECT_NEAR(value_named(trial, expected[i].name, 0), expected[i].value, 1e-9);
}

const TestCase PHASE_TESTS[] = {TEST(a_band_goes_round_the_circle),
                                TEST(other_values_do_not),
                                TEST(limits_are_an_arc),
                                TEST(moments_go_round_the_circle),
                                TEST(corners_keep_their_sides),
                                TEST(a_checked_extreme_does_not_leap),
                                TEST(detection_limits_lie_on_both_sides),
                                TEST(summaries_follow_a_sweep_across_the_jump),
                                {0}};
