/* Amplifiers at their rails and slew rates, against closed forms. */
#include "tests/unit/harness.h"

static void amplifier_clips_a_sine(void)
{
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial =
            simulate("V1 in 0 sin(0 1 1k)\nR1 in j 1k\nR2 j out 3k\n"
                     "A1 out 0 j opamp gain=1e12 vmin=-1 vmax=2\n.tran stop=2m step=10u\n"
                     ".print v(out) v(j)\n%s",
                     variant_options(variant));
        for (int k = 0; k <= 200; k++) {
            const double in = sin(2 * G_PI * k / 100);
            const double out = CLAMP(-3 * in, -1, 2);
            EXPECT_NEAR(value_at(trial, 0, k), out, 1e-9);
            EXPECT_NEAR(value_at(trial, 1, k), (3 * in + out) / 4, 1e-9);
        }
    }
}

static void differential_amplifier_keeps_its_common_mode(void)
{
    g_autoptr(Trial) trial =
        simulate("V1 in 0 sin(0 1 1k)\nA1 p n in 0 fdopamp gain=5 vcm=1 vmin=0 vmax=3\n"
                 ".tran stop=1m step=10u\n.print v(p) v(n)\n");
    for (int k = 0; k <= 100; k++) {
        const double half = CLAMP(2.5 * sin(2 * G_PI * k / 100), -1, 1);
        EXPECT_NEAR(value_at(trial, 0, k), 1 + half, 1e-9);
        EXPECT_NEAR(value_at(trial, 1, k), 1 - half, 1e-9);
    }
}

/* A follower ramps until its error is slew / (2 pi gbw), and then decays. */
static void follower_slews_and_then_settles(void)
{
    const double rate = 2 * G_PI * 1e6;
    const double knee = (1 - 1e6 / rate) / 1e6;
    g_autoptr(Trial) trial = simulate("V1 in 0 1\nA1 out in out opamp gain=1e12 gbw=1meg "
                                      "slew=1meg\n.tran stop=2u step=50n\n.print v(out)\n");
    for (int k = 0; k <= 40; k++) {
        const double t = k * 50e-9;
        EXPECT_NEAR(value_at(trial, 0, k),
                    t < knee ? 1e6 * t : 1 - 1e6 / rate * exp(-rate * (t - knee)), 1e-8);
    }
}

static void slew_rate_holds_without_a_bandwidth(void)
{
    g_autoptr(Trial) trial = simulate("V1 in 0 -1\nA1 out in out opamp gain=1e12 slew=1meg\n"
                                      ".tran stop=2u step=0.15u\n.print v(out)\n");
    for (int k = 0; k <= 13; k++)
        EXPECT_NEAR(value_at(trial, 0, k), fmax(-0.15 * k, -1), 1e-5);
}

/* At the rail the summing node leaves ground, and the charge that it takes has to be paid back. */
static void integrator_at_its_rail_conserves_charge(void)
{
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial =
            simulate(CLOCKS "V1 in 0 sin(0 1 20k)\nS1 in a p1\nS2 a 0 p2\nCs a b 0.5p\n"
                            "S3 b 0 p1\nS4 b j p2\nCi j out 2p\n"
                            "A1 out 0 j opamp gain=1e12 vmin=-0.5 vmax=1\n"
                            ".tran stop=150u sample=p2\n.print v(out)\n%s",
                     variant_options(variant));
        double across = 0;
        for (int k = 0; k < 150; k++) {
            const double charge = 2 * across + 0.5 * sin(2 * G_PI * (k + 0.4) / 50);
            const double out = CLAMP(charge / 2, -0.5, 1);
            across = out - (2 * out - charge) / 2.5;
            EXPECT_NEAR(value_at(trial, 0, k), out, 1e-9);
        }
    }
}

static void small_signal_analyses_say_that_they_ignore_limits(void)
{
    static const char *const analyses[] = {".ac lin 1 1 1\n.print vm(out)",
                                           ".noise v(out) lin 2 1 2"};
    for (int i = 0; i < 2; i++) {
        g_autoptr(Trial) trial = simulate("V1 in 0 ac 1\nR1 in a 1k\nC1 a 0 1p\n"
                                          "A1 out a 0 opamp gain=9 vmax=1\n%s\n",
                                          analyses[i]);
        EXPECT_TEXT(trial->messages, "ignore");
    }
}

static void steady_start_past_a_rail_is_refused(void)
{
    static const char *const deck = "V1 in 0 1\nR1 in a 1k\nC1 a 0 1u\nA1 out a 0 opamp gain=2 "
                                    "vmax=%g\n.tran stop=1u step=1u start=steady\n.print v(out)\n";
    g_autoptr(Trial) within = simulate(deck, 3.0);
    EXPECT_NEAR(value_at(within, 0, 1), 2, 1e-9);
    g_autofree char *text = g_strdup_printf(deck, 1.0);
    g_autoptr(Trial) past = try_simulating(text);
    EXPECT(!past->is_good);
    EXPECT_TEXT(past->messages, "A1 would be past its limits");
}

const TestCase SATURATION_TESTS[] = {TEST(amplifier_clips_a_sine),
                                     TEST(differential_amplifier_keeps_its_common_mode),
                                     TEST(follower_slews_and_then_settles),
                                     TEST(slew_rate_holds_without_a_bandwidth),
                                     TEST(integrator_at_its_rail_conserves_charge),
                                     TEST(small_signal_analyses_say_that_they_ignore_limits),
                                     TEST(steady_start_past_a_rail_is_refused),
                                     {0}};
