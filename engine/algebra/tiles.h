/* Dense matrices that know where they are zero.
 *
 * A capacitor is coupled only to those near it and before it, so the map of a middle-sized circuit
 * is mostly empty. Its products then skip whole tiles of LANES by LANES entries, and keep the speed
 * of the vector kernel on the rest. As in a sparse product, what is negligible in its row is
 * dropped. A tiled matrix can be read as any dense one, but a write outdates its tiles. */
#ifndef ENGINE_ALGEBRA_TILES_H
#define ENGINE_ALGEBRA_TILES_H

#include "engine/algebra/matrix.h"

enum {
    FEWEST_TILED_COLUMNS = 48,
    MOST_TILES = 64 /* in a row or a column of them: the bits of a TileSet */
};

static inline bool may_be_tiled(int rows, int columns)
{
    return columns >= FEWEST_TILED_COLUMNS && MAX(rows, columns) <= MOST_TILES * LANES;
}

/* After its values, such a matrix has room for rows that fill the last strip, and for the sets. */
static inline size_t tiling_bytes(int rows, size_t stride)
{
    return (padded((size_t)rows) - (size_t)rows) * stride * sizeof(double) +
           MOST_TILES * sizeof(TileSet);
}

/* Finds the tiles of a matrix that may have them. Call it again after writing to the matrix. */
void matrix_tile(Matrix *a);

/* These take tiled matrices. */
Matrix *tiled_product(const Matrix *a, const Matrix *b);
Matrix *tiled_combination(double alpha, const Matrix *a, double beta, const Matrix *b);
Matrix *tiled_shifted(double alpha, const Matrix *a, double beta);
void tiled_thin(Matrix *a);

/* y = x a, for padded rows x and y. */
void tiled_row_product(const double *x, const Matrix *a, double *y);

#endif
