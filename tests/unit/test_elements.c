/* Each element and wave, in circuits with no switch, against its closed form. */
#include "tests/unit/harness.h"

#define EXACT ".option solver=continuous\n"

/* The half-cycles multiply the distance to 1 V by (C - CR) / (C + CR). */
static void bilinear_resistor_charges_a_capacitor(void)
{
    g_autofree char *deck = source_file("tests/decks/bilinear.sc");
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial =
            simulate("%s%s.option fprime=250meg", deck, variant_options(variant));
        for (int n = 0; n <= 5; n++)
            EXPECT_NEAR(value_at(trial, 0, n), 1 - (variant < 2 ? exp(-n) : pow(0.36, n)), 1e-12);
        EXPECT(value_at(trial, 0, 0) == 0);
        EXPECT_NEAR(solver_summary(trial->deck->circuit).fprime, variant < 2 ? 0 : 250e6, 1e-3);
    }
    g_autoptr(Trial) automatic = simulate("%s", deck);
    EXPECT_NEAR(solver_summary(automatic->deck->circuit).fprime, 250e6, 1e-3);
    EXPECT_NEAR(value_at(automatic, 0, 1), 1 - exp(-1), 1e-8);
    g_autoptr(Trial) slower = simulate("%s.option fprime=125meg", deck);
    g_autoptr(Trial) faster = simulate("%s.option mincap=0.5p", deck);
    EXPECT_NEAR(value_at(slower, 0, 2), 1 - 1.0 / 9, 1e-12);
    EXPECT_NEAR(value_at(faster, 0, 1), 1 - pow(7.0 / 9, 4), 1e-12);
}

static void resonator_rings_at_its_own_frequency(void)
{
    const double decay = 10 / (2 * 1e-3);
    const double omega = sqrt(1e12 - decay * decay);
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial =
            simulate("V1 a 0 dc 1\nR1 a b 10\nL1 b c 1m\nC1 c 0 1n\n"
                     ".tran stop=500u step=7u\n.print v(c) i(L1) i(V1) q(C1)\n%s",
                     variant_options(variant));
        for (int k = 0; k < 70; k++) {
            const double t = k * 7e-6;
            const double v =
                1 - exp(-decay * t) * (cos(omega * t) + decay / omega * sin(omega * t));
            const double current = exp(-decay * t) * sin(omega * t) / (omega * 1e-3);
            EXPECT_NEAR(value_at(trial, 0, k), v, 1e-10);
            EXPECT_NEAR(value_at(trial, 1, k), current, 1e-13);
            EXPECT_NEAR(value_at(trial, 2, k), -current, 1e-13);
            EXPECT_NEAR(value_at(trial, 3, k), 1e-9 * v, 1e-19);
        }
    }
}

/* Thousands of cycles between two points must not be damped away as if they were a stiff decay. */
static void fast_oscillations_survive_long_steps(void)
{
    static const char *const tanks[] = {
        "L1 a 0 1n\n", "G1 b 0 a 0 -1\nG2 a 0 b 0 1\nC2 b 0 1n\n",
        "R1 a j 1\nC2 j b 1n\nE1 b 0 0 j 1e15\nG2 a 0 b 0 -1\nG3 0 a a 0 1\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(tanks); i++) {
        g_autoptr(Trial) trial =
            simulate("C1 a 0 1n ic=1\n%s" EXACT ".tran stop=30u step=10u\n.print v(a)", tanks[i]);
        EXPECT_NEAR(value_at(trial, 0, 3), cos(3e4), 1e-7);
    }
}

static void inductors_in_series_share_their_flux(void)
{
    g_autoptr(Trial) trial = simulate("L1 a b 1m ic=4\nL2 b 0 3m\nR1 a 0 4\n"
                                      ".tran stop=1m step=1m\n.print i(L2) v(b)");
    EXPECT_NEAR(value_at(trial, 0, 1), exp(-1), 1e-10);
    EXPECT_NEAR(value_at(trial, 1, 1), -3 * exp(-1), 1e-9);
}

static void controlled_sources_have_spice_signs(void)
{
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial =
            simulate("V1 a 0 dc 2 rout=1k\nR1 a 0 1k\nE1 e 0 a 0 3 rout=2k\nRe e 0 1k\n"
                     "G1 g 0 a 0 2m\nRg g 0 1k\nF1 f 0 V1 5\nRf f 0 1k\nH1 h 0 V1 7k\n"
                     "I1 0 i dc 1m rout=3k\n.tran stop=1 step=1\n"
                     ".print v(a) v(e) v(g) v(f) v(h) v(i) {1k*i(G1)} {1k*i(I1)} {1k*i(E1)}\n%s",
                     variant_options(variant));
        const double expected[] = {1, 1, -2, 5, -7, 3, 2, 1, -1};
        for (int i = 0; i < (int)G_N_ELEMENTS(expected); i++)
            EXPECT_NEAR(value_at(trial, i, 1), expected[i], 1e-12);
    }
}

static void a_capacitor_on_a_source_differentiates(void)
{
    const double omega = 2 * G_PI * 1e3;
    g_autoptr(Trial) trial =
        simulate("V1 a 0 sin(0 1 1k)\nC1 a 0 1u\nH1 h 0 V1 1k\nF1 f 0 V1 2\nC2 f 0 1u\n"
                 ".tran stop=1m step=0.1m\n.print i(C1) v(h) v(f)");
    for (int k = 1; k <= 10; k++) {
        EXPECT_NEAR(value_at(trial, 0, k), 1e-6 * omega * cos(omega * k * 1e-4), 1e-13);
        EXPECT_NEAR(value_at(trial, 1, k), -1e-3 * omega * cos(omega * k * 1e-4), 1e-10);
        EXPECT_NEAR(value_at(trial, 2, k), 2 * sin(omega * k * 1e-4), 1e-11);
    }
}

static void amplifier_has_its_pole_and_its_impedances(void)
{
    g_autoptr(Trial) trial =
        simulate("V1 s 0 ac 1 rout=1k\nA1 out s 0 opamp gain=1k gbw=1meg rout=100 cin=10n\n"
                 "R1 out 0 300\n" EXACT ".ac lin 5 0 20k\n.print vr(out) vi(out)");
    for (int k = 0; k < 5; k++) {
        const double complex s = 2 * G_PI * I * 5e3 * k;
        EXPECT_NEAR(phasor_at(trial, 0, k), 750 / (1 + s / (2e3 * G_PI)) / (1 + s * 1e-5), 1e-9);
    }
    g_autoptr(Trial) follower =
        simulate("V1 s 0 dc 1\nA1 out s out opamp gain=99 gbw=1meg vos=0.1\n"
                 ".tran stop=200n step=200n\n.print v(out)");
    EXPECT_NEAR(value_at(follower, 0, 1), 1.1 * 0.99 * (1 - exp(-0.4 * G_PI / 0.99)), 1e-11);
}

static void differential_amplifier_splits_around_vcm(void)
{
    g_autoptr(Trial) trial = simulate("V1 a 0 dc 0.3\nV2 b 0 dc 0.1\nR1 p 0 1k\n"
                                      "A1 p n a b fdopamp gain=10 vos=0.1 vcm=1 rout=1k\n"
                                      ".tran stop=1 step=1\n.print v(p) v(n)");
    EXPECT_NEAR(value_at(trial, 0, 1), 2.5 / 2, 1e-12);
    EXPECT_NEAR(value_at(trial, 1, 1), -0.5, 1e-12);
}

static void waves_are_spice_s(void)
{
    g_autoptr(Trial) trial =
        simulate("V1 a 0 dc 9 sin(1 2 0.25 2 0.1 30)\nV2 b 0 pulse(1 3 1 2 1 1 5)\n"
                 "V3 c 0 pwl(1 2 3 6 3 0 5 1)\nV4 d 0 exp(1 2 1 2 4 0.5)\n"
                 ".tran stop=12 step=0.5\n.print v(a) v(b) v(c) v(d)");
    static const double pulse[] = {1, 1.5, 2, 2.5, 3, 3, 3, 2, 1, 1};
    static const double lines[] = {2, 2, 2, 3, 4, 5, 6, 0.25, 0.5, 0.75, 1};
    for (int k = 0; k <= 24; k++) {
        const double t = k / 2.0;
        const double late = fmax(t - 2, 0);
        EXPECT_NEAR(value_at(trial, 0, k),
                    1 + 2 * exp(-0.1 * late) * sin(G_PI * (late / 2 + 1.0 / 6)), 1e-11);
        EXPECT_NEAR(value_at(trial, 1, k), k < 2 ? 1 : pulse[(k - 2) % 10], 1e-11);
        EXPECT_NEAR(value_at(trial, 2, k), lines[MIN(k, 10)], 1e-11);
        EXPECT_NEAR(value_at(trial, 3, k), 1 - exp(-fmax(t - 1, 0) / 2) + exp(-fmax(t - 4, 0) * 2),
                    1e-11);
    }
}

static void a_held_source_is_a_staircase(void)
{
    g_autoptr(Trial) trial = simulate(CLOCKS "V1 a 0 pwl(0 1 10u 11) hold=p2\n"
                                             ".tran stop=8u step=0.25u\n.print v(a)");
    for (int k = 0; k <= 32; k++)
        EXPECT_NEAR(value_at(trial, 0, k), k <= 2 ? 1 : 1.5 + floor((k - 3) / 4.0), 1e-11);
}

static void unswitched_response_reaches_down_to_zero(void)
{
    g_autoptr(Trial) trial = simulate("V1 a 0 ac 1\nC1 a b 1p\nC2 b 0 3p\nL1 a c 1m\nR1 c 0 1k\n"
                                      "I1 0 d ac 1\nC3 d 0 1\n.ac lin 2 0 1meg\n"
                                      ".print vr(b) vi(b) vr(c) vi(c) {re(i(L1))} vm(d)");
    EXPECT_NEAR(phasor_at(trial, 0, 0), 0.25, 1e-14);
    EXPECT_NEAR(phasor_at(trial, 2, 0), 1, 1e-14);
    EXPECT_NEAR(phasor_at(trial, 2, 1), 1 / (1 + 2 * G_PI * I), 1e-14);
    EXPECT_NEAR(value_at(trial, 4, 0), 1e-3, 1e-17);
    EXPECT(isinf(value_at(trial, 5, 0)));
}

/* Bilinear resistors warp the frequency, and give way to the exact solution where that would show.
 */
static void discrete_response_is_warped_only_slightly(void)
{
    g_autoptr(Trial) trial = simulate("V1 a 0 ac 1\nR1 a b 1k\nC1 b 0 1n\n.ac log 2 50k "
                                      "5meg\n.print vr(b) vi(b)\n.option fprime=1meg");
    EXPECT_NEAR(phasor_at(trial, 0, 0), 1 / (1 + 4 * I * tan(G_PI * 0.025)), 1e-13);
    EXPECT_NEAR(phasor_at(trial, 0, 1), 1 / (1 + 10 * G_PI * I), 1e-13);
}

const TestCase ELEMENT_TESTS[] = {
    TEST(bilinear_resistor_charges_a_capacitor),
    TEST(resonator_rings_at_its_own_frequency),
    TEST(fast_oscillations_survive_long_steps),
    TEST(inductors_in_series_share_their_flux),
    TEST(controlled_sources_have_spice_signs),
    TEST(a_capacitor_on_a_source_differentiates),
    TEST(amplifier_has_its_pole_and_its_impedances),
    TEST(differential_amplifier_splits_around_vcm),
    TEST(waves_are_spice_s),
    TEST(a_held_source_is_a_staircase),
    TEST(unswitched_response_reaches_down_to_zero),
    TEST(discrete_response_is_warped_only_slightly),
    {0},
};
