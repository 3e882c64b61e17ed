/* The default solver's accuracy, and the modes that only an interval's own equations show. */
#include "engine/algebra/factors.h"
#include "tests/unit/harness.h"

#include <math.h>
#include <string.h>

/* A gain of 3 - 1/Q, and a natural frequency of 1e4 rad/s. */
#define SALLEN_KEY \
    "V1 in 0 1 ac 1\nR1 in a 10k\nR2 a b 10k\nC1 a out 10n\nC2 b 0 10n\nE1 out 0 b 0 {3-1/q}\n"

#define SAMPLER \
    ".clock p1 freq=1meg high=(0 0.48)\nVin in 0 1 ac 1\nS1 in a p1 ron={r}\nCs a 0 1p\n"

static double step_response(double q, double time)
{
    const double decay = 1e4 / (2 * q);
    const double omega = sqrt(1e8 - decay * decay);
    return (3 - 1 / q) *
           (1 - exp(-decay * time) * (cos(omega * time) + decay / omega * sin(omega * time)));
}

static void a_resonance_keeps_its_phase(void)
{
    static const double cases[][2] = {{20, 50e-6}, {20, 1e-3}, {2000, 3e-6}, {2000, 170e-6}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const double q = cases[i][0];
        g_autoptr(Trial) trial =
            simulate(SALLEN_KEY ".param q=%g\n.tran stop=%g step=%g\n.print v(out)\n", q, q * 2e-4,
                     cases[i][1]);
        const Waveforms *found = waveforms_of(trial, 0);
        double worst = 0;
        for (int64_t k = 0; k < found->count; k++)
            worst = fmax(worst, fabs(found->columns[0][k] - step_response(q, found->abscissae[k])));
        EXPECT_NEAR(worst, 0, 1e-5 * 5.5);
    }
}

static void a_residue_is_right_to_a_thousandth(void)
{
    for (int constants = 1; constants <= 20; constants += 3) {
        g_autoptr(Trial) trial = simulate(
            SAMPLER ".param r={480k/%d}\n.tran stop=1u sample=p1\n.print v(in,a) {r*i(S1)}\n",
            constants);
        EXPECT_NEAR(value_at(trial, 0, 0) / exp(-constants), 1, 1e-3);
        EXPECT_NEAR(value_at(trial, 1, 0) / exp(-constants), 1, 1e-3);
    }
}

/* The paper's rule gives 1 / (50k 1p), and the interval takes 4096 half-cycles. */
static void the_highest_rate_is_reported(void)
{
    g_autoptr(Trial) trial =
        campaign(SAMPLER ".param r=50k\n.option ron=50k roff=1t\n.fault S1 scale=2\n.test t\n"
                         ".tran stop=1u sample=p1\n.check v(a) abstol=1m\n.endtest\n");
    const SolverSummary solver = trial->outcome->solver;
    EXPECT(solver.fi == 20 && solver.fprime == 20e6);
    EXPECT_NEAR(solver.highest_fprime, 4096 / (2 * 0.48e-6), 1);
    g_autofree char *json = written(&JSON_FORMAT, trial);
    g_autofree char *text = written(&TABLE_FORMAT, trial);
    EXPECT_TEXT(json, "\"highest_fprime\": 4266666666.6");
    EXPECT_TEXT(text, "FI = 20, raised to as much as 4.26");
}

/* At FI = 20 the residue is 0.6^20 of the step, for exp(-10): 19.5% less. */
static void a_chosen_rate_that_is_too_coarse_draws_a_warning(void)
{
    static const struct {
        const char *rest;
        const char *warning;
    } cases[] = {
        {"fi=20\n.tran stop=1u sample=p1\n.print v(in,a)",
         "the result is 19.5% from the exact one"},
        {"fi=20\n.tran stop=1u sample=p1\n.print v(a)", NULL},
        {"fi=20\n.ac lin 1 1k 1k sample=p1\n.print vm(a)", NULL},
        {"fi=20\n.ac lin 1 3meg 3meg sample=p1\n.print vm(in,a)", "from the exact one"},
        {"fi=2\nC2 a 0 3p\n.pz v(a) sample=p1", "from the exact one"},
        {"mincap=1p\n.tran stop=1u sample=p1\n.print v(in,a)", "19.5% from the exact one"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial =
            simulate(".clock p1 freq=1meg high=(0 0.5)\nVin in 0 1 ac 1\nS1 in a p1 ron=50k\n"
                     "Cs a 0 1p\n.option %s\n",
                     cases[i].rest);
        if (cases[i].warning)
            EXPECT_TEXT(trial->messages, cases[i].warning);
        else
            EXPECT(!strstr(trial->messages, "from the exact one"));
    }
}

/* A follower that rings with a damping of 0.3, at 1e8 rad/s, overshoots a step by 37% for 20 ns of
 * the 10 us. Past the rail, a comparator would see it. */
static void a_rail_is_met_in_a_short_overshoot(void)
{
    static const char follower[] = "V1 in 0 1\nA1 out in out opamp gain=1e9 gbw={1e8/0.6/2/pi} "
                                   "rout={1e4/0.6} %s\nC1 out 0 1p\n"
                                   "Ac over out 0 comparator vos=-%g\nAd seen 1 over dff\n.tran "
                                   "stop=10u step=10u\n.print d(seen)\n";
    const double peak = 1 + exp(-G_PI * 0.3 / sqrt(1 - 0.09));
    for (int i = 0; i < 3; i++) {
        g_autofree char *text =
            g_strdup_printf(follower, i == 2 ? "vmax=1.2" : "", peak + (i == 1 ? 0.005 : -0.005));
        g_autoptr(Trial) trial = simulate("%s", text);
        EXPECT(value_at(trial, 0, 1) == (i == 0));
    }
}

/* The right values are central differences of .ac. */
static void sensitivities_follow_an_amplifier_that_rings(void)
{
    g_autoptr(Trial) trial =
        simulate(".clock p1 freq=1meg high=(0 0.48)\n.clock p2 freq=1meg high=(0.5 0.98)\n.option "
                 "ron=1k roff=1t\n"
                 "Vin in 0 ac 1\nS1 in a p1\nS2 a 0 p2\nCs a sum 2p\nCf sum out 1p\nS3 sum out p1\n"
                 "A1 out 0 sum opamp gain=10k gbw=100meg rout=20k\nCl out 0 2p\n"
                 ".sens v(out) lin 1 10k 10k sample=p2\n.print sens_gain(Cl) sens_gain(Cs)\n");
    EXPECT_NEAR(value_at(trial, 0, 0), 0.5728, 1e-4);
    EXPECT_NEAR(value_at(trial, 1, 0), 1.3872, 1e-4);
}

/* y(n) = (y(n - 1) + x(n)) / 2, where x(n) was sampled half a period before the n-th edge of p1. */
static void a_steady_start_keeps_a_held_value(void)
{
    g_autoptr(Trial) trial = simulate(
        CLOCKS "Vin in 0 sin(0 1 125k) hold=p2\nS1 in a p1\nS2 a out p2\nCs a 0 1p\nCh out 0 1p\n"
               ".tran stop=3u sample=p2 start=steady\n.print v(out)\n");
    const double complex z = cexp(I * G_PI / 4);
    for (int n = 0; n < 3; n++)
        EXPECT_NEAR(value_at(trial, 0, n), cimag(cpow(z, n - 0.5) / (2 - 1 / z)), 1e-9);
}

static void a_steady_start_says_that_pulses_have_not_run(void)
{
    g_autoptr(Trial) trial = simulate("V1 a 0 pulse(0 1 0 1n 1n 0.5u 1u)\nR1 a b 1k\nC1 b 0 10n\n"
                                      ".tran stop=2u step=1u start=steady\n.print v(b)\n");
    EXPECT_TEXT(trial->messages, "start=steady holds V1 at its starting value");
}

static void a_matrix_that_lapack_cannot_take_has_no_factors(void)
{
    g_autoptr(Matrix) a = matrix_identity(STORAGE_DENSE, 3);
    matrix_row(a, 1)[2] = NAN;
    EXPECT(!eigenvalues(a) && !pencil_eigenvalues(a, a) && !semidefinite_root(a));
}

const TestCase ACCURACY_TESTS[] = {TEST(a_resonance_keeps_its_phase),
                                   TEST(a_residue_is_right_to_a_thousandth),
                                   TEST(the_highest_rate_is_reported),
                                   TEST(a_chosen_rate_that_is_too_coarse_draws_a_warning),
                                   TEST(a_rail_is_met_in_a_short_overshoot),
                                   TEST(sensitivities_follow_an_amplifier_that_rings),
                                   TEST(a_steady_start_keeps_a_held_value),
                                   TEST(a_steady_start_says_that_pulses_have_not_run),
                                   TEST(a_matrix_that_lapack_cannot_take_has_no_factors),
                                   {0}};
