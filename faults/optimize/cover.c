#include "faults/optimize/cover.h"

#include <string.h>

static const double MOST_WORK = 4e8; /* in cells looked at */

Cover cover_new(int columns)
{
    return (Cover){columns, g_hash_table_new_full(g_bytes_hash, g_bytes_equal,
                                                  (GDestroyNotify)g_bytes_unref, NULL)};
}

void cover_clear(Cover *cover)
{
    g_clear_pointer(&cover->rows, g_hash_table_unref);
}

void cover_require(Cover *cover, const bool *row)
{
    if (!memchr(row, true, (size_t)cover->columns))
        return;
#pragma omp critical(cover)
    g_hash_table_add(cover->rows, g_bytes_new(row, (size_t)cover->columns));
}

typedef struct {
    int columns, row_count;
    const bool **rows;
    int *covers; /* for each row, the chosen columns that mark it */
    int *bans;   /* for each column, 0 if it may still be chosen */
    bool *chosen;
    bool *best;
    int best_count;
    double work;
} Search;

static void choose(Search *search, int column, bool is_chosen)
{
    search->chosen[column] = is_chosen;
    for (int i = 0; i < search->row_count; i++)
        search->covers[i] += search->rows[i][column] * (is_chosen ? 1 : -1);
}

static void choose_greedily(Search *search)
{
    for (;; search->best_count++) {
        g_autofree int *gains = g_new0(int, (size_t)search->columns);
        for (int i = 0; i < search->row_count; i++)
            for (int k = 0; search->covers[i] == 0 && k < search->columns; k++)
                gains[k] += search->rows[i][k];
        int most = 0;
        for (int k = 0; k < search->columns; k++)
            most = gains[k] > gains[most] ? k : most;
        if (gains[most] == 0)
            break;
        choose(search, most, true);
        search->best[most] = true;
    }
    for (int k = 0; k < search->columns; k++)
        if (search->chosen[k])
            choose(search, k, false);
}

/* A column is of no use beside one that marks all its rows. Of equal ones the first stays. */
static void ban_dominated(Search *search)
{
    for (int a = search->columns - 1; a >= 0 && search->work < MOST_WORK / 2; a--) {
        for (int b = 0; b < search->columns && !search->bans[a]; b++) {
            int i = 0;
            while (i < search->row_count && search->rows[i][a] <= search->rows[i][b])
                i++;
            search->work += i + 1;
            search->bans[a] = a != b && !search->bans[b] && i == search->row_count;
        }
    }
}

/* Finds the open row with the fewest choices, or -1. Rows that share no column each need their
 * own, so their count bounds what is still needed. */
static int survey(Search *search, int *needed)
{
    g_autofree bool *is_taken = g_new0(bool, (size_t)search->columns);
    int hardest = -1;
    int fewest = G_MAXINT;
    for (int i = 0; i < search->row_count; i++) {
        if (search->covers[i] > 0)
            continue;
        int choices = 0;
        bool shares = false;
        for (int k = 0; k < search->columns; k++) {
            choices += search->rows[i][k] && !search->bans[k];
            shares |= search->rows[i][k] && !search->bans[k] && is_taken[k];
        }
        for (int k = 0; !shares && k < search->columns; k++)
            is_taken[k] |= search->rows[i][k];
        *needed += !shares;
        hardest = choices < fewest ? i : hardest;
        fewest = MIN(fewest, choices);
        search->work += search->columns;
    }
    search->work += search->row_count + search->columns;
    return hardest;
}

static void branch(Search *search, int count)
{
    int needed = 0;
    const int row = survey(search, &needed);
    if (row < 0 && count < search->best_count) {
        memcpy(search->best, search->chosen, (size_t)search->columns);
        search->best_count = count;
    }
    if (row < 0)
        return;
    const int mark = count + 2;
    for (int k = 0;
         k < search->columns && count + needed < search->best_count && search->work < MOST_WORK;
         k++) {
        if (!search->rows[row][k] || search->bans[k])
            continue;
        choose(search, k, true);
        branch(search, count + 1);
        choose(search, k, false);
        search->bans[k] = mark;
    }
    for (int k = 0; k < search->columns; k++)
        search->bans[k] = search->bans[k] == mark ? 0 : search->bans[k];
}

bool cover_solve(const Cover *cover, bool *chosen)
{
    const size_t count = g_hash_table_size(cover->rows);
    g_autofree const bool **rows = g_new0(const bool *, count + 1);
    g_autofree int *covers = g_new0(int, count + 1);
    g_autofree int *bans = g_new0(int, (size_t)cover->columns);
    g_autofree bool *trial = g_new0(bool, (size_t)cover->columns);
    Search search = {cover->columns, 0, rows, covers, bans, trial, chosen, 0, 0};
    g_autoptr(GList) sorted = g_list_sort(g_hash_table_get_keys(cover->rows), g_bytes_compare);
    for (const GList *item = sorted; item; item = item->next)
        rows[search.row_count++] = g_bytes_get_data(item->data, NULL);
    memset(chosen, 0, (size_t)cover->columns);
    choose_greedily(&search);
    ban_dominated(&search);
    branch(&search, 0);
    return search.work < MOST_WORK;
}
