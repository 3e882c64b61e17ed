/* Poles and zeros, group delay and sensitivity. */
#include "tests/unit/harness.h"

#define LOWPASS CLOCKS "V1 in 0 ac 1\nS1 in a p1\nC1 a 0 1p\nS2 a out p2\nC2 out 0 3p\n"

static void lowpass_has_its_pole(void)
{
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial = simulate(
            LOWPASS ".pz v(out) sample=p2\n.print order radius f0\n%s", variant_options(variant));
        const TransferFunction *h = waveforms_of(trial, 0)->details.transfer;
        EXPECT(value_named(trial, "order", 0) == 1);
        EXPECT_NEAR(value_named(trial, "radius", 0), 0.75, 1e-12);
        EXPECT_NEAR(value_named(trial, "f0", 0), -1e6 * log(0.75) / (2 * G_PI), 1e-6);
        EXPECT_NEAR(h->gain, 0.25, 1e-12);
        EXPECT_NEAR(g_array_index(h->denominator, double, 1), -0.75, 1e-12);
    }
}

static void pole_that_the_output_cannot_see_is_left_out(void)
{
    g_autoptr(Trial) trial = simulate(LOWPASS "S3 in b p1\nC3 b 0 1p\nS4 b c p2\nC4 c 0 9p\n"
                                              ".pz v(out) sample=p2\n.print order\n");
    EXPECT(value_named(trial, "order", 0) == 1);
}

/* H = 0.25 exp(-j w/2) / (1 - 0.75 exp(-j w)), with w in radians a period. */
static void group_delay_is_the_slope_of_the_phase(void)
{
    g_autoptr(Trial) trial = simulate(LOWPASS ".ac lin 11 0 500k sample=p2\n.print gd(out)\n");
    for (int k = 0; k < 11; k++) {
        const double complex turned = 0.75 * cexp(-I * G_PI * k / 10);
        EXPECT_NEAR(1e6 * value_at(trial, 0, k), 0.5 + creal(turned / (1 - turned)), 1e-6);
    }
}

static Trial *damped_filter(const double *c, const char *options, const char *analysis)
{
    return simulate(CLOCKS "%s\nV1 in 0 ac 1\nS1 in a p1\nS2 a 0 p2\nC0 a b %.17g\nS3 b 0 p1\n"
                           "S4 b j p2\nS5 out c p2\nS6 c 0 p1\nC1 c b %.17g\nC2 j out %.17g\n"
                           "C3 in j %.17g\nC4 b 0 %.17g\nA1 out 0 j opamp gain=50\n%s\n",
                    options, c[0], c[1], c[2], c[3], c[4], analysis);
}

static void sensitivities_match_finite_differences(void)
{
    static const char *const options[] = {"", ".option ron=100k roff=50meg solver=continuous",
                                          ".option ron=100k solver=continuous matrix=sparse"};
    static const char *const readings[] = {"sample=p2", "hold=p1", ""};
    for (int run = 0; run < 3 * 3 * 5; run++) {
        const int part = run % 5;
        const char *option = options[run / 15];
        double c[] = {1e-12, 0.5e-12, 4e-12, 0.7e-12, 0.2e-12};
        g_autofree char *sweep = g_strconcat("log 4 1k 700k ", readings[run / 5 % 3], NULL);
        g_autofree char *sens = g_strdup_printf(
            ".sens v(out) %s\n.print {sens_gain(C%d)} {sens_phase(C%d)*pi/180}", sweep, part, part);
        g_autofree char *ac = g_strdup_printf(".ac %s\n.print vr(out) vi(out)", sweep);
        g_autoptr(Trial) adjoint = damped_filter(c, option, sens);
        c[part] *= exp(1e-4);
        g_autoptr(Trial) above = damped_filter(c, option, ac);
        c[part] *= exp(-2e-4);
        g_autoptr(Trial) below = damped_filter(c, option, ac);
        for (int k = 0; k < 4; k++)
            EXPECT_NEAR(phasor_at(adjoint, 0, k),
                        clog(phasor_at(above, 0, k) / phasor_at(below, 0, k)) / 2e-4, 1e-6);
    }
}

static void check_on_a_pole_catches_a_wrong_capacitor(void)
{
    g_autoptr(Trial) trial =
        campaign(LOWPASS ".option ron=1 roff=1e18\n.fault C2 scale=3\n.test t\n"
                         ".pz v(out) sample=p2\n.check r={radius} abstol=0.1\n.endtest\n");
    EXPECT(fault_named(trial, "C2:scale=3")->status == STATUS_DETECTED);
    EXPECT_NEAR(fault_named(trial, "C2:scale=3")->readings[0].value, 0.9, 1e-9);
}

const TestCase DESIGN_TESTS[] = {
    TEST(check_on_a_pole_catches_a_wrong_capacitor),   TEST(lowpass_has_its_pole),
    TEST(pole_that_the_output_cannot_see_is_left_out), TEST(group_delay_is_the_slope_of_the_phase),
    TEST(sensitivities_match_finite_differences),      {0}};
