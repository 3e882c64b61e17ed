/* Weights, the choice of faults by them, faults that are one, and the accounts. */
#include "faults/accounts.h"
#include "faults/schedule.h"
#include "tests/unit/harness.h"

#include <math.h>
#include <string.h>

#define DIVIDER \
    "V1 in 0 1\nR1 in out 1k\nR2 out 0 1k\n.test t\n.op\n.check v={v(out)} abstol=0.1\n.endtest\n"

static void weights_follow_the_part(void)
{
    g_autoptr(Trial) trial = campaign(
        DIVIDER
        ".param area=3\nC1 out 0 2p\nC2 in 0 0.5p\nS1 in a 1 ron=5k\nR3 a 0 1\n"
        ".fault capacitor short weight={max(value/1p, 0.1, 1)*area}\n.fault S1 short weight=ron\n");
    EXPECT_NEAR(fault_named(trial, "C1:short")->weight, 6, 1e-12);
    EXPECT_NEAR(fault_named(trial, "C2:short")->weight, 3, 1e-12);
    EXPECT_NEAR(fault_named(trial, "S1:short")->weight, 5e3, 0);
    static const char *const wrong[][2] = {
        {".fault R1 open weight={w}", "R1 has no w"},
        {".fault R1 open weight={1-value}", "not -999 as for R1"},
        {".fault bridge in out weight=value", "has no value"},
        {".fault R1 open weight={valu}", "valu"}};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++) {
        g_autofree char *text = g_strconcat(DIVIDER, wrong[i][0], NULL);
        g_autoptr(Trial) refused = try_campaign(text, 1);
        EXPECT(!refused->is_good);
        EXPECT_TEXT(refused->messages, wrong[i][1]);
    }
}

/* The paper's own example: 99.9% at 90% yield leaves at most 100 DPPM. */
static void the_likeliest_faults_come_first_and_bound_the_rest(void)
{
    g_autoptr(Trial) trial = try_campaign_with(
        try_reading(DIVIDER
                    ".fault R1 scale=3 weight=0.0004\n.fault R1 scale=1.01 weight=0.099\n.fault R2 "
                    "scale=3 weight=0.9\n.fault R2 scale=4 weight=0.0006\n"),
        (RunOptions){.jobs = 2, .selection = {.cumulative = 0.999}, .yield = 0.9});
    const Coverage total = coverage_total(trial->outcome);
    EXPECT(total.by_status[STATUS_UNSIMULATED] == 2 &&
           fault_named(trial, "R2:scale=3")->status == STATUS_DETECTED);
    EXPECT_NEAR(coverage_weighted_share(&total), 0.9, 1e-12);
    EXPECT_NEAR(defect_level(trial->outcome).ungraded, 100, 1e-8);
    EXPECT_NEAR(defect_level(trial->outcome).undetected, 9900, 1e-8);
}

/* With no success, the upper end p has (1 - p)^n = 0.025. The other two ends are from tables. */
static void the_interval_is_clopper_and_pearsons(void)
{
    EXPECT_NEAR(exact_proportion(0, 30).high, 1 - pow(0.025, 1.0 / 30), 1e-12);
    EXPECT(exact_proportion(0, 30).low == 0 && exact_proportion(30, 30).high == 1);
    EXPECT_NEAR(exact_proportion(5, 20).low, 0.0866, 5e-5);
    EXPECT_NEAR(exact_proportion(5, 20).high, 0.4910, 5e-5);
}

/* The faults' verdicts are those of one whole run, and only the draws change with the seed. */
static void a_samples_interval_holds_its_level(void)
{
    enum {
        SEEDS = 2000
    };
    g_autoptr(GString) text = g_string_new(DIVIDER);
    double caught = 0;
    double all = 0;
    for (int k = 1; k <= 60; k++) {
        const double weight = 1.0 / (1 + (k * 37 % 60));
        g_string_append_printf(text, ".fault R1 scale=%g weight=%.17g\n", 0.995 + 0.02 * k, weight);
        caught += 0.995 + 0.02 * k > 1.5 ? weight : 0;
        all += weight;
    }
    g_autoptr(Trial) trial = campaign("%s", text->str);
    g_autoptr(Campaign) planned = campaign_new(trial->deck, &trial->diagnostics);
    Outcome *outcome = trial->outcome;
    for (int draws = 10; draws <= 250; draws *= 5) {
        int held = 0;
        double mean = 0;
        double width = 0;
        for (uint32_t seed = 0; seed < SEEDS; seed++) {
            for (int i = 0; i < outcome->fault_count; i++)
                outcome->faults[i].draws = 0;
            outcome->selection = (Selection){.draws = draws, .seed = seed};
            g_auto(Schedule) schedule = schedule_new(planned, outcome);
            const Proportion sampled = sampled_coverage(outcome);
            held += sampled.low <= caught / all && caught / all <= sampled.high;
            mean += sampled.share / SEEDS;
            width += (sampled.high - sampled.low) / SEEDS;
        }
        const double sigma = sqrt(caught / all * (1 - caught / all) / draws);
        EXPECT(held >= 0.94 * SEEDS); /* two of its own sigmas below the level */
        EXPECT_NEAR(mean, caught / all, 4 * sigma / sqrt(SEEDS));
        EXPECT(width < 2 * 1.96 * sigma + 1.0 / draws);
    }
}

static void a_sample_simulates_only_what_it_draws(void)
{
    g_autoptr(Trial) trial =
        try_campaign_with(try_reading(DIVIDER ".fault R1 scale=3\n.fault R2 scale=3 weight=0\n"),
                          (RunOptions){.jobs = 1, .selection = {.draws = 20, .seed = 1}});
    EXPECT(trial->outcome->faults[0].draws == 20 &&
           trial->outcome->faults[1].status == STATUS_UNSIMULATED);
    EXPECT_NEAR(sampled_coverage(trial->outcome).low, pow(0.025, 0.05), 1e-12);
}

#define TWINS                                                                                      \
    "V1 in 0 1\nR1 in out 1k\nR2 out 0 2k\nR3 out 0 2k\n.option rshort=1k\n.fault R2 short open "  \
    "scale=2 weight=2\n"                                                                           \
    ".fault R3 short open scale=2\n.fault R1 short r=3k\n.fault bridge in out\n.fault bridge out " \
    "0\n.fault break out R2\n"

static void faults_of_one_circuit_keep_their_ids_and_weights(void)
{
    g_autoptr(Trial) trial =
        campaign(TWINS ".test t\n.op\n.check v={v(out)} abstol=0.1\n.endtest\n");
    static const char *const same[][2] = {
        {"R3:short", "R2:short"},    {"bridge:0,out", "R2:short"}, {"R3:open", "R2:open"},
        {"break:out,R2", "R2:open"}, {"R3:scale=2", "R2:scale=2"}, {"bridge:in,out", NULL}};
    for (size_t i = 0; i < G_N_ELEMENTS(same); i++)
        EXPECT(g_strcmp0(fault_named(trial, same[i][0])->same_as, same[i][1]) == 0 &&
               fault_named(trial, same[i][0])->weight == 1);
    EXPECT_NEAR(fault_named(trial, "bridge:0,out")->readings[0].value, 1.0 / 3, 1e-12);
    EXPECT_NEAR(fault_named(trial, "R3:scale=2")->readings[0].value, 4.0 / 7, 1e-12);
    EXPECT(fault_named(trial, "R3:open")->status == STATUS_DETECTED);
}

static void twins_that_can_be_told_apart_are_both_simulated(void)
{
    g_autoptr(Trial) probed =
        campaign(TWINS ".test t\n.op\n.check i={i(R2)} reltol=0.1\n.endtest\n");
    EXPECT_NEAR(fault_named(probed, "R3:scale=2")->readings[0].value, 4.0 / 7 / 2e3, 1e-15);
    g_autoptr(Trial) set = campaign(".param r=2k\nV1 in 0 1\nR1 in out 1k\nR2 out 0 2k\nR3 out 0 "
                                    "{r}\n.fault R? open r=inf\n.test t\n.op\n"
                                    ".check v={v(out)} max=1\n.endtest\n.test u\n.set "
                                    "r=1k\n.op\n.check v={v(out)} max=1\n.endtest\n");
    EXPECT_NEAR(fault_named(set, "R3:open")->readings[1].value, 2.0 / 3, 1e-12);
}

static void accounts_add_up_by_category_and_subcircuit(void)
{
    g_autoptr(Trial) trial =
        campaign(".subckt leg a b\nR a b 1k\n.ends\n.subckt pair a b\nXa a m leg\nXb m b "
                 "leg\n.ends\nV1 in 0 1\nX1 in out pair\nR2 out 0 2k\n"
                 ".option rshort=1k\n.fault X1.Xa.R short open scale=1.1 weight=2\n.fault R2 short "
                 "scale=1.2\n.fault R2 open\n.exclude R2:open reason=\"why\"\n"
                 ".test t\n.op\n.check v={v(out)} abstol=0.1\n.endtest\n");
    g_autoptr(GArray) categories = coverage_by_category(trial->outcome);
    g_autoptr(GArray) subcircuits = coverage_by_subcircuit(trial->outcome);
    g_autoptr(GArray) escapes = escapes_in_order(trial->outcome);
    EXPECT(categories->len == 3 && subcircuits->len == 3 && escapes->len == 3);
    EXPECT_NEAR(coverage_weighted_share(&g_array_index(categories, Coverage, 0)), 1.0 / 3, 1e-15);
    EXPECT_NEAR(coverage_share(&g_array_index(categories, Coverage, 0)), 0.5, 0);
    EXPECT_NEAR(coverage_share(&g_array_index(categories, Coverage, 2)), 0, 0);
    const Coverage *inner = &g_array_index(subcircuits, Coverage, 1);
    EXPECT(strcmp(inner->name, "X1.Xa") == 0 && inner->faults == 3 && inner[-1].faults == 3 &&
           inner[1].faults == 2);
    EXPECT_TEXT(trial->outcome->faults[g_array_index(escapes, int, 0)].id, "X1.Xa.R:short");
    EXPECT_TEXT(trial->outcome->faults[g_array_index(escapes, int, 2)].id, "R2:scale=1.2");
    g_autofree char *table = written(&TABLE_FORMAT, trial);
    static const char *const parts[] = {"Weighted coverage: 37.5%", "excluded: why",
                                        "1 kOhm across the part", "abstol=100m  .op",
                                        "Version: scfault"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        EXPECT_TEXT(table, parts[i]);
}

const TestCase WEIGHT_TESTS[] = {TEST(weights_follow_the_part),
                                 TEST(the_likeliest_faults_come_first_and_bound_the_rest),
                                 TEST(the_interval_is_clopper_and_pearsons),
                                 TEST(a_samples_interval_holds_its_level),
                                 TEST(a_sample_simulates_only_what_it_draws),
                                 TEST(faults_of_one_circuit_keep_their_ids_and_weights),
                                 TEST(twins_that_can_be_told_apart_are_both_simulated),
                                 TEST(accounts_add_up_by_category_and_subcircuit),
                                 {0}};
