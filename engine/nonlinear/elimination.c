#include "engine/nonlinear/elimination.h"

#include <glib.h>
#include <math.h>
#include <string.h>

enum {
    MOST_UPDATES = 1 << 20
};

/* A pivot that has shrunk to this part of an entry below it costs too many digits. */
static const double SMALLEST_PIVOT = 1e-5;

/* An entry of L or U, and where its value is. */
typedef struct {
    int row, column, slot;
} Entry;

/* target -= lower upper / pivot */
typedef struct {
    int target, lower, upper, pivot;
} Update;

typedef struct {
    int slot;
    int update_end, upper_end; /* of its row */
    int row, column;           /* as unknowns */
} Pivot;

struct Elimination {
    int order, count, slot_count;
    Pivot *pivots;
    GArray *updates, *lower, *upper;
    double *values; /* the pattern's entries, and then the fill */
    double *work;
};

/* One row of the permuted matrix, as a list in order of column. */
typedef struct {
    int *next; /* next[order] is the first, and `order` ends the list */
    int *slots;
} Row;

/* Returns the column's slot. `from` is a column of the list before it, or the list's head. */
static int find_or_insert(Row row, int from, int column, int slot_if_new)
{
    while (row.next[from] < column)
        from = row.next[from];
    if (row.next[from] != column) {
        row.next[column] = row.next[from];
        row.next[from] = column;
        row.slots[column] = slot_if_new;
    }
    return row.slots[column];
}

static int slot_or_fill(Elimination *e, Row row, int from, int column)
{
    const int slot = find_or_insert(row, from, column, e->slot_count);
    e->slot_count += slot == e->slot_count;
    return slot;
}

static void eliminate_row(Elimination *e, int i, Row row)
{
    e->pivots[i].slot = slot_or_fill(e, row, e->order, i);
    for (int k = row.next[e->order]; k < e->order; k = row.next[k]) {
        const Entry entry = {i, k, row.slots[k]};
        if (k != i)
            g_array_append_val(k < i ? e->lower : e->upper, entry);
        if (k >= i)
            continue;
        for (int u = k > 0 ? e->pivots[k - 1].upper_end : 0, from = k; u < e->pivots[k].upper_end;
             u++) {
            const Entry upper = g_array_index(e->upper, Entry, u);
            const Update update = {slot_or_fill(e, row, from, upper.column), entry.slot, upper.slot,
                                   e->pivots[k].slot};
            g_array_append_val(e->updates, update);
            from = upper.column;
        }
    }
    e->pivots[i].update_end = (int)e->updates->len;
    e->pivots[i].upper_end = (int)e->upper->len;
}

static void list_operations(Elimination *e, Pattern pattern, const int *rows, const int *columns)
{
    const size_t n = (size_t)e->order + 1;
    g_autofree int *space = g_new(int, 3 * n + 2 * (size_t)e->count);
    const Row row = {space, space + n};
    int *first = space + 2 * n; /* of each row's entries, which `link` joins from right to left */
    int *link = first + n;
    int *column_of = link + e->count;
    memset(first, -1, n * sizeof(int));
    for (int j = 0; j < e->order; j++) {
        for (int k = pattern.starts[columns[j]]; k < pattern.starts[columns[j] + 1]; k++) {
            link[k] = first[pattern.rows[k]];
            first[pattern.rows[k]] = k;
            column_of[k] = j;
        }
    }
    for (int i = 0; i < e->order && e->updates->len <= MOST_UPDATES; i++) {
        row.next[e->order] = e->order;
        for (int k = first[rows[i]]; k >= 0; k = link[k])
            find_or_insert(row, e->order, column_of[k], k);
        eliminate_row(e, i, row);
    }
}

Elimination *elimination_new(Pattern pattern, const int *rows, const int *columns,
                             const int *unknowns)
{
    const int count = pattern.starts[pattern.order];
    Elimination *e = g_new(Elimination, 1);
    *e = (Elimination){.order = pattern.order,
                       .count = count,
                       .slot_count = count,
                       .pivots = g_new0(Pivot, (size_t)pattern.order + 1),
                       .updates = g_array_sized_new(FALSE, FALSE, sizeof(Update), (guint)count),
                       .lower = g_array_sized_new(FALSE, FALSE, sizeof(Entry), (guint)count),
                       .upper = g_array_sized_new(FALSE, FALSE, sizeof(Entry), (guint)count)};
    list_operations(e, pattern, rows, columns);
    if (e->updates->len > MOST_UPDATES) {
        elimination_free(e);
        return NULL;
    }
    for (int i = 0; i < e->order; i++) {
        e->pivots[i].row = unknowns[rows[i]];
        e->pivots[i].column = unknowns[columns[i]];
    }
    e->values = g_new0(double, (size_t)(e->slot_count + e->order) + 1);
    e->work = e->values + e->slot_count;
    return e;
}

void elimination_free(Elimination *elimination)
{
    if (!elimination)
        return;
    g_array_unref(elimination->updates);
    g_array_unref(elimination->lower);
    g_array_unref(elimination->upper);
    g_free(elimination->pivots);
    g_free(elimination->values);
    g_free(elimination);
}

/* Leaves L D U with ones on the diagonals of L and U, and the inverse of D in the pivots' slots. */
bool elimination_factor(Elimination *elimination, const double *g, double alpha, const double *c)
{
    const Elimination e = *elimination;
    double *a = e.values;
#pragma omp simd
    for (int k = 0; k < e.count; k++)
        a[k] = g[k] + alpha * c[k];
    memset(a + e.count, 0, (size_t)(e.slot_count - e.count) * sizeof(double));
    const Update *updates = (const Update *)e.updates->data;
    double sum = 0;
    for (int i = 0, k = 0; i < e.order; i++) {
        for (; k < e.pivots[i].update_end; k++)
            a[updates[k].target] -= a[updates[k].upper] * a[updates[k].pivot] * a[updates[k].lower];
        sum += e.work[i] = a[e.pivots[i].slot] = 1 / a[e.pivots[i].slot];
    }
    const Entry *lower = (const Entry *)e.lower->data;
    const Entry *upper = (const Entry *)e.upper->data;
    bool is_sound = isfinite(sum);
    for (guint k = 0; k < e.lower->len; k++)
        is_sound &= fabs(a[lower[k].slot] *= e.work[lower[k].column]) < 1 / SMALLEST_PIVOT;
    for (guint k = 0; k < e.upper->len; k++)
        a[upper[k].slot] *= e.work[upper[k].row];
    return is_sound;
}

void elimination_solve(const Elimination *elimination, const double *side, double *solution)
{
    const Elimination e = *elimination;
    const Entry *lower = (const Entry *)e.lower->data;
    const Entry *upper = (const Entry *)e.upper->data;
    const double *a = e.values;
    double *y = e.work;
    for (int i = 0; i < e.order; i++)
        y[i] = side[e.pivots[i].row];
    for (guint k = 0; k < e.lower->len; k++)
        y[lower[k].row] -= a[lower[k].slot] * y[lower[k].column];
    for (int i = 0; i < e.order; i++)
        y[i] *= a[e.pivots[i].slot];
    for (guint k = e.upper->len; k-- > 0;)
        y[upper[k].row] -= a[upper[k].slot] * y[upper[k].column];
    for (int i = 0; i < e.order; i++)
        solution[e.pivots[i].column] = y[i];
}
