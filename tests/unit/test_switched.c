/* Switched circuits against their closed forms in z. The clocks run at 1 MHz. */
#include "tests/unit/harness.h"

#define PHASOR "\n.print vr(out) vi(out)\n"

/* exp(j 2 pi f t), for f and t in units of the clock. */
static double complex turn(double frequency, double time)
{
    return cexp(2 * G_PI * I * frequency * time);
}

/* The integral of exp(-j 2 pi f t) between two times. */
static double complex window(double frequency, double from, double to)
{
    if (frequency == 0)
        return to - from;
    return (turn(-frequency, from) - turn(-frequency, to)) / (2 * G_PI * I * frequency);
}

/* The input is taken at 0.4, passed on from 0.5, and read at 0.9. */
static void passive_lowpass_in_all_three_responses(void)
{
    static const char *const readings[] = {"sample=p2", "hold=p2", ""};
    for (int run = 0; run < 3 * 3 * VARIANTS; run++) {
        const int reading = run % 3;
        const int sideband = run / 3 % 3 - 1;
        g_autoptr(Trial) trial =
            simulate(CLOCKS "V1 in 0 ac 1\nS1 in a p1\nC1 a 0 1p\nS2 a out p2\nC2 out 0 3p\n"
                            ".ac lin 13 0 1.5meg %s sideband=%d" PHASOR "%s",
                     readings[reading], sideband, variant_options(run / 9));
        for (int k = 0; k < 13; k++) {
            const double f = k / 8.0;
            const double complex level = 0.25 * turn(f, 0.4) / (1 - 0.75 * turn(f, -1));
            const double complex shapes[] = {turn(f + sideband, -0.9),
                                             window(f + sideband, 0.9, 1.9),
                                             window(f + sideband, 0.5, 1.5)};
            EXPECT_NEAR(phasor_at(trial, 0, k), level * shapes[reading], 1e-11);
        }
    }
}

static void integrator_leaks_by_its_finite_gain(void)
{
    static const double gains[] = {10, 1e3, 1e6, 1e12, 1e20};
    for (int run = 0; run < 5 * VARIANTS; run++) {
        const double gain = gains[run % 5];
        g_autoptr(Trial) trial = simulate(
            CLOCKS "V1 in 0 ac 1\nS1 in a p1\nS2 a 0 p2\nCs a b 0.5p\nS3 b 0 p1\nS4 b j p2\n"
                   "Ci j out 2p\nA1 out 0 j opamp gain=%g\n.ac log 7 1 1e5 sample=p2" PHASOR "%s",
            gain, variant_options(run / 5));
        for (int k = 0; k < 7; k++) {
            const double f = waveforms_of(trial, 0)->abscissae[k] / 1e6;
            const double complex h =
                0.25 * turn(f, -0.5) / ((1 + 1 / gain) * (1 - turn(f, -1)) + 0.25 / gain);
            EXPECT_NEAR(phasor_at(trial, 0, k), h, 1e-8 * cabs(h));
        }
    }
}

static void chopper_spreads_into_sidebands(void)
{
    for (int sideband = -3; sideband <= 3; sideband++) {
        g_autoptr(Trial) trial = simulate(CLOCKS "V1 in 0 ac 2 90\nS1 in out p2\nR1 out 0 1k\n"
                                                 ".ac lin 1 123k 123k sideband=%d" PHASOR,
                                          sideband);
        EXPECT_NEAR(phasor_at(trial, 0, 0), 2 * I * window(sideband, 0.5, 0.9), 1e-11);
    }
}

static void held_input_droops_and_delays(void)
{
    g_autoptr(Trial) trial = simulate(CLOCKS "V1 out 0 ac 1 hold=p2\n.ac lin 5 0 1.2meg" PHASOR);
    for (int k = 0; k < 5; k++)
        EXPECT_NEAR(phasor_at(trial, 0, k), window(0.3 * k, 0, 1), 1e-11);
}

/* The current comes in impulses, and its mean is f C V. */
static void switched_capacitor_draws_a_resistor_s_current(void)
{
    g_autoptr(Trial) trial = simulate(CLOCKS "V1 in 0 ac 1\nS1 in a p1\nC1 a 0 1p\nS2 a 0 p2\n"
                                             ".ac lin 1 0 0\n.print {re(i(V1))} {re(i(S2))}");
    EXPECT_NEAR(value_at(trial, 0, 0), -1e-6, 1e-17);
    EXPECT_NEAR(value_at(trial, 1, 0), 1e-6, 1e-17);
}

/* While it tracks, the capacitor's distance from the steady sinusoid shrinks by a factor. */
static void slow_sampler_matches_both_models(void)
{
    const double f = 0.2;
    const double tau = 0.1;
    const int half_cycles = 8; /* f' is 10 MHz */
    const double h = 0.4 / half_cycles;
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial =
            simulate(CLOCKS "V1 in 0 ac 1\nS1 in out p1 ron=100k\nC1 out 0 1p\n"
                            ".ac lin 1 200k 200k sample=p1" PHASOR "%s.option fi=10",
                     variant_options(variant));
        const bool is_exact = variant < 2;
        const double omega = is_exact ? 2 * G_PI * f : 2 / h * tan(G_PI * f * h);
        const double left = is_exact ? exp(-0.4 / tau) : pow(0.6, half_cycles);
        EXPECT_NEAR(phasor_at(trial, 0, 0),
                    (1 - left * turn(f, -0.4)) / (1 + I * omega * tau) / (1 - left * turn(f, -1)),
                    1e-11);
    }
}

/* Three samples are summed on a capacitor at 3 MHz, and the sum is read and cleared at 1 MHz. */
static void decimator_sums_at_two_rates(void)
{
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial = simulate(
            ".clock f1 freq=3meg high=(0 0.3)\n.clock f2 freq=3meg high=(0.45 0.75)\n"
            ".clock take freq=1meg high=(0.92 0.95)\n.clock clear freq=1meg high=(0.96 0.99)\n"
            "V1 in 0 ac 1\nS1 in a f1\nS2 a 0 f2\nCs a b 1p\nS3 b 0 f1\nS4 b j f2\nCi j out 1p\n"
            "S5 j out clear\nA1 out 0 j opamp gain=1e15\n.ac lin 6 0 2meg sample=take" PHASOR "%s",
            variant_options(variant));
        for (int k = 0; k < 6; k++) {
            const double f = 0.4 * k;
            EXPECT_NEAR(phasor_at(trial, 0, k),
                        turn(f, 0.1 - 0.95) * (1 + turn(f, 1.0 / 3) + turn(f, 2.0 / 3)), 1e-11);
        }
    }
}

static void points_are_read_on_the_chosen_side_of_an_edge(void)
{
    const char *deck = CLOCKS "V1 in 0 dc 1\nS1 in a p1\nC1 a 0 1p\nS2 a out p2\nC2 out 0 1p\n"
                              ".tran stop=50u step=0.5u read=%s\n.print v(out) v(a)";
    for (int after = 0; after < 2; after++) {
        g_autoptr(GString) text = g_string_new(deck);
        g_string_replace(text, "%s", after ? "after" : "before", 1);
        g_autoptr(Trial) trial = simulate("%s", text->str);
        EXPECT_NEAR(value_at(trial, 1, 0), after, 1e-12);
        for (int k = 0; k <= 100; k++)
            EXPECT_NEAR(value_at(trial, 0, k), 1 - pow(0.5, floor((k + after) / 2.0)), 1e-12);
    }
}

static void clocks_that_hardly_repeat_run_in_time_only(void)
{
    const char *deck = ".clock a freq=1meg\n.clock b freq=1.00000001meg high=(0.1 0.3)\n"
                       "V1 in 0 ac 1 sin(0 1 10k)\nS1 in x a\nS2 x out b\nC1 out 0 1p\n";
    g_autoptr(Trial) trial = simulate("%s.tran stop=2m sample=a\n.print v(out)", deck);
    for (int k = 0; k < 2000; k += 37)
        EXPECT_NEAR(value_at(trial, 0, k), sin(2 * G_PI * 0.01 * (k + 0.3) / 1.00000001), 1e-10);
    g_autofree char *sweep = g_strconcat(deck, ".ac lin 1 1k 1k", NULL);
    g_autoptr(Trial) refused = try_simulating(sweep);
    EXPECT(!refused->is_good);
    EXPECT_TEXT(refused->messages, "the clocks a, b repeat together only after");
}

/* Whole cycles are taken at once between a source's corners, wherever those fall. */
static void long_runs_follow_every_corner(void)
{
    static const char *const waves[] = {"pulse(0 1 3.2u 0 0 5u 10u)",
                                        "pulse(0 1 3.2u 0 0 500u 1000.3u)",
                                        "pwl(3.2u 0 3.2u 1 777.2u 1 777.2u 0)"};
    static const double widths[] = {5, 500, 774};
    static const double periods[] = {10, 1000.3, 1e9};
    for (size_t i = 0; i < G_N_ELEMENTS(waves); i++) {
        g_autoptr(Trial) trial =
            simulate(CLOCKS "V1 in 0 %s\nS1 in a p1\nC1 a 0 1p\nS2 a out p2\nC2 out 0 99p\n"
                            ".tran stop=3m from=101u sample=p2\n.print v(out)",
                     waves[i]);
        double out = 0;
        double worst = 0;
        for (int k = 0; k < 3000; k++) {
            out += 0.01 * ((k >= 3 && fmod(k + 0.4 - 3.2, periods[i]) < widths[i]) - out);
            worst = k > 100 ? fmax(worst, fabs(value_at(trial, 0, k - 101) - out)) : 0;
        }
        EXPECT_NEAR(worst, 0, 1e-11);
    }
}

static void phase_holds_over_ten_million_cycles(void)
{
    g_autoptr(Trial) trial =
        simulate(CLOCKS "V1 in 0 sin(0 1 12345.678)\nS1 in out p1\nC1 out 0 1p\n"
                        ".tran stop=10 from=9.999999 sample=p1\n.print v(out)");
    EXPECT_NEAR(value_at(trial, 0, 0), sin(2 * G_PI * 12345.678 * 9.9999994), 1e-7);
}

/* With start=steady the first samples are those of the periodic steady state, and a charge that
 * nothing can change keeps its initial value. */
static void steady_start_skips_the_settling(void)
{
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial = simulate(
            CLOCKS "V1 in 0 sin(2 1 10k)\nS1 in a p1\nC1 a 0 1p\nS2 a out p2\nC2 out 0 9999p\n"
                   "C3 in m 1p\nC4 m 0 1p ic=1\n.tran stop=5u sample=p2 start=steady\n.print "
                   "v(out) v(m)\n%s",
            variant_options(variant));
        for (int k = 0; k < 5; k++) {
            EXPECT_NEAR(value_at(trial, 0, k),
                        2 + cimag(1e-4 * turn(0.01, k + 0.4) / (1 - 0.9999 * turn(0.01, -1))),
                        1e-9);
            EXPECT_NEAR(value_at(trial, 1, k), 1.5 + cimag(turn(0.01, k + 0.9)) / 2, 1e-8);
        }
    }
    g_autoptr(Trial) ramp =
        try_simulating("I1 0 a dc 1u\nC1 a 0 1p\n.tran stop=1u step=1u start=steady");
    EXPECT_TEXT(ramp->messages, "reaches no steady state");
}

/* Each stage has a gain of 0.99 and delays by a period. */
static Trial *simulate_cascade(int stages, const char *analysis)
{
    g_autoptr(GString) chain = g_string_new(NULL);
    for (int i = 0; i < stages; i++)
        g_string_append_printf(chain, "X%d n%d n%d stage\n", i, i, i + 1);
    return simulate(
        CLOCKS
        ".subckt stage in out\nS1 in a p1\nC1 a 0 1p\nE1 b 0 a 0 0.99\nS2 b c p2\nC2 c 0 1p\n"
        "E2 out 0 c 0 1\n.ends\nV1 n0 0 dc 1 ac 1\n%sE1 out 0 n%d 0 1\n.option ron=1k\n%s",
        chain->str, stages, analysis);
}

static void cascades_agree_when_dense_tiled_and_sparse(void)
{
    static const int lengths[] = {5, 43, 300};
    for (int i = 0; i < 3; i++) {
        const int stages = lengths[i];
        g_autoptr(Trial) swept = simulate_cascade(stages, ".ac lin 1 1k 1k sample=p2" PHASOR);
        g_autoptr(Trial) stepped =
            simulate_cascade(stages, ".tran stop=400u sample=p2\n.print v(out)\n");
        EXPECT_NEAR(phasor_at(swept, 0, 0),
                    pow(0.99, stages) * turn(1e-3, 0.5 - stages) / (1 + 2e-6 * G_PI * I), 1e-9);
        EXPECT_NEAR(value_at(stepped, 0, stages - 2), 0, 1e-9);
        EXPECT_NEAR(value_at(stepped, 0, stages - 1), pow(0.99, stages), 1e-9);
        EXPECT_NEAR(value_at(stepped, 0, 399), pow(0.99, stages), 1e-9);
    }
}

/* The amplifier drives the whole charge through the open, by swinging 2.5e5 times as far for a
 * moment. So the integrator works as before: each period adds an eighth of the input. */
static void an_open_behind_high_gain_costs_no_accuracy(void)
{
    static const char *const options[] = {"solver=discrete", "solver=continuous", "matrix=sparse",
                                          "matrix=sparse solver=continuous"};
    static const char deck[] =
        CLOCKS "V1 in 0 dc 1\nS1 in a p1\nS2 a 0 p2\nC1 a b 5p\nS3 b j p1\nS4 b 0 p2\n"
               "Ropen j x %s\nC2 x out 40p\nA1 out 0 j opamp gain=1e12\nS5 out c p1\nC3 c 0 5p\nC4 "
               "in d 0.1p\nS6 d 0 p1\n"
               ".option ron=200 roff=1e18 %s\n.tran stop=8u sample=p1\n.print v(c)\n";
    for (size_t i = 0; i < G_N_ELEMENTS(options); i++) {
        g_autoptr(Trial) trial = simulate(deck, "100meg", options[i]);
        g_autoptr(Trial) extreme = simulate(deck, "1t", options[i]);
        EXPECT_NEAR(value_at(trial, 0, 7), -1, 3e-8);
        EXPECT(!strstr(trial->messages, "digits"));
        EXPECT_TEXT(extreme->messages, "lost several digits");
    }
    g_autoptr(Trial) swept = campaign(deck, "1t", "\n.fault C1 scale=2");
    EXPECT_TEXT(swept->messages, "lost several digits");
}

const TestCase SWITCHED_TESTS[] = {
    TEST(passive_lowpass_in_all_three_responses),
    TEST(integrator_leaks_by_its_finite_gain),
    TEST(chopper_spreads_into_sidebands),
    TEST(held_input_droops_and_delays),
    TEST(switched_capacitor_draws_a_resistor_s_current),
    TEST(slow_sampler_matches_both_models),
    TEST(decimator_sums_at_two_rates),
    TEST(points_are_read_on_the_chosen_side_of_an_edge),
    TEST(clocks_that_hardly_repeat_run_in_time_only),
    TEST(long_runs_follow_every_corner),
    TEST(phase_holds_over_ten_million_cycles),
    TEST(steady_start_skips_the_settling),
    TEST(cascades_agree_when_dense_tiled_and_sparse),
    TEST(an_open_behind_high_gain_costs_no_accuracy),
    {0},
};
