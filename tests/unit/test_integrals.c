/* Integrals over frequency and over time on seeded random circuits, each against a second route to
 * the same number. ROUTE_SEEDS in the environment asks for a longer run. */
#include "tests/unit/harness.h"
#include "tests/unit/random_features.h"

#include <math.h>
#include <string.h>

enum {
    LINEAR = FEATURE_HOLD | FEATURE_SLOW | FEATURE_RATES | FEATURE_INDUCTOR | FEATURE_IDEAL,
    ALL = LINEAR | FEATURE_RAILS | FEATURE_LOGIC
};

static const double KT = 1.380649e-23 * 300.15;

#define NOMINAL ".param ks=1 kf=1\n"

static void expect_alike(double actual, double expected, double tolerance, guint32 seed,
                         const char *what)
{
    if (!EXPECT_NEAR(actual, expected, tolerance))
        fprintf(stderr, "seed %u, %s: off by %.3g tolerances\n", seed, what,
                fabs(actual - expected) / tolerance);
}

static double between(GRand *random, double low, double high)
{
    return low * pow(high / low, g_rand_double(random));
}

/* A chain of capacitors to ground, joined by resistors, switches and inductors. It is passive and
 * at one temperature, so each capacitor holds kT/C at every instant, however it is switched.
 * Returns the first capacitance. */
static double write_passive_chain(GRand *random, bool is_switched, GString *deck)
{
    static const char *const clocks[] = {"p1", "p2", "fast", "!fast"};
    const int nodes = g_rand_int_range(random, 1, 4);
    const double first = between(random, 1e-12, 1e-10);
    const bool is_tank = g_rand_boolean(random);
    for (int i = 0; i < nodes; i++) {
        g_autofree char *next = i + 1 < nodes ? g_strdup_printf("n%d", i + 1) : g_strdup("0");
        const double resistance = between(random, is_tank ? 1e5 : 1e3, 1e10);
        g_string_append_printf(deck, "C%d n%d 0 %.17g\n", i, i,
                               i == 0 ? first : between(random, 1e-12, 1e-10));
        if (is_switched && (i == 0 || g_rand_boolean(random)))
            g_string_append_printf(deck, "S%d n%d %s %s ron=%g roff=%g\n", i, i, next,
                                   clocks[g_rand_int_range(random, 0, 4)], resistance,
                                   100 * resistance);
        else
            g_string_append_printf(deck, "R%d n%d %s %g\n", i, i, next, resistance);
        if (is_tank)
            g_string_append_printf(deck, "L%d n%d %s %g\n", i, i, next,
                                   between(random, 1e-4, 1e-2));
    }
    return first;
}

/* Rf and Cf add a floor of their own kT/C, which is as large. */
static void noise_of_a_passive_circuit_is_kt_over_c(void)
{
    static const char *const sweeps[] = {"500k sample=p1", "1.5meg sample=fast", "1e14"};
    for (guint32 seed = 0; seed < seed_count(12); seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(GString) deck = g_string_new(CLOCKS ".clock fast freq=3meg high=(0.1 0.6)\n");
        const double capacitance = write_passive_chain(random, seed % 3 < 2, deck);
        g_autoptr(Trial) trial =
            simulate("%sRf f 0 %.17g\nCf f 0 %.17g\n.noise v(n0,f) lin 2 0 %s\n"
                     ".print floor={contribution(Rf)}\n",
                     deck->str, 1e-9 / capacitance, capacitance, sweeps[seed % 3]);
        const double each = sqrt(KT / capacitance);
        expect_alike(value_named(trial, "rms", 0) / each, sqrt(2), 3e-4, seed, deck->str);
        expect_alike(value_named(trial, "floor", 0) / each, 1, 3e-4, seed, "floor");
        expect_alike(strstr(trial->messages, "not confirmed") != NULL, 0, 0.5, seed, "warning");
    }
}

/* The variance of 10,000 samples that are correlated over about three scatters by 1.2% in rms. */
static void integrated_noise_is_the_variance_of_the_samples(void)
{
    for (guint32 seed = 0; seed < seed_count(3); seed++) {
        g_autofree char *filter = random_filter(seed, LINEAR & ~(unsigned)FEATURE_IDEAL);
        g_autoptr(GString) deck = g_string_new(filter);
        g_string_replace(deck, "sin(0.05 0.8", "sin(0 0", 1);
        g_autoptr(Trial) trial = try_simulating(
            g_string_append(deck,
                            NOMINAL ".noise v(out) lin 2 0 500k sample=p2\n.print rms\n"
                                    ".tran stop=10m sample=p2 noise=on\n.print {rms(v(out))}\n")
                ->str);
        if (!trial->is_good) { /* an amplifier with no gbw may pass white noise to the samples */
            EXPECT_TEXT(trial->messages, "no limit to its bandwidth");
            continue;
        }
        const double rms = value_named(trial, "rms", 0);
        expect_alike(waveforms_of(trial, 1)->scalars[0], rms, 0.06 * rms, seed, "rms");
    }
}

/* The window may begin and end on an edge, where a charge is read just before it. */
static char *window_for(guint32 seed, double *from, double *to)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    *from = g_rand_boolean(random) ? 1.5e-6 : between(random, 1e-7, 3e-6);
    *to = g_rand_boolean(random) ? 7e-6 : between(random, 4e-6, 8e-6);
    const bool is_steady = seed % 3 == 0;
    g_autofree char *filter = random_filter(seed, is_steady ? LINEAR : ALL);
    return g_strdup_printf("%s" NOMINAL ".tran stop=%.17g from=%.17g step=0.1u start=%s\n", filter,
                           *to, *from, is_steady ? "steady" : "zero");
}

static void integral_of_a_current_is_the_change_of_charge(void)
{
    static const char *const capacitors[] = {"Cs1", "Cf1", "Cl1", "Cr1"};
    for (guint32 seed = 0; seed < seed_count(15); seed++) {
        double from = 0;
        double to = 0;
        g_autofree char *deck = window_for(seed, &from, &to);
        const char *name = capacitors[seed % 4];
        g_autoptr(Trial) trial =
            simulate("%s.print moved={integ(i(%s))} node={integ(i(Sf1)+i(Sg1)+i(Cr1))}\n"
                     ".meas first find q(%s) at=%.17g\n.meas last find q(%s) at=%.17g\n",
                     deck, name, name, from, name, to);
        expect_alike(value_named(trial, "moved", 0),
                     value_named(trial, "last", 0) - value_named(trial, "first", 0), 1e-18, seed,
                     name);
        expect_alike(value_named(trial, "node", 0), 0, 1e-18, seed, "the current law");
    }
}

/* Most of these cycles are crossed in blocks, between a pulse's corners and the window's ends. */
static void long_runs_keep_their_charge(void)
{
    for (guint32 seed = 0; seed < seed_count(2); seed++) {
        g_autofree char *filter = random_filter(seed, LINEAR);
        const double from = 300.2e-6 + 0.1e-6 * (seed % 8);
        g_autoptr(Trial) trial = simulate(
            "%s" NOMINAL "I9 0 s1 pulse(0 10n 700.3u 1n 1n 0.3u %s)\n.tran stop=2m step=1u\n"
            ".meas moved integ i(Cf1) from=%.17g\n.meas first find q(Cf1) at=%.17g\n"
            ".meas last find q(Cf1) at=2m\n.meas fed integ i(I9)\n.meas clock avg {time}\n",
            filter, seed % 2 == 0 ? "2u" : "1", from, from);
        expect_alike(value_named(trial, "moved", 0),
                     value_named(trial, "last", 0) - value_named(trial, "first", 0), 1e-18, seed,
                     "charge");
        expect_alike(value_named(trial, "fed", 0) / 3.01e-15, seed % 2 == 0 ? 650 : 1, 1e-6, seed,
                     "pulses");
        expect_alike(value_named(trial, "clock", 0), 1e-3, 1e-12, seed, "time");
    }
}

/* max() hides the sum from the exact route, and leaves it to the samples. */
static void exact_averages_agree_with_sampled_ones(void)
{
    for (guint32 seed = 0; seed < seed_count(9); seed++) {
        double from = 0;
        double to = 0;
        g_autofree char *deck = window_for(seed, &from, &to);
        g_autoptr(Trial) trial = simulate(
            "%s.let v={v(out)-2*v(a1)+0.1} i={1meg*i(V1)}\n"
            ".print {avg(v)} {avg(max(v,-1e99))} {avg(i)} {avg(max(i,-1e99))} {avg(abs(i))}\n",
            deck);
        expect_alike(value_at(trial, 0, 0), value_at(trial, 1, 0), 1e-4, seed, "voltage");
        expect_alike(value_at(trial, 2, 0), value_at(trial, 3, 0), 1e-3 * value_at(trial, 4, 0),
                     seed, "current");
    }
}

const TestCase INTEGRAL_TESTS[] = {TEST(noise_of_a_passive_circuit_is_kt_over_c),
                                   TEST(integrated_noise_is_the_variance_of_the_samples),
                                   TEST(integral_of_a_current_is_the_change_of_charge),
                                   TEST(long_runs_keep_their_charge),
                                   TEST(exact_averages_agree_with_sampled_ones),
                                   {0}};
