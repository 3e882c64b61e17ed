/* The 144 faults of the biquad, against the values of an independent exact solver. */
#include "faults/coverage.h"
#include "tests/unit/harness.h"

#include <string.h>

enum {
    FAULTS = 144,
    CHECKS = 2
};

static void expect_table(const Outcome *outcome, bool has_same_ids, double tolerance)
{
    g_autofree char *table = source_file("tests/decks/biquad.expected.csv");
    g_auto(GStrv) rows = g_strsplit(table, "\n", -1);
    if (!EXPECT(outcome->fault_count == FAULTS && outcome->check_count == CHECKS))
        return;
    for (int i = 0; i < FAULTS; i++) {
        g_auto(GStrv) cells = g_strsplit(rows[i + 1], ",", -1);
        const FaultOutcome *fault = &outcome->faults[i];
        EXPECT(g_str_has_suffix(fault->id, has_same_ids ? cells[0] : strchr(cells[0], ':')));
        for (int k = 0; k < CHECKS; k++) {
            const double expected = g_ascii_strtod(cells[k + 1], NULL);
            EXPECT_NEAR(fault->readings[k].value, expected, tolerance * expected);
            EXPECT((fault->readings[k].excursion > 1) == (expected > 0.05));
        }
    }
}

static void every_value_matches(void)
{
    g_autofree char *deck = source_file("tests/decks/biquad.sc");
    for (int variant = 0; variant < VARIANTS; variant++) {
        g_autoptr(Trial) trial = campaign("%s%s", deck, variant_options(variant));
        expect_table(trial->outcome, true, variant < 2 ? 1e-5 : 2e-3);
        EXPECT(trial->outcome->solver.fi == (variant < 2 ? 0 : 63));
    }
    g_autoptr(Trial) coarse = campaign("%s.option fi=13", deck);
    expect_table(coarse->outcome, true, 1.5e-2);
}

static void the_example_is_the_same_circuit(void)
{
    g_autofree char *deck = source_file("examples/biquad.sc");
    g_autoptr(Trial) trial = campaign("%s.option solver=continuous", deck);
    expect_table(trial->outcome, false, 1e-5);
}

static void gain_and_coverage_are_as_published(void)
{
    g_autofree char *deck = source_file("tests/decks/biquad.sc");
    g_autoptr(Trial) response = simulate("%s.option solver=continuous", deck);
    EXPECT_NEAR(value_at(response, 0, 40), 1.42118, 5e-6);
    g_autoptr(Trial) trial = campaign("%s.option solver=continuous", deck);
    const Outcome *outcome = trial->outcome;
    g_autoptr(GArray) kinds = coverage_by_kind(outcome);
    for (guint i = 0; i < kinds->len; i++) {
        const Coverage *kind = &g_array_index(kinds, Coverage, i);
        const bool escapes = strcmp(kind->name, "switch") == 0 && kind->kind != FAULT_STUCK_OPEN;
        EXPECT(kind->by_status[STATUS_UNDETECTED] == (escapes ? 16 : 0));
    }
    /* The smallest value in each column of the table. */
    static const double smallest[CHECKS] = {0.0127019623, 0.0172839963};
    for (int i = 0; i < CHECKS; i++)
        EXPECT_NEAR(
            threshold_at(&outcome->checks[i], factor_catching_all(outcome, (CheckRange){i, 1}))
                .value,
            smallest[i], 1e-9);
    EXPECT(coverage_at(outcome, (CheckRange){0, 1}, 0.013 / 0.05) == 140.0 / FAULTS);
}

static void any_number_of_jobs_gives_the_same_bits(void)
{
    g_autofree char *deck = source_file("tests/decks/biquad.sc");
    g_autoptr(Trial) alone = try_campaign(deck, 1);
    g_autoptr(Trial) shared = try_campaign(deck, 5);
    for (int i = 0; i < FAULTS; i++)
        for (int k = 0; k < CHECKS; k++)
            EXPECT(alone->outcome->faults[i].readings[k].value ==
                   shared->outcome->faults[i].readings[k].value);
}

const TestCase BIQUAD_TESTS[] = {
    TEST(every_value_matches),
    TEST(the_example_is_the_same_circuit),
    TEST(gain_and_coverage_are_as_published),
    TEST(any_number_of_jobs_gives_the_same_bits),
    {0},
};
