/* Circuits that make nodal equations singular or stiff, and must need no helper resistors. */
#include "tests/unit/harness.h"

typedef struct {
    const char *circuit; /* it prints one output, read at 0.95 us and 1.95 us */
    double first, second;
} Topology;

static void expect_topologies(const Topology *cases, size_t count, const char *options,
                              double tolerance)
{
    for (size_t i = 0; i < count * VARIANTS; i++) {
        const Topology *topology = &cases[i / VARIANTS];
        g_autoptr(Trial) trial =
            simulate(CLOCKS ".clock read freq=1meg high=(0.9 0.95)\nV1 in 0 dc 1\n"
                            ".tran stop=2u sample=read\n%s\n%s\n%s",
                     topology->circuit, options, variant_options((int)(i % VARIANTS)));
        expect_near(value_at(trial, 0, 0), topology->first, tolerance, topology->circuit, options,
                    __LINE__);
        expect_near(value_at(trial, 0, 1), topology->second, tolerance, topology->circuit, options,
                    __LINE__);
    }
}

static void degenerate_topologies_just_work(void)
{
    static const Topology cases[] = {
        /* Capacitors in series. */
        {"S1 in a p1\nC1 a b 1p\nC2 b c 2p\nC3 c 0 2p\n.print v(c)", 0.25, 0.25},
        /* Both plates open; the capacitor is then turned over. */
        {"S1 in a p1\nS2 b 0 p1\nC1 a b 1p\nS3 a 0 p2\nS4 b out p2\nC2 out 0 1p\n.print v(out)",
         -0.5, -0.75},
        {"S1 in a p1\nS2 b 0 p1\nC1 a b 1p\n.print v(a)", 1, 1},
        {"C1 a b 1p ic=2\nS1 in 1 p1\nC2 1 0 1p\n.print v(a,b)", 2, 2},
        /* Switches in parallel and in a loop. */
        {"S1 in a p1\nS2 in a p1\nC1 a 0 1p\nS3 a b p2\nS4 b c p2\nS5 c a p2\nC2 c 0 1p\n.print "
         "v(c)",
         0.5, 0.75},
        /* A node with only switches keeps its voltage, and a buffer can read it. */
        {"S1 in a p1\nS2 a b p2\nC1 b 0 1p\n.print v(b)", 0, 0},
        {"S1 in a p1\nE1 out 0 a 0 2\n.print v(out)", 2, 2},
        /* Loops of capacitors and amplifier outputs. */
        {"S1 in a p1\nS2 a j p2\nC1 a 0 1p\nC2 j out 2p\nC3 out 0 5p\nC4 j 0 3p\nC5 out two 1p\n"
         "E1 two 0 out 0 2\nA1 out 0 j opamp gain=1e20\n.print v(out)",
         -0.5, -1},
    };
    expect_topologies(cases, G_N_ELEMENTS(cases), "", 1e-12);
    expect_topologies(cases, G_N_ELEMENTS(cases), ".option ron=1k", 1e-10);
    expect_topologies(cases, G_N_ELEMENTS(cases), ".option ron=1m", 1e-10);
}

static void huge_gains_lose_nothing(void)
{
    static const Topology cases[] = {
        /* The reset switch and the gain make a time constant of 1e-29 s. */
        {"C1 in j 1p\nS1 j out p2 ron=1k\nC2 j 0 1p\nS2 j f p1\nS3 j f !p1\nC3 f out 1p\n"
         "A1 out 0 j opamp gain=1e20\n.print v(out)",
         0, 0},
        {"R1 in j 1k\nC1 j 0 1p\nR2 j out 3k\nA1 out 0 j opamp gain=1e20\n.print v(out)", -3, -3},
        /* The common mode of a differential pair, as one block and as two sources. */
        {"C1 in p 1p\nC2 0 n 1p\nC3 p on 1p\nC4 n op 1p\nA1 op on p n fdopamp gain=1e20 vcm=0.25\n"
         ".print v(op)",
         0.75, 0.75},
        {"C1 in p 1p\nC2 0 n 1p\nC3 p on 1p\nC4 n op 1p\nE1 op 0 p n 1e20\nE2 on 0 n p 1e20\n"
         ".print v(op)",
         0.5, 0.5},
    };
    expect_topologies(cases, G_N_ELEMENTS(cases), "", 1e-11);
}

static void no_resistance_overshoots(void)
{
    for (int run = 0; run < 10 * 2 * VARIANTS; run++) {
        const double ron = pow(10, run % 10 - 3);
        const int switches = run / 10 % 2 == 0 ? 1 : 12;
        g_autoptr(GString) parallel = g_string_new(NULL);
        for (int i = 0; i < switches; i++)
            g_string_append_printf(parallel, "S%d in out p1\n", i);
        g_autoptr(Trial) trial = simulate(CLOCKS "V1 in 0 dc 1\n%sC1 out 0 1p\n.option ron=%g\n"
                                                 ".tran stop=3u sample=p1\n.print v(out)\n%s",
                                          parallel->str, ron, variant_options(run / 20));
        for (int k = 0; k < 3; k++) {
            EXPECT(value_at(trial, 0, k) <= 1 + 1e-12);
            EXPECT_NEAR(value_at(trial, 0, k), 1 - exp(-0.4e6 * (k + 1) * switches / ron),
                        run / 20 < 2 ? 1e-11 : 0.01);
        }
    }
}

/* The leak is 1e15 times weaker than the switch beside it, and 1e16 times slower. */
static void a_leak_survives_beside_a_strong_switch(void)
{
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial =
            simulate(".clock p freq=1\nC1 a 0 1p ic=2\nC2 b 0 1p\nS1 a b p ron=1m\n"
                     "R1 b 0 1t\n.tran stop=0.5 sample=p\n.print v(a)\n%s",
                     variant_options(variant));
        EXPECT_NEAR(value_at(trial, 0, 0), exp(-0.25), 1e-10);
    }
}

static void conserved_charge_leaves_the_response_smooth(void)
{
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial =
            simulate(CLOCKS "V1 in 0 ac 1\nS1 in a p1\nC1 a out 1p\nC2 out 0 3p\n"
                            ".ac lin 5 0 2meg sample=p1\n.print vr(out) vi(out)\n%s",
                     variant_options(variant));
        for (int k = 0; k < 5; k++)
            EXPECT_NEAR(phasor_at(trial, 0, k), 0.25, 1e-6);
    }
    g_autoptr(Trial) pole =
        simulate(CLOCKS "V1 in 0 ac 1\nS1 in a p1\nC1 a 0 1p\nS2 a j p2\nC2 j out 1p\n"
                        "A1 out 0 j opamp gain=1e20\n.ac lin 1 0 0\n.print vm(out)");
    EXPECT(isinf(value_at(pole, 0, 0)));
}

/* The gain of 1e9 enters the period's map, and must not swamp the other states. */
static void an_open_loop_amplifier_spoils_nothing_else(void)
{
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial = simulate(
            CLOCKS "V1 in 0 ac 1\nC0 big 0 1p\nS1 in a p1\nC1 a 0 1p\nS2 a out p2\nC2 out 0 3p\n"
                   "A1 big out 0 opamp gain=1e9\nS3 big c p1\nC3 c 0 1p\nS4 c d p2\nC4 d 0 1p\n"
                   ".ac lin 1 250k 250k sample=p2\n.print vr(out) vi(out)\n%s",
            variant_options(variant));
        EXPECT_NEAR(phasor_at(trial, 0, 0), 0.25 * cexp(-I * G_PI / 4) / (1 + 0.75 * I), 1e-11);
    }
}

/* Two equal leaks hold the capacitors halfway between 1.5 V and the 0.5 V that G1 enforces. */
static void a_leak_survives_beside_a_strong_transconductance(void)
{
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial =
            simulate("V1 cm 0 0.5\nV2 w 0 1.5\nG1 0 o cm o 100meg\nR1 o x 1\nR2 o a 1e12\n"
                     "R3 w b 1e12\nC1 a m 1p\nC2 m b 1p\n.tran stop=2n step=1n\n.print v(m)\n%s",
                     variant_options(variant));
        EXPECT_NEAR(value_at(trial, 0, 2), 1, 1e-9);
    }
}

const TestCase TOPOLOGY_TESTS[] = {
    TEST(degenerate_topologies_just_work),
    TEST(huge_gains_lose_nothing),
    TEST(no_resistance_overshoots),
    TEST(a_leak_survives_beside_a_strong_switch),
    TEST(a_leak_survives_beside_a_strong_transconductance),
    TEST(conserved_charge_leaves_the_response_smooth),
    TEST(an_open_loop_amplifier_spoils_nothing_else),
    {0},
};
