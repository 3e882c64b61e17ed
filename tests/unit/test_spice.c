/* SPICE's circuits: text, numbers, expressions, parameters and hierarchy. Where the dialects
 * differ, the values for ngspice are those that release 39 gives. */
#include "tests/unit/spice_cases.h"

#include <string.h>

#define LOADED "Rload o 0 1\n.op\n"
#define LEAF ".subckt s n a=2 b=3\nV1 n 0 {b}\n.ends\n"

static void logical_lines_are_read(void)
{
    static const SpiceCase cases[] = {
        {"V1 o 0 $ a comment\n* another\n\n+ 2 ; and this\n// and that", 2},
        {".param k={1+ $ it's {odd\n* a comment\n+ 2}\nV1 o 0 {2*k}", 6},
        {".param k = 1 +\n+ 2 * ( 3 - 1 ) j\n+ = 2\nV1 o 0 'k*j'", 10},
        {".param k='1+ \\\\\n2'\nV1 o \\\n 0 k", 3},
        {".param a=2, b={{a}*{a+1}}\nV1 o 0 {b}*2", 12},
        {".param a 2\nV1 o 0 {a}k", 2000},
        {"V1 Net-(R1-Pad1) 0 3\nR1 Net-(R1-Pad1) /sheet/a 1\nR2 /sheet/a +5V 1\nR3 +5V o 1\n"
         ".print op v(Net-(R1-Pad1))",
         3, .label = "v(net-_r1-pad1_)"},
        {"V1 a<3> gnd! 4\nR1 a<3> a[3] 1\nR2 a[3] vdd! 1\nR\u00a73 vdd! o 1", 1},
        {"V1 a gnd! 1\nVg gnd! 0 1\nE1 o 0 (a,0) 2", 4},
        {"I1 0 o 2\nR1 o 0 r = 0.5 + 0.5 tc=0,0 mfg=\"A Co\"", 1},
        {"V1 a 0 1\nE1 o 0 vcvs a 0 3", 3},
        {"V1 table 0 1\nE1 o 0 table 0 3", 3},
        {"V1 in- 0 3\nB1 o 0 V = v(in-) >= 2 ? v(in-) * 2\n+ : 0", 6},
        {"V1 a 0 3\n.param twice={2*v(a)} more={twice+1}\nE1 o 0 value {more}", 7},
        {"V1 o 0 1 (AC 1)\n.end\nprose", 1, "after .end is not read"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strconcat(LOADED, cases[i].text, NULL);
        SpiceCase loaded = cases[i];
        loaded.text = text;
        expect_cases(&loaded, 1, "");
    }
}

static void numbers_follow_the_dialect(void)
{
    static const SpiceCase cases[] = {
        {"V1 o 0 10kVolts", 1e4},
        {"V1 o 0 2gig", 2e9},
        {"V1 o 0 1MEGohm", 1e6},
        {"V1 o 0 3\u00b5", 3e-6},
        {"V1 o 0 1d2", 100},
        {"V1 o 0 2mil", 50.8e-6},
        {"V1 o 0 4k7", 4700, "4k7 is read as 4.7k"},
        {LTSPICE "V1 o 0 4k7", 4700},
        {NGSPICE "V1 o 0 4k7", 4000, "4k7 is read as 4k"},
        {HSPICE "V1 o 0 2x", 2e6},
        {NGSPICE "V1 o 0 2x", 2, "is ignored"},
        {"I1 0 o 3A", 3, "read as amperes"},
        {HSPICE "I1 0 o 3a", 3e-18, "a for atto"},
        {HSPICE "I1 0 o 3amps", 3},
    };
    EXPECT_CASES(cases, LOADED);
}

static void operators_follow_the_dialect(void)
{
    static const SpiceCase cases[] = {
        {"V1 o 0 {2**3**2}", 64, "read as (a^b)^c"},
        {NGSPICE "V1 o 0 {2^3^2}", 64},
        {"V1 o 0 {(-2)**3}", -8, "keeps its sign"},
        {NGSPICE "V1 o 0 {(-2)**3}", 8},
        {NGSPICE "V1 o 0 {pow(-2,3)}", -8},
        {NGSPICE "B1 o 0 v=pow(-2,3)", 8},
        {NGSPICE "V1 o 0 {pwr(-2,3)}", 8},
        {NGSPICE "B1 o 0 v=pwr(-2,3)", -8},
        {HSPICE "V1 o 0 '(-2)**3.5'", -8},
        {"V1 o 0 {2*-3^2}", -18, "add brackets"},
        {NGSPICE "V1 o 0 {2*-3^2}", 18},
        {NGSPICE "B1 o 0 v=2*-3^2", -18},
        {NGSPICE "V1 o 0 {-2^2}", -4},
        {LTSPICE "V1 o 0 {(1^0) + 2*(1^1)}", 1, "exclusive or"},
        {LTSPICE "V1 o 0 {if(0.3, 1, 2) + (0.7 & 1) + !0.2}", 4},
        {"V1 o 0 {if(0.3, 1, 2) + !0.2 + 7%4 + 7\\2}", 7},
        {"V1 o 0 {limit(5, 3, 1) + sgn(-4) + uramp(2) + u(1) + nint(2.5) + sqr(3)}", 16},
        {"V1 o 0 {log(e) + ternary_fcn(0, 1, 2) + pwrs(-2, 2)}", -1},
        {HSPICE "V1 o 0 'sqrt(-4) + sign(3, -1)'", -5},
        {"V1 o 0 {table(1.5, 0,0, 1,2, 2,6) + table(9, 0,0, 1,2) + table(-1, 0,1, 1,2)}", 7},
        {"V1 o 0 {agauss(2, 1, 3) + unif(3, 0.1)}", 5, "nominal value"},
        {".temp 50\nV1 o 0 {temper}", 50},
        {HSPICE "V1 o 0 'temper'", 25},
    };
    EXPECT_CASES(cases, LOADED);
}

static void parameters_have_spice_scopes(void)
{
    static const SpiceCase cases[] = {
        {".param a=1\nV1 o 0 {a}\n.param a=2", 2},
        {".func f(x, y) {x*g(y)}\n.func g(x)=x+k\n.param k=1\nV1 o 0 {f(2, 3)}", 8},
        {".param k=2 d(x)='x*k' j=3\nV1 o 0 'd(j+1)'", 8},
        {".param k=1\n.subckt leaf a\nV1 a 0 {k}\n.ends\n.subckt block a k=2\nX1 a leaf\n.ends\n"
         "X1 o block k=3",
         3},
        {LEAF "X1 o s params: b = a * 2 a=5", 10},
        {LEAF "X1 o s b={a*2}", 4},
        {".param a=1\n" LEAF "X1 o s a=5 b={a}", 5, "read as the subcircuit's"},
        {NGSPICE ".param a=1\n" LEAF "X1 o s a={a+1} b={a}", 2},
        {NGSPICE ".param a=10 b=20\n" LEAF "X1 o s a={b} b={a+100}", 120},
        {LTSPICE ".param a=1\n" LEAF "X1 o s a=5 b={a}", 1},
        {".subckt s n\nV1 n 0 {w}\n.ends\nX1 o s w=4", 4},
        {NGSPICE ".param w=7\n.subckt s n z=1\nV1 n 0 {w}\n.ends\nX1 o s w=9", 7, "it is ignored"},
        {LEAF "X1 o s bb=4", 3, "no parameter 'bb'"},
        {HSPICE ".param b=9\n" LEAF "X1 o s b=4", 9, "the outer definition counts"},
        {".option post parhier=local\n.param b=9\n" LEAF "X1 o s b=4", 4},
        {"V1 o 0 1\n.subckt unused a p={1/0\nT1 a 0 b 0 z0=50\n.ends\n.model m nmos level=54 a={)}",
         1},
    };
    EXPECT_CASES(cases, LOADED);
}

#define CHOOSER                                                                                   \
    ".subckt s n k=1\n.if (k == 1)\nV1 n 0 1\n.elseif (k == 2)\n.param v=20\nV1 n 0 {v}\n.else\n" \
    ".if(k>3)\n.param v=40\n.else\n.param v=30\n.endif\nV1 n 0 {v}\n.endif\n.ends\n"

static void hierarchy_is_followed(void)
{
    static const SpiceCase cases[] = {
        {CHOOSER "X1 o s", 1},
        {CHOOSER "X1 o s k=2", 20},
        {CHOOSER "X1 o s k=3\nX2 p s k=4", 30},
        {CHOOSER "X1 p s k=3\nX2 o s k=4", 40},
        {".if (a)\nT1 o 0 b 0\n.elseif (a < b)\n.param v=2\n.else\n.param v=3\n.endif\nV1 o 0 {v}\n"
         ".param a=0 b={a+1}",
         2},
        {".subckt i n\nI1 0 n 1 m=2\n.ends\n.subckt j n\nX1 n i m=3\n.ends\nX1 o j m=5", 30},
        {".subckt i n m=1\nI1 0 n {m+1}\n.ends\nX1 o i m=3", 4},
        {".global top\n.subckt h a top\nR1 top a 1\n.ends\nV1 top 0 4\nX1 o top h", 2},
        {".subckt h a\nR1 $G_vdd a 1\n.ends\nV1 $G_vdd 0 4\nX1 o h", 2},
        {".subckt h (a gnd 0)\nI1 gnd a 2\n.ends other\nX1 (o 0 0) h", 2},
        {".subckt h a\nI1 0 a 2\n.ends\n.subckt h a\nI1 0 a 3\n.ends\nX1 o h", 2,
         "already defined"},
        {".subckt h a\nN1 a 0 psp\n.ends\n.subckt g a k=1\nI1 0 a {k}\n.ends\n.map h g\nX1 o h k=6",
         6},
        {".subckt h a\n.ends\n.subckt h a\n.ends\n.model m d\n.model m d\nI1 0 o 2", 2},
        {".model a r rsh=2\n.model b ako:a r (tc1 0\n)\nI1 0 o 3\nR1 o 0 b l=1u w=1u", 2},
    };
    EXPECT_CASES(cases, LOADED);
}

static void initial_conditions_stand_anywhere(void)
{
    static const SpiceCase cases[] = {
        {"C1 o 0 1u\n.param x=0.2\n.ic\n+ v(o) = {2*(x+0.1)}", 0.6},
        {".subckt h t v=1\nC1 t 0 1u\n.ic v(t)={v}\n.ends\nX1 o h v=3", 3},
        {".ic v(o)=2\n.subckt h t\nC1 t 0 1u\n.ic v(t)=1\n.ends\nX1 o h", 2},
        {"C1 o 0 1u ic=0\n.ic v(o)=0.3", 0},
        {"C1 o 0 1u\n.ic v(o)=1 v(gone)=2", 1, "unknown node 'gone'; this .ic is skipped"},
    };
    EXPECT_CASES(cases, "R1 o 0 1k\n.tran 1u 2u uic\n");
}

static void mistakes_are_refused_as_typed(void)
{
    static const char *const cases[][2] = {
        {".param k='1+\n+ 2 +* 3'\nV2 b 0 {k}", "3:6: unexpected '*'"},
        {"V2 b 0 {1+2", "unexpected end of the expression"},
        {".param cload=1p\nC1 a 0 {claod}", "did you mean 'cload'"},
        {".subckt amp a\n.ends\nX1 a apm", "did you mean 'amp'"},
        {".func f(x) {g(x)}\n.func g(x) {f(x)}\nR2 a 0 {f(1)}", "form a cycle"},
        {".func f(x) {x}\nR2 a 0 {f(1, 2)}", "f takes 1 argument, not 2"},
        {".if (1)\nR2 a 0 1", "has no .endif"},
        {".else", "has no .if"},
        {".ic v(a)={nothing}", "unknown parameter"},
        {".option scalm=2", "changes the circuit"},
        {".connect a b", "changes the circuit"},
        {"R2 a 0 1,5k", "unexpected '5k'"},
        {"V2 b 0 pwl file=wave.txt", "cannot read points from wave.txt"},
        {".param k=1\n.if (k>1)\nR2 a 0 1\n.endif\n.test t\n.set k=2\n.op\n.check v(a) "
         "max=2\n.endtest",
         "would change what the circuit is made of"},
        {".param j=1\n" CHOOSER "X1 b s k={j}\n.vary j sigma=1%", "would change what the circuit"},
        {".param j=1\n" CHOOSER "X1 b s k={j}\n.dc j 1 2 1", "would change what the circuit"},
    };
    EXPECT_REFUSALS(cases, "V1 a 0 1\nR1 a 0 1\n.op\n");
}

/* Whatever is added to a card, the deck is refused or the addition is named in a warning. */
static void no_item_is_passed_over(void)
{
    static const char *const cards[] = {"R2 a 0 1k",
                                        "C2 a 0 1p",
                                        "L2 a b 1u",
                                        "V2 b 0 1",
                                        "V2 b 0 dc 1 ac 1 0 sin(0 1 1k)",
                                        "I2 a 0 pulse(0 1)",
                                        "E2 b 0 a 0 2",
                                        "G2 b 0 a 0 2",
                                        "F2 b 0 V1 2",
                                        "H2 b 0 V1 2",
                                        "B2 b 0 v=1",
                                        "S2 a b a 0 sw on",
                                        "D2 a b d 1",
                                        "M2 a a b 0 n w=1u",
                                        "Q2 a a b q area=1",
                                        "X2 a s k=1",
                                        "A2 b a 0 opamp",
                                        ".model d d is=1f",
                                        ".tran 1u 2u 0 1u uic",
                                        ".ac dec 1 1 10",
                                        ".dc V1 0 1 1",
                                        ".op",
                                        ".ic v(a)=1",
                                        ".nodeset v(a)=1",
                                        ".option reltol=1m",
                                        ".temp 27",
                                        ".step V1 1 2 1",
                                        ".print op v(a)",
                                        ".noise v(a) V1 dec 1 1 10 1"};
    static const char *const additions[] = {"bogus", "bogus=1", "bogus(1)", "[bogus]"};
    for (size_t i = 0; i < G_N_ELEMENTS(cards) * G_N_ELEMENTS(additions); i++) {
        g_autofree char *card = g_strconcat(cards[i / G_N_ELEMENTS(additions)], " ",
                                            additions[i % G_N_ELEMENTS(additions)], NULL);
        g_autoptr(Trial) trial = read_spice(
            card, "V1 a 0 1\nR1 a b 1\nR3 b 0 1\nD1 b 0 d\n.op\n.model sw sw\n.model n nmos\n"
                  ".model q npn\n.subckt s a k=1\nR1 a 0 {k}\n.ends\n.model d d\n");
        const bool is_label = g_str_has_prefix(card, ".print") && strchr(card, '=');
        expect_true(!trial->is_good || strstr(trial->messages, "bogus") ||
                        strstr(trial->messages, "is skipped") || is_label,
                    card, __FILE__, __LINE__);
    }
}

static void native_decks_have_conditions_and_globals(void)
{
    g_autoptr(Trial) trial = simulate(
        ".global top\n.param k=5\n.subckt leaf a\n.inherit\n.if {k>2}\nR1 top a {k}\n.else\nR1 top "
        "a 1\n"
        ".endif\n.require {k<9}\n.ends\n.subckt block a k=3\nX1 a leaf\n.ends\nX1 o block m=3\n"
        "V1 top 0 2\nR1 o 0 1\n.op\n.print \"v(o) again\"=v(o)\n");
    g_autoptr(Trial) unmet = try_reading("R1 a 0 1\n.require {1>2}\n");
    EXPECT_NEAR(value_named(trial, "v(o) again", 0), 1, 1e-9);
    EXPECT_TEXT(unmet->messages, "do not meet this condition");
}

const TestCase SPICE_TESTS[] = {TEST(logical_lines_are_read),
                                TEST(numbers_follow_the_dialect),
                                TEST(operators_follow_the_dialect),
                                TEST(parameters_have_spice_scopes),
                                TEST(hierarchy_is_followed),
                                TEST(initial_conditions_stand_anywhere),
                                TEST(mistakes_are_refused_as_typed),
                                TEST(no_item_is_passed_over),
                                TEST(native_decks_have_conditions_and_globals),
                                TEST(sources_take_their_defaults),
                                TEST(analyses_are_read_in_each_dialect),
                                TEST(outputs_are_named_as_spice_does),
                                TEST(control_blocks_are_data),
                                TEST(an_altered_circuit_is_not_run_as_written),
                                TEST(rare_forms_are_obeyed),
                                TEST(rare_forms_are_refused_with_their_cause),
                                TEST(hspice_names_the_times_of_a_transient),
                                TEST(device_keys_have_their_effect),
                                TEST(rare_words_are_understood),
                                TEST(tests_use_any_analysis),
                                TEST(transistor_classes_take_faults),
                                TEST(sensitivities_sweep_by_octaves),
                                TEST(rand_holds_a_draw_for_each_whole_argument),
                                TEST(white_joins_its_draws_smoothly),
                                {0}};
