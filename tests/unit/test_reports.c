/* The result formats. Scripts depend on these keys and columns. */
#include "report/report.h"
#include "tests/unit/harness.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

#define DECK                                                                                 \
    ".title <\"A\\B\"> µ\nV1 @in 0 dc 1 ac 1\nR1 @in out 1k\nR2 out 0 1k\n"                 \
    ".tran stop=2 step=1\n.print v(@in,out) {-v(out)} top={max(v(out))} none={1/(time-1)}\n" \
    ".fault R2 scale=3 scale=1.1 weight=2\n.fault bridge @in out r=1k\n"                     \
    ".test t\n.tran stop=1 step=1\n.check v={max(v(out))} max=0.6\n.endtest\n"

static json_t *parsed(const Trial *trial)
{
    g_autofree char *text = written(&JSON_FORMAT, trial);
    return json_loads(text, JSON_REJECT_DUPLICATES, NULL);
}

static void simulation_as_json(void)
{
    g_autoptr(Trial) trial = simulate(DECK);
    g_autoptr(json_t) result = parsed(trial);
    int format = 0;
    const char *texts[3] = {0};
    double numbers[3] = {0};
    EXPECT(json_unpack(result, "{si ss s{ss sn sn} s[{ss s{s[FF] s[F] s[Fn]} s{sF}}]}", "format",
                       &format, "title", &texts[0], "solver", "name", &texts[1], "fprime", "fi",
                       "analyses", "type", &texts[2], "columns", "time", &numbers[0], &numbers[0],
                       "v(@in,out)", &numbers[1], "none", &(double){0}, "scalars", "top",
                       &numbers[2]) == 0);
    EXPECT(format == 1 && g_strcmp0(texts[0], "<\"A\\B\"> µ") == 0);
    EXPECT(g_strcmp0(texts[1], "discrete") == 0 && g_strcmp0(texts[2], "tran") == 0);
    EXPECT(numbers[0] == 1 && numbers[1] == 0.5 && numbers[2] == 0.5);
}

static void campaign_as_json(void)
{
    g_autoptr(Trial) trial = campaign(DECK);
    g_autoptr(json_t) result = parsed(trial);
    int counts[6] = {0};
    double numbers[5] = {0};
    const char *texts[3] = {0};
    EXPECT(json_unpack(
               result, "{s{si si si si si sF sF} s{s{sF}} s[{ss ss sF sb s[s!] s{sF}}] s{}}",
               "summary", "faults", &counts[0], "detected", &counts[1], "undetected", &counts[2],
               "unknown", &counts[3], "unsimulated", &counts[4], "coverage", &numbers[0],
               "weighted_coverage", &numbers[1], "nominal", "checks", "t.v", &numbers[2], "faults",
               "id", &texts[0], "status", &texts[1], "weight", &numbers[3], "unstable", &counts[5],
               "detected_by", &texts[2], "checks", "t.v", &numbers[4], "run") == 0);
    EXPECT(memcmp(counts, (int[]){3, 2, 1, 0, 0, 0}, sizeof counts) == 0);
    const double expected[] = {2.0 / 3, 0.6, 0.5, 2, 0.75};
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++)
        EXPECT_NEAR(numbers[i], expected[i], 1e-14);
    EXPECT(g_strcmp0(texts[0], "R2:scale=3") == 0 && g_strcmp0(texts[1], "detected") == 0 &&
           g_strcmp0(texts[2], "t") == 0);
}

static void csv_quotes_names_and_disarms_formulas(void)
{
    g_autoptr(Trial) simulated = simulate(DECK);
    g_autofree char *waveforms = written(&CSV_FORMAT, simulated);
    EXPECT_TEXT(waveforms,
                "time,\"v(@in,out)\",'-v(out),top,none\n0,0.5,-0.5,0.5,-1\n1,0.5,-0.5,0.5,\n");
    g_autoptr(Trial) trial = campaign(DECK);
    g_autofree char *faults = written(&CSV_FORMAT, trial);
    EXPECT_TEXT(faults, "fault,status,weight,unstable,detected_by,excursion,cause,t.v\n"
                        "R2:scale=3,detected,2,false,t,2.5,,0.75\n");
    EXPECT_TEXT(faults, "\n\"bridge:@in,out\",detected,1,");
}

static void table_leads_with_coverage_then_lists_escapes(void)
{
    g_autoptr(Trial) trial = campaign(DECK);
    g_autofree char *table = written(&TABLE_FORMAT, trial);
    static const char *const parts[] = {"Fault coverage: 66.7% (2 of 3 detected, 1 undetected)",
                                        "Weighted coverage: 60.0%",
                                        "resistor scale",
                                        "\nt  ",
                                        "R2:scale=1.1",
                                        "23.8%",
                                        "523.8m",
                                        "max=600m",
                                        "x 0.2",
                                        "max=520m  100.0%",
                                        "catches all when tighter than max=523.8m"};
    const char *rest = table;
    for (size_t i = 0; i < G_N_ELEMENTS(parts) && EXPECT_TEXT(rest, parts[i]); i++)
        rest = strstr(rest, parts[i]);
}

const TestCase REPORT_TESTS[] = {
    TEST(simulation_as_json),
    TEST(campaign_as_json),
    TEST(csv_quotes_names_and_disarms_formulas),
    TEST(table_leads_with_coverage_then_lists_escapes),
    {0},
};
