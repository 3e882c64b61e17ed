/* The sparse half of matrix.h, in compressed rows.
 *
 * The map of a large circuit over a clock interval is dense in exact arithmetic, but its entries
 * fall off steeply with the distance between two stages. Products therefore drop what is far
 * below rounding in its row, and so a cascade costs time in proportion to its length. */
#ifndef ENGINE_ALGEBRA_SPARSE_H
#define ENGINE_ALGEBRA_SPARSE_H

#include "engine/algebra/matrix.h"

/* Writes a matrix row by row, each as a sum of multiples of other rows. */
typedef struct {
    Matrix *matrix; /* the finished rows can be read while more are written */
    int row;
    size_t capacity;
    double *sums;
    bool *is_touched;
    int *touched;
    int touched_count;
} RowWriter;

typedef enum {
    KEEP_ALL,
    DROP_NEGLIGIBLE
} Dropping;

RowWriter row_writer(int rows, int columns);
void row_writer_add_row(RowWriter *writer, double factor, const Matrix *sparse, int row);
void row_writer_end_row(RowWriter *writer, Dropping dropping);
Matrix *row_writer_finish(RowWriter *writer);

static inline void row_writer_add(RowWriter *writer, int column, double value)
{
    writer->touched[writer->touched_count] = column;
    writer->touched_count += !writer->is_touched[column];
    writer->is_touched[column] = true;
    writer->sums[column] += value;
}

Matrix *sparse_new(int rows, int columns, size_t capacity); /* with all rows empty */
Matrix *sparse_from_entries(int rows, int columns, const GArray *entries);
Matrix *sparse_from_dense(const Matrix *a);
Matrix *sparse_to_dense(const Matrix *a);

/* At least one factor is sparse. The result is stored as `b` is. */
Matrix *sparse_product(const Matrix *a, const Matrix *b);

Matrix *sparse_combination(double alpha, const Matrix *a, double beta, const Matrix *b);
Matrix *sparse_transpose(const Matrix *a); /* the result's rows are sorted */
Matrix *sparse_block(const Matrix *a, int row, int column, int rows, int columns);
Matrix *sparse_stack(const Matrix *top, const Matrix *bottom);
void sparse_thin(Matrix *a);
void sparse_apply(const Matrix *a, const double *x, double *y);

#endif
