/* Products with a sparse factor.
 *
 * Neighbouring rows belong to neighbouring capacitors and so have nearly the same columns. A strip
 * of them is then a small dense product once the rows and columns that it needs are gathered, and
 * the vector kernel does that many times faster than a sparse loop. */
#include "engine/algebra/sparse.h"

enum {
    STRIP_ROWS = 32
};

/* The costs of a multiplication in the vector kernel and of moving one entry, in units of a
 * multiplication in the sparse loop. */
static const double VECTOR_COST = 0.04;
static const double MOVING_COST = 1.5;

static Matrix *sparse_times_dense(const Matrix *a, const Matrix *b)
{
    const Kernels *vector = kernels();
    Matrix *c = matrix_zeros(a->rows, b->columns);
    for (int i = 0; i < a->rows; i++) {
        double *row = matrix_row(c, i);
        for (int k = a->starts[i]; k < a->starts[i + 1]; k++)
            vector->combine(row, 1, row, a->values[k], matrix_row(b, a->indices[k]), c->stride);
        for (int j = 0; j < c->columns; j++)
            row[j] = CLAMP(row[j], -SATURATION, SATURATION);
    }
    return c;
}

/* A set of columns, numbered in the order in which they were met. */
typedef struct {
    int *members;
    int *places; /* for each column, its number plus 1, or 0 */
    int count;
} ColumnSet;

static ColumnSet column_set_new(int columns)
{
    return (ColumnSet){g_new0(int, (size_t)columns + 1), g_new0(int, (size_t)columns + 1), 0};
}

static void column_set_clear(ColumnSet *set)
{
    g_free(set->members);
    g_free(set->places);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ColumnSet, column_set_clear)

static void empty_set(ColumnSet *set)
{
    while (set->count > 0)
        set->places[set->members[--set->count]] = 0;
}

static void add_columns(ColumnSet *set, const Matrix *a, int row)
{
    for (int k = a->starts[row]; k < a->starts[row + 1]; k++) {
        if (set->places[a->indices[k]] == 0) {
            set->members[set->count++] = a->indices[k];
            set->places[a->indices[k]] = set->count;
        }
    }
}

static void gather_row(double *dense, const ColumnSet *set, const Matrix *a, int row)
{
    for (int k = a->starts[row]; k < a->starts[row + 1]; k++)
        dense[set->places[a->indices[k]] - 1] = a->values[k];
}

typedef struct {
    const Matrix *a;
    const Matrix *b;
    ColumnSet *inner;
    ColumnSet *outer;
    int first, end; /* rows of a */
} Strip;

static bool is_worth_gathering(const Strip *strip)
{
    const Matrix *a = strip->a;
    const Matrix *b = strip->b;
    double multiplications = 0;
    for (int k = a->starts[strip->first]; k < a->starts[strip->end]; k++)
        multiplications += b->starts[a->indices[k] + 1] - b->starts[a->indices[k]];
    empty_set(strip->inner);
    empty_set(strip->outer);
    for (int i = strip->first; i < strip->end; i++)
        add_columns(strip->inner, a, i);
    for (int i = 0; i < strip->inner->count; i++)
        add_columns(strip->outer, b, strip->inner->members[i]);
    const double rows = strip->end - strip->first;
    const double inner = strip->inner->count;
    return (VECTOR_COST * rows * inner + MOVING_COST * (rows + inner)) * strip->outer->count <
           multiplications;
}

static void multiply_gathered(const Strip *strip, RowWriter *writer)
{
    g_autoptr(Matrix) left = matrix_zeros(strip->end - strip->first, strip->inner->count);
    g_autoptr(Matrix) right = matrix_zeros(strip->inner->count, strip->outer->count);
    for (int i = 0; i < left->rows; i++)
        gather_row(matrix_row(left, i), strip->inner, strip->a, strip->first + i);
    for (int i = 0; i < right->rows; i++)
        gather_row(matrix_row(right, i), strip->outer, strip->b, strip->inner->members[i]);
    g_autoptr(Matrix) product = matrix_product(left, right);
    for (int i = 0; i < product->rows; i++) {
        for (int j = 0; j < product->columns; j++)
            row_writer_add(writer, strip->outer->members[j], matrix_row(product, i)[j]);
        row_writer_end_row(writer, DROP_NEGLIGIBLE);
    }
}

static void multiply_scattered(const Strip *strip, RowWriter *writer)
{
    const Matrix *a = strip->a;
    for (int i = strip->first; i < strip->end; i++) {
        for (int k = a->starts[i]; k < a->starts[i + 1]; k++)
            row_writer_add_row(writer, a->values[k], strip->b, a->indices[k]);
        row_writer_end_row(writer, DROP_NEGLIGIBLE);
    }
}

static Matrix *sparse_times_sparse(const Matrix *a, const Matrix *b)
{
    RowWriter writer = row_writer(a->rows, b->columns);
    g_auto(ColumnSet) inner = column_set_new(a->columns);
    g_auto(ColumnSet) outer = column_set_new(b->columns);
    for (int first = 0; first < a->rows; first += STRIP_ROWS) {
        const Strip strip = {a, b, &inner, &outer, first, MIN(first + STRIP_ROWS, a->rows)};
        if (is_worth_gathering(&strip))
            multiply_gathered(&strip, &writer);
        else
            multiply_scattered(&strip, &writer);
    }
    return row_writer_finish(&writer);
}

Matrix *sparse_product(const Matrix *a, const Matrix *b)
{
    if (b->storage == STORAGE_DENSE)
        return sparse_times_dense(a, b);
    g_autoptr(Matrix) left = a->storage == STORAGE_DENSE ? sparse_from_dense(a) : NULL;
    return sparse_times_sparse(left ? left : a, b);
}
