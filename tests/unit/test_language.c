/* What decks mean. */
#include "tests/unit/harness.h"

#include <string.h>

typedef struct {
    const char *text;
    double value;
} Spelling;

static void expect_values(const Spelling *spellings, size_t count, double tolerance)
{
    for (size_t i = 0; i < count; i++) {
        g_autofree char *text = g_strdup_printf(
            ".param x=%s\nE1 a 0 a 0 {x}\n.param two={one+1} one=1", spellings[i].text);
        g_autoptr(Trial) trial = try_reading(text);
        if (expect_true(trial->is_good, trial->messages, __FILE__, __LINE__))
            expect_near(trial->deck->circuit->elements[0].value, spellings[i].value,
                        tolerance * fabs(spellings[i].value), spellings[i].text, __FILE__,
                        __LINE__);
    }
}

static void numbers_take_suffixes_and_units(void)
{
    static const Spelling spellings[] = {
        {"1", 1},          {"-.5", -0.5},  {"+2.", 2},       {"1e-3", 1e-3}, {"1.5E+3k", 1.5e6},
        {"4.7p", 4.7e-12}, {"1pF", 1e-12}, {"3f", 3e-15},    {"2n", 2e-9},   {"2U", 2e-6},
        {"2µ", 2e-6},      {"2μF", 2e-6},  {"5m", 5e-3},     {"5M", 5e-3},   {"4kOhm", 4e3},
        {"4kΩ", 4e3},      {"1Meg", 1e6},  {"1megHz", 1e6},  {"2g", 2e9},    {"1T", 1e12},
        {"4k7", 4.7e3},    {"2R2", 2.2},   {"1meg5", 1.5e6}, {"5%", 0.05},   {"−3", -3},
        {"1e−3", 1e-3},    {"10V", 10},    {"1ms", 1e-3},    {"two", 2},
    };
    expect_values(spellings, G_N_ELEMENTS(spellings), 0);
}

static void expressions_follow_the_usual_rules(void)
{
    static const Spelling spellings[] = {
        {"{1+2*3}", 7},
        {"{(1+2)*3}", 9},
        {"{-2^2}", -4},
        {"{2**3**2}", 512},
        {"{2^-1}", 0.5},
        {"{8/4/2}", 1},
        {"{5-3-1}", 1},
        {"{1k/TWO}", 500},
        {"{1e-3-1m+1}", 1},
        {"{sqrt(16)}", 4},
        {"{max(1,5,3)}", 5},
        {"{min(4, 2, 3)}", 2},
        {"{cos(pi)}", -1},
        {"{log(exp(2))}", 2},
        {"{db(100)}", 40},
        {"{2>1 && 1<=1}", 1},
        {"{one==2 ? 1/0 : 3}", 3},
        {"{3 − 1}", 2},
        {"{1 +\n* a comment\n+ 2}", 3},
    };
    expect_values(spellings, G_N_ELEMENTS(spellings), 1e-15);
}

static void text_has_comments_continuations_and_any_case(void)
{
    g_autoptr(Trial) trial = simulate("* a comment\n"
                                      ".TITLE A divider, 3:1 ; not this\n"
                                      "v1 In GND ; a comment\n\n"
                                      "* between\n"
                                      "  + DC 4\n"
                                      "R1 IN Out 3k\nr2 OUT 0 1k\n"
                                      ".Tran Stop = 1 Step = 1\n"
                                      ".print V(oUT) Twice={2*v(out)} {V(in)-V(out)}\n"
                                      ".end\n* nothing more");
    EXPECT(strcmp(trial->deck->title, "A divider, 3:1") == 0);
    EXPECT(strcmp(trial->deck->circuit->node_names[2], "Out") == 0);
    const Analysis *analysis = waveforms_of(trial, 0)->analysis;
    EXPECT(strcmp(analysis_output(analysis, 0)->label, "v(out)") == 0);
    EXPECT(strcmp(analysis_output(analysis, 1)->label, "Twice") == 0);
    EXPECT(strcmp(analysis_output(analysis, 2)->label, "v(in)-v(out)") == 0);
    for (int i = 0; i < 3; i++)
        EXPECT_NEAR(value_at(trial, i, 1), i + 1, 1e-12);
    EXPECT(trial->diagnostics.count == 0);
}

static void subcircuits_nest_and_take_parameters(void)
{
    g_autoptr(Trial) trial = simulate(".param r=1k\n"
                                      "V1 in 0 dc 12\n"
                                      "X1 in out pair ratio={r/500}\n"
                                      ".subckt pair a b ratio=1\n"
                                      "  .param upper={ratio*r}\n"
                                      "  Xtop a b leg r={upper}\n"
                                      "  Xbottom b 0 leg\n"
                                      ".ends pair\n"
                                      ".subckt leg p n r={r}\n"
                                      "  R1 p mid {r/2}\n  R2 mid n {r/2}\n"
                                      ".ends\n"
                                      ".tran stop=1 step=1\n"
                                      ".print v(out) v(x1.xtop.mid) v(X1.Xbottom.p) i(X1.Xtop.R2)");
    EXPECT_NEAR(value_at(trial, 0, 1), 4, 1e-12);
    EXPECT_NEAR(value_at(trial, 1, 1), 8, 1e-12);
    EXPECT_NEAR(value_at(trial, 2, 1), 4, 1e-12);
    EXPECT_NEAR(value_at(trial, 3, 1), 4e-3, 1e-15);
}

static void ports_carry_clocks_and_their_inversions(void)
{
    g_autoptr(Trial) trial =
        simulate(CLOCKS ".subckt gate a b ck\nS1 a b !ck\nR1 b 0 1k\n.ends\n"
                        "V1 in 0 dc 1\nX1 in low p1 gate\nX2 in high !p1 gate\n"
                        ".tran stop=1u sample=p1\n.print v(low) v(high)");
    EXPECT_NEAR(value_at(trial, 0, 0), 0, 1e-12);
    EXPECT_NEAR(value_at(trial, 1, 0), 1, 1e-12);
    EXPECT(trial->deck->circuit->node_count == 4);
}

static void clocks_may_wrap_and_have_several_pulses(void)
{
    static const char *const highs[] = {"0.75 1.25 0.4 0.6", "0.4 0.5 0.5 0.6 0.75 0.25"};
    for (size_t i = 0; i < G_N_ELEMENTS(highs); i++) {
        g_autoptr(Trial) trial = simulate(".clock c period=1 high=(%s)\nV1 a 0 dc 1\nS1 a b c\n"
                                          "R1 b 0 1\n.tran stop=2 step=0.1\n.print v(b)",
                                          highs[i]);
        for (int k = 0; k <= 20; k++)
            EXPECT_NEAR(value_at(trial, 0, k), "1110011011"[k % 10] - '0', 1e-12);
    }
}

static void points_fall_where_the_statement_says(void)
{
    g_autoptr(Trial) trial = simulate(CLOCKS "V1 a 0 ac 1\nS1 a b p1\nC1 b 0 1p\n"
                                             ".tran stop=1u step=0.1u from=0.3u\n"
                                             ".tran stop=2.9u sample=p2\n"
                                             ".ac dec 2 1 1k\n.ac log 3 1 100\n.ac lin 3 0 10");
    static const double expected[][3] = {
        {7, 0.4e-6, 1e-6}, {3, 0.9e-6, 2.9e-6}, {7, 1, 1e3}, {3, 1, 100}, {3, 0, 10}};
    for (int i = 0; i < 5; i++) {
        const Waveforms *waveforms = waveforms_of(trial, i);
        EXPECT(waveforms->count == (int64_t)expected[i][0]);
        EXPECT_NEAR(waveforms->abscissae[0], expected[i][1], 1e-14 * expected[i][2]);
        EXPECT_NEAR(waveforms->abscissae[waveforms->count - 1], expected[i][2],
                    1e-14 * expected[i][2]);
    }
}

static void waveforms_reduce_even_inside_each_other(void)
{
    g_autoptr(Trial) trial =
        simulate("V1 a 0 sin(-1 2 1k)\n.let x={v(a)}\n.tran stop=10m step=1u from=0\n"
                 ".print max(x) min(x) absmax(x) mean(x) rms(x) pp(x) {rms(x-mean(x))}\n"
                 "+ {max(min(x,0))} {mean(time)} {x/absmax(x)}");
    const double expected[] = {1, -3, 3, -1, sqrt(3), 4, sqrt(2), 0, 5.0005e-3, 1.0 / 3};
    for (int i = 0; i < (int)G_N_ELEMENTS(expected); i++)
        EXPECT_NEAR(value_at(trial, i, 249), expected[i], 1e-10);
}

static void arithmetic_is_complex_in_ac(void)
{
    g_autoptr(Trial) trial = simulate("V1 a 0 ac 3\nV2 b 0 ac 4 90\n.ac lin 1 1 1\n"
                                      ".print {abs(v(a)+v(b))} {re(v(b)*v(b))} {phase(v(a)/v(b))}\n"
                                      "+ vdb(a,b) vi(b) v(a,b) {im(conj(v(b)))}");
    const double expected[] = {5, -16, -90, 20 * log10(5), 4, 5, -4};
    for (int i = 0; i < (int)G_N_ELEMENTS(expected); i++)
        EXPECT_NEAR(value_at(trial, i, 0), expected[i], 1e-12);
    EXPECT_TEXT(trial->messages, "v(a,b) is complex: using its magnitude");
}

const TestCase LANGUAGE_TESTS[] = {
    TEST(numbers_take_suffixes_and_units),
    TEST(expressions_follow_the_usual_rules),
    TEST(text_has_comments_continuations_and_any_case),
    TEST(subcircuits_nest_and_take_parameters),
    TEST(ports_carry_clocks_and_their_inversions),
    TEST(clocks_may_wrap_and_have_several_pulses),
    TEST(points_fall_where_the_statement_says),
    TEST(waveforms_reduce_even_inside_each_other),
    TEST(arithmetic_is_complex_in_ac),
    {0},
};
