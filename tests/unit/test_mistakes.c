/* Each mistake gets a message that names its cause and its place. */
#include "tests/unit/harness.h"

typedef struct {
    const char *lines; /* they follow the five lines of BASE */
    const char *message;
} Mistake;

#define BASE CLOCKS "V1 input 0 dc 1 ac 1\nS1 input output p1\nC1 output 0 1p\n"
#define TRAN ".tran stop=2u sample=p1\n"

static void expect_messages(const Mistake *mistakes, size_t count, bool are_errors,
                            bool is_campaign)
{
    for (size_t i = 0; i < count; i++) {
        g_autofree char *text = g_strconcat(BASE, mistakes[i].lines, NULL);
        g_autoptr(Trial) trial = is_campaign ? try_campaign(text, 1) : try_simulating(text);
        EXPECT_TEXT(trial->messages, mistakes[i].message);
        expect_true(trial->is_good != are_errors, mistakes[i].lines, __FILE__, __LINE__);
    }
}

static void near_misses_get_a_suggestion(void)
{
    static const Mistake mistakes[] = {
        {".trna stop=1", "6:1: unknown statement '.trna'; did you mean '.tran'?"},
        {".tran stpo=1", "6:7: unknown key 'stpo'; did you mean 'stop'?"},
        {"S2 input 0 p11", "6:12: unknown clock or logic signal 'p11'; did you mean 'p1'?"},
        {TRAN ".print v(outptu)", "7:10: unknown node 'outptu'; did you mean 'output'?"},
        {TRAN ".print output", "7:8: unknown name 'output'; did you mean 'v(output)'?"},
        {TRAN ".print {absmx(v(input))}", "7:9: unknown function 'absmx'; did you mean 'absmax'?"},
        {".param gain=1\nR1 input 0 {gian}",
         "7:13: unknown parameter 'gian'; did you mean 'gain'?"},
        {".subckt stage a\n.ends\nX1 input stag",
         "8:10: unknown subcircuit 'stag'; did you mean 'stage'?"},
        {"A1 x 0 input opmap", "6:14: unknown block type 'opmap'; did you mean 'opamp'?"},
        {"V2 x 0 sine(0 1 1k)", "6:8: unknown wave 'sine'; did you mean 'sin'?"},
        {".option solver=continous", "did you mean 'continuous'?"},
    };
    expect_messages(mistakes, G_N_ELEMENTS(mistakes), true, false);
}

static void bad_statements_are_located(void)
{
    static const Mistake mistakes[] = {
        {"C2 input 0", "6:11: C2 has too few items"},
        {"C2 input 0 1p 2p", "6:15: C2 has too many items"},
        {"C2 input 0 -1p", "6:12: capacitance must be zero or more"},
        {"C2 input 0 1x", "6:12: '1x' is not a number"},
        {"C2 input 0 1kOhm", "6:12: 1kOhm is a resistance, but a capacitance is wanted"},
        {"C2 input 0 2*3", "an expression goes in braces"},
        {"C2 input 0 {1+}", "6:15: unexpected '}'"},
        {"C2 input 0 {1+2\nC3 input 0 1p", "6:12: this '{' is never closed"},
        {"C2 input 0 {1/0}", "6:13: division by zero"},
        {"C2 input 0 1e999", "out of range"},
        {"c1 input 0 1p", "6:1: element 'c1' is already defined at deck:5"},
        {"Z1 a b", "6:1: no kind of element starts with 'Z'"},
        {"F1 input 0 C1 2", "6:12: C1 is no voltage source"},
        {"V2 x 0 pwl(0 0 2 1 1 0)", "the times must not decrease"},
        {"V2 x 0 pulse(0 1 0 1 1 1 0 2)", "cycles need a period"},
        {".param a={b} b={a}", "depends on itself"},
        {".let a={a}\n" TRAN ".print a", "6:9: 'a' depends on itself"},
        {".subckt s a\nX1 a s\n.ends\nX1 input s", "7:6: subcircuit 's' contains itself"},
        {".subckt s a b\n.ends\nX1 input s", "8:10: subcircuit 's' has 2 ports, but X1 gives 1"},
        {".subckt s a", "6:9: this subcircuit has no .ends"},
        {".clock c freq=1 high=(0 0.6 0.5 0.9)", "6:22: high takes (RISE FALL...) pairs"},
        {".clock c high=(0 0.5)", "needs either freq= or period="},
        {".print v(input)", "6:1: a .print belongs to the analysis above it"},
        {TRAN ".print vdb(input)", "7:8: vdb is for .ac"},
        {".tran stop=0.1u sample=p1", "no point falls in this transient"},
        {".ac log 5 0 1k", "6:11: a frequency of this sweep must be more than zero"},
        {".check v(input) max=1", "6:1: .check cannot stand outside a .test"},
        {".test t\n" TRAN ".check v(input)\n.endtest", "8:8: a check needs either limits"},
        {".test t\n.set nothing=1\n" TRAN ".check v(input) max=1\n.endtest",
         "7:6: unknown parameter"},
    };
    expect_messages(mistakes, G_N_ELEMENTS(mistakes), true, false);
}

static void doubtful_decks_draw_warnings(void)
{
    static const Mistake mistakes[] = {
        {".clock c freq=4M",
         "6:15: the M in 4M is milli, and this is a frequency; for mega, write 'meg'"},
        {".param r=1M\nR1 input 0 {2*r}", "6:10: the M in 1M is milli, and this is a resistance"},
        {"C2 input 0 1F", "1F is in femtofarads"},
        {"C2 outptu 0 1p", "only C2 is connected to node 'outptu'; did you mean 'output'?"},
        {".end\nC2 a b 1", "7:1: the text after .end is not read"},
        {".option ron=1k fi=10\n" TRAN, "the discrete solver can overshoot"},
        {".option ron=100k fi=10\n.ac lin 1 5meg 5meg", "are solved in continuous time"},
    };
    expect_messages(mistakes, G_N_ELEMENTS(mistakes), false, false);
    g_autoptr(Trial) clean = simulate(BASE ".option ron=1m\n" TRAN);
    EXPECT(clean->diagnostics.count == 0);
}

static void circuits_with_no_solution_are_explained(void)
{
    static const Mistake mistakes[] = {
        {"S2 output x !p2\nS3 x 0 p1\n" TRAN,
         "ideal switches S1, S2 and S3 short V1 from 0 s to 400 ns, while p1 is high"},
        {"S2 input 0 p2\n.ac lin 1 1k 1k",
         "ideal switch S2 shorts V1 from 500 ns to 900 ns, while p2 is high"},
        {"V2 input 0 dc 2\n" TRAN, "V2 and V1 each set the same voltage"},
        {"I1 0 x dc 1m\nS2 x 0 p1\n" TRAN,
         "6:1: the current of I1 has nowhere to go from node 'x' from 400 ns to 1 us"},
        {"E1 x 0 x 0 1\n" TRAN, "nothing determines the voltage of node 'x'"},
        {"S2 input output p1\n" TRAN ".print i(S2)", "the current in one is not determined"},
    };
    expect_messages(mistakes, G_N_ELEMENTS(mistakes), true, false);
}

static void fault_lines_must_match_something(void)
{
    static const Mistake mistakes[] = {
        {TRAN ".fault X9.* short", "7:8: 'X9.*' matches no part"},
        {TRAN ".fault capacitors short", "did you mean 'capacitor'?"},
        {TRAN ".fault resistor short", "7:8: 'resistor' matches no part"},
        {TRAN ".fault C1 stuck_on", "7:11: no part that 'C1' names can have a stuck_on fault"},
        {TRAN ".fault S1 stuckon", "did you mean 'stuck_on'?"},
        {TRAN ".fault bridge input outpt", "7:21: unknown net 'outpt'; did you mean 'output'?"},
        {TRAN ".fault bridge gnd 0", "a bridge joins two different nets"},
        {TRAN ".exclude Q* reason=\"x\"", "7:10: 'Q*' matches no listed fault"},
        {".test t\n" TRAN ".check v(output) max=2 hits=3\n.endtest", "this check can never fail"},
        {".test t\n" TRAN ".check v(output) max=0.5\n.endtest",
         "the fault-free circuit fails t.v(output)"},
        {"", "the deck has no .test and no analysis"},
    };
    expect_messages(mistakes, G_N_ELEMENTS(mistakes), true, true);
}

static void one_run_reports_several_errors(void)
{
    g_autoptr(Trial) trial =
        try_simulating(BASE "C2 input 0 (\nR1 input 0 abc\n.oops\n" TRAN ".print v(no)");
    EXPECT(trial->diagnostics.count == 4);
    for (int line = 6; line <= 8; line++) {
        g_autofree char *place = g_strdup_printf("%d:1", line);
        EXPECT_TEXT(trial->messages, place);
    }
    EXPECT_TEXT(trial->messages, "10:10: unknown node");
}

const TestCase MISTAKE_TESTS[] = {
    TEST(near_misses_get_a_suggestion),
    TEST(bad_statements_are_located),
    TEST(doubtful_decks_draw_warnings),
    TEST(circuits_with_no_solution_are_explained),
    TEST(fault_lines_must_match_something),
    TEST(one_run_reports_several_errors),
    {0},
};
