/* Noise against kT/C and closed-form densities, and the transient against the analysis. */
#include "tests/unit/harness.h"

#include <string.h>

static const double KT = 1.380649e-23 * 300.15;

/* The analysis refines its noise sources until a power changes by less than 3e-5. */
static const double ACCURACY = 1.5e-5;

static void sampler_holds_kt_over_c(void)
{
    g_autofree char *deck = source_file("tests/decks/sampler_noise.sc");
    g_autoptr(Trial) given = simulate("%s", deck);
    EXPECT_NEAR(value_at(given, 1, 0), 64.37e-6, 0.01e-6);
    static const double resistances[] = {1e-3, 1, 1e3, 3e4, 1e6};
    for (int run = 0; run < 5 * VARIANTS; run++) {
        const double ron = resistances[run % 5];
        g_autoptr(Trial) trial =
            simulate(CLOCKS "V1 in 0 0\nS1 in out p1 ron=%g\nC1 out 0 1p\n"
                            ".noise v(out) lin 11 0 500k sample=p1\n.print density rms\n%s",
                     ron, variant_options(run / 5));
        /* What does not settle is a first-order recursion on white noise. */
        const double kept = exp(-0.4e-6 / (ron * 1e-12));
        EXPECT_NEAR(value_at(trial, 1, 0) / sqrt(KT / 1e-12), 1, 1e-6);
        for (int k = 0; k < 11; k++)
            EXPECT_NEAR(value_at(trial, 0, k) * cabs(1 - kept * cexp(-I * G_PI * k / 10)) /
                            sqrt(KT / 1e-12 * (1 - kept * kept) / 500e3),
                        1, 1e-6);
    }
}

static void resistors_share_the_noise_of_an_rc(void)
{
    g_autoptr(Trial) trial =
        simulate(".option temp=127\nV1 in 0 ac 1\nR1 in out 3k\nR2 out 0 1.5k\nC1 out 0 1n\n"
                 ".noise v(out) log 7 1 1meg\n"
                 ".print density input_density rms {contribution(R1)} {contribution(R2)}\n");
    const double white = 4 * 1.380649e-23 * 400.15 * 1e3;
    const double tau = 2 * G_PI * 1e-6;
    for (int k = 0; k < 7; k++) {
        EXPECT_NEAR(value_at(trial, 0, k) * hypot(1, tau * pow(10, k)) / sqrt(white), 1, ACCURACY);
        EXPECT_NEAR(value_named(trial, "input_density", k) / sqrt(white), 3, 3 * ACCURACY);
    }
    const double power = white * (atan(tau * 1e6) - atan(tau)) / tau;
    EXPECT_NEAR(value_named(trial, "rms", 0) / sqrt(power), 1, 1e-4);
    EXPECT_NEAR(value_named(trial, "contribution(r1)", 0) / sqrt(power / 3), 1, 1e-4);
    EXPECT_NEAR(value_named(trial, "contribution(r2)", 0) / sqrt(power * 2 / 3), 1, 1e-4);
}

/* Tracking for a part m of the period and holding for the rest: with fast settling, the held part
 * is a pulse of variance kT/C and of length (1 - m) T. */
static void continuous_output_has_the_shape_of_its_hold(void)
{
    g_autoptr(Trial) trial = simulate(CLOCKS "V1 in 0 0\nS1 in out p1 ron=1\nC1 out 0 1p\n"
                                             ".noise v(out) lin 6 100k 1.1meg\n.print density\n");
    for (int k = 0; k < 6; k++) {
        const double x = G_PI * (0.1 + 0.2 * k) * 0.6;
        EXPECT_NEAR(value_at(trial, 0, k) / (sqrt(2e-6 * KT / 1e-12) * 0.6 * sin(x) / x), 1, 1e-4);
    }
}

/* A follower passes its own noise over pi/2 times its bandwidth, and sampling folds it all. */
static void amplifier_noise_is_folded(void)
{
    g_autoptr(Trial) trial = simulate(CLOCKS "A1 out 0 out opamp gain=1e9 gbw=50meg en=10n\n"
                                             ".noise v(out) lin 3 0 500k sample=p1\n.print rms\n");
    EXPECT_NEAR(value_named(trial, "rms", 0) / (10e-9 * sqrt(G_PI / 2 * 50e6)), 1, ACCURACY);
}

static void sampling_unfiltered_noise_is_refused(void)
{
    g_autoptr(Trial) trial = try_simulating(CLOCKS "V1 in 0 0\nR1 in out 1k\nR2 out 0 1k\n"
                                                   ".noise v(out) lin 3 0 500k sample=p1\n");
    EXPECT(!trial->is_good);
    EXPECT_TEXT(trial->messages, "R1");
}

#define NOISY_FILTER                                                                      \
    CLOCKS ".option ron=20k\nV1 in 0 ac 1\nS1 in a p1\nS2 a 0 p2\nCs a b 1p\nS3 b 0 p1\n" \
           "S4 b j p2\nS5 out c p2\nS6 c 0 p1\nCf c b 1p\nCi j out 2p\n"                  \
           "A1 out 0 j opamp gain=1k gbw=20meg en=15n\n"

/* The estimate from 100,000 samples, correlated over about three, scatters by 0.4%. */
static void transient_noise_agrees_with_the_analysis(void)
{
    g_autoptr(Trial) analysis =
        simulate(NOISY_FILTER ".noise v(out) lin 3 0 500k sample=p2\n.print rms\n");
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial = simulate(NOISY_FILTER ".tran stop=0.1 sample=p2 noise=on seed=%d\n"
                                                       ".print {rms(v(out))}\n%s",
                                          variant + 1, variant_options(variant));
        EXPECT_NEAR(value_at(trial, 0, 0) / value_named(analysis, "rms", 0), 1, 0.015);
    }
}

/* The time constant is up to 4e8 times shorter than the interval. */
static void transient_noise_is_read_in_fast_modes(void)
{
    static const char *const resistances[] = {"1m", "1", "100"};
    for (size_t run = 0; run < VARIANTS * G_N_ELEMENTS(resistances); run++) {
        g_autoptr(Trial) trial =
            simulate(CLOCKS "S1 out 0 p1 ron=%s\nC1 out 0 1p\n.tran stop=10m sample=p1 noise=on\n"
                            ".print {rms(v(out))}\n%s",
                     resistances[run / VARIANTS], variant_options((int)run % VARIANTS));
        EXPECT_NEAR(value_at(trial, 0, 0) / sqrt(KT / 1e-12), 1, 0.03);
    }
}

static void seed_decides_the_noise(void)
{
    static const char *const deck =
        NOISY_FILTER ".tran stop=20u sample=p2 noise=on seed=%d\n.print v(out)\n";
    g_autoptr(Trial) first = simulate(deck, 7);
    g_autoptr(Trial) again = simulate(deck, 7);
    g_autoptr(Trial) other = simulate(deck, 8);
    EXPECT(largest_difference(first, again) == 0);
    EXPECT(largest_difference(first, other) > 1e-5);
}

static void noise_check_catches_a_small_capacitor(void)
{
    g_autoptr(Trial) trial =
        campaign(CLOCKS ".option ron=1k roff=1t\nV1 in 0 0\nS1 in out p1\nC1 out 0 1p\n"
                        ".fault C1 scale=0.25\n.test t\n.noise v(out) lin 3 0 500k sample=p1\n"
                        ".check n={rms} max=70u\n.endtest\n");
    EXPECT_NEAR(fault_named(trial, "C1:scale=0.25")->readings[0].value, sqrt(KT / 0.25e-12), 1e-9);
}

/* The tank holds kT/C at any Q, and R2 adds a floor of about the same power. */
static void a_narrow_peak_on_a_floor_counts_in_full(void)
{
    static const char *const tanks[] = {"R1 a 0 316k\nL1 a 0 1u", "R1 a 0 31.6meg\nL1 a 0 1u",
                                        "R1 a 0 3.16g\nL1 a 0 1u", "R1 a 0 1t"};
    for (size_t i = 0; i < G_N_ELEMENTS(tanks); i++) {
        g_autoptr(Trial) trial =
            simulate("%s\nC1 a 0 1n\nR2 a out 12.5\n.noise v(out) lin 3 0 20meg\n"
                     ".print r1={contribution(R1)}\n",
                     tanks[i]);
        EXPECT_NEAR(value_named(trial, "r1", 0) / sqrt(KT / 1e-9), 1, 1e-4);
        EXPECT_NEAR(value_named(trial, "rms", 0) / sqrt(KT / 1e-9 + 4 * KT * 12.5 * 20e6), 1, 1e-4);
        EXPECT(!strstr(trial->messages, "not confirmed"));
    }
}

/* The tank rings at five times the clock rate, far below the pole of R2 and C2. Holding the
 * samples weighs each image by a sinc. */
static void a_switched_peak_counts_with_its_images(void)
{
    static const struct {
        const char *sweep;
        double tolerance;
    } cases[] = {{"500k sample=p1", 1e-4}, {"10meg", 1e-4}, {"10meg hold=p1", 2e-4}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial =
            simulate(CLOCKS "S1 a 0 p1 ron=3.16g roff=1e30\nL1 a 0 1u\nC1 a 0 1n\nE1 b 0 a 0 1\n"
                            "R2 b out 1\nC2 out 0 10p\n.noise v(out) lin 3 0 %s\n"
                            ".print s1={contribution(S1)}\n",
                     cases[i].sweep);
        const double alias = 1e-6 / (2 * G_PI * sqrt(1e-15)) - 5;
        double held = 0;
        for (int k = -10; k < 10; k++)
            held += pow(sin(G_PI * alias) / (G_PI * (k + alias)), 2);
        EXPECT_NEAR(value_named(trial, "s1", 0) / sqrt((i == 2 ? held : 1) * KT / 1e-9), 1,
                    cases[i].tolerance);
    }
}

static void a_slow_pole_counts_beside_a_conserved_charge(void)
{
    g_autoptr(Trial) trial = simulate(
        CLOCKS "S1 a 0 p1 ron=1g\nC1 a 0 1n\nC3 a m 2p\nC4 m 0 2p\nE1 b 0 a 0 1\nR2 b out 1\n"
               "C2 out 0 1n\n.noise v(out) lin 3 0 500k sample=p1\n");
    EXPECT_NEAR(value_named(trial, "rms", 0) / sqrt(KT / 1.001e-9 + KT / 1e-9), 1, 1e-4);
}

/* With the depth d, 1/|H|^2 is 1 plus a Lorentzian of height d^2 - 1 and width R3 / 4 pi L. */
static void a_narrow_notch_counts_in_the_input_noise(void)
{
    static const char *const deck = "V1 in 0 ac 1\nR1 in a 3\nR3 a b %g\nL1 b c 1m\nC1 c 0 1p\n"
                                    "R2 a out 1meg\n.noise v(out) lin 3 0 20meg\n";
    g_autoptr(Trial) notch = simulate(deck, 1e-4);
    g_autoptr(Trial) null = simulate(deck, 0.0);
    const double band = 20e6 + 1e-4 / 4e-3 * (pow(1 + 3e4, 2) - 1);
    EXPECT_NEAR(value_named(notch, "input_rms", 0) / sqrt(4 * KT * 1e6 * band), 1, 1e-4);
    EXPECT(isinf(value_named(null, "input_rms", 0)));
}

static void a_peak_past_rounding_is_reported(void)
{
    static const char *const deck =
        "R1 a 0 %g\nL1 a 0 1u\nC1 a 0 1n\nR2 a out 12.5\n.noise v(out) lin 3 1k 20meg\n";
    g_autoptr(Trial) narrow = simulate(deck, 3e13);
    g_autoptr(Trial) undamped = simulate(deck, 3e15);
    EXPECT_TEXT(narrow->messages, "not confirmed");
    EXPECT(isinf(value_named(undamped, "rms", 0)));
}

const TestCase NOISE_TESTS[] = {TEST(sampler_holds_kt_over_c),
                                TEST(resistors_share_the_noise_of_an_rc),
                                TEST(continuous_output_has_the_shape_of_its_hold),
                                TEST(amplifier_noise_is_folded),
                                TEST(sampling_unfiltered_noise_is_refused),
                                TEST(transient_noise_agrees_with_the_analysis),
                                TEST(transient_noise_is_read_in_fast_modes),
                                TEST(seed_decides_the_noise),
                                TEST(noise_check_catches_a_small_capacitor),
                                TEST(a_narrow_peak_on_a_floor_counts_in_full),
                                TEST(a_switched_peak_counts_with_its_images),
                                TEST(a_slow_pole_counts_beside_a_conserved_charge),
                                TEST(a_narrow_notch_counts_in_the_input_noise),
                                TEST(a_peak_past_rounding_is_reported),
                                {0}};
