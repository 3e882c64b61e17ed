/* RF blocks against the definitions of their keys. */
#include "tests/unit/harness.h"

#define LOADED "\nRload out 0 50\n.tones\n.print "

static void two_tones_give_their_intermodulation(void)
{
    g_autofree char *deck = source_file("tests/decks/two_tone.sc");
    g_autoptr(Trial) given = simulate("%s", deck);
    EXPECT_NEAR(value_at(given, 0, 0), -26.15, 0.05);
    EXPECT_NEAR(value_at(given, 1, 0), -105.67, 0.05);
    g_autoptr(Trial) even =
        simulate("V1 in 0 tone(1g -50) tone(1.1g -50) rout=50\n"
                 "A1 out in rfamp gain=10 iip2=30" LOADED "{dbm(out,100meg)} {dbm(out,2g)}\n");
    EXPECT_NEAR(value_at(even, 0, 0), 2 * -50 - 30 + 10, 1e-6);
    EXPECT_NEAR(value_at(even, 1, 0), -120 - 20 * log10(2), 1e-6);
}

/* With no filter between them, 1/IIP3 = 1/IIP3a + Ga/IIP3b. */
static void intercepts_of_a_cascade_add(void)
{
    g_autoptr(Trial) trial = simulate(
        "V1 in 0 tone(1g -60) tone(1.001g -60) rout=50\n"
        "A2 out a rfamp gain=5 iip3=10\nA1 a in rfamp gain=10 iip3=0" LOADED "{dbm(out,999meg)}\n");
    EXPECT_NEAR(value_at(trial, 0, 0), 3 * -60 + 2 * 10 * log10(2) + 15, 1e-3);
}

static void gain_is_one_decibel_down_at_the_compression_point(void)
{
    static const char *const intercepts[] = {"", "iip3=-0.24", "iip3=15"};
    for (int i = 0; i < 3; i++) {
        g_autoptr(Trial) trial =
            simulate("V1 in 0 tone(1g -8.84) rout=50\n"
                     "A1 out in rfamp gain=13 p1db=-8.84 %s" LOADED "{dbm(out,1g)}\n",
                     intercepts[i]);
        EXPECT_NEAR(value_at(trial, 0, 0), -8.84 + 12, 1e-9);
    }
    g_autoptr(Trial) driven =
        simulate("V1 in 0 tone(1g 30) rout=50\nA1 out in rfamp iip3=0" LOADED "{dbm(out,1g)}\n");
    EXPECT_TEXT(driven->messages, "saturation");
    EXPECT_NEAR(value_at(driven, 0, 0), 10 * log10(4.0 / 27), 1e-9);
}

static void mismatch_counts_between_two_reflecting_ports(void)
{
    g_autoptr(Trial) trial =
        simulate("V1 in 0 tone(1g -30) rout=50\nA1 a in rfamp gain=3 s11=-10 s22=-6\n"
                 "A2 out a rfamp gain=4 s11=-14 s22=-3" LOADED "{dbm(out,1g)}\n");
    EXPECT_NEAR(value_at(trial, 0, 0), -23 - 20 * log10(1 - 0.1), 1e-9);
}

static void mixer_converts_both_sidebands(void)
{
    g_autoptr(Trial) trial =
        simulate("V1 in 0 tone(2001meg -40 10) rout=50\nV2 lo 0 tone(2g -7 20) rout=50\n"
                 "A1 out in lo mixer gain=6 phase=90 iip2=40 offset=1m" LOADED
                 "{dbm(out,1meg)} {dbm(out,4001meg)} {deg(out,1meg)} v(out)\n");
    EXPECT_NEAR(value_at(trial, 0, 0), -34, 1e-9);
    EXPECT_NEAR(value_at(trial, 1, 0), -34, 1e-9);
    EXPECT_NEAR(value_at(trial, 2, 0), -100, 1e-9);
    EXPECT_NEAR(value_at(trial, 3, 0), 1e-3 + pow(10, 0.3) * 1e-5 / 2 / sqrt(1e3), 1e-12);
}

static void filters_are_butterworths(void)
{
    static const char *const types[] = {"lowpass", "highpass", "bandpass bw=1meg",
                                        "bandstop bw=1meg"};
    static const double ratios[] = {2, 0.5, 1.5, 1 / 1.5};
    for (int run = 0; run < 4 * 5; run++) {
        const int order = 1 + run / 4;
        g_autoptr(Trial) trial =
            simulate("V1 in 0 tone(2meg 0) rout=50\n"
                     "A1 out in filter type=%s order=%d fc=1meg gain=-2" LOADED "{dbm(out,2meg)}\n",
                     types[run % 4], order);
        EXPECT_NEAR(value_at(trial, 0, 0), -2 - 10 * log10(1 + pow(ratios[run % 4], 2 * order)),
                    1e-9);
    }
}

static void parts_between_blocks_have_their_response(void)
{
    g_autoptr(Trial) trial =
        simulate("V1 in 0 tone(1meg 0) rout=50\nA1 a in rfamp\nC1 a b 1n\nA2 out b rfamp" LOADED
                 "{dbm(out,1meg)}\n");
    EXPECT_NEAR(value_at(trial, 0, 0), -10 * log10(1 + pow(2 * G_PI * 1e6 * 1e-9 * 100, -2)), 1e-9);
}

static void operating_point_opens_capacitors_and_shorts_inductors(void)
{
    g_autoptr(Trial) trial = simulate("V1 in 0 pulse(4 9 1u)\nR1 in a 1k\nL1 a b 1m\nR2 b 0 3k\nC1 "
                                      "b 0 1n\n.op\n.print v(b) i(L1)\n");
    EXPECT_NEAR(value_at(trial, 0, 0), 3, 1e-12);
    EXPECT_NEAR(value_at(trial, 1, 0), 1e-3, 1e-15);
}

static void what_tones_cannot_solve_is_refused(void)
{
    static const char *const cases[][2] = {
        {"R1 out in 1k\n.tones\n.print v(out)", "no feedback"},
        {".tran stop=1u step=1n", "solved by .tones"},
        {"V2 x 0 tone(1g 0)", "add rout=50"},
        {"A2 x out filter type=bandpass fc=1k", "bw goes with"},
        {".clock p freq=1k\nS1 out 0 p\n.tones\n.print v(out)", "switches"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text =
            g_strconcat("V1 in 0 tone(1g 0) rout=50\nA1 out in rfamp\n", cases[i][0], NULL);
        g_autoptr(Trial) trial = try_simulating(text);
        EXPECT(!trial->is_good);
        EXPECT_TEXT(trial->messages, cases[i][1]);
    }
}

const TestCase RADIO_TESTS[] = {TEST(two_tones_give_their_intermodulation),
                                TEST(intercepts_of_a_cascade_add),
                                TEST(gain_is_one_decibel_down_at_the_compression_point),
                                TEST(mismatch_counts_between_two_reflecting_ports),
                                TEST(mixer_converts_both_sidebands),
                                TEST(filters_are_butterworths),
                                TEST(parts_between_blocks_have_their_response),
                                TEST(operating_point_opens_capacitors_and_shorts_inductors),
                                TEST(what_tones_cannot_solve_is_refused),
                                {0}};
