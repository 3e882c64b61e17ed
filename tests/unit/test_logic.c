/* Comparators, gates and flip-flops, and the switches that they drive. */
#include "tests/unit/harness.h"

/* The loop of a second-order modulator with two delaying integrators of gain 1/2. */
static int bits_that_differ(const Trial *trial, int count)
{
    double x1 = 0;
    double x2 = 0;
    int wrong = 0;
    for (int k = 0; k < count; k++) {
        const double u = 0.5 * sin(2 * G_PI * 61 / 65536 * (k + 0.48));
        const double v = x2 + 0.001 > 0 ? 1 : -1;
        x2 += (x1 - v) / 2;
        x1 += (u - v) / 2;
        wrong += 2 * value_at(trial, 0, k) - 1 != v;
    }
    return wrong;
}

static void modulator_follows_its_difference_equations(void)
{
    g_autofree char *deck = source_file("tests/decks/modulator.sc");
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial = simulate("%s\n%s", deck, variant_options(variant));
        EXPECT(bits_that_differ(trial, 1000) == 0);
        EXPECT_NEAR(value_at(trial, 1, 0), 85, 2);
    }
}

/* Dense storage composes the steps between decisions, and sparse storage takes them in turn. */
static void hops_agree_with_single_steps(void)
{
    static const char *const deck =
        CLOCKS ".option ron=20k roff=10meg solver=continuous matrix=%s\nV1 in 0 sin(0.1 0.5 7k)\n"
               "Vh h 0 1\nVl l 0 -1\nS1 in a p1\nS2 dac a p2\nCs a b 0.5p\nS3 b 0 p1\nS4 b j p2\n"
               "Ci j x 1p\nA1 x 0 j opamp gain=300\nAq q x 0 comparator clock=p1 hysteresis=0.1\n"
               "At t !t q dff\nSu h dac q\nSd l dac !q\n"
               ".tran stop=500u from=13u step=0.25u\n.print v(x) d(q) d(t)\n";
    g_autoptr(Trial) hopping = simulate(deck, "dense");
    g_autoptr(Trial) stepping = simulate(deck, "sparse");
    EXPECT(largest_difference(hopping, stepping) < 1e-9);
}

static void gates_have_their_truth_tables(void)
{
    g_autoptr(Trial) trial =
        simulate(".clock a period=4u high=(0.5 1)\n.clock b period=2u high=(0.5 1)\n"
                 ".clock read period=1u high=(0.25 0.5)\nV1 n 0 1\nR1 n 0 1\n"
                 "A1 y1 a b and\nA2 y2 a b or\nA3 y3 a b nand\nA4 y4 a b nor\nA5 y5 a b xor\n"
                 "A6 y6 a b xnor\nA7 y7 y1 not\nA8 y8 a !b 1 and\n.tran stop=40u sample=read\n"
                 ".print d(y1) d(y2) d(y3) d(y4) d(y5) d(y6) d(y7) d(y8)\n");
    static const char *const tables[] = {"0001", "0111", "1110", "1000",
                                         "0110", "1001", "1110", "0010"};
    for (int gate = 0; gate < 8; gate++)
        for (int k = 0; k < 40; k++)
            EXPECT(value_at(trial, gate, k) == tables[gate][k % 4] - '0');
}

static void flip_flops_count_and_shift_without_a_race(void)
{
    g_autoptr(Trial) trial =
        simulate(CLOCKS "V1 n 0 1\nR1 n 0 1\nA0 b0 !b0 p2 dff\nA1 b1 !b1 !b0 dff\n"
                        "A2 b2 !b2 !b1 dff\nAr r0 r2 p2 dff ic=1\nAs r1 r0 p2 dff\n"
                        "At r2 r1 p2 dff\nAu held 1 p2 b2 dff\n.tran stop=50u sample=p1\n"
                        ".print {d(b0)+2*d(b1)+4*d(b2)} {d(r0)+2*d(r1)+4*d(r2)} d(held)\n");
    for (int k = 0; k < 50; k++) {
        EXPECT(value_at(trial, 0, k) == k % 8);
        EXPECT(value_at(trial, 1, k) == 1 << (k % 3));
        EXPECT(value_at(trial, 2, k) == (k % 8 >= 1 && k % 8 < 4));
    }
}

static void comparator_has_offset_and_hysteresis(void)
{
    g_autoptr(Trial) trial =
        simulate(CLOCKS "V1 in 0 sin(0 1 10k)\nA1 q in 0 comparator clock=p1 vos=0.2 "
                        "hysteresis=0.6 ic=1\n.tran stop=300u sample=p2\n.print d(q)\n");
    bool level = true;
    for (int k = 0; k < 300; k++) {
        level = sin(2 * G_PI * (k + 0.4) / 100) + 0.2 > (level ? -0.3 : 0.3);
        EXPECT(value_at(trial, 0, k) == level);
    }
}

/* A capacitor is charged and discharged between +-0.5 V, which takes RC ln 3 each way. */
static void comparator_without_a_clock_acts_at_the_crossing(void)
{
    g_autoptr(Trial) trial =
        simulate(".option solver=continuous\nVh h 0 1\nVl l 0 -1\nS1 h a !q\nS2 l a q\nR1 a c 1k\n"
                 "C1 c 0 1n ic=-0.5\nA1 q c 0 comparator hysteresis=1\n.tran stop=20u step=0.7u\n"
                 ".print v(c)\n");
    for (int k = 1; k < 28; k++) {
        const double swings = 0.7 * k / log(3);
        const double rising = 1 - 1.5 * exp(-(swings - floor(swings)) * log(3));
        EXPECT_NEAR(value_at(trial, 0, k), (int)swings % 2 ? -rising : rising, 1e-7);
    }
}

static void logic_faults_have_their_effects(void)
{
    g_autoptr(Trial) trial =
        campaign(CLOCKS "V1 in 0 sin(0 1 1k)\nA1 out in fb opamp\nR1 out fb 1k\nR2 fb 0 1k\n"
                        "Aq q out 0 comparator clock=p1\nAn n q not\n.fault logic stuck_0 stuck_1\n"
                        ".fault Aq offset=1\n.fault A1 offset=0.5 scale=2e-6\n"
                        ".test t\n.tran stop=1m sample=p2\n.check duty={mean(d(n))} abstol=0.1\n"
                        ".check peak={max(v(out))} abstol=0.1\n.endtest\n");
    static const struct {
        const char *id;
        double duty, peak;
    } expected[] = {{"Aq:stuck_0", 1, 2},        {"Aq:stuck_1", 0, 2},
                    {"An:stuck_0", 0, 2},        {"An:stuck_1", 1, 2},
                    {"Aq:offset=1", 1.0 / 3, 2}, {"A1:offset=0.5", 1.0 / 3, 3},
                    {"A1:scale=2e-06", 0.5, 1}};
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        const FaultOutcome *fault = fault_named(trial, expected[i].id);
        EXPECT_NEAR(fault->readings[0].value, expected[i].duty, 0.002);
        EXPECT_NEAR(fault->readings[1].value, expected[i].peak, 1e-4);
    }
}

static void what_cannot_be_solved_is_refused_with_the_reason(void)
{
    static const char *const cases[][2] = {
        {"A1 x y not\nA2 y z not\nA3 z x not\n.tran stop=1u sample=p1\n.print d(x)", "x, y, z"},
        {"A1 x x p2 nand\n.tran stop=2u sample=p1\n.print d(x)", "never settles: x"},
        {"Aq q a 0 comparator clock=p1\nS1 a 0 q ron=1k\n.ac lin 2 1 2\n.print vm(a)", "S1"},
        {"Aq q a 0 comparator clock=p1\nS1 a 0 q ron=1k\n.noise v(a) lin 2 1 2", "S1"},
        {".tran stop=1u step=1u\n.print v(a)\nV2 r 0 0.5\n"
         "Ar w a r comparator\nS2 a 0 w ron=1",
         "hysteresis"},
        {"A1 x nothing not\n.tran stop=1u sample=p1\n.print d(x)", "nothing"},
        {"A1 x p1 not\nA2 x p2 not\n.tran stop=1u sample=p1\n.print d(x)", "x"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text =
            g_strconcat(CLOCKS "V1 in 0 dc 1 ac 1\nR1 in a 1k\n", cases[i][0], NULL);
        g_autoptr(Trial) trial = try_simulating(text);
        EXPECT(!trial->is_good);
        EXPECT_TEXT(trial->messages, cases[i][1]);
    }
}

const TestCase LOGIC_TESTS[] = {TEST(modulator_follows_its_difference_equations),
                                TEST(hops_agree_with_single_steps),
                                TEST(gates_have_their_truth_tables),
                                TEST(flip_flops_count_and_shift_without_a_race),
                                TEST(comparator_has_offset_and_hysteresis),
                                TEST(comparator_without_a_clock_acts_at_the_crossing),
                                TEST(logic_faults_have_their_effects),
                                TEST(what_cannot_be_solved_is_refused_with_the_reason),
                                {0}};
