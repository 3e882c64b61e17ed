/* Modes that grow, in circuits that Newton's method solves. */
#include "engine/algebra/francis.h"
#include "tests/unit/harness.h"

#include <math.h>
#include <string.h>

#define IDLE_DIODE "D9 0 0 idle\n.model idle d\n"

/* At 1.5 V an inverter has gm = 373.12 uS and gds = 5.632 uS. */
#define INVERTER                                                                              \
    ".model n nmos vto=0.7 kp=110u lambda=0.04\n.model p pmos vto=-0.7 kp=110u lambda=0.04\n" \
    ".subckt inverter a b vdd c=1p\nMn b a 0 0 n w=2u l=1u\nMp b a vdd vdd p w=2u l=1u\n"     \
    "C1 b 0 {c}\n.ends\nVdd vdd 0 3\n"
#define RING INVERTER "X1 a b vdd inverter\nX2 b c vdd inverter\nX3 c a vdd inverter\n"
#define LATCH INVERTER "X1 a b vdd inverter c={cl}\nX2 b a vdd inverter c={cl}\n"

/* The ring's modes are (gm exp(+-j pi/3) - gds) / C. */
#define RING_MODE "an oscillation at 51.43 MHz doubles in 3.831 ns"

/* A cyclic shift has the roots of unity, and defeats the usual shifts of the QR iteration. */
static void eigenvalues_of_a_cyclic_shift(void)
{
    for (int order = 1; order <= HESSENBERG_ORDER; order++) {
        Hessenberg h = {.order = order};
        for (int i = 0; i < order; i++)
            h.at[(i + 1) % order][i] = 1;
        double complex values[HESSENBERG_ORDER];
        EXPECT(hessenberg_eigenvalues(&h, values));
        for (int k = 0; k < order; k++) {
            double nearest = INFINITY;
            for (int i = 0; i < order; i++)
                nearest = fmin(nearest, cabs(values[i] - cexp(CMPLX(0, 2 * G_PI * k / order))));
            EXPECT_NEAR(nearest, 0, 1e-12);
        }
    }
}

static void expect_warning(const char *deck, const char *warning)
{
    g_autoptr(Trial) trial = simulate("%s\n", deck);
    EXPECT_TEXT(trial->messages, warning);
}

static void an_unstable_operating_point_is_reported(void)
{
    expect_warning(RING ".op\n.print v(a)", RING_MODE);
    expect_warning(RING "I1 0 a ac 1\n.ac lin 1 1k 1k\n.print vm(a)", RING_MODE);
    expect_warning(RING ".dc Vdd 1 3 0.01\n.print v(a)", "unstable at Vdd = 1.");
    expect_warning(LATCH ".param cl=1p\n.op\n.print v(a)", "any disturbance doubles in 1.886 ns");
    expect_warning(LATCH ".param cl=0\n.op\n.print v(a)", "grows at once");
}

/* Adds 200 modes that decay, on the nodes from x0 on. */
static char *with_ladder(const char *text)
{
    GString *deck = g_string_new(text);
    for (int i = 0; i < 200; i++)
        g_string_append_printf(deck, "Rx%d x%d x%d %dk\nCx%d x%d 0 1e-%d\n", i, i, i + 1, 1 + i % 7,
                               i, i + 1, 10 + i % 6);
    return g_string_free(deck, FALSE);
}

static void a_mode_is_found_among_hundreds(void)
{
    g_autofree char *deck = with_ladder(RING "R0 a x0 1t\n.op\n.print v(a)\n");
    expect_warning(deck, RING_MODE);
}

/* From 5 ms on, 14 nV grow until the amplifier clips, which takes 0.4 ms. */
#define LATE_OSCILLATOR                                                                  \
    ".clock p freq=100 high=(0.5 0.95)\nC1 a 0 1n\nL1 a 0 200m\nI1 0 a pulse(0 1p 5m)\n" \
    "S1 a b p ron=10k\nA1 b a 0 opamp gain=2 vmax=1 vmin=-1\nR0 x0 0 1k\n"               \
    ".tran stop=7m step=1m\n.print v(a)\n"

/* A large circuit is looked at seldom. */
static void points_given_before_a_mode_was_found_are_reported(void)
{
    g_autofree char *deck = with_ladder(IDLE_DIODE LATE_OSCILLATOR);
    g_autoptr(Trial) exact = simulate(".option solver=continuous\n" LATE_OSCILLATOR);
    g_autoptr(Trial) small = simulate(IDLE_DIODE LATE_OSCILLATOR);
    g_autoptr(Trial) large = simulate("%s", deck);
    EXPECT_NEAR(largest_difference(small, exact), 0, 1e-3);
    EXPECT_NEAR(value_at(large, 0, 7), value_at(exact, 0, 7), 1e-3);
    EXPECT_TEXT(large->messages, "the points from 6 ms to 6 ms leave out");
}

static void stable_and_lossless_circuits_draw_no_warning(void)
{
    static const char *const decks[] = {
        LATCH ".param cl=1p\n.nodeset a=3\n", INVERTER "X1 a a vdd inverter\n",
        IDLE_DIODE "L1 a 0 1u\nC1 a 0 1n\nL2 a b 3u\nC2 b 0 1p\n",
        IDLE_DIODE "V1 in 0 1\nC1 in s 1p\nC2 s a 1p\nA1 a 0 s opamp gain=1g\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(decks); i++) {
        g_autoptr(Trial) trial =
            simulate("%s.op\n.print v(a)\n.tran stop=2u step=1u start=op\n.print v(a)\n", decks[i]);
        EXPECT(!strstr(trial->messages, "unstable"));
    }
}

#define GROWING_TANK IDLE_DIODE "L1 a 0 10u\nC1 a 0 1n ic=1n\nG1 0 a a 0 2m\n"

/* v'' - 2 s v' + 1e14 v = 0, with s = 1e6, v(0) = 1 nV and v'(0) = 2 s v(0). */
static double growing_tank(double time)
{
    const double omega = sqrt(1e14 - 1e12);
    return 1e-9 * exp(1e6 * time) * (cos(omega * time) + 1e6 / omega * sin(omega * time));
}

static void an_oscillation_is_followed_from_a_nanovolt(void)
{
    g_autoptr(Trial) trial = simulate(GROWING_TANK ".tran stop=20u step=10u\n.print v(a)\n");
    EXPECT_NEAR(value_at(trial, 0, 2), growing_tank(20e-6), 5e-4);
    g_autoptr(Trial) measured =
        simulate(GROWING_TANK ".tran stop=20u step=10u\n.meas tran last find v(a) at=19.9u\n");
    EXPECT_NEAR(value_named(measured, "last", 0), growing_tank(19.9e-6), 2e-3);
}

/* A picovolt grows as exp(t / 10 us), from when the switch closes. */
static void a_mode_that_starts_late_is_followed(void)
{
    g_autoptr(Trial) trial =
        simulate(IDLE_DIODE ".clock p freq=100 high=(0.5 0.9)\nC1 a 0 1n ic=1p\nS1 a b p ron=10k\n"
                            "E1 b 0 a 0 2\n.tran stop=5.27m step=5.27m\n.print v(a)\n");
    EXPECT_NEAR(value_at(trial, 0, 1), 1e-12 * exp(27), 1e-3);
}

static void what_cannot_be_followed_is_reported(void)
{
    expect_warning(RING ".tran stop=1u step=0.5u start=op\n.print v(a)", "still rests");
    expect_warning(RING ".tran stop=1u step=0.5u start=op\n.meas tran top max v(a)", "still rests");
    expect_warning(RING ".tran stop=1 step=0.5 start=op\n.print v(a)", "leave out: " RING_MODE);
    expect_warning(LATCH ".param cl=0\n.tran stop=1u step=1u start=op\n.print v(a)", "at once");
    expect_warning(IDLE_DIODE "C1 a 0 1n ic=1p\nG1 0 a a 0 1m\n.tran stop=1 step=1\n.print v(a)",
                   "leave out: any disturbance doubles in 693.1 ns");
}

const TestCase STABILITY_TESTS[] = {TEST(eigenvalues_of_a_cyclic_shift),
                                    TEST(an_unstable_operating_point_is_reported),
                                    TEST(a_mode_is_found_among_hundreds),
                                    TEST(points_given_before_a_mode_was_found_are_reported),
                                    TEST(stable_and_lossless_circuits_draw_no_warning),
                                    TEST(an_oscillation_is_followed_from_a_nanovolt),
                                    TEST(a_mode_that_starts_late_is_followed),
                                    TEST(what_cannot_be_followed_is_reported),
                                    {0}};
