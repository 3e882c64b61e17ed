/* What must hold for every circuit, tried on seeded random ones. */
#include "tests/unit/harness.h"
#include "tests/unit/random_circuit.h"

enum {
    SEEDS = 30
};

#define PARTS "\n.print re(v0) im(v0) re(v1) im(v1) re(v4) im(v4)\n"
#define ANALYSES                                                                   \
    ".tran stop=20u step=0.35u\n.print v0 v1 v4\n.ac lin 3 0 700k sample=p2" PARTS \
    ".ac lin 2 50k 300k hold=fast sideband=1" PARTS ".ac lin 2 50k 300k" PARTS

static Trial *simulate_driven(guint32 seed, guint32 disguise, const char *analyses,
                              const char *options)
{
    g_autofree char *circuit = random_circuit((RandomCircuit){seed, RANDOM_DRIVEN, disguise});
    return simulate("%s%s%s", circuit, analyses, options);
}

static void charge_is_conserved(void)
{
    for (guint32 seed = 0; seed < SEEDS * VARIANTS; seed++) {
        g_autofree char *circuit = random_circuit((RandomCircuit){seed, RANDOM_ISOLATED, 0});
        g_autoptr(Trial) trial =
            simulate("%s.tran stop=100u step=0.25u\n"
                     ".print {absmax(charge/start-1)} {pp(v0)+pp(v1)+pp(v2)}\n%s",
                     circuit, variant_options((int)(seed % VARIANTS)));
        EXPECT_NEAR(value_at(trial, 0, 0), 0, 1e-9);
        EXPECT(value_at(trial, 1, 0) > 1e-3); /* it did move about */
    }
}

/* The bilinear model is of second order, so at a high f' only rounding is left. */
static void the_two_solvers_agree(void)
{
    for (guint32 seed = 0; seed < SEEDS; seed++) {
        g_autoptr(Trial) exact = simulate_driven(seed, 0, ANALYSES, variant_options(0));
        g_autoptr(Trial) automatic = simulate_driven(seed, 0, ANALYSES, "");
        g_autoptr(Trial) fine = simulate_driven(seed, 0, ANALYSES, ".option fi=100000");
        EXPECT_NEAR(largest_difference(exact, automatic), 0, 1e-7);
        EXPECT_NEAR(largest_difference(exact, fine), 0, 1e-7);
    }
}

static void dense_and_sparse_agree(void)
{
    for (guint32 seed = 0; seed < SEEDS; seed++) {
        const int variant = 2 * (int)(seed % 2);
        g_autoptr(Trial) dense = simulate_driven(seed, 0, ANALYSES, variant_options(variant));
        g_autoptr(Trial) sparse = simulate_driven(seed, 0, ANALYSES, variant_options(variant + 1));
        EXPECT_NEAR(largest_difference(dense, sparse), 0, 1e-9);
    }
}

static void names_and_order_change_nothing(void)
{
    for (guint32 seed = 0; seed < SEEDS; seed++) {
        const char *options = variant_options((int)(seed % VARIANTS));
        g_autoptr(Trial) plain = simulate_driven(seed, 0, ANALYSES, options);
        g_autoptr(Trial) disguised = simulate_driven(seed, seed + 1, ANALYSES, options);
        EXPECT_NEAR(largest_difference(plain, disguised), 0, 1e-9);
    }
}

/* The source is a cosine, so each settled sample is the real part of H exp(j w t). With f' set,
 * both analyses have the same half-cycles. */
static void ac_agrees_with_a_settled_transient(void)
{
    for (guint32 seed = 0; seed < SEEDS; seed++) {
        g_autoptr(Trial) trial = simulate_driven(
            seed, 0,
            ".ac lin 1 125k 125k sample=p2" PARTS
            ".tran stop=1008u from=1m sample=p2\n.print v0 v1 v4\n.option fi=1000\n",
            variant_options((int)(seed % VARIANTS)));
        const Waveforms *settled = waveforms_of(trial, 1);
        for (int output = 0; output < 3; output++)
            for (int k = 0; k < 8; k++)
                EXPECT_NEAR(settled->columns[output][k],
                            creal(phasor_at(trial, 2 * output, 0) *
                                  cexp(2 * G_PI * I * 125e3 * settled->abscissae[k])),
                            1e-9);
    }
}

/* The mean of the waveform times exp(-j w t), by the midpoint rule on a grid that holds the edges.
 */
static void continuous_ac_is_the_fourier_component(void)
{
    for (guint32 seed = 0; seed < SEEDS / 3; seed++) {
        g_autoptr(Trial) trial = simulate_driven(
            seed, 0,
            ".ac lin 1 125k 125k\n.print re(v1) im(v1)\n.tran stop=208u from=200u step=0.25n\n"
            ".let angle={2*pi*125k*time} odd={round(time/0.25n) - 2*floor(round(time/0.25n)/2)}\n"
            ".print {4*mean(odd*v1*cos(angle))} {-4*mean(odd*v1*sin(angle))}\n",
            variant_options(0));
        const double *parts = waveforms_of(trial, 1)->scalars;
        EXPECT_NEAR(phasor_at(trial, 0, 0), parts[0] + I * parts[1], 1e-5);
    }
}

const TestCase PROPERTY_TESTS[] = {
    TEST(charge_is_conserved),
    TEST(the_two_solvers_agree),
    TEST(dense_and_sparse_agree),
    TEST(names_and_order_change_nothing),
    TEST(ac_agrees_with_a_settled_transient),
    TEST(continuous_ac_is_the_fourier_component),
    {0},
};
