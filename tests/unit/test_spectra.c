/* Figures of merit of signals whose spectra are known. */
#include "tests/unit/harness.h"

#include <string.h>

/* A tone of 1 V, a third harmonic of 1 mV and a spur of 0.1 mV, sampled 4,096 times. */
static Trial *three_tones(double cycles, const char *window, const char *outputs)
{
    return simulate(CLOCKS ".param f={%.17g*1meg/4096}\nV1 a 0 sin(0.3 1 {f})\n"
                           "V2 b a sin(0 1m {3*f})\nV3 x b sin(0 0.1m {1500meg/4096})\n"
                           ".tran stop=4096u sample=p1 window=%s\n.print %s\n",
                    cycles, window, outputs);
}

static void figures_follow_their_definitions(void)
{
    static const struct {
        double cycles;
        const char *window;
    } cases[] = {{101, "rectangle"}, {101, "hann"}, {101, "kaiser"}, {101.37, "kaiser"}};
    const double sndr = -10 * log10(1e-6 + 1e-8);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial = three_tones(
            cases[i].cycles, cases[i].window,
            "{snr(v(x))} {sndr(v(x))} {thd(v(x))} {sfdr(v(x))} {enob(v(x))} {sndr(v(x),200k)}");
        const double expected[] = {80, sndr, -60, 60, (sndr - 1.76) / 6.02, 60};
        for (int k = 0; k < 6; k++)
            EXPECT_NEAR(value_at(trial, k, 0), expected[k], 0.01);
        EXPECT(!strstr(trial->messages, "leak"));
    }
}

static void harmonics_fold_about_half_the_rate(void)
{
    g_autoptr(Trial) trial = three_tones(901, "hann", "{thd(v(x))} {snr(v(x))}");
    EXPECT_NEAR(value_at(trial, 0, 0), -60, 0.01);
    EXPECT_NEAR(value_at(trial, 1, 0), 80, 0.01);
}

static void leakage_draws_a_warning(void)
{
    g_autoptr(Trial) trial = three_tones(101.37, "hann", "{snr(v(x))}");
    EXPECT_TEXT(trial->messages, "leak");
}

static void spectrum_shows_amplitudes(void)
{
    g_autoptr(Trial) trial = three_tones(101, "hann", "{spectrum(v(x))}");
    const Details *details = &waveforms_of(trial, 0)->details;
    EXPECT(details->bin_count == 2049);
    EXPECT_NEAR(details->bin_width, 1e6 / 4096, 1e-9);
    EXPECT_NEAR(details->spectra[0][101], 1, 1e-11);
    EXPECT_NEAR(details->spectra[0][303], 1e-3, 1e-11);
    EXPECT_NEAR(details->spectra[0][1500], 1e-4, 1e-11);
}

static void quantizer_has_its_number_of_bits(void)
{
    g_autoptr(Trial) trial = three_tones(101, "hann", "{enob(floor(512*v(a)))}");
    EXPECT_NEAR(value_at(trial, 0, 0), 10, 0.05);
}

/* A sine of twice the rail has the Fourier coefficients of a clipped sine. */
static void check_on_distortion_catches_clipping(void)
{
    g_autoptr(Trial) trial =
        campaign("V1 in 0 sin(0 1 1k)\nA1 out in 0 opamp gain=0.5 vmin=-1 vmax=1\n"
                 ".fault A1 scale=4 scale=1.5\n.test t\n.tran stop=16m from=0 step=1u\n"
                 ".check thd={thd(v(out))} max=-60\n.endtest\n");
    const double angle = G_PI / 6;
    double harmonics = 0;
    for (int n = 3; n <= 9; n += 2)
        harmonics += pow(sin((n - 1) * angle) / (n - 1) - sin((n + 1) * angle) / (n + 1) +
                             cos(n * angle) / n,
                         2);
    const double fundamental = angle - sin(2 * angle) / 2 + cos(angle);
    EXPECT_NEAR(fault_named(trial, "A1:scale=4")->readings[0].value,
                10 * log10(harmonics / (fundamental * fundamental)), 0.01);
    EXPECT(fault_named(trial, "A1:scale=1.5")->status == STATUS_UNDETECTED);
}

const TestCase SPECTRUM_TESTS[] = {TEST(figures_follow_their_definitions),
                                   TEST(harmonics_fold_about_half_the_rate),
                                   TEST(leakage_draws_a_warning),
                                   TEST(spectrum_shows_amplitudes),
                                   TEST(quantizer_has_its_number_of_bits),
                                   TEST(check_on_distortion_catches_clipping),
                                   {0}};
