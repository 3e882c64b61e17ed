/* Real matrices, dense or sparse. The engine's algorithms are written once against this interface;
 * small circuits run them on dense matrices and large ones on sparse matrices. Each function that
 * returns a matrix returns a new one. */
#ifndef ENGINE_ALGEBRA_MATRIX_H
#define ENGINE_ALGEBRA_MATRIX_H

#include "engine/algebra/kernels.h"

typedef enum {
    STORAGE_DENSE,
    STORAGE_SPARSE
} Storage;

typedef struct {
    Storage storage;
    int rows, columns;
    double *values; /* row by row */
    size_t stride;  /* dense: the padded length of a row */
    int *starts;    /* sparse: where each row begins, then where the last ends */
    int *indices;   /* sparse: each value's column, in no particular order within a row */
    TileSet *tiles; /* dense: for each strip of rows, or NULL; see tiles.h */
} Matrix;

Matrix *matrix_zeros(int rows, int columns);
Matrix *matrix_unfilled(int rows, int columns); /* the caller writes the padding too */
Matrix *matrix_identity(Storage storage, int order);
void matrix_free(Matrix *matrix);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Matrix, matrix_free)

/* Frees *place and puts `matrix` there. */
void matrix_replace(Matrix **place, Matrix *matrix);

static inline double *matrix_row(const Matrix *dense, int row)
{
    return dense->values + (size_t)row * dense->stride;
}

size_t matrix_bytes(const Matrix *matrix);

Matrix *matrix_product(const Matrix *a, const Matrix *b);
Matrix *matrix_combination(double alpha, const Matrix *a, double beta, const Matrix *b);
Matrix *matrix_shifted(double alpha, const Matrix *a, double beta); /* alpha a + beta I */
Matrix *matrix_transpose(const Matrix *a);
Matrix *matrix_block(const Matrix *a, int row, int column, int rows, int columns);
Matrix *matrix_stack(const Matrix *top, const Matrix *bottom);
Matrix *matrix_copy(const Matrix *a);
Matrix *matrix_as(Storage storage, const Matrix *a);

/* Writes a dense block into a dense matrix. */
void matrix_put(Matrix *a, int row, int column, const Matrix *block);

/* Drops from a sparse or tiled matrix what is negligible beside the identity. */
void matrix_thin(Matrix *a);

/* y = a x, where x is padded with zeros. */
void matrix_apply(const Matrix *a, const double *x, double *y);

/* The largest sum of magnitudes in a row. */
double matrix_norm(const Matrix *a);

/* The largest magnitude among a row's first columns; NAN counts as infinite. */
double matrix_row_size(const Matrix *a, int row, int columns);

/* Whether the leading blocks of that order differ by at most the tolerance, taken relative to a
 * row's largest entry where that is above 1. */
bool matrix_agrees(const Matrix *a, const Matrix *b, int order, double tolerance);

/* Collects entries in any order; those in one place add up. */
typedef struct {
    int rows, columns;
    Matrix *dense;
    GArray *entries;
} MatrixBuilder;

typedef struct {
    int row, column;
    double value;
} MatrixEntry;

MatrixBuilder matrix_builder(Storage storage, int rows, int columns);
Matrix *matrix_finish(MatrixBuilder *builder);

static inline void matrix_add(MatrixBuilder *builder, int row, int column, double value)
{
    if (builder->dense) {
        matrix_row(builder->dense, row)[column] += value;
    } else if (value != 0) {
        const MatrixEntry entry = {row, column, value};
        g_array_append_val(builder->entries, entry);
    }
}

#endif
