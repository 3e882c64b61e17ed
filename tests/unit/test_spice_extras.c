/* Forms that few decks have, most of them of one dialect. */
#include "tests/unit/spice_cases.h"

#include <math.h>

#define CHOICE                                                                         \
    ".param k=1\n.if (k==1)\n.param v=10\n.elseif (k==2)\n.param v=20\n.else\n.param " \
    "v=30\n.endif\nV1 o 0 {v}\n"
#define BUFFER ".subckt buffer i q vcc=3\nA1 i q b\n.ends\n.model b d_buffer\n"

void rare_forms_are_obeyed(void)
{
    static const SpiceCase cases[] = {
        {"V1 o 0 pwl(0 0 4u 4)\n.tran 1u 4u uic trace all", 2, .point = 2},
        {"V1 o 0 pwl(0 0 4u 4)\n.tran 1u 4u trace=rejected uic", 2, .point = 2},
        {".param a=3\nV1 o 0 {max(a) + min(2*a)}\n.op", 9},
        {"V1 o 0 1\n.tran 1u 2u\n.meas tran m param='max(2*3)'", 6, .label = "m"},
        {"V1 o 0 pwl(0 0 1u 4 2u 0)\n.control\ntran 1u 2u\nlet m = max(o)\nprint m\n.endc", 4,
         .label = "m"},
        {".model r r (rsh=2 .00 tc1=0)\nI1 0 o 3\nR2 o 0 r l=1u w=1u\n.op", 2,
         ".00 belongs to no key"},
        {"V1 c 0 1\nS1 0 o c 0 s\n.model s sw(ron=3 vser=2)\n.op", 0.5, "Vser is read as"},
        {".subckt h a k=1\nV1 c 0 1\nS1 a 0 c 0 s\n.model s sw(vser={k})\n.ends\nX1 o h k=4\n.op",
         -2, "Vser is read as"},
        {"L1 0 o 1u ic=5\n.ic i(L1)=2\n.tran 1u 2u uic", 2 / G_E, .point = 1},
        {".subckt h a k=1\n.ic i(L1)={k}\nL1 0 a 1u\n.ends\nX1 o h k=3\n.tran 1u 2u uic", 3},
        {CHOICE ".op\n.step param k list 1 2 3", 10},
        {CHOICE ".op\n.step param k list 1 2 3", 20, .analysis = 1},
        {CHOICE ".dc k 1 3 1", 30, .point = 2},
        {BUFFER "V1 i 0 1.6\nX1 i m buffer\nX2 m o buffer vcc=6\n.tran 1u 2u", 6, .point = 2},
        {BUFFER "V1 i 0 1.4\nX1 i m buffer\nX2 m o buffer vcc=6\n.tran 1u 2u", 0, .point = 2},
    };
    EXPECT_CASES(cases, "R1 o 0 1\n.option solver=continuous\n");
}

void hspice_names_the_times_of_a_transient(void)
{
    static const SpiceCase cases[] = {
        {HSPICE ".tran step='t' stop='4*t'", 1},
        {HSPICE ".tran stop=4u step=t uic", 0},
        {HSPICE "V2 p 0 pulse(0 1 0.5u)\n.tran step=t stop=4u", 0.5, .point = 1, .label = "v(p)"},
        {HSPICE ".tran step=t stop=4u start=zero", 0},
        {".tran step=t stop=4u", 0, "starts from zero"},
        {"V2 p 0 pwl(0 0 4u 4)\n.tran step=t stop=4u start=3u", 3, .label = "v(p)"},
    };
    EXPECT_CASES(cases, ".param t=1u\nV1 a 0 1\nR1 a o 1k\nC1 o 0 1u\n.option solver=continuous\n");
}

void rare_forms_are_refused_with_their_cause(void)
{
    static const char *const cases[][2] = {
        {"B1 b 0 v=white(v(a))", "the form is white(RATE*time + START)"},
        {"B1 b 0 v=rand(time*time)", "the form is rand("},
        {"B1 b 0 v=random(1/time)", "the form is random("},
        {"L1 a b 1u\n.ic i(L1)=1\n.tran 1u 2u", "add uic"},
        {".subckt h a\nL1 a 0 1u\n.if (0)\n.ic i(L1)=1\n.endif\n.ends\nX1 a h", "outside any"},
        {".ic i(R1)=1", "'R1' is no inductor"},
        {".model d d (is=1 5)\nD1 a 0 d", "5 belongs to no key"},
        {".param k=1\n.model s sw vser={k}\n.subckt h a k=2\nS1 a 0 a 0 s\n.ends\nX1 a h",
         "Vser must be"},
        {BUFFER "X1 a m buffer\nX2 a n buffer vcc=5", "no single vcc"},
    };
    EXPECT_REFUSALS(cases, "V1 a 0 1\nR1 a 0 1\n.op\n");
}

enum {
    DRAWS = 400
};

/* Four points fall in each draw, the first an eighth of the way in. */
static Trial *run_draws(const char *text)
{
    g_autofree char *ending = g_strdup_printf(
        ".param f=1meg\n.tran 0.25u %du 0.125u\n.print tran v(a) v(b) v(c)\n", DRAWS);
    return simulate_read(read_spice(text, ending));
}

/* The mean and the variance of a uniform draw are 1/2 and 1/12, here to four standard errors. */
void rand_holds_a_draw_for_each_whole_argument(void)
{
    const char *deck = "B1 a 0 v=rand(time*f)\nB2 b 0 v=2*rand(time*f)\nB3 c 0 v=rand(time*f+7.5)";
    g_autofree char *reseeded = g_strconcat(deck, "\n.option seed=2", NULL);
    g_autoptr(Trial) trial = run_draws(deck);
    g_autoptr(Trial) other = run_draws(reseeded);
    if (!EXPECT(trial->is_good && other->is_good))
        return;
    double mean = 0, variance = 0;
    for (int k = 0; k < DRAWS; k++) {
        const double draw = value_at(trial, 0, 4 * k);
        EXPECT(draw >= 0 && draw <= 1);
        EXPECT_NEAR(value_at(trial, 0, 4 * k + 3), draw, 1e-12);
        EXPECT_NEAR(value_at(trial, 1, 4 * k), 2 * draw, 1e-12);
        EXPECT(value_at(trial, 2, 4 * k + 1) != value_at(trial, 2, 4 * k + 2));
        EXPECT_NEAR(value_at(trial, 2, 4 * k), value_at(trial, 2, 4 * k + 1), 1e-12);
        mean += draw / DRAWS;
        variance += (draw - 0.5) * (draw - 0.5) / DRAWS;
    }
    EXPECT_NEAR(value_at(trial, 2, 0), 0.5, 1e-12);
    EXPECT_NEAR(mean, 0.5, 4 / sqrt(12.0 * DRAWS));
    EXPECT_NEAR(variance, 1.0 / 12, 4 / sqrt(180.0 * DRAWS));
    EXPECT(largest_difference(trial, other) > 0.5);
}

/* Each interval is half a cosine, whose ends follow from two of its points. */
void white_joins_its_draws_smoothly(void)
{
    g_autoptr(Trial) trial = run_draws(".subckt n o\nB1 o 0 v=white(f*time)\n.ends\nX1 c n\n"
                                       "B1 a 0 v=white(f*time)\nB2 b 0 v=random(f*time)");
    if (!EXPECT(trial->is_good))
        return;
    double end = NAN, variance = 0;
    for (int k = 0; k < DRAWS; k++) {
        const double early = value_at(trial, 0, 4 * k);
        const double late = value_at(trial, 0, 4 * k + 3);
        const double middle = (early + late) / 2;
        const double swing = (early - late) / 2 / cos(G_PI / 8);
        EXPECT(k == 0 || fabs(middle + swing - end) < 2e-3);
        end = middle - swing;
        EXPECT(fabs(end) < 0.502);
        EXPECT_NEAR(value_at(trial, 1, 4 * k), early + 0.5, 1e-6);
        EXPECT(value_at(trial, 2, 4 * k) != early);
        variance += end * end / DRAWS;
    }
    EXPECT_NEAR(variance, 1.0 / 12, 4 / sqrt(180.0 * DRAWS));
}
