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

/* A tone of 1 V on 0.3 V, one harmonic of 1 mV and a spur of 0.3 mV, in 1,024 samples. */
typedef struct {
    double cycles;
    int order;
    double spur;
} Crowd;

/* The noise is kT/C, which is 20 uV. */
static Trial *crowded(Crowd crowd, const char *window, const char *noise, const char *band)
{
    return simulate(".param b={1meg/1024} f={%.17g*b}\nV1 a 0 sin(0.3 1 {f} 0 0 20)\n"
                    "V2 b a sin(0 1m {%d*f} 0 0 50)\nV3 c b sin(0 0.3m {%.17g*b} 0 0 110)\n"
                    "R1 n 0 1k\nC1 n 0 10.36p\n.let x={v(c)+v(n)}\n"
                    ".tran stop=1024u step=1u window=%s noise=%s\n"
                    ".print {sndr(x%s)} {snr(x%s)} {thd(x%s)} {sfdr(x%s)}\n",
                    crowd.cycles, crowd.order, crowd.spur, window, noise, band, band, band, band);
}

static void expect_crowd(const Trial *trial, double noise, double tolerance)
{
    const double spur = 9e-8 + 2 * noise * noise;
    const double expected[] = {-10 * log10(1e-6 + spur), -10 * log10(spur), -60, 60};
    for (int k = 0; k < 4; k++)
        EXPECT_NEAR(value_at(trial, k, 0), expected[k], tolerance);
    EXPECT(!strstr(trial->messages, "leak"));
}

static const char *const WINDOWS[] = {"hann", "kaiser", "rectangle"};

static void coherent_records_are_exact_with_every_window(void)
{
    static const Crowd crowds[] = {{255, 3, 77},  {5, 2, 77},    {1, 2, 13},    {2, 3, 1},
                                   {101, 3, 102}, {101, 3, 302}, {511, 3, 510}, {341, 2, 337}};
    for (size_t i = 0; i < 3 * G_N_ELEMENTS(crowds); i++) {
        g_autoptr(Trial) trial = crowded(crowds[i / 3], WINDOWS[i % 3], "off", "");
        expect_crowd(trial, 0, 1e-3);
    }
}

static void crowded_tones_are_separated_in_noise(void)
{
    static const Crowd crowds[] = {{255, 3, 77}, {5, 2, 77}, {101, 3, 104}, {101, 3, 3}};
    for (size_t i = 0; i < 3 * G_N_ELEMENTS(crowds); i++) {
        g_autoptr(Trial) trial = crowded(crowds[i / 3], WINDOWS[i % 3], "on", "");
        expect_crowd(trial, 20e-6, 0.3);
    }
}

static void crowded_tones_need_no_whole_cycles(void)
{
    static const Crowd crowds[] = {{255.3, 3, 77.7},  {4.6, 2, 77.7},    {101.4, 3, 104.2},
                                   {101.4, 3, 306.5}, {508.7, 3, 300.2}, {101.4, 3, 2.5}};
    for (size_t i = 0; i < G_N_ELEMENTS(crowds); i++) {
        g_autoptr(Trial) trial = crowded(crowds[i], "kaiser", "off", "");
        expect_crowd(trial, 0, 0.01);
    }
}

/* The band ends at bin 128. */
static void a_spur_counts_on_its_own_side_of_the_edge(void)
{
    static const double spurs[] = {127, 128, 129, 126.6, 129.4};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(spurs); i++) {
        g_autoptr(Trial) trial =
            crowded((Crowd){31, 3, spurs[i / 2]}, WINDOWS[i % 2], "off", ",125k");
        EXPECT_NEAR(value_at(trial, 0, 0), -10 * log10(spurs[i / 2] > 128 ? 1e-6 : 1.09e-6), 0.01);
    }
}

static void what_cannot_be_separated_draws_a_warning(void)
{
    g_autoptr(Trial) folded = crowded((Crowd){256, 3, 77}, "hann", "off", "");
    g_autoptr(Trial) merged = crowded((Crowd){101, 3, 303.3}, "kaiser", "off", "");
    g_autoptr(Trial) leaking = crowded((Crowd){101, 3, 301.5}, "rectangle", "off", "");
    EXPECT_TEXT(folded->messages, "leaves out harmonic 3");
    EXPECT_TEXT(merged->messages, "cannot separate");
    EXPECT_TEXT(leaking->messages, "leakage spoils sndr");
}

/* A second-order loop leaves 70 dB at this oversampling ratio, wherever the tone is, so a harmonic
 * of -50 dB in its input sets the figure. */
static void a_modulator_takes_a_low_tone(void)
{
    for (int i = 0; i < 4; i++) {
        g_autoptr(Trial) trial = simulate(
            CLOCKS ".subckt stage in dac out\nS1 in a p1\nS2 dac a p2\nCs a b 1p\nS3 b 0 p1\n"
                   "S4 b j p2\nCi j out 2p\nA1 out 0 j opamp gain=1meg\n.ends\n"
                   ".param f={%d*1meg/8192}\nV1 a 0 sin(0 0.5 {f})\nV2 in a sin(0 1.581m {2*f})\n"
                   "X1 in dac x1 stage\nX2 x1 dac x2 stage\nAq q x2 0 comparator clock=p1\n"
                   "Vh h 0 1\nVl l 0 -1\nSu h dac q\nSd l dac !q\n"
                   ".tran stop=8192u sample=p2 window=%s\n"
                   ".print {sndr(d(q),1meg/128)} {thd(d(q),1meg/128)} {snr(d(q),1meg/128)}\n",
            i < 2 ? 3 : 5, WINDOWS[i % 2]);
        EXPECT_NEAR(value_at(trial, 0, 0), 50, 0.3);
        EXPECT_NEAR(value_at(trial, 1, 0), -50, 0.3);
        EXPECT_NEAR(value_at(trial, 2, 0), 70, 4);
        if (i >= 2) /* ten harmonics, five bins apart, in a band of 64 */
            EXPECT_TEXT(trial->messages, "snr can be several dB off");
    }
}

/* Kaiser's window hides a slow settling under dc's lobe, and the band then begins above that. */
static void drift_is_no_spur(void)
{
    g_autoptr(Trial) trial =
        three_tones(101, "kaiser", "{sndr(v(x)+0.01*exp(-time/1m))} {sndr(v(x)+2*time)}");
    for (int k = 0; k < 2; k++)
        EXPECT_NEAR(value_at(trial, k, 0), -10 * log10(1e-6 + 1e-8), 0.01);
}

const TestCase SPECTRUM_TESTS[] = {TEST(figures_follow_their_definitions),
                                   TEST(harmonics_fold_about_half_the_rate),
                                   TEST(leakage_draws_a_warning),
                                   TEST(spectrum_shows_amplitudes),
                                   TEST(quantizer_has_its_number_of_bits),
                                   TEST(check_on_distortion_catches_clipping),
                                   TEST(coherent_records_are_exact_with_every_window),
                                   TEST(crowded_tones_are_separated_in_noise),
                                   TEST(crowded_tones_need_no_whole_cycles),
                                   TEST(a_spur_counts_on_its_own_side_of_the_edge),
                                   TEST(what_cannot_be_separated_draws_a_warning),
                                   TEST(a_modulator_takes_a_low_tone),
                                   TEST(drift_is_no_spur),
                                   {0}};
