#include "engine/algebra/schur.h"

#include "engine/algebra/library.h"
#include "engine/algebra/sparse.h"

#include <umfpack.h>

/* P R M Q = L U, with L and U by rows. */
typedef struct {
    Matrix *lower;
    Matrix *upper;
    int *row_order;
    int *column_order;
    double *row_scales;
    int scales_multiply;
} Factors;

static void factors_clear(Factors *factors)
{
    matrix_free(factors->lower);
    matrix_free(factors->upper);
    g_free(factors->row_order);
    g_free(factors->column_order);
    g_free(factors->row_scales);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Factors, factors_clear)

static void extract_factors(void *numeric, int order, Factors *factors)
{
    int lower_count = 0;
    int upper_count = 0;
    int unused[3];
    UMFPACK(umfpack_di_get_lunz)
    (&lower_count, &upper_count, &unused[0], &unused[1], &unused[2], numeric);
    Matrix *lower = sparse_new(order, order, (size_t)lower_count);
    g_autoptr(Matrix) columns = sparse_new(order, order, (size_t)upper_count);
    *factors = (Factors){.lower = lower,
                         .row_order = g_new(int, (size_t)order),
                         .column_order = g_new(int, (size_t)order),
                         .row_scales = g_new(double, (size_t)order)};
    UMFPACK(umfpack_di_get_numeric)
    (lower->starts, lower->indices, lower->values, columns->starts, columns->indices,
     columns->values, factors->row_order, factors->column_order, NULL, &factors->scales_multiply,
     factors->row_scales, numeric);
    factors->upper = sparse_transpose(columns);
}

static void factor(const Matrix *square, Factors *factors)
{
    double control[UMFPACK_CONTROL];
    UMFPACK(umfpack_di_defaults)(control);
    control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_UNSYMMETRIC;
    control[UMFPACK_SCALE] = UMFPACK_SCALE_MAX;
    /* Nearly full partial pivoting, as rounding here is raised to high powers later. */
    control[UMFPACK_PIVOT_TOLERANCE] = 0.5;
    g_autoptr(Matrix) columns = sparse_transpose(square);
    void *symbolic = NULL;
    void *numeric = NULL;
    int status =
        UMFPACK(umfpack_di_symbolic)(square->rows, square->rows, columns->starts, columns->indices,
                                     columns->values, &symbolic, control, NULL);
    if (status >= UMFPACK_OK)
        status = UMFPACK(umfpack_di_numeric)(columns->starts, columns->indices, columns->values,
                                             symbolic, &numeric, control, NULL);
    if (status < UMFPACK_OK)
        g_error("UMFPACK could not factor the circuit's matrix (status %d)", status);
    extract_factors(numeric, square->rows, factors);
    UMFPACK(umfpack_di_free_symbolic)(&symbolic);
    UMFPACK(umfpack_di_free_numeric)(&numeric);
}

/* L^-1 P R B. The right-hand sides stay sparse, which UMFPACK's own solver does not allow. */
static Matrix *substitute_forward(const Factors *factors, const Matrix *b)
{
    const Matrix *lower = factors->lower;
    RowWriter writer = row_writer(b->rows, b->columns);
    for (int i = 0; i < b->rows; i++) {
        const int source = factors->row_order[i];
        const double scale = factors->row_scales[source];
        row_writer_add_row(&writer, factors->scales_multiply ? scale : 1 / scale, b, source);
        for (int k = lower->starts[i]; k < lower->starts[i + 1]; k++)
            if (lower->indices[k] != i)
                row_writer_add_row(&writer, -lower->values[k], writer.matrix, lower->indices[k]);
        row_writer_end_row(&writer, DROP_NEGLIGIBLE);
    }
    return row_writer_finish(&writer);
}

/* U^-1 y, with its rows in reverse order. U's rows are sorted, so each starts with its pivot. */
static Matrix *substitute_back(const Matrix *upper, const Matrix *y)
{
    const int last = y->rows - 1;
    RowWriter writer = row_writer(y->rows, y->columns);
    for (int i = last; i >= 0; i--) {
        const double pivot = upper->values[upper->starts[i]];
        row_writer_add_row(&writer, 1 / pivot, y, i);
        for (int k = upper->starts[i] + 1; k < upper->starts[i + 1]; k++)
            row_writer_add_row(&writer, -upper->values[k] / pivot, writer.matrix,
                               last - upper->indices[k]);
        row_writer_end_row(&writer, DROP_NEGLIGIBLE);
    }
    return row_writer_finish(&writer);
}

static int find_singular_column(const Factors *factors)
{
    const Matrix *upper = factors->upper;
    for (int i = 0; i < upper->rows; i++) {
        const int first = upper->starts[i];
        if (first == upper->starts[i + 1] || upper->indices[first] != i ||
            upper->values[first] == 0)
            return factors->column_order[i];
    }
    return -1;
}

static Matrix *sparse_complement(const Matrix *system, int order, int *singular_column)
{
    const int known = (int)padded((size_t)order);
    const int outputs = system->rows - order;
    g_autoptr(Matrix) square = sparse_block(system, 0, 0, order, order);
    g_auto(Factors) factors = {0};
    factor(square, &factors);
    *singular_column = find_singular_column(&factors);
    if (*singular_column >= 0)
        return NULL;
    g_autoptr(Matrix) b = sparse_block(system, 0, known, order, system->columns - known);
    g_autoptr(Matrix) halfway = substitute_forward(&factors, b);
    g_autoptr(Matrix) solution = substitute_back(factors.upper, halfway);

    g_autofree int *place = g_new(int, (size_t)order);
    for (int i = 0; i < order; i++)
        place[factors.column_order[i]] = order - 1 - i;
    RowWriter writer = row_writer(outputs, b->columns);
    for (int i = order; i < system->rows; i++) {
        for (int k = system->starts[i]; k < system->starts[i + 1]; k++) {
            const int column = system->indices[k];
            if (column < order)
                row_writer_add_row(&writer, -system->values[k], solution, place[column]);
            else
                row_writer_add(&writer, column - known, system->values[k]);
        }
        row_writer_end_row(&writer, DROP_NEGLIGIBLE);
    }
    return row_writer_finish(&writer);
}

Matrix *schur_complement(Matrix *system, int order, int *singular_column)
{
    *singular_column = -1;
    if (system->storage == STORAGE_SPARSE && order > 0)
        return sparse_complement(system, order, singular_column);
    if (order > 0) {
        g_autofree double **rows = g_new(double *, (size_t)(system->rows + order));
        g_autofree double *scales = g_new(double, (size_t)order);
        for (int i = 0; i < system->rows; i++)
            rows[i] = matrix_row(system, i);
        *singular_column =
            kernels()->schur(&(Tableau){rows, (size_t)system->rows, (size_t)order, system->stride,
                                        scales, rows + system->rows});
    }
    const int known = (int)padded((size_t)order);
    return *singular_column >= 0
               ? NULL
               : matrix_block(system, order, known, system->rows - order, system->columns - known);
}
