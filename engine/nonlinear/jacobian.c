#include "engine/nonlinear/jacobian.h"

static gint compare_places(gconstpointer left, gconstpointer right)
{
    const gint64 a = *(const gint64 *)left;
    const gint64 b = *(const gint64 *)right;
    return (a > b) - (a < b);
}

Jacobian jacobian_new(int size, GArray *places)
{
    Jacobian jacobian = {.size = size,
                         .starts = g_new0(int, (size_t)size + 1),
                         .rows = g_new0(int, places->len + 1)};
    g_array_sort(places, compare_places);
    for (guint i = 0; i < places->len; i++) {
        const gint64 place = g_array_index(places, gint64, i);
        const int row = (int)(place & G_MAXINT);
        const int column = (int)(place >> 32);
        if (row == 0 || column == 0 || (i > 0 && place == g_array_index(places, gint64, i - 1)))
            continue;
        jacobian.rows[jacobian.count++] = row - 1;
        jacobian.starts[column] = jacobian.count;
    }
    for (int i = 1; i < size; i++)
        jacobian.starts[i] = MAX(jacobian.starts[i], jacobian.starts[i - 1]);
    jacobian.values = g_new0(double, 2 * (size_t)jacobian.count + 2);
    klu_defaults(&jacobian.common);
    jacobian.common.tol = 0.01;
    jacobian.common.scale = -1;
    jacobian.symbolic = klu_analyze(size - 1, jacobian.starts, jacobian.rows, &jacobian.common);
    return jacobian;
}

void jacobian_clear(Jacobian *jacobian)
{
    klu_free_numeric(&jacobian->numeric, &jacobian->common);
    klu_free_symbolic(&jacobian->symbolic, &jacobian->common);
    g_free(jacobian->starts);
    g_free(jacobian->rows);
    g_free(jacobian->values);
}

int jacobian_slot(const Jacobian *jacobian, int row, int column)
{
    if (row == 0 || column == 0)
        return jacobian->count;
    int low = jacobian->starts[column - 1];
    for (int high = jacobian->starts[column] - 1; low < high;) {
        const int middle = (low + high) / 2;
        if (jacobian->rows[middle] < row - 1)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int jacobian_factor(Jacobian *jacobian, Pivots pivots)
{
    Jacobian *j = jacobian;
    if (pivots == PIVOTS_KEPT && j->numeric &&
        klu_refactor(j->starts, j->rows, j->values, j->symbolic, j->numeric, &j->common))
        return 0;
    klu_free_numeric(&j->numeric, &j->common);
    j->numeric = (pivots == PIVOTS_COMPLEX ? klu_z_factor : klu_factor)(
        j->starts, j->rows, j->values, j->symbolic, &j->common);
    return j->numeric || j->size == 1 ? 0 : CLAMP(j->common.singular_col + 1, 1, j->size - 1);
}

void jacobian_solve(Jacobian *jacobian, double *vector)
{
    vector[0] = 0;
    klu_solve(jacobian->symbolic, jacobian->numeric, jacobian->size - 1, 1, vector + 1,
              &jacobian->common);
}

void jacobian_solve_complex(Jacobian *jacobian, double complex *vector)
{
    vector[0] = 0;
    klu_z_solve(jacobian->symbolic, jacobian->numeric, jacobian->size - 1, 1,
                (double *)(vector + 1), &jacobian->common);
}
