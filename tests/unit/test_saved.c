/* Files as people save them, in each language. */
#include "tests/unit/harness.h"

#include <string.h>

/* Each sets one value to -4.7e-6 or 4.7e-6, and has text outside ASCII. */
static const char NATIVE[] =
    ".title Größe\nV1 a 0 dc 1\nE1 b 0 a 0 -4.7e-6\nS1 a b p ron=4.7e-6\n.clock p freq=1\n";
static const char SWITCAP[] = "TITLE: Größe\nTIMING; PERIOD 1;\nCLOCK P 1 (0 1/2); END;\n"
                              "CIRCUIT;\nV1 (A 0);\nE1 (B 0 A 0) -4.7e-6;\nEND;\nEND;\n";
static const char SWITTEST[] = "% Größe\n(analysis=tran).\n(tv(1)=max(v(a))).\n(th(1)= -4.7e-6).\n";
static const char DESIGN[] = "V1 a 0 dc 1\n.tran stop=1 step=1";

static void expect_clean_result(int language, const char *bytes, size_t size, const char *variant)
{
    const Input inputs[] = {{"deck", bytes, size}, {"design", DESIGN, sizeof DESIGN - 1}};
    g_autoptr(Trial) trial = try_inputs(inputs, language == LANGUAGE_SWITTEST ? 2 : 1);
    if (!expect_true(trial->is_good, trial->messages, variant, language))
        return;
    const Deck *deck = trial->deck;
    const double value = language == LANGUAGE_SWITTEST
                             ? experiment_at(deck->tests, 0)->limits[0].max
                             : deck->circuit->elements[1].value;
    expect_near(value, -4.7e-6, 0, variant, __FILE__, language);
    g_autofree char *title = deck->title ? g_utf8_casefold(deck->title, -1) : g_strdup("grösse");
    EXPECT_TEXT(title, "grösse");
}

static const char *const TEXTS[] = {
    [LANGUAGE_NATIVE] = NATIVE, [LANGUAGE_SWITCAP] = SWITCAP, [LANGUAGE_SWITTEST] = SWITTEST};

static void every_encoding_reads_alike(void)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "WINDOWS-1252",
                                            "UTF-32LE"};
    for (int language = 0; language < 3; language++) {
        for (size_t i = 0; i < 2 * G_N_ELEMENTS(encodings) - 1; i++) {
            const char *encoding = encodings[i / 2];
            g_autofree char *text = g_strconcat(i % 2 == 0 && encoding[0] == 'U' ? "\ufeff" : "",
                                                TEXTS[language], NULL);
            size_t size = 0;
            g_autofree char *bytes = g_convert(text, -1, encoding, "UTF-8", NULL, &size, NULL);
            expect_clean_result(language, bytes, size, encoding);
        }
    }
}

static void every_way_of_typing_reads_alike(void)
{
    static const char *const changes[][2] = {
        {"\n", "\r\n"},    {"\n", "\r"},      {"\n", "  \n\n"},  {" ", "\t"},
        {" ", "\u00a0"},   {" ", "\u202f "},  {"-", "\u2212"},   {"=", " = "},
        {"e-6", "\u00b5"}, {"e-6", "\u03bc"}, {"4.7e-6", "4u7"}, {"4.7e-6", "4\u00b57"},
    };
    for (int language = 0; language < 3; language++) {
        for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
            g_autoptr(GString) text = g_string_new(TEXTS[language]);
            g_string_replace(text, changes[i][0], changes[i][1], 0);
            expect_clean_result(language, text->str, text->len, changes[i][1]);
        }
        g_autofree char *capitals = g_utf8_strup(TEXTS[language], -1);
        g_autofree char *closed = g_strconcat(TEXTS[language], "\x1a", NULL);
        expect_clean_result(language, capitals, strlen(capitals), "capitals");
        expect_clean_result(language, closed, strlen(closed), "Ctrl-Z");
        expect_clean_result(language, TEXTS[language], strlen(TEXTS[language]) - 1,
                            "no last newline");
    }
}

static void what_is_ambiguous_is_refused_with_its_cause(void)
{
    static const char *const cases[][2] = {
        {"C1 a 0 1,5p", "1:9: a comma between digits is ambiguous"},
        {"C1 a 0 {1,5p}", "1:10: a comma between digits is ambiguous"},
        {"V1 a 0 sin(0 1,5 1k)", "1:15: a comma between digits is ambiguous"},
        {"V1 a 0 sin(0, 1,5, 1k)", "a comma between digits is ambiguous"},
        {".clock p freq=1 high=(0 0,5)", "a comma between digits is ambiguous"},
        {"C1 a 0 1 p", "C1 has too many items"},
        {"Second order filter\nC1 a 0 1p", "if this line is a title, start it with .title"},
        {"My filter (draft, v2)\nC1 a 0 1p", "if this line is a title"},
        {"Title: my filter\nC1 a 0 1p", "if this line is a title"},
        {"Biquad = 2 poles, {draft\nC1 a 0 1p", "if this line is a title"},
        {"C1 a 0 1p\n\x01", "2:1: byte 0x01 is not text"},
        {"", "deck holds no circuit"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial = try_simulating(cases[i][0]);
        EXPECT(!trial->is_good);
        EXPECT_TEXT(trial->messages, cases[i][1]);
    }
}

const TestCase SAVED_TESTS[] = {
    TEST(every_encoding_reads_alike),
    TEST(every_way_of_typing_reads_alike),
    TEST(what_is_ambiguous_is_refused_with_its_cause),
    {0},
};
