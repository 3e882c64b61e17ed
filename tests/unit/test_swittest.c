/* SWITTEST command files. */
#include "tests/unit/harness.h"

#include <string.h>

#define BIQUAD_FAULTS                                                                         \
    "(faults=[(switch,s_on),(switch,s_open),(switch,s_short),\n"                              \
    "(capacitor,c_short),(capacitor,c_open),(capacitor,c_dev(2)),(capacitor,c_dev(0.5))]).\n" \
    "(ron=[(switch,4.0e3)]). (roff=[(switch,1.0e8)]). (rshort=4.0e3).\n(cap=1.0e-12). "       \
    "(mincap=1).\n(th(1)=0.05).\n"

/* The biquad with ideal switches, no faults and no tests. */
static char *bare_biquad(const char *analysis)
{
    g_autofree char *text = source_file("tests/decks/biquad.sc");
    *strstr(text, "\n.fault") = '\0';
    *strstr(text, ".option") = '*';
    return g_strconcat(text, "\n", analysis, NULL);
}

static Trial *run_commands(const char *design, const char *commands)
{
    return try_campaign_on(try_files((const char *[]){design, commands, NULL}), 2);
}

static void expect_column(const char *analysis, const char *commands, int column)
{
    g_autofree char *design = bare_biquad(analysis);
    g_autoptr(Trial) trial = run_commands(design, commands);
    if (!expect_true(trial->is_good, trial->messages, __FILE__, __LINE__))
        return;
    g_autofree char *table = source_file("tests/decks/biquad.expected.csv");
    g_auto(GStrv) rows = g_strsplit(table, "\n", -1);
    EXPECT(trial->outcome->fault_count == 144 && trial->outcome->solver.fi == 63);
    for (int i = 1; i <= 144; i++) {
        g_auto(GStrv) cells = g_strsplit(rows[i], ",", -1);
        const double expected = g_ascii_strtod(cells[column], NULL);
        const FaultOutcome *fault = fault_named(trial, cells[0]);
        EXPECT_NEAR(fault->readings[0].value, expected, 2e-3 * expected);
        EXPECT((fault->status == STATUS_DETECTED) == (expected > 0.05));
    }
}

static void time_domain_commands_match_the_table(void)
{
    expect_column(".tran stop=30u sample=p2",
                  "(analysis=tran).\n" BIQUAD_FAULTS "(tf=10.0e-9). (tr=10.0e-9).\n"
                  "(tm(1)=(v(jp)+v(jn))/2).\n(tm(2)=(v(xp)+v(xn))/2).\n"
                  "(tv(1)=max(absmax(tm(1)),absmax(tm(2)))).\n(time(T) :- T > 3.0e-6).\n",
                  1);
}

static void frequency_domain_commands_match_the_table(void)
{
    expect_column(".ac log 60 1k 1meg sample=p2",
                  "(analysis=sss).\n" BIQUAD_FAULTS
                  "(tm(1)=vm(jp)).\n(tm(2)=vm(xp)).\n(tv(1)=max(max(tm(1)),max(tm(2)))).\n",
                  2);
}

#define DESIGN                                                                              \
    "TIMING; PERIOD 1; CLOCK P 1 (0 1/2); END;\n"                                           \
    "CIRCUIT; V1 (A 0); V2 (B 0); S1 (A 1) P; S2 (1 0) P; C1 (1 0) 2; END;\n"               \
    "ANALYZE SSS; INFREQ 0.1 0.1 LIN 1; SET V1 AC 3 0; SET V2 AC 4 90; PRINT VM(A); END;\n" \
    "ANALYZE TRAN; TIME 1/4- 10 1; SET V1 PULSE 0 10 0 10 0 1 20; PRINT V(A); END; END;"

static void complex_operators_take_pairs(void)
{
    g_autoptr(Trial) trial = run_commands(
        DESIGN,
        "(analysis=sss).\n(tm(1)=cmod(cadd(vr(a)-vi(a),vr(b)-vi(b)))/2).\n(tm(2)=vr(b)-vi(b)).\n"
        "(tv(1)=max(tm(1))). (tv(2)=max(cmod(cmul(tm(2),1-1)))). (tv(3)=max(cmod(v(a)-v(b)))).\n"
        "(tv(4)=max(tm(2))). (th(1)=9). (th(2)=9). (th(3)=9). (th(4)=9).");
    const double expected[] = {2.5, 4 * sqrt(2), 5, -4};
    for (int i = 0; i < 4 && EXPECT(trial->is_good); i++)
        EXPECT_NEAR(trial->outcome->checks[i].nominal.value, expected[i], 1e-11);
}

static void single_components_and_time_windows(void)
{
    g_autoptr(Trial) trial = run_commands(
        DESIGN, "% a comment\n(analysis=tran).\n(faults=[(s2,s_open),('C1',c_dev(3))]).\n"
                "(ron=[(s2,3.0e3),(switch,1.0e3)]). (roff=[(s2,9.0e3)]). (cap=1.0e-15).\n"
                "(time(T) :- T >= 2.25, 5.25 > T).\n(tv(1)=max(v(1))). (tv(2)=min(v(1))). "
                "(th(1)=3.5). (th(2)=9).");
    if (!expect_true(trial->is_good, trial->messages, __FILE__, __LINE__))
        return;
    EXPECT(trial->outcome->fault_count == 2);
    EXPECT_NEAR(trial->deck->circuit->elements[4].value, 2e-15, 1e-30);
    EXPECT_NEAR(trial->outcome->checks[0].nominal.value, 0.75 * 4.25, 1e-9);
    EXPECT_NEAR(trial->outcome->checks[1].nominal.value, 0.75 * 2.25, 1e-9);
    EXPECT_NEAR(fault_named(trial, "S2:stuck_open")->readings[0].value, 0.9 * 4.25, 1e-9);
}

static void mistakes_point_into_the_command_file(void)
{
    static const char *const cases[][2] = {
        {"(rshrt=4).", "1:2: unknown command 'rshrt'; did you mean 'rshort'?"},
        {"(faults=[(switch,s_onn)]).", "1:18: unknown fault 's_onn'; did you mean 's_on'?"},
        {"(faults=[(s9,s_on)]).", "1:11: unknown part or class 's9'"},
        {"(faults=[(c1,s_short)]).", "s_short is a fault of switches"},
        {"(faults=[(c1,c_dev(0,5))]).", "1:21: a comma between digits is ambiguous"},
        {"(rshort=4,5).", "1:10: a comma between digits is ambiguous"},
        {"(rshort=4)\n(cap=1).", "2:1: unexpected '('"},
        {"(analysis=tran).(tv(1)=max(v(a))).", "a test needs analysis=tran or analysis=sss"},
        {"(analysis=tran).(tv(1)=max(v(zz))).(th(1)=1).", "1:30: unknown node 'zz'"},
        {"(analysis=tran).(tv(1)=max(v(a))).(th(1)=99).(time(T) :- T < 1 ; T > 2).",
         "this condition is not supported"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial = run_commands(DESIGN, cases[i][0]);
        EXPECT(!trial->is_good);
        EXPECT_TEXT(trial->messages, cases[i][1]);
    }
}

const TestCase SWITTEST_TESTS[] = {
    TEST(time_domain_commands_match_the_table), TEST(frequency_domain_commands_match_the_table),
    TEST(complex_operators_take_pairs),         TEST(single_components_and_time_windows),
    TEST(mistakes_point_into_the_command_file), {0},
};
