/* The set cover against trying every choice. */
#include "faults/optimize/cover.h"
#include "tests/unit/harness.h"

enum {
    COLUMNS = 10,
    ROWS = 14
};

static bool covers(unsigned choice, const unsigned *rows)
{
    for (int i = 0; i < ROWS; i++)
        if (rows[i] && !(rows[i] & choice))
            return false;
    return true;
}

static void search_finds_the_fewest_columns(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int run = 0; run < 300; run++) {
        g_auto(Cover) cover = cover_new(COLUMNS);
        unsigned rows[ROWS];
        bool marks[COLUMNS];
        for (int i = 0; i < ROWS; i++) {
            rows[i] = g_rand_int(random) % (1U << COLUMNS);
            rows[i] &= g_rand_int(random);
            for (int k = 0; k < COLUMNS; k++)
                marks[k] = rows[i] >> k & 1;
            cover_require(&cover, marks);
        }
        int fewest = COLUMNS;
        for (unsigned choice = 0; choice < 1U << COLUMNS; choice++)
            fewest = covers(choice, rows) ? MIN(fewest, __builtin_popcount(choice)) : fewest;
        EXPECT(cover_solve(&cover, marks));
        unsigned chosen = 0;
        for (int k = 0; k < COLUMNS; k++)
            chosen |= (unsigned)marks[k] << k;
        EXPECT(covers(chosen, rows) && __builtin_popcount(chosen) == fewest);
    }
}

const TestCase COVER_TESTS[] = {TEST(search_finds_the_fewest_columns), {0}};
