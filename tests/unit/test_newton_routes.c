/* Newton's method against the exact solver. ROUTE_SEEDS in the environment asks for a longer run of
 * random filters. */
#include "tests/unit/harness.h"
#include "tests/unit/random_features.h"

#include <math.h>
#include <string.h>

enum {
    SMOOTH = FEATURE_HOLD | FEATURE_SLOW | FEATURE_RATES,
    LIMITED = SMOOTH | FEATURE_IDEAL | FEATURE_RAILS,
    ALL = LIMITED | FEATURE_INDUCTOR | FEATURE_LOGIC
};

/* A diode that touches nothing else sends a circuit to the nonlinear solver. */
#define IDLE_DIODE "D9 0 0 idle\n.model idle d\n"
#define EXACT ".option solver=continuous\n"

/* The largest error, over the manual's 1e-3 of the probe's peak plus 0.2 V. */
static double error_in_tolerances(const Waveforms *found, const Waveforms *right)
{
    double worst = 0;
    for (int output = 0; output < analysis_output_count(right->analysis); output++) {
        double peak = 0;
        for (int64_t k = 0; k < right->count; k++)
            peak = fmax(peak, fabs(right->columns[output][k]));
        for (int64_t k = 0; k < right->count; k++) {
            const double error = fabs(found->columns[output][k] - right->columns[output][k]);
            worst = isnan(error) ? INFINITY : fmax(worst, error / (1e-3 * (peak + 0.2)));
        }
    }
    return worst;
}

static void compare_filter(guint32 seed)
{
    static const unsigned features[] = {ALL, LIMITED, SMOOTH};
    static const char *const analyses[] = {"stop=8u step=0.37u", "stop=8u sample=p2",
                                           "stop=6u step=0.113u start=op",
                                           "stop=8u step=0.5u read=after"};
    g_autofree char *filter = random_filter(seed, features[seed % 3]);
    g_autofree char *deck =
        g_strdup_printf("%s.param ks=1 kf=1\n.tran %s\n.print v(o1) v(out) v(s1) v(b1)\n", filter,
                        analyses[seed / 3 % 4]);
    g_autoptr(Trial) exact = simulate(EXACT "%s", deck);
    g_autoptr(Trial) newton = simulate(IDLE_DIODE "%s", deck);
    if (!EXPECT_NEAR(error_in_tolerances(waveforms_of(newton, 0), waveforms_of(exact, 0)), 0, 1) ||
        !EXPECT(!strstr(newton->messages, "unstable")))
        fprintf(stderr, "seed %u:\n%s\n", seed, deck);
}

static void random_filters_are_within_the_stated_error(void)
{
    const guint32 count = seed_count(24);
    for (guint32 seed = 0; seed < count; seed++)
        compare_filter(seed);
}

/* In these, two runs of long steps agree with each other and not with the circuit. */
static void weak_ringing_and_limits_are_within_it_too(void)
{
    static const guint32 seeds[] = {70, 91, 257, 274, 403, 433, 469};
    for (size_t i = 0; i < G_N_ELEMENTS(seeds); i++)
        compare_filter(seeds[i]);
}

/* The switch S1 is closed before time zero if it is on !p1, and open until 0.85 of a period on p2.
 */
static void isolated_nodes_keep_their_charge(void)
{
    static const struct {
        const char *parts;
        double volts;
    } cases[] = {{"C1 in x 1p\nC2 x 0 4p", 0.2},
                 {"C1 in y 1f\nV2 y z 0\nC2 z x 1f\nC3 x 0 0.5f", 0.5},
                 {"C1 in y 1u\nC2 y x 1u\nC3 x 0 2u", 0.2},
                 {"V2 x y 1\nC1 y 0 4p\nC2 x 0 1p", 0.8},
                 {"C1 in s 1p\nC2 s x 2p\nA1 x 0 s opamp gain=1k", -1000.0 / 2003},
                 {"S1 in x p2 ron=1k roff=4e15", 1},
                 {"R1 in x 1g\nR2 x 0 3g", 0.75},
                 {"S1 in x !p1\nC1 x 0 1f", 1}};
    static const char *const starts[] = {"start=op", "start=zero", "read=after"};
    for (size_t i = 0; i < 4 * G_N_ELEMENTS(cases); i++) {
        const double period = i & 1 ? 1e-6 : 10;
        g_autofree char *deck =
            g_strdup_printf("%s.clock p1 freq=%g high=(0.1 0.8)\n.clock p2 freq=%g high=(0.85 "
                            "0.95)\nV1 in 0 1\n%s\n",
                            i & 2 ? IDLE_DIODE : EXACT, 1 / period, 1 / period, cases[i / 4].parts);
        g_autoptr(Trial) op = simulate("%s.op\n.print v(x)\n", deck);
        EXPECT_NEAR(value_at(op, 0, 0), cases[i / 4].volts, 1e-4);
        for (size_t k = 0; k < G_N_ELEMENTS(starts); k++) {
            g_autoptr(Trial) trial = simulate("%s.tran stop=%g step=%g %s\n.print v(x)\n", deck,
                                              0.4 * period, 0.2 * period, starts[k]);
            if (!EXPECT_NEAR(value_at(trial, 0, 0), cases[i / 4].volts, 1e-4) ||
                !EXPECT_NEAR(value_at(trial, 0, 2), cases[i / 4].volts, 1e-4))
                fprintf(stderr, "%s%s\n", deck, starts[k]);
        }
    }
}

/* The gate is at 3/4 of the input, and the drain current is kp/2 (vg - vto)^2. */
static void a_floating_gate_follows_its_capacitors(void)
{
    g_autoptr(Trial) trial =
        simulate("V1 in 0 0\nC1 in g 3p\nC2 g 0 1p\nVd d 0 5\nM1 d g 0 0 nn w=1u l=1u\n"
                 ".model nn nmos vto=1 kp=100u\n.dc V1 0 4 2\n.print v(g) i(Vd)\n");
    EXPECT_NEAR(value_at(trial, 0, 1), 1.5, 1e-6);
    EXPECT_NEAR(value_at(trial, 1, 2), -200e-6, 1e-9);
}

const TestCase NEWTON_ROUTE_TESTS[] = {TEST(random_filters_are_within_the_stated_error),
                                       TEST(weak_ringing_and_limits_are_within_it_too),
                                       TEST(isolated_nodes_keep_their_charge),
                                       TEST(a_floating_gate_follows_its_capacitors),
                                       {0}};
