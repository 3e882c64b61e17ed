/* Limits, bands, hits and runs, on numbers given directly. */
#include "tests/unit/harness.h"

static Reading judge(Limits limits, const double *values, const double *nominal, size_t count,
                     size_t block)
{
    const Gauge gauge = gauge_fixed(&limits, 0, 0, 0);
    Tally tally = tally_new(&gauge);
    for (size_t i = 0; i < count; i += block)
        tally_add(&tally, values + i, band_from((Band){nominal, NULL}, i), MIN(block, count - i));
    Reading reading = tally_finish(&tally);
    reading.at = (double)tally.worst_point;
    return reading;
}

static void the_worst_point_is_the_one_furthest_out(void)
{
    static const double values[] = {0, 1.5, -3.8, 1};
    const Reading reading =
        judge((Limits){.min = -4, .max = 2, .hits = 1, .run = 1}, values, NULL, 4, 3);
    EXPECT(reading.value == -3.8 && reading.at == 2);
    EXPECT_NEAR(reading.excursion, 0.95, 1e-15);
}

static void a_value_on_the_limit_passes(void)
{
    const Limits limits = {.min = -INFINITY, .max = 1e-3, .hits = 1, .run = 1};
    const double above = nextafter(limits.max, 1);
    EXPECT(judge(limits, &limits.max, NULL, 1, 1).excursion <= 1);
    EXPECT(judge(limits, &above, NULL, 1, 1).excursion > 1);
}

static void tolerances_add(void)
{
    static const double nominal[] = {0, -10, -INFINITY};
    static const double values[] = {0.5, -11.8, -INFINITY};
    const Limits limits = {.kind = LIMITS_BAND, .abstol = 1, .reltol = 0.1, .hits = 1, .run = 1};
    const Reading reading = judge(limits, values, nominal, 3, 2);
    EXPECT(reading.value == -11.8);
    EXPECT_NEAR(reading.excursion, 0.9, 1e-15);
}

static void a_missing_number_is_never_a_pass(void)
{
    const Limits limits = {.min = -1, .max = 1, .hits = 1, .run = 1};
    static const double values[] = {0, NAN, 2};
    EXPECT(isnan(judge(limits, values, NULL, 2, 2).excursion));
    EXPECT(judge(limits, values, NULL, 3, 3).excursion == 2);
}

static bool fails_by_counting(const double *values, int count, double limit, int hits, int run)
{
    int outside = 0;
    int streak = 0;
    int longest = 0;
    for (int i = 0; i < count; i++) {
        streak = values[i] > limit ? streak + 1 : 0;
        outside += streak > 0;
        longest = MAX(longest, streak);
    }
    return outside >= hits && longest >= run;
}

/* The excursion is the factor on the limit at which plain counting changes its verdict. */
static void hits_and_runs_agree_with_counting(void)
{
    enum {
        COUNT = 200
    };
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int trial = 0; trial < 200; trial++) {
        double values[COUNT];
        for (int i = 0; i < COUNT; i++)
            values[i] = trial % 10 == 0 ? 1 + i : g_rand_double_range(random, 0.1, 3);
        const Limits limits = {.min = -INFINITY,
                               .max = 1,
                               .hits = g_rand_int_range(random, 1, trial % 2 ? 5 : 150),
                               .run = g_rand_int_range(random, 1, 8)};
        const double excursion =
            judge(limits, values, NULL, COUNT, 1 + (size_t)trial % 17).excursion;
        EXPECT(fails_by_counting(values, COUNT, excursion * (1 - 1e-12), limits.hits, limits.run));
        EXPECT(!fails_by_counting(values, COUNT, excursion * (1 + 1e-12), limits.hits, limits.run));
    }
}

const TestCase CHECK_TESTS[] = {
    TEST(the_worst_point_is_the_one_furthest_out),
    TEST(a_value_on_the_limit_passes),
    TEST(tolerances_add),
    TEST(a_missing_number_is_never_a_pass),
    TEST(hits_and_runs_agree_with_counting),
    {0},
};
