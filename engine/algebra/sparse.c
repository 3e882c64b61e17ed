#include "engine/algebra/sparse.h"

#include <math.h>

static const double VANISHED = 1e-60; /* whatever the row holds */

Matrix *sparse_new(int rows, int columns, size_t capacity)
{
    Matrix *matrix = g_new(Matrix, 1);
    *matrix = (Matrix){.storage = STORAGE_SPARSE,
                       .rows = rows,
                       .columns = columns,
                       .values = g_new0(double, capacity + 1),
                       .starts = g_new0(int, (size_t)rows + 1),
                       .indices = g_new0(int, capacity + 1)};
    return matrix;
}

RowWriter row_writer(int rows, int columns)
{
    const size_t width = (size_t)columns + 1;
    return (RowWriter){.matrix = sparse_new(rows, columns, 4 * (size_t)rows),
                       .capacity = 4 * (size_t)rows,
                       .sums = g_new0(double, width),
                       .is_touched = g_new0(bool, width),
                       .touched = g_new0(int, width)};
}

void row_writer_add_row(RowWriter *writer, double factor, const Matrix *sparse, int row)
{
    RowWriter local = *writer; /* so that the count stays in a register */
    const int end = sparse->starts[row + 1];
    const int *indices = sparse->indices;
    const double *values = sparse->values;
    for (int k = sparse->starts[row]; k < end; k++)
        row_writer_add(&local, indices[k], factor * values[k]);
    writer->touched_count = local.touched_count;
}

static double dropping_threshold(const RowWriter *writer)
{
    double largest = 0;
    for (int i = 0; i < writer->touched_count; i++)
        largest = MAX(largest, fabs(writer->sums[writer->touched[i]]));
    return MAX(MIN(largest, 1) * NEGLIGIBLE, VANISHED);
}

void row_writer_end_row(RowWriter *writer, Dropping dropping)
{
    Matrix *matrix = writer->matrix;
    int end = matrix->starts[writer->row];
    const size_t needed = (size_t)end + (size_t)writer->touched_count;
    if (needed > G_MAXINT)
        g_error("the circuit's matrices do not fit in memory");
    if (needed > writer->capacity) {
        writer->capacity = 2 * needed;
        matrix->values = g_renew(double, matrix->values, writer->capacity);
        matrix->indices = g_renew(int, matrix->indices, writer->capacity);
    }
    const double threshold = dropping == DROP_NEGLIGIBLE ? dropping_threshold(writer) : 0;
    for (int i = 0; i < writer->touched_count; i++) {
        const int column = writer->touched[i];
        const double value = writer->sums[column];
        writer->sums[column] = 0;
        writer->is_touched[column] = false;
        if (fabs(value) <= threshold)
            continue;
        matrix->values[end] = CLAMP(value, -SATURATION, SATURATION);
        matrix->indices[end++] = column;
    }
    writer->touched_count = 0;
    matrix->starts[++writer->row] = end;
}

Matrix *row_writer_finish(RowWriter *writer)
{
    Matrix *matrix = writer->matrix;
    const size_t count = (size_t)matrix->starts[matrix->rows] + 1;
    matrix->values = g_renew(double, matrix->values, count);
    matrix->indices = g_renew(int, matrix->indices, count);
    g_free(writer->sums);
    g_free(writer->is_touched);
    g_free(writer->touched);
    return matrix;
}

/* Turns the count of each row, held one place late in `starts`, into the rows' starts. Returns a
 * copy of them, to be used as each row's next free place. */
static int *lay_out_rows(Matrix *matrix)
{
    for (int i = 0; i < matrix->rows; i++)
        matrix->starts[i + 1] += matrix->starts[i];
    return g_memdup2(matrix->starts, ((size_t)matrix->rows + 1) * sizeof(int));
}

Matrix *sparse_from_entries(int rows, int columns, const GArray *entries)
{
    g_autoptr(Matrix) repeated = sparse_new(rows, columns, entries->len);
    for (guint i = 0; i < entries->len; i++)
        repeated->starts[g_array_index(entries, MatrixEntry, i).row + 1]++;
    g_autofree int *next = lay_out_rows(repeated);
    for (guint i = 0; i < entries->len; i++) {
        const MatrixEntry *entry = &g_array_index(entries, MatrixEntry, i);
        repeated->values[next[entry->row]] = entry->value;
        repeated->indices[next[entry->row]++] = entry->column;
    }
    return sparse_block(repeated, 0, 0, rows, columns);
}

void sparse_thin(Matrix *a)
{
    int kept = 0;
    for (int i = 0, k = 0; i < a->rows; a->starts[++i] = kept) {
        for (; k < a->starts[i + 1]; k++) {
            a->values[kept] = a->values[k];
            a->indices[kept] = a->indices[k];
            kept += !(fabs(a->values[k]) <= NEGLIGIBLE);
        }
    }
}

Matrix *sparse_transpose(const Matrix *a)
{
    Matrix *c = sparse_new(a->columns, a->rows, (size_t)a->starts[a->rows]);
    for (int k = 0; k < a->starts[a->rows]; k++)
        c->starts[a->indices[k] + 1]++;
    g_autofree int *next = lay_out_rows(c);
    for (int i = 0; i < a->rows; i++) {
        for (int k = a->starts[i]; k < a->starts[i + 1]; k++) {
            c->values[next[a->indices[k]]] = a->values[k];
            c->indices[next[a->indices[k]]++] = i;
        }
    }
    return c;
}

Matrix *sparse_from_dense(const Matrix *a)
{
    RowWriter writer = row_writer(a->rows, a->columns);
    for (int i = 0; i < a->rows; i++) {
        for (int j = 0; j < a->columns; j++)
            if (matrix_row(a, i)[j] != 0)
                row_writer_add(&writer, j, matrix_row(a, i)[j]);
        row_writer_end_row(&writer, KEEP_ALL);
    }
    return row_writer_finish(&writer);
}

Matrix *sparse_to_dense(const Matrix *a)
{
    Matrix *c = matrix_zeros(a->rows, a->columns);
    for (int i = 0; i < a->rows; i++)
        for (int k = a->starts[i]; k < a->starts[i + 1]; k++)
            matrix_row(c, i)[a->indices[k]] = a->values[k];
    return c;
}

Matrix *sparse_combination(double alpha, const Matrix *a, double beta, const Matrix *b)
{
    RowWriter writer = row_writer(a->rows, a->columns);
    for (int i = 0; i < a->rows; i++) {
        row_writer_add_row(&writer, alpha, a, i);
        row_writer_add_row(&writer, beta, b, i);
        row_writer_end_row(&writer, KEEP_ALL);
    }
    return row_writer_finish(&writer);
}

Matrix *sparse_block(const Matrix *a, int row, int column, int rows, int columns)
{
    RowWriter writer = row_writer(rows, columns);
    for (int i = row; i < row + rows; i++) {
        for (int k = a->starts[i]; k < a->starts[i + 1]; k++)
            if (a->indices[k] >= column && a->indices[k] < column + columns)
                row_writer_add(&writer, a->indices[k] - column, a->values[k]);
        row_writer_end_row(&writer, KEEP_ALL);
    }
    return row_writer_finish(&writer);
}

Matrix *sparse_stack(const Matrix *top, const Matrix *bottom)
{
    RowWriter writer = row_writer(top->rows + bottom->rows, top->columns);
    for (int i = 0; i < top->rows + bottom->rows; i++) {
        row_writer_add_row(&writer, 1, i < top->rows ? top : bottom,
                           i < top->rows ? i : i - top->rows);
        row_writer_end_row(&writer, KEEP_ALL);
    }
    return row_writer_finish(&writer);
}

void sparse_apply(const Matrix *a, const double *x, double *y)
{
    for (int i = 0; i < a->rows; i++) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int k = a->starts[i]; k < a->starts[i + 1]; k++)
            sum += a->values[k] * x[a->indices[k]];
        y[i] = fabs(sum) < 1 / SATURATION ? 0 : CLAMP(sum, -SATURATION, SATURATION);
    }
}
