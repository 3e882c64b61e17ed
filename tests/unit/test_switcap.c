/* SWITCAP decks, against closed forms. */
#include "tests/unit/harness.h"

/* Y moves a quarter of the way to the input, half a period after that was taken. */
#define CIRCUIT                                       \
    "TIMING; PERIOD 1E-3; CLOCK PA 1 (0 1/2); END;\n" \
    "CIRCUIT; VIN (SRC 0); SA (SRC MID) PA; SB (MID Y) #PA; CS (MID 0) 1; CH (Y 0) 3; END;\n"
#define STEP "ANALYZE TRAN; TIME 0- 4 1; SET VIN PULSE 0 1 0 0 0 1 2; PRINT V(Y); END;\n"

static void expect_step_response(const char *text)
{
    g_autoptr(Trial) trial = simulate("%s", text);
    for (int k = 0; k <= 4; k++)
        EXPECT_NEAR(value_at(trial, 0, k), 1 - pow(0.75, k), 1e-12);
}

static void oddities_are_read(void)
{
    expect_step_response(CIRCUIT STEP "END;");
    expect_step_response(
        "/* one /* two\n*/ ; still one */ options\nreport\nwidth132; end\ntitle: no semicolon\n"
        "timing\n clock pa 1 (0/4 2/4)\n period 1.0D-03\nend\n"
        "circuit\n vin (0 src)\n s1 (src,mid) pa; s1 (src mid) pa\n s1 (mid\n y)\n # pa\n"
        " c1 (mid 0) 1\n c1 (y 0) 1 /* and */\n c1 (y 0) 2\nend\n"
        "analyze tran\n time 0- 4 1\n set vin pulse 0 -1 0\n 0 0 1 2\n print\n v (y)\n plot "
        "v(y)\nend\nend");
    expect_step_response(
        "TIMING; PERIOD 5E-4; CLOCK A 2 (0 1); END;\n"
        "SUBCKT (A B) INNER (P:CV K:PH); S1 (A M) PH; S2 (M B) #PH; C1 (M 0) CV; END;\n"
        "SUBCKT (A B) OUTER (K:PH P:CV); X1 (A B) INNER (CV #PH); S3 (A 1) A; S3 (1 A) A; END;\n"
        "CIRCUIT; VIN (SRC 0); X1 (SRC Y) OUTER (#A 1); CH (Y 0) 3; END;\n"
        "ANALYZE TRAN; TIME 0- 8 2; SET VIN PULSE 0 1 0 0 0 1 2; PRINT V(Y,0); END; END;");
}

static void repeated_names_give_unique_faults(void)
{
    g_autoptr(Trial) trial = campaign("TIMING; PERIOD 1E-6; CLOCK PA 1 (0 1/2); END;\n"
                                      "CIRCUIT; VIN (SRC 0); S1 (SRC MID) PA; s1 (MID Y) #PA; C1 "
                                      "(MID 0) 1; C1 (Y 0) 3; END;\n" STEP "END;");
    EXPECT(trial->outcome->fault_count == 14);
    EXPECT(fault_named(trial, "s1#2:stuck_open")->status == STATUS_DETECTED);
    EXPECT_NEAR(trial->deck->circuit->elements[4].value, 3e-12, 1e-27);
    EXPECT_TEXT(trial->messages, "taking their unit as 1 pF");
}

static void capacitances_take_their_unit(void)
{
    g_autoptr(Trial) given =
        try_files((const char *[]){CIRCUIT "END;", ".option cap=2f\nCx Y 0 1p", NULL});
    EXPECT_NEAR(given->deck->circuit->elements[4].value, 6e-15, 1e-30);
    EXPECT(given->deck->circuit->elements[5].value == 1e-12);
    g_autoptr(Trial) farads = simulate("CIRCUIT; C1 (1 0) 2E-12; C2 (1 0) 1E-12; END; END;");
    EXPECT(farads->deck->circuit->elements[0].value == 2e-12 && farads->diagnostics.count == 0);
}

static void each_block_has_its_own_sources(void)
{
    g_autoptr(Trial) trial = simulate(
        CIRCUIT STEP
        "ANALYZE TRAN; TIME 1/2+ 2 1/2; SET VIN PULSE 2 6 0 0 0 1 2; PRINT V(Y); END;\n"
        "ANALYZE TRAN; TIME 0+ 2 1; SET VIN PULSE 0 1 1E-3 0 0 1 2; SAMPLE INPUT HOLD 1 0-; PRINT "
        "V(SRC); END;\n"
        "ANALYZE TRAN; TIME 0- 1 1; SET VIN PULSE 2 6 0 0 0 1 2; PRINT V(Y) V(SRC); END; END;");
    EXPECT_NEAR(value_at(trial, 0, 1), 0.25, 1e-12);
    static const double from_steady[] = {3, 3, 3.75, 3.75};
    EXPECT(waveforms_of(trial, 1)->count == 4);
    for (int k = 0; k < 4; k++)
        EXPECT_NEAR(waveforms_of(trial, 1)->columns[0][k], from_steady[k], 1e-11);
    for (int k = 0; k < 3; k++)
        EXPECT_NEAR(waveforms_of(trial, 2)->columns[0][k], k == 2, 1e-12);
    for (int k = 0; k < 2; k++)
        EXPECT_NEAR(waveforms_of(trial, 3)->columns[k][0], 2, 1e-11);
}

/* At half the clock rate and its multiples, the samples of a cosine are real and count twice. */
static void sampled_outputs_and_flagged_rows(void)
{
    g_autoptr(Trial) trial = simulate(
        CIRCUIT "ANALYZE SSS; INFREQ 0 1000 LIN 5; SET VIN AC 1 0; SAMPLE INPUT HOLD 1 0+;\n"
                "SAMPLE OUTPUT IMPULSE 1 1/2+; PRINT VR(Y) VI(Y); END; END;");
    for (int k = 0; k < 5; k++) {
        const double complex z = cexp(I * G_PI * k / 2);
        const double complex h = 0.25 / (1 - 0.75 / z) * cexp(-I * G_PI * k / 4);
        EXPECT_NEAR(phasor_at(trial, 0, k), (k == 2 || k == 4 ? 2 : 1) * h, 1e-11);
        EXPECT(waveforms_of(trial, 0)->has_image[k] == (k % 2 == 0));
    }
}

/* A held cosine has components at n fs +- f, each weighted by the hold's sinc. */
static void spectrum_lists_the_components_in_a_band(void)
{
    g_autoptr(Trial) trial = simulate(
        CIRCUIT "ANALYZE SPECTRUM; INFREQ 100 100 LIN 1; OUTFREQ 50 2000 SCANNED; SET VIN AC 1 0;\n"
                "SAMPLE INPUT HOLD 1 0+; PRINT VR(SRC) VI(SRC); END; END;");
    static const double outputs[] = {100, 900, 1100, 1900};
    EXPECT(waveforms_of(trial, 0)->count == 4);
    for (int k = 0; k < 4; k++) {
        const double angle = G_PI * outputs[k] / 1000;
        EXPECT_NEAR(value_at(trial, 0, k), outputs[k], 1e-9);
        EXPECT_NEAR(phasor_at(trial, 1, k), sin(angle) / angle * cexp(-I * angle), 1e-11);
    }
}

static void the_unknown_is_refused_by_name(void)
{
    static const char *const cases[][2] = {
        {CIRCUIT "ANALYZE NTRAN; END; END;", "3:9: the SWITCAP analysis 'NTRAN' is not supported"},
        {CIRCUIT "ANALYZE TRAN; TIME 0+ 1 1; SET VIN COSINE 0 1; END; END;",
         "waveform 'COSINE' is not supported"},
        {CIRCUIT "ANALYZE TRAN; TIME 0+ 1 1; SENS CS; END; END;",
         "statement 'SENS' is not supported"},
        {CIRCUIT "ANALYZE TRAN; TIME 0 1 1; END; END;", "write 0+ for just after"},
        {CIRCUIT "ANALYZE SSS; INFREQ 1 2 LIN 2; PRINT GD(Y); END; END;",
         "output 'GD' is not supported"},
        {CIRCUIT "ANALYZE SSS; INFREQ 1 2 LIN 2; SET VIN AC 1 0; PRINT VM(YY); END; END;",
         "3:57: unknown node 'YY'"},
        {"OPTIONS; FAST; END; END;", "1:10: the SWITCAP option 'FAST' is not supported"},
        {"CIRCUIT; R1 (1 0) 5; END; END;", "element 'R1' is not supported"},
        {"CIRCUIT; C1 (1 0) 1,5; END; END;", "1:20: a comma between digits is ambiguous"},
        {"CIRCUIT; C1 (1 0) {2}; END; END;", "expressions in braces are not supported"},
        {"TIMING; PERIOD 1; CLOCK A 1 (0 1/4) (1/2 3/4); END; END;", "several (rise fall) pairs"},
        {"CIRCUIT; C1 (1 0) 1; /* open", "1:22: this comment is never closed"},
        {"CIRCUIT; C1 (1 0) 1;", "unexpected end of file"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial = try_simulating(cases[i][0]);
        EXPECT(!trial->is_good);
        EXPECT_TEXT(trial->messages, cases[i][1]);
    }
}

const TestCase SWITCAP_TESTS[] = {
    TEST(oddities_are_read),
    TEST(repeated_names_give_unique_faults),
    TEST(capacitances_take_their_unit),
    TEST(each_block_has_its_own_sources),
    TEST(sampled_outputs_and_flagged_rows),
    TEST(spectrum_lists_the_components_in_a_band),
    TEST(the_unknown_is_refused_by_name),
    {0},
};
