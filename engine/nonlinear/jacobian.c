#include "engine/nonlinear/jacobian.h"

#include "engine/algebra/library.h"

#include <string.h>

/* Two bucket sorts, by row and then by column, which drop the repeats. */
static void collect_pattern(Jacobian *jacobian, const GArray *places)
{
    Pattern *pattern = &jacobian->pattern;
    const Place *all = (const Place *)places->data;
    const int count = (int)places->len;
    g_autofree int *link = g_new(int, (size_t)(count + 2 * pattern->order) + 1);
    int *by_row = link + count;
    int *by_column = by_row + pattern->order;
    memset(by_row, -1, 2 * (size_t)pattern->order * sizeof(int));
    for (int k = 0; k < count; k++) {
        const int row = jacobian->rows[all[k].row];
        if (row >= 0 && jacobian->rows[all[k].column] >= 0) {
            link[k] = by_row[row];
            by_row[row] = k;
        }
    }
    for (int row = pattern->order; row-- > 0;) {
        for (int k = by_row[row], next = 0; k >= 0; k = next) {
            int *first = &by_column[jacobian->rows[all[k].column]];
            next = link[k];
            if (*first < 0 || all[*first].row != all[k].row) {
                link[k] = *first;
                *first = k;
            }
        }
    }
    for (int column = 0; column < pattern->order; column++) {
        for (int k = by_column[column]; k >= 0; k = link[k]) {
            jacobian->places[jacobian->count] = all[k];
            pattern->rows[jacobian->count++] = jacobian->rows[all[k].row];
        }
        pattern->starts[column + 1] = jacobian->count;
    }
}

Jacobian jacobian_new(int size, const bool *is_fixed, const GArray *places)
{
    Jacobian jacobian = {
        .pattern = {.starts = g_new0(int, (size_t)size + 1), .rows = g_new0(int, places->len + 1)},
        .places = g_new(Place, places->len + 1),
        .unknowns = g_new0(int, (size_t)size),
        .rows = g_new0(int, (size_t)size),
        .work = g_new0(double, (size_t)size)};
    Pattern *pattern = &jacobian.pattern;
    for (int i = 0; i < size; i++) {
        jacobian.rows[i] = is_fixed[i] ? -1 : pattern->order;
        if (!is_fixed[i])
            jacobian.unknowns[pattern->order++] = i;
    }
    collect_pattern(&jacobian, places);
    jacobian.values = g_new0(double, 2 * (size_t)jacobian.count + 2);
    KLU(klu_defaults)(&jacobian.common);
    jacobian.common.tol = 0.01;
    jacobian.common.scale = -1;
    jacobian.symbolic =
        KLU(klu_analyze)(pattern->order, pattern->starts, pattern->rows, &jacobian.common);
    return jacobian;
}

void jacobian_clear(Jacobian *jacobian)
{
    KLU(klu_free_numeric)(&jacobian->numeric, &jacobian->common);
    KLU(klu_free_symbolic)(&jacobian->symbolic, &jacobian->common);
    elimination_free(jacobian->elimination);
    g_free(jacobian->pattern.starts);
    g_free(jacobian->pattern.rows);
    g_free(jacobian->places);
    g_free(jacobian->unknowns);
    g_free(jacobian->rows);
    g_free(jacobian->values);
    g_free(jacobian->work);
}

int jacobian_slot(const Jacobian *jacobian, int row, int column)
{
    const Pattern *pattern = &jacobian->pattern;
    row = jacobian->rows[row];
    column = jacobian->rows[column];
    if (row < 0 || column < 0)
        return jacobian->count;
    int low = pattern->starts[column];
    for (int high = pattern->starts[column + 1] - 1; low < high;) {
        const int middle = (low + high) / 2;
        if (pattern->rows[middle] < row)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static int choose_pivots(Jacobian *jacobian, __typeof__(&klu_factor) factor)
{
    const Pattern *pattern = &jacobian->pattern;
    KLU(klu_free_numeric)(&jacobian->numeric, &jacobian->common);
    jacobian->numeric = factor(pattern->starts, pattern->rows, jacobian->values, jacobian->symbolic,
                               &jacobian->common);
    return jacobian->numeric || pattern->order == 0
               ? 0
               : jacobian->unknowns[CLAMP(jacobian->common.singular_col, 0, pattern->order - 1)];
}

int jacobian_factor(Jacobian *jacobian, const double *g, double s, const double *c)
{
    Jacobian *j = jacobian;
    if (j->elimination && elimination_factor(j->elimination, g, s, c))
        return 0;
    g_clear_pointer(&j->elimination, elimination_free);
    for (int k = 0; k < j->count; k++)
        j->values[k] = g[k] + s * c[k];
    const int singular = choose_pivots(j, KLU(klu_factor));
    if (j->numeric && !j->is_large) {
        j->elimination = elimination_new(j->pattern, j->numeric->Pnum, j->symbolic->Q, j->unknowns);
        j->is_large = !j->elimination;
    }
    if (j->elimination)
        elimination_factor(j->elimination, g, s, c);
    return singular;
}

int jacobian_factor_complex(Jacobian *jacobian, const double *g, double omega, const double *c)
{
    for (size_t k = 0; k < (size_t)jacobian->count; k++) {
        jacobian->values[2 * k] = g[k];
        jacobian->values[2 * k + 1] = omega * c[k];
    }
    return choose_pivots(jacobian, KLU(klu_z_factor));
}

void jacobian_solve(Jacobian *jacobian, const double *side, double *solution)
{
    if (jacobian->elimination) {
        elimination_solve(jacobian->elimination, side, solution);
        return;
    }
    const int order = jacobian->pattern.order;
    for (int i = 0; i < order; i++)
        jacobian->work[i] = side[jacobian->unknowns[i]];
    KLU(klu_solve)
    (jacobian->symbolic, jacobian->numeric, order, 1, jacobian->work, &jacobian->common);
    for (int i = 0; i < order; i++)
        solution[jacobian->unknowns[i]] = jacobian->work[i];
}

void jacobian_solve_complex(Jacobian *jacobian, double complex *vector)
{
    vector[0] = 0;
    KLU(klu_z_solve)
    (jacobian->symbolic, jacobian->numeric, jacobian->pattern.order, 1, (double *)(vector + 1),
     &jacobian->common);
}
