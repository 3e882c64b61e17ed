#include "engine/algebra/matrix.h"

#include "engine/algebra/sparse.h"
#include "engine/algebra/tiles.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum {
    ALIGNMENT = LANES * sizeof(double)
};

/* One allocation holds the header, the aligned values and, where they may be wanted, what tiles
 * need. */
Matrix *matrix_unfilled(int rows, int columns)
{
    const size_t stride = padded((size_t)columns);
    const size_t tiling = may_be_tiled(rows, columns) ? tiling_bytes(rows, stride) : 0;
    Matrix *matrix =
        g_malloc(sizeof(Matrix) + ALIGNMENT + (size_t)rows * stride * sizeof(double) + tiling);
    double *after = (double *)(matrix + 1);
    const size_t gap = (ALIGNMENT - (uintptr_t)after % ALIGNMENT) / sizeof(double);
    *matrix = (Matrix){STORAGE_DENSE, rows, columns, after + gap, stride, NULL, NULL, NULL};
    return matrix;
}

static size_t value_count(const Matrix *matrix)
{
    return matrix->storage == STORAGE_DENSE ? (size_t)matrix->rows * matrix->stride
                                            : (size_t)matrix->starts[matrix->rows];
}

Matrix *matrix_zeros(int rows, int columns)
{
    Matrix *matrix = matrix_unfilled(rows, columns);
    memset(matrix->values, 0, value_count(matrix) * sizeof(double));
    return matrix;
}

Matrix *matrix_identity(Storage storage, int order)
{
    MatrixBuilder builder = matrix_builder(storage, order, order);
    for (int i = 0; i < order; i++)
        matrix_add(&builder, i, i, 1);
    return matrix_finish(&builder);
}

void matrix_free(Matrix *matrix)
{
    if (matrix && matrix->storage == STORAGE_SPARSE) {
        g_free(matrix->values);
        g_free(matrix->starts);
        g_free(matrix->indices);
    }
    g_free(matrix);
}

void matrix_replace(Matrix **place, Matrix *matrix)
{
    matrix_free(*place);
    *place = matrix;
}

size_t matrix_bytes(const Matrix *matrix)
{
    return matrix ? sizeof(Matrix) + ALIGNMENT + value_count(matrix) * sizeof(double) : 0;
}

Matrix *matrix_copy(const Matrix *a)
{
    return matrix_block(a, 0, 0, a->rows, a->columns);
}

Matrix *matrix_as(Storage storage, const Matrix *a)
{
    if (a->storage == storage)
        return matrix_copy(a);
    return storage == STORAGE_DENSE ? sparse_to_dense(a) : sparse_from_dense(a);
}

Matrix *matrix_product(const Matrix *a, const Matrix *b)
{
    if (a->storage == STORAGE_SPARSE || b->storage == STORAGE_SPARSE)
        return sparse_product(a, b);
    if (a->tiles && b->tiles)
        return tiled_product(a, b);
    Matrix *c = matrix_unfilled(a->rows, b->columns);
    kernels()->multiply(&(Product){(size_t)a->rows, (size_t)a->columns, b->stride, a->values,
                                   a->stride, b->values, b->stride, c->values, c->stride,
                                   PRODUCT_BOUNDED});
    return c;
}

/* `a` itself if it is dense, and otherwise a dense copy that *made then owns. */
static const Matrix *dense_view(const Matrix *a, Matrix **made)
{
    if (a->storage == STORAGE_DENSE)
        return a;
    *made = sparse_to_dense(a);
    return *made;
}

Matrix *matrix_combination(double alpha, const Matrix *a, double beta, const Matrix *b)
{
    if (a->storage == STORAGE_SPARSE && b->storage == STORAGE_SPARSE)
        return sparse_combination(alpha, a, beta, b);
    if (a->tiles && b->tiles)
        return tiled_combination(alpha, a, beta, b);
    g_autoptr(Matrix) made = NULL;
    Matrix *c = matrix_unfilled(a->rows, a->columns);
    kernels()->combine(c->values, alpha, dense_view(a, &made)->values, beta,
                       dense_view(b, &made)->values, value_count(c));
    return c;
}

Matrix *matrix_shifted(double alpha, const Matrix *a, double beta)
{
    if (a->storage == STORAGE_SPARSE) {
        g_autoptr(Matrix) identity = matrix_identity(STORAGE_SPARSE, a->rows);
        return sparse_combination(alpha, a, beta, identity);
    }
    if (a->tiles)
        return tiled_shifted(alpha, a, beta);
    Matrix *c = matrix_combination(alpha, a, 0, a);
    for (int i = 0; i < c->rows; i++)
        matrix_row(c, i)[i] += beta;
    return c;
}

Matrix *matrix_transpose(const Matrix *a)
{
    if (a->storage == STORAGE_SPARSE)
        return sparse_transpose(a);
    Matrix *c = matrix_zeros(a->columns, a->rows);
    for (int first = 0; first < a->rows; first += LANES) /* a cache line of c at a time */
        for (int j = 0; j < a->columns; j++)
            for (int i = first; i < MIN(first + LANES, a->rows); i++)
                matrix_row(c, j)[i] = matrix_row(a, i)[j];
    return c;
}

Matrix *matrix_block(const Matrix *a, int row, int column, int rows, int columns)
{
    if (a->storage == STORAGE_SPARSE)
        return sparse_block(a, row, column, rows, columns);
    Matrix *c = matrix_unfilled(rows, columns);
    for (int i = 0; i < rows && columns > 0; i++) {
        memset(matrix_row(c, i) + c->stride - LANES, 0, LANES * sizeof(double));
        memcpy(matrix_row(c, i), matrix_row(a, row + i) + column, (size_t)columns * sizeof(double));
    }
    return c;
}

void matrix_put(Matrix *a, int row, int column, const Matrix *block)
{
    for (int i = 0; i < block->rows; i++)
        memcpy(matrix_row(a, row + i) + column, matrix_row(block, i),
               (size_t)block->columns * sizeof(double));
    if (a->tiles)
        matrix_tile(a);
}

void matrix_thin(Matrix *a)
{
    if (a->storage == STORAGE_SPARSE)
        sparse_thin(a);
    else if (a->tiles)
        tiled_thin(a);
}

Matrix *matrix_stack(const Matrix *top, const Matrix *bottom)
{
    if (top->storage == STORAGE_SPARSE && bottom->storage == STORAGE_SPARSE)
        return sparse_stack(top, bottom);
    g_autoptr(Matrix) made = NULL;
    Matrix *c = matrix_unfilled(top->rows + bottom->rows, top->columns);
    top = dense_view(top, &made);
    bottom = dense_view(bottom, &made);
    memcpy(c->values, top->values, value_count(top) * sizeof(double));
    memcpy(matrix_row(c, top->rows), bottom->values, value_count(bottom) * sizeof(double));
    return c;
}

void matrix_apply(const Matrix *a, const double *x, double *y)
{
    if (a->storage == STORAGE_SPARSE)
        sparse_apply(a, x, y);
    else
        kernels()->apply(y, a->values, x, (size_t)a->rows, a->stride);
}

double matrix_norm(const Matrix *a)
{
    const bool is_dense = a->storage == STORAGE_DENSE;
    double norm = 0;
    for (int i = 0; i < a->rows; i++) {
        const double *row = is_dense ? matrix_row(a, i) : a->values + a->starts[i];
        const int count = is_dense ? a->columns : a->starts[i + 1] - a->starts[i];
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int j = 0; j < count; j++)
            sum += fabs(row[j]);
        norm = MAX(norm, sum);
    }
    return norm;
}

double matrix_row_size(const Matrix *a, int row, int columns)
{
    const bool is_dense = a->storage == STORAGE_DENSE;
    const double *values = is_dense ? matrix_row(a, row) : a->values + a->starts[row];
    const int count = is_dense ? columns : a->starts[row + 1] - a->starts[row];
    double size = 0;
    for (int j = 0; j < count; j++) {
        if (!(fabs(values[j]) <= size) && (is_dense || a->indices[a->starts[row] + j] < columns))
            size = isnan(values[j]) ? INFINITY : fabs(values[j]);
    }
    return size;
}

bool matrix_agrees(const Matrix *a, const Matrix *b, int order, double tolerance)
{
    g_autoptr(Matrix) difference = matrix_combination(1, a, -1, b);
    if (matrix_norm(difference) <= tolerance)
        return true;
    for (int i = 0; i < order; i++) {
        const double error = matrix_row_size(difference, i, order);
        if (error > tolerance && !(error <= tolerance * matrix_row_size(a, i, order) &&
                                   error <= tolerance * matrix_row_size(b, i, order)))
            return false;
    }
    return true;
}

MatrixBuilder matrix_builder(Storage storage, int rows, int columns)
{
    if (storage == STORAGE_DENSE)
        return (MatrixBuilder){rows, columns, matrix_zeros(rows, columns), NULL};
    return (MatrixBuilder){rows, columns, NULL, g_array_new(FALSE, FALSE, sizeof(MatrixEntry))};
}

Matrix *matrix_finish(MatrixBuilder *builder)
{
    if (builder->dense)
        return g_steal_pointer(&builder->dense);
    g_autoptr(GArray) entries = g_steal_pointer(&builder->entries);
    return sparse_from_entries(builder->rows, builder->columns, entries);
}
