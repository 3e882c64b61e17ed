/* Converted decks give the results of their originals. */
#include "report/export.h"
#include "tests/unit/harness.h"

#include <string.h>

typedef GString *(*Exporter)(const Export *export, Diagnostics *diagnostics);

static char *converted(Trial *trial, Exporter exporter)
{
    GString *text =
        exporter(&(Export){trial->deck, trial->deck->circuit, NULL}, &trial->diagnostics);
    g_assert(text);
    return g_string_free(text, FALSE);
}

static double conversion_error(const char *text, Exporter exporter)
{
    g_autoptr(Trial) original = simulate("%s", text);
    g_autofree char *copy = converted(original, exporter);
    g_autoptr(Trial) again = simulate("%s", copy);
    EXPECT(exporter != export_switcap || solver_summary(again->deck->circuit).fprime == 0);
    return largest_difference(original, again);
}

static void native_text_keeps_every_result(void)
{
    static const char *const paths[] = {"examples/biquad.sc", "examples/commutator.sc",
                                        "examples/gain_stage.sc", "examples/sections.scn",
                                        "examples/lepton/lowpass.scn"};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_autofree char *text = source_file(paths[i]);
        EXPECT_NEAR(conversion_error(text, export_native), 0, 1e-10);
    }
    EXPECT(conversion_error(".param a={-(1-2)-(3-4)/(5*6)} b={(1+a)^2*-a} c={a>b?1:max(1,5)}\n"
                            "V1 1 0 pwl(0,0 1u,{a}) rout={b*b}\nR1 1 2 {c}\nR2 2 0 1\n"
                            ".tran stop=1u step=1u\n.print v(1,2) x={v(1,2)/(a-b)}",
                            export_native) == 0);
}

static void native_text_keeps_a_campaign(void)
{
    g_autofree char *design = source_file("examples/lepton/lowpass.scn");
    g_autofree char *commands = source_file("examples/lepton/lowpass.cmd");
    g_autoptr(Trial) original =
        try_campaign_on(try_files((const char *[]){design, commands, NULL}), 1);
    g_autofree char *copy = converted(original, export_native);
    g_autoptr(Trial) again = campaign("%s", copy);
    EXPECT(again->outcome->fault_count == 24 && original->outcome->fault_count == 24);
    for (int i = 0; i < original->outcome->fault_count; i++) {
        const FaultOutcome *fault = &original->outcome->faults[i];
        EXPECT_NEAR(fault_named(again, fault->id)->readings[0].value, fault->readings[0].value,
                    1e-10);
    }
}

/* The real switched-capacitor resistor gives the formula that the discrete solver is built on. */
static void real_bilinear_resistor_proves_the_model(void)
{
    g_autofree char *text = source_file("tests/decks/bilinear.sc");
    g_autoptr(Trial) original = simulate("%s", text);
    g_autofree char *copy = converted(original, export_switcap);
    g_autoptr(Trial) ideal = simulate("%s", copy);
    EXPECT_TEXT(copy, ") 0.25;");
    for (int n = 0; n <= 5; n++)
        EXPECT_NEAR(value_at(ideal, 0, n), 1 - pow(0.36, n), 1e-8);
}

/* Nothing settles here, a node has only resistors, and the exact solver is a percent away. */
static void ideal_network_agrees_with_the_discrete_solver(void)
{
    const char *text = CLOCKS
        ".clock two freq=1meg high=(0.1 0.2 0.8 1.05)\n.option ron=100k roff=5meg fi=10\n"
        "V1 in 0 ac 1 pulse(0 1 1u 0 2u 3u 10u)\nS1 in a p1\nS2 a 0 p2\nC1 a b 1p\nS3 b 0 p1\n"
        "S4 b sum p2\nC2 sum out 2p\nS5 sum m two\nS6 in far !two\nR1 m out 200k\nR2 far 0 1meg\n"
        "A1 out 0 sum opamp gain=1k vos=10m\n"
        ".tran stop=12u step=0.25u from=0\n.print v(out) v(m) v(a,b) v(far)\n"
        ".ac dec 2 1k 400k sample=p2\n.print vr(out) vi(m)\n";
    EXPECT_NEAR(conversion_error(text, export_switcap), 0, 2e-5);
    g_autoptr(Trial) discrete = simulate("%s", text);
    g_autoptr(Trial) exact = simulate("%s.option solver=continuous", text);
    EXPECT(largest_difference(discrete, exact) > 5e-4);
}

static void biquad_keeps_its_published_gain(void)
{
    g_autofree char *text = source_file("tests/decks/biquad.sc");
    g_autoptr(Trial) original = simulate("%s", text);
    g_autofree char *copy = converted(original, export_switcap);
    g_autoptr(Trial) ideal = simulate("%s", copy);
    EXPECT_TEXT(copy, "CLOCK FS 1/63 ");
    EXPECT_NEAR(value_at(ideal, 0, 40), 1.42118, 2e-5);
}

static void switcap_decks_survive_a_round_trip(void)
{
    g_autofree char *text = source_file("examples/sections.scn");
    EXPECT_NEAR(conversion_error(text, export_switcap), 0, 1e-10);
}

static void what_switcap_lacks_is_never_dropped_in_silence(void)
{
    g_autoptr(Trial) coil = simulate("V1 a 0 ac 1\nL1 a b 1m\nC1 b 0 1n");
    EXPECT(!export_switcap(&(Export){coil->deck, coil->deck->circuit, NULL}, &coil->diagnostics));
    EXPECT_TEXT(diagnostics_first_error(&coil->diagnostics), "L1 cannot be written for SWITCAP");
    g_autoptr(Trial) sine = simulate("V1 a 0 sin(0 1 1k)\nC1 a 0 1n\n.tran stop=1m step=1m");
    g_autofree char *copy = converted(sine, export_switcap);
    EXPECT(!strstr(copy, "ANALYZE") && sine->diagnostics.count > 0);
    EXPECT_TEXT(sine->diagnostics.items[0].message, "this analysis is left out");
}

static void switcap_takes_switches_that_pulses_control(void)
{
    EXPECT_NEAR(
        conversion_error("Vp p 0 pulse(0 1 0 0 0 0.4u 1u)\nVq q 0 pulse(0 1 0.5u 0 0 0.4u 1u)\n"
                         "V1 in 0 ac 1\nS1 in a p 0 sm\nS2 a out q 0 sm\nC1 a 0 1p\n"
                         "C2 out 0 3p\n.model sm sw vt=0.5 ron=100k roff=1g\n.option fi=10\n"
                         ".ac oct 1 10k 80k sample=q\n.print vr(out) vi(out)\n",
                         export_switcap),
        0, 2e-5);
}

const TestCase EXPORT_TESTS[] = {
    TEST(native_text_keeps_every_result),
    TEST(native_text_keeps_a_campaign),
    TEST(real_bilinear_resistor_proves_the_model),
    TEST(ideal_network_agrees_with_the_discrete_solver),
    TEST(switcap_takes_switches_that_pulses_control),
    TEST(biquad_keeps_its_published_gain),
    TEST(switcap_decks_survive_a_round_trip),
    TEST(what_switcap_lacks_is_never_dropped_in_silence),
    {0},
};
