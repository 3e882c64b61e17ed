/* Two routes to one answer, on random filters that combine features. ROUTE_SEEDS in the environment
 * asks for a longer run. */
#include "tests/unit/harness.h"
#include "tests/unit/random_features.h"

#include <math.h>

enum {
    LINEAR = FEATURE_HOLD | FEATURE_SLOW | FEATURE_RATES | FEATURE_INDUCTOR | FEATURE_IDEAL,
    ALL = LINEAR | FEATURE_RAILS | FEATURE_LOGIC | FEATURE_DEFECT
};

#define NOMINAL ".param ks=1 kf=1\n"
#define EXACT ".option solver=continuous\n"
#define VOLTAGES "\n.print v(o0) v(o1) v(out) v(s1)\n"

static void expect_below(double error, double most, guint32 seed, const char *deck)
{
    if (!EXPECT_NEAR(error, 0, most))
        fprintf(stderr, "seed %u:\n%s\n", seed, deck);
}

static double peak_of(const Waveforms *waveforms, int output)
{
    double peak = 0;
    for (int64_t k = 0; k < waveforms->count; k++)
        peak = fmax(peak, fabs(waveforms->columns[output][k]));
    return peak;
}

/* Over all outputs, each as a part of its peak in `b`, of which every `stride`-th point is taken.
 */
static double relative_difference(const Waveforms *a, const Waveforms *b, int stride)
{
    double worst = 0;
    for (int output = 0; output < analysis_output_count(a->analysis); output++) {
        const double peak = peak_of(b, output);
        for (int64_t k = 0; k < a->count; k++) {
            const double error = fabs(a->columns[output][k] - b->columns[output][k * stride]);
            worst = isnan(error) ? INFINITY : fmax(worst, error / peak);
        }
    }
    return worst;
}

static void the_default_solver_is_within_1e_5_of_the_exact_one(void)
{
    static const char analyses[] = NOMINAL ".tran stop=16u step=0.37u" VOLTAGES;
    for (guint32 seed = 0; seed < seed_count(20); seed++) {
        g_autofree char *deck = random_filter(seed, ALL);
        g_autoptr(Trial) automatic = simulate("%s%s", deck, analyses);
        g_autoptr(Trial) exact = simulate("%s%s" EXACT, deck, analyses);
        expect_below(relative_difference(waveforms_of(automatic, 0), waveforms_of(exact, 0), 1),
                     1e-5, seed, deck);
    }
}

/* The floors are the rounding of the voltages that the residue and the current are differences of.
 */
static void residues_and_currents_are_within_a_thousandth_of_themselves(void)
{
    static const char analyses[] =
        NOMINAL ".tran stop=8u sample=p1\n.print v(b1) i(Cs1) i(Cf1)\n"
                ".ac log 4 1k 900k sample=p2\n.print vm(s1) im(Cs1) im(Cf1)\n";
    static const double floors[] = {1e-11, 1e-13, 1e-13};
    for (guint32 seed = 80; seed < 80 + seed_count(20); seed++) {
        g_autofree char *deck = random_filter(seed, LINEAR);
        g_autoptr(Trial) automatic = simulate("%s%s", deck, analyses);
        g_autoptr(Trial) exact = simulate("%s%s" EXACT, deck, analyses);
        double worst = 0;
        for (int i = 0; i < 6; i++) {
            const Waveforms *right = waveforms_of(exact, i / 3);
            const double *found = waveforms_of(automatic, i / 3)->columns[i % 3];
            for (int64_t k = 0; k < right->count; k++)
                worst = fmax(worst, (fabs(found[k] - right->columns[i % 3][k]) - floors[i % 3]) /
                                        fabs(right->columns[i % 3][k]));
        }
        expect_below(worst, 1e-3, seed, deck);
    }
}

static void a_steady_start_is_the_end_of_a_long_run(void)
{
    for (guint32 seed = 0; seed < seed_count(20); seed++) {
        g_autofree char *deck = random_filter(seed, LINEAR);
        g_autoptr(Trial) trial =
            simulate("%s" NOMINAL ".tran stop=4u step=0.2u start=steady read=%s" VOLTAGES
                     ".tran stop=2004u first=2m step=0.2u read=%s" VOLTAGES,
                     deck, seed % 2 ? "after" : "before", seed % 2 ? "after" : "before");
        expect_below(relative_difference(waveforms_of(trial, 0), waveforms_of(trial, 1), 1), 1e-5,
                     seed, deck);
    }
}

static double complex response(const char *deck, const char *sweep, double ks, double kf)
{
    g_autoptr(Trial) trial =
        simulate("%s.param ks=%.17g kf=%.17g\n" EXACT ".ac %s\n.print vr(out) vi(out)\n", deck, ks,
                 kf, sweep);
    return phasor_at(trial, 0, 0);
}

static void the_adjoint_agrees_with_differences(void)
{
    static const char *const sweeps[] = {"lin 1 70k 70k sample=p2", "lin 1 310k 310k hold=p1",
                                         "lin 1 130k 130k"};
    const double up = exp(1e-4);
    for (guint32 seed = 0; seed < seed_count(12); seed++) {
        const char *sweep = sweeps[seed % G_N_ELEMENTS(sweeps)];
        g_autofree char *deck = random_filter(seed, LINEAR);
        g_autoptr(Trial) trial =
            simulate("%s" NOMINAL ".sens v(out) %s\n.print sens_gain(Cs1) {sens_phase(Cs1)*pi/180} "
                     "sens_gain(Cf1) {sens_phase(Cf1)*pi/180}\n",
                     deck, sweep);
        const double complex by_cs =
            clog(response(deck, sweep, up, 1) / response(deck, sweep, 1 / up, 1)) / 2e-4;
        const double complex by_cf =
            clog(response(deck, sweep, 1, up) / response(deck, sweep, 1, 1 / up)) / 2e-4;
        expect_below(cabs(phasor_at(trial, 0, 0) - by_cs) + cabs(phasor_at(trial, 2, 0) - by_cf),
                     1e-3, seed, deck);
    }
}

/* A limit that is passed between two looks would show as a difference. */
static void the_read_points_change_nothing(void)
{
    for (guint32 seed = 0; seed < seed_count(10); seed++) {
        g_autofree char *deck = random_filter(seed, ALL);
        g_autoptr(Trial) trial = simulate("%s" NOMINAL ".tran stop=9.6u step=0.96u" VOLTAGES
                                          ".tran stop=9.6u step=5n" VOLTAGES,
                                          deck);
        expect_below(relative_difference(waveforms_of(trial, 0), waveforms_of(trial, 1), 192), 1e-5,
                     seed, deck);
    }
}

const TestCase ROUTE_TESTS[] = {TEST(the_default_solver_is_within_1e_5_of_the_exact_one),
                                TEST(residues_and_currents_are_within_a_thousandth_of_themselves),
                                TEST(a_steady_start_is_the_end_of_a_long_run),
                                TEST(the_adjoint_agrees_with_differences),
                                TEST(the_read_points_change_nothing),
                                {0}};
