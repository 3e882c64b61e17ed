/* Reading LEF and DEF, the breaks that a routing allows, and their way into a campaign. */
#include "tests/unit/extracting.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* From the pin at (0, 0) along m1 past R1:A to R2:A, with a branch on m2 to R3:A, and a stub that
 * leads nowhere. Each cell's A is 0.1 um up and right of its point. */
#define TREE(via, more)                                                                           \
    "COMPONENTS 3 ; - R1 cell + PLACED ( 3900 -1100 ) N ; - R2 cell + PLACED ( 9900 -100 ) N ;\n" \
    "- R3 cell + PLACED ( 6900 4900 ) N ; END COMPONENTS\n"                                       \
    "PINS 1 ; - in + NET in + LAYER m1 ( -100 -100 ) ( 100 100 ) + FIXED ( 0 0 ) N ; END PINS\n"  \
    "NETS 1 ; - in ( R3 A ) ( R1 A ) ( PIN in ) ( R2 A ) + ROUTED m1 ( 0 0 ) ( 10000 * )\n"       \
    "NEW m1 ( 4000 0 ) ( * -1000 ) NEW m1 ( 2000 0 ) ( * 3000 )\n"                                \
    "NEW m1 ( 7000 0 ) one ( * 5000 ) " via more " ; END NETS"

static const double PEAK = 0.05e-6;
static const double PER_MICRON = 2 * 0.05 * 0.05 / 0.2;

/* The id of the break that cuts off R2 and R3, whose order the routing leaves open. */
static const char *both_far_ends(const Extracted *tree)
{
    return area_of(tree, "break:in,R2:A,R3:A", MECHANISM_BREAK) > 0 ? "break:in,R2:A,R3:A"
                                                                    : "break:in,R3:A,R2:A";
}

static void a_break_splits_a_net_as_it_is_routed(void)
{
    g_auto(Extracted) tree = extract(TREE("one", ""), PEAK);
    EXPECT(tree.extraction->sites->len == 5 && !*tree.messages);
    EXPECT_NEAR(area_of(&tree, "break:in,R1:A", MECHANISM_BREAK), 1 * PER_MICRON, 1e-12);
    EXPECT_NEAR(area_of(&tree, "break:in,R2:A", MECHANISM_BREAK), 3 * PER_MICRON, 1e-12);
    EXPECT_NEAR(area_of(&tree, "break:in,R3:A", MECHANISM_BREAK), 5 * PER_MICRON, 1e-12);
    EXPECT_NEAR(area_of(&tree, "break:in,R3:A", MECHANISM_VIA), 2 * (0.1 * 2 * 0.05 * 0.05 / 0.1),
                1e-12);
    EXPECT_NEAR(area_of(&tree, both_far_ends(&tree), MECHANISM_BREAK), 3 * PER_MICRON, 1e-12);
}

/* A defect has to span both cuts, which are 0.4 um from end to end. */
static void redundancy_is_not_penalized(void)
{
    g_auto(Extracted) doubled = extract(TREE("two", ""), PEAK);
    EXPECT_NEAR(area_of(&doubled, "break:in,R3:A", MECHANISM_VIA),
                0.005 + 0.1 * 2 * 0.05 * 0.05 / 0.4, 1e-12);
    g_auto(Extracted) ring =
        extract(TREE("one", " NEW m1 ( 7000 5000 ) ( 10000 * ) ( * 0 )"), PEAK);
    EXPECT(area_of(&ring, "break:in,R2:A", MECHANISM_BREAK) +
               area_of(&ring, "break:in,R3:A", MECHANISM_VIA) ==
           0);
    EXPECT_NEAR(area_of(&ring, both_far_ends(&ring), MECHANISM_BREAK), 3 * PER_MICRON, 1e-12);
}

/* Where the middle of pin B lands, for a cell of 3 by 2 um that has it at (2.1, 0.1). */
static void cells_turn_and_flip(void)
{
    static const struct {
        const char *orientation;
        int x, y;
    } cases[] = {{"N", 2100, 100}, {"S", 900, 1900},   {"W", 1900, 2100}, {"E", 100, 900},
                 {"FN", 900, 100}, {"FS", 2100, 1900}, {"FW", 100, 2100}, {"FE", 1900, 900}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *def = g_strdup_printf(
            "COMPONENTS 1 ; - u cell + PLACED ( 0 0 ) %s ; END COMPONENTS NETS 2 ; - a ( u B ) ;\n"
            "- b + ROUTED m2 ( %d %d ) RECT ( -100 -100 100 100 ) ; END NETS",
            cases[i].orientation, cases[i].x, cases[i].y);
        g_auto(Extracted) cell = extract(def, PEAK);
        EXPECT_NEAR(area_of(&cell, "bridge:a,b", MECHANISM_CROSSING), 0.04, 1e-12);
    }
}

static void polygons_arrays_and_odd_names_are_read(void)
{
    g_auto(Extracted) odd = extract(
        "HISTORY made \"by ( hand ; DIVIDERCHAR \"|\" ; # a comment\nBEGINEXT \"x\" END ; ENDEXT\n"
        "VIAS 1 ; - sq + RECT m2 ( 0 0 ) ( 1000 1000 ) + RECT c2 + MASK 1 ( 1 1 ) ( 9 9 ) + RECT "
        "m3 ( 0 0 ) ( 9 9 ) ; END VIAS\n"
        "SPECIALNETS 2 ; - X1|d\\[0\\] + POLYGON m1 (0 0) (9000 *) (* 1000) ( 500 * ) ( * 5000 ) ( "
        "0 * ) ;\n"
        "- v(1) + ROUTED m2 0 ( 0 0 ) sq DO 2 BY 2 STEP 2000 2000; END SPECIALNETS",
        PEAK);
    EXPECT_NEAR(area_of(&odd, "bridge:v_1_,X1.d[0]", MECHANISM_CROSSING), 2.5, 1e-12);
}

static void densities_weigh_layers_and_mechanisms(void)
{
    static const char def[] =
        "UNITS DISTANCE MICRONS 100 ; NETS 3 ; - a + ROUTED m1 ( 0 0 ) ( 980 0 ) ;\n"
        "- b + ROUTED m1 ( 0 70 ) ( 980 * ) ; - c + ROUTED m2 ( 90 -50 ) ( * 30 ) ; END NETS END "
        "DESIGN";
    g_auto(Extracted) weighed = try_extracting(
        TECHNOLOGY, def, "layer,mechanism,density\n* * 7 # all\nM1,crossing,250m\n", 0.1e-6);
    const double bridge = 7 * 2 * 10 * 0.01 / 0.5;
    EXPECT(weighed.extraction != NULL);
    if (weighed.extraction)
        EXPECT_NEAR(((const Site *)weighed.extraction->sites->pdata[0])->weight,
                    bridge / (bridge + 0.25 * 0.04), 1e-12);
    static const char *const wrong[][2] = {
        {"m1 bridge 0,5", "1:13: a line is"}, {"\nm9 break 1", "2:1: 'm9' is no layer"},
        {"m1 via 1", "takes a cut layer"},    {"m1 brige 1", "1:4: unknown mechanism"},
        {"m1 break -1", "not negative"},      {"* * 0", "no defect can"}};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++) {
        g_auto(Extracted) refused = try_extracting(TECHNOLOGY, def, wrong[i][0], 0);
        EXPECT(!refused.extraction);
        EXPECT_TEXT(refused.messages, wrong[i][1]);
    }
}

static void damage_is_located(void)
{
    static const char *const cases[][3] = {
        {"LAYER m4 TYPE ROUTING ;\nEND m5", "", "END closes 'm4'"},
        {"LAYER m4 TYPE ROUTING ; END m4", "", "has no WIDTH"},
        {"MACRO x PIN a PORT LAYER m1 ; RECT 0 0 1 ; END END a END x", "", "a number is missing"},
        {"MACRO x SIZE 1 BY 1 ;", "", "the file ends inside"},
        {"", "NETS 1 ;\n- a + ROUTED m7 ( 0 0 ) ( 1 0 ) ; END NETS",
         "3:14: no LEF before this defines the layer 'm7'"},
        {"", "NETS 1 ;\n- a + ROUTED m1 ( 0 0 ) ( 5 5 ) ; END NETS",
         "3:25: this wire runs diagonally"},
        {"", "NETS 1 ;\n- a + ROUTED m1 ( 0 0 ) ( 1O 0 ) ; END NETS",
         "3:27: expected a number, not '1O'"},
        {"", "NETS 1 ;\n- a + ROUTED m1 ( * 0 ) ( 1 0 ) ; END NETS", "3:19: expected a number"},
        {"", "NETS 1 ;\n- a + ROUTED m1 ( 0 0 ) v9 ; END NETS", "3:25: no via 'v9'"},
        {"", "NETS 1 ;\n- a + ROUTD m1 ( 0 0 ) ; END NETS", "3:7: a net has no option"},
        {"", "NETS 2 ;\n- a\n- b ; END NETS", "4:1: unexpected '-'"},
        {"", "NETS 1 ;\n- a ( u A ) ; END NETS", "3:7: no component 'u'"},
        {"", "NETS 1 ;\n- a ;", "NETS has no END"},
        {"", "COMPONENTS 1 ;\n- u nand ; END COMPONENTS", "3:5: no LEF defines the cell 'nand'"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *lef = g_strconcat(TECHNOLOGY, cases[i][0], NULL);
        g_autofree char *def =
            g_strconcat("UNITS DISTANCE MICRONS 1000 ;\n", cases[i][1], "\nEND DESIGN", NULL);
        g_auto(Extracted) refused = try_extracting(lef, def, NULL, 0);
        EXPECT(!refused.extraction);
        EXPECT_TEXT(refused.messages, cases[i][2]);
    }
}

static void a_design_that_is_cut_short_is_refused(void)
{
    static const char whole[] = "UNITS DISTANCE MICRONS 1000 ;\n" TREE("one", "") "\nEND DESIGN";
    for (size_t length = 0; length < strlen(whole); length++) {
        g_autofree char *def = g_strndup(whole, length);
        g_auto(Extracted) refused = try_extracting(TECHNOLOGY, def, NULL, 0);
        EXPECT(!refused.extraction && g_ascii_isdigit(refused.messages[0]));
    }
}

/* 1 A feeds 1, 2 and 4 S. A break takes away the conductances beyond it. */
static void an_extracted_list_runs_beside_its_circuit(void)
{
    g_auto(Extracted) tree = extract(TREE("one", ""), PEAK);
    char *faults = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&faults, &size);
    write_fault_deck(stream, tree.extraction);
    EXPECT(fclose(stream) == 0);
    g_autoptr(Trial) trial =
        try_campaign_on(try_files((const char *[]){
                            "I1 0 in 1\nR1 in 0 1\nR2 0 in 0.5\nXR3 in load\n.subckt load a\nRa a "
                            "0 0.5\nRb a 0 0.5\n.ends\n"
                            ".option ropen=1t\n.test t\n.op\n.check v={v(in)} max=0.3\n.endtest\n",
                            faults, NULL}),
                        1);
    free(faults);
    if (!EXPECT(trial->is_good))
        return;
    EXPECT_NEAR(fault_named(trial, "break:in,R1:A")->readings[0].value, 1.0 / 6, 1e-9);
    EXPECT_NEAR(fault_named(trial, "break:in,R2:A")->readings[0].value, 1.0 / 5, 1e-9);
    EXPECT_NEAR(fault_named(trial, "break:in,R3:A")->readings[0].value, 1.0 / 3, 1e-9);
    EXPECT_NEAR(fault_named(trial, both_far_ends(&tree))->readings[0].value, 1, 1e-9);
    EXPECT_NEAR(fault_named(trial, "break:in,R3:A")->weight,
                (5 * PER_MICRON + 0.01) / (16 * PER_MICRON + 0.01), 1e-9);
}

#define LADDER                                                                                    \
    ".clock p freq=1\nI1 0 a 1\nR1 a 0 1\nR2 a 0 1\nR3 a 0 1\nX1 a a two\n.subckt two p q\nRp p " \
    "0 1\nRq q 0 1\n.ends\n"                                                                      \
    ".option ropen=1t rshort=1\n.test t\n.tran stop=1 step=1\n.check v={max(v(a))} "              \
    "max=0.22\n.endtest\n"

static void what_the_circuit_lacks_keeps_its_weight(void)
{
    g_autoptr(Trial) trial =
        campaign(LADDER ".layout\n.fault bridge a vdd weight=0.3\n.fault bridge p vdd "
                        "weight=0.1\n.fault bridge a gnd weight=0.2\n"
                        ".fault break a R1:1 to R3:1 weight=0.25\n.fault break a X1:q "
                        "weight=0.1\n.fault break a D9:a weight=0.05\n"
                        ".terminals a PIN:a R1:1 R2:1 D9:a R3:1 X1:p X1:q\n.endlayout\n");
    const Outcome *outcome = trial->outcome;
    EXPECT(outcome->missing_count == 2 && strcmp(outcome->missing[0].name, "vdd") == 0);
    EXPECT_NEAR(outcome->missing[0].weight, 0.4, 1e-15);
    EXPECT_TEXT(trial->messages, "4 of the layout's faults, with 55% of the weight");
    EXPECT_TEXT(trial->messages, "vdd (40%), p (10%)");
    EXPECT_TEXT(fault_named(trial, "bridge:p,vdd")->cause, "is a clock");
    EXPECT_TEXT(fault_named(trial, "break:a,X1:q")->cause, "cannot part X1:p from X1:q");
    EXPECT(fault_named(trial, "break:a,D9:a")->status == STATUS_UNSIMULATED);
    EXPECT_NEAR(fault_named(trial, "bridge:a,gnd")->readings[0].value, 1.0 / 6, 1e-9);
    EXPECT_NEAR(fault_named(trial, "break:a,R1:1,to,R3:1")->readings[0].value, 0.5, 1e-9);
}

/* Both are on one net. 1 MOhm in the gate changes nothing, and in the drain it takes the current to
 * that of 1 kOhm, itself and a channel of 500 Ohm. */
static void a_pin_picks_one_terminal_of_a_part(void)
{
    g_autoptr(Trial) trial = campaign("V1 d 0 2\nR1 d a 1k\nM1 a a 0 0 n w=1u l=1u\n.model n nmos "
                                      "vto=1 kp=2m\n.option ropen=1meg\n"
                                      ".fault break a M1:D\n.fault break a M1:g\n.test "
                                      "t\n.op\n.check i={i(R1)} abstol=1u\n.endtest\n");
    EXPECT_NEAR(fault_named(trial, "break:a,M1:g")->readings[0].value, 1e-3 * (3 - sqrt(5)) / 2,
                1e-9);
    EXPECT_NEAR(fault_named(trial, "break:a,M1:D")->readings[0].value, 2 / (1e6 + 1500), 1e-10);
}

static void wrong_breaks_are_refused(void)
{
    static const char *const cases[][2] = {{".fault break b R1", "has no net 'b'"},
                                           {".fault break a R9", "'R9' is no terminal"},
                                           {".fault break a R1 to R3", "needs a .terminals"},
                                           {".fault break a X1:p", "several ports"},
                                           {".fault break a", "the terminals that it loses"},
                                           {".layout\n.fault bridge a 0", "no .endlayout"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strconcat(LADDER, cases[i][0], NULL);
        g_autoptr(Trial) trial = try_campaign(text, 1);
        EXPECT(!trial->is_good);
        EXPECT_TEXT(trial->messages, cases[i][1]);
    }
}

const TestCase LAYOUT_TESTS[] = {TEST(a_break_splits_a_net_as_it_is_routed),
                                 TEST(redundancy_is_not_penalized),
                                 TEST(cells_turn_and_flip),
                                 TEST(polygons_arrays_and_odd_names_are_read),
                                 TEST(densities_weigh_layers_and_mechanisms),
                                 TEST(damage_is_located),
                                 TEST(a_design_that_is_cut_short_is_refused),
                                 TEST(an_extracted_list_runs_beside_its_circuit),
                                 TEST(what_the_circuit_lacks_keeps_its_weight),
                                 TEST(a_pin_picks_one_terminal_of_a_part),
                                 TEST(wrong_breaks_are_refused),
                                 {0}};
