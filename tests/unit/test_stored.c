/* Results that are stored and read back, the responses in them, and the pictures made of them. */
#include "report/stored/stored.h"
#include "tests/unit/harness.h"

#include <math.h>
#include <string.h>

/* Its faults are caught, missed, unstable, unknown, excluded, and of a net that it lacks. */
#define DECK                                                                                      \
    ".title </script><b>&\"' \xc2\xb5\n.param r=1k\nV1 in 0 1 ac 1\nR1 in <out> {r}\nC1 <out> 0 " \
    "1n\nR2 <out> 0 2k\n"                                                                         \
    "G1 0 <out> <out> 0 0.2m\n.option solver=continuous rshort=1\n.fault R? short scale=1.01 "    \
    "weight={value/3}\n"                                                                          \
    ".fault G1 scale=20\n.fault C1 open scale=2\n.exclude C1:open reason=\"<why>\"\n"             \
    ".layout\n.fault bridge in vdd weight=7\n.endlayout\n"                                        \
    ".test <t>\n.tran stop=4u step=4n\n.check w={v(<out>)} abstol=0.1\n.check "                   \
    "top={absmax(v(<out>))} max=0.9\n.endtest\n"                                                  \
    ".test f\n.ac log 5 1k 1meg\n.check g={vdb(<out>)} min=-20 max=0\n.endtest\n"

static char *reported(const char *json, const Format *format, char **messages)
{
    const SourceFile file = {"result", json, LANGUAGE_NATIVE};
    g_auto(Diagnostics) diagnostics = {0};
    g_auto(Stored) stored = stored_open(&file, &diagnostics);
    g_autoptr(Outcome) outcome = stored_outcome(&stored);
    *messages = messages_of(&diagnostics);
    return outcome ? written(format, &(Trial){.outcome = outcome}) : NULL;
}

static void a_stored_campaign_gives_every_format_again(void)
{
    static const char *const extras[] = {
        "", ".vary R? sigma=1%\n.montecarlo runs=20\n.corner hot r=1.02k\n.corner same r=1k\n"
            ".test s\n.op\n.check v={v(<out>)} sigma=5\n.endtest\n"};
    const Format *const formats[] = {&JSON_FORMAT, &TABLE_FORMAT, &CSV_FORMAT, &HTML_FORMAT,
                                     &SVG_FORMAT};
    for (int variant = 0; variant < 6; variant++) {
        g_autofree char *deck = g_strconcat(DECK, extras[variant % 2], NULL);
        const RunOptions options = {.jobs = 2,
                                    .drops = variant / 2 == 1,
                                    .selection = {.draws = variant / 2 == 2 ? 5 : 0, .seed = 3},
                                    .yield = 0.8,
                                    .keeps_responses = true};
        g_autoptr(Trial) trial = try_campaign_with(try_reading(deck), options);
        if (!EXPECT(trial->is_good))
            continue;
        g_autofree char *json = written(&JSON_FORMAT, trial);
        for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
            g_autofree char *messages = NULL;
            g_autofree char *first = written(formats[i], trial);
            g_autofree char *again = reported(json, formats[i], &messages);
            EXPECT_TEXT(again ? again : messages, first);
        }
    }
}

/* v = (1 - exp(-t g / C)) / (1k g), where g = 1.3 mS. */
static void responses_are_kept_with_their_limits(void)
{
    g_autoptr(Trial) trial =
        try_campaign_with(try_reading(DECK), (RunOptions){.jobs = 1, .keeps_responses = true});
    const Outcome *outcome = trial->outcome;
    if (!EXPECT(outcome->trace_count == 3 && outcome->traces[0].is_envelope &&
                !outcome->traces[2].is_envelope))
        return;
    const Trace *wave = &outcome->traces[0];
    const float *slow = fault_named(trial, "C1:scale=2")->response;
    for (size_t i = 0; i < (size_t)wave->places; i++) {
        const double nominal = (1 - exp(-wave->abscissae[i] * 1.3e6)) / 1.3;
        const double faulty = (1 - exp(-wave->abscissae[i] * 0.65e6)) / 1.3;
        EXPECT(slow[2 * i] <= faulty + 1e-6 && faulty - 1e-6 <= slow[2 * i + 1] &&
               slow[2 * i + 1] - slow[2 * i] < 0.01);
        const double spread = 16e-9 * 1e6; /* over a place's five points, at the steepest */
        EXPECT_NEAR(wave->low[i], nominal - 0.1 - spread / 2, spread / 2 + 1e-6);
        EXPECT_NEAR(wave->high[i], nominal + 0.1 + spread / 2, spread / 2 + 1e-6);
    }
    EXPECT(outcome->traces[1].low[0] == -0.9F && outcome->traces[1].high[0] == 0.9F &&
           outcome->traces[2].low[4] == -20);
    EXPECT_TEXT(outcome->traces[2].name, "db(v(<out>))");
    EXPECT_NEAR(outcome->nominal_response[outcome->traces[2].offset + 4],
                -20 * log10(hypot(1.3, 2 * G_PI)), 1e-5);
}

static void damage_is_located(void)
{
    static const char *const cases[][3] = {
        {"\"format\": 1", "\"format\": 7", "a later release"},
        {"\"status\": \"undetected\"", "\"status\": \"maybe\"", "a status is"},
        {"\"status\": \"undetected\"", "\"status\": \"detected\"", "does not go with"},
        {"\"unstable\": true", "\"unstable\": null", "should be true or false"},
        {"\"weight\": 7.0, \"unstable", "\"weight\": -7.0, \"unstable", "not negative"},
        {"\"hits\": 1", "\"hits\": [1]", "a whole number"},
        {"\"passes\": true", "\"passes\": tru", "not the JSON"}};
    g_autoptr(Trial) trial = campaign("%s", DECK);
    g_autofree char *json = written(&JSON_FORMAT, trial);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) damaged = g_string_new(json);
        const SourceFile file = {"result", json, LANGUAGE_NATIVE};
        const SourceLine line = location_line(
            (Location){&file, (int)(strchr(strstr(json, cases[i][0]), ':') + 2 - json), 0});
        g_string_replace(damaged, cases[i][0], cases[i][1], 1);
        g_autofree char *messages = NULL;
        g_autofree char *text = reported(damaged->str, &TABLE_FORMAT, &messages);
        g_autofree char *place =
            g_strdup_printf("%d:%d: ", line.line, line.column + (i == 6 ? 2 : 0));
        EXPECT(!text);
        EXPECT_TEXT(messages, place);
        EXPECT_TEXT(messages, cases[i][2]);
    }
}

/* Takes out or replaces one value somewhere in the tree. */
static void spoil(json_t *value, GRand *random)
{
    static const char *const others[] = {"null",  "[]", "{}",   "\"x\"", "-1",
                                         "1e300", "0",  "true", "[null]"};
    const int count = (int)(json_object_size(value) + json_array_size(value));
    const size_t index = (size_t)g_rand_int_range(random, 0, count);
    void *place = json_object_iter(value);
    for (size_t i = 0; place && i < index; i++)
        place = json_object_iter_next(value, place);
    json_t *member = place ? json_object_iter_value(place) : json_array_get(value, index);
    if (json_object_size(member) + json_array_size(member) > 0 &&
        g_rand_int_range(random, 0, 6) > 0) {
        spoil(member, random);
        return;
    }
    const size_t choice = (size_t)g_rand_int_range(random, 0, G_N_ELEMENTS(others) + 1);
    json_t *other =
        choice < G_N_ELEMENTS(others) ? json_loads(others[choice], JSON_DECODE_ANY, NULL) : NULL;
    if (other)
        (void)(place ? json_object_iter_set_new(value, place, other)
                     : json_array_set_new(value, index, other));
    else
        (void)(place ? json_object_del(value, json_object_iter_key(place))
                     : json_array_remove(value, index));
}

static void a_spoilt_result_is_shown_or_refused_with_its_place(void)
{
    g_autoptr(Trial) trial = try_campaign_with(
        try_reading(DECK), (RunOptions){.jobs = 1, .drops = true, .keeps_responses = true});
    g_autofree char *json = written(&JSON_FORMAT, trial);
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    int refused = 0;
    for (int i = 0; i < 300; i++) {
        json_t *root = json_loads(json, 0, NULL);
        spoil(root, random);
        g_autofree char *damaged = json_dumps(root, JSON_REAL_PRECISION(6));
        json_decref(root);
        g_autofree char *messages = NULL;
        g_autofree char *text =
            reported(damaged, i % 2 == 0 ? &TABLE_FORMAT : &HTML_FORMAT, &messages);
        EXPECT(text ? !*messages : g_ascii_isdigit(*messages));
        refused += !text;
    }
    EXPECT(refused > 100);
}

static void note_element(GMarkupParseContext *context, const char *name, const char **attributes,
                         const char **values, gpointer names, GError **error)
{
    (void)context, (void)attributes, (void)error;
    g_string_append_printf(names, "<%s>", name);
    for (; *values; values++)
        EXPECT(!strstr(*values, "nan") && !strstr(*values, "inf"));
}

static void note_text(GMarkupParseContext *context, const char *text, gsize length, gpointer names,
                      GError **error)
{
    (void)context, (void)error;
    g_string_append_printf(names, "[%.*s]", (int)length, text);
}

/* As its tags, and its texts in square brackets. */
static char *parsed_picture(const Trial *trial)
{
    static const GMarkupParser parser = {.start_element = note_element, .text = note_text};
    g_autofree char *svg = written(&SVG_FORMAT, trial);
    GString *names = g_string_new(NULL);
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, names, NULL);
    EXPECT(g_markup_parse_context_parse(context, svg, -1, NULL) &&
           g_markup_parse_context_end_parse(context, NULL));
    return g_string_free(names, FALSE);
}

static void plots_are_labelled_and_keep_names_as_text(void)
{
    static const char *const cases[][3] = {
        {".ac log 31 1k 1meg\n.print vdb(<a>) vp(<a>) {vm(<a>)*0/0}", "[Gain (dB)]",
         "[Phase (degrees)]"},
        {".ac log 31 1k 1meg\n.print vdb(<a>)", "[10k]", "[vdb(<a>)]"},
        {".tran stop=1m step=10n\n.print v(<a>) {1e300*1e8*v(in)} {0*time}", "[Time (s)]",
         "[Voltage (V)]"},
        {".tran stop=1024u sample=p1\n.print s={db(spectrum(v(<a>)))}", "[Spectrum]",
         "[Amplitude (dB)]"},
        {".pz v(<a>) sample=p1", "<circle>", "[poles]"},
        {".noise v(<a>) log 9 1k 1meg", "[Noise by part]", "[R1]"},
        {".op\n.print v(<a>)", "[v(<a>) = 0]", "nothing to plot"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial =
            simulate(".title </svg><script>&\n" CLOCKS
                     "V1 in 0 ac 1 sin(0 1 125k)\nR1 in <a> 1k\nC1 <a> 0 1n\n%s\n",
                     cases[i][0]);
        g_autofree char *picture = parsed_picture(trial);
        EXPECT_TEXT(picture, "[</svg><script>&]");
        EXPECT_TEXT(picture, cases[i][1]);
        EXPECT_TEXT(picture, cases[i][2]);
    }
    g_autoptr(Trial) trial = campaign("%s", DECK);
    g_autofree char *picture = parsed_picture(trial);
    EXPECT_TEXT(picture, "[Coverage against threshold]");
    EXPECT_TEXT(picture, "[<t> alone]");
}

const TestCase STORED_TESTS[] = {TEST(a_stored_campaign_gives_every_format_again),
                                 TEST(responses_are_kept_with_their_limits),
                                 TEST(damage_is_located),
                                 TEST(a_spoilt_result_is_shown_or_refused_with_its_place),
                                 TEST(plots_are_labelled_and_keep_names_as_text),
                                 {0}};
