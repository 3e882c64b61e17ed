#include "engine/algebra/tiles.h"

#include <string.h>

static size_t strips_of(const Matrix *a)
{
    return padded((size_t)a->rows) / LANES;
}

static double *strip_at(const Matrix *a, size_t strip)
{
    return a->values + strip * LANES * a->stride;
}

static Matrix *with_sets(Matrix *a)
{
    a->tiles = (TileSet *)(void *)strip_at(a, strips_of(a));
    return a;
}

static TileSet tile_bit(size_t tile)
{
    return (TileSet)1 << tile;
}

void matrix_tile(Matrix *a)
{
    if (a->storage != STORAGE_DENSE || !may_be_tiled(a->rows, a->columns))
        return;
    memset(matrix_row(a, a->rows), 0, tiling_bytes(a->rows, a->stride));
    with_sets(a);
    const TileSet all = ~(TileSet)0 >> (MOST_TILES - a->stride / LANES);
    for (size_t i = 0; i < strips_of(a); i++)
        a->tiles[i] = kernels()->prune_tiles(strip_at(a, i), a->stride, all, 0);
}

Matrix *tiled_product(const Matrix *a, const Matrix *b)
{
    const Kernels *vector = kernels();
    Matrix *c = with_sets(matrix_unfilled(a->rows, b->columns));
    TileSet by_column[MOST_TILES] = {0}; /* of b */
    for (size_t k = 0; k < strips_of(b); k++)
        for (TileSet rest = b->tiles[k]; rest; rest &= rest - 1)
            by_column[lowest_bit(rest)] |= tile_bit(k);
    for (size_t i = 0; i < strips_of(a); i++) {
        const Product strip = {LANES,     (size_t)a->columns, b->stride, strip_at(a, i),
                               a->stride, b->values,          b->stride, strip_at(c, i),
                               c->stride, PRODUCT_BOUNDED};
        c->tiles[i] = vector->prune_tiles(
            strip.c, c->stride, vector->multiply_tiles(&strip, a->tiles[i], by_column), 0);
    }
    return c;
}

Matrix *tiled_combination(double alpha, const Matrix *a, double beta, const Matrix *b)
{
    const Kernels *vector = kernels();
    Matrix *c = with_sets(matrix_unfilled(a->rows, a->columns));
    for (size_t i = 0; i < strips_of(a); i++) {
        c->tiles[i] = a->tiles[i] | b->tiles[i];
        vector->combine(strip_at(c, i), alpha, strip_at(a, i), beta, strip_at(b, i),
                        LANES * a->stride);
    }
    return c;
}

Matrix *tiled_shifted(double alpha, const Matrix *a, double beta)
{
    Matrix *c = tiled_combination(alpha, a, 0, a);
    for (int i = 0; i < c->rows; i++) {
        matrix_row(c, i)[i] += beta;
        c->tiles[i / LANES] |= tile_bit((size_t)i / LANES);
    }
    return c;
}

void tiled_thin(Matrix *a)
{
    for (size_t i = 0; i < strips_of(a); i++)
        a->tiles[i] = kernels()->prune_tiles(strip_at(a, i), a->stride, a->tiles[i], 1);
}

void tiled_row_product(const double *x, const Matrix *a, double *y)
{
    const Kernels *vector = kernels();
    memset(y, 0, a->stride * sizeof(double));
    for (size_t i = 0; i < strips_of(a); i++)
        vector->add_tile_rows(y, x + i * LANES, strip_at(a, i), a->stride, a->tiles[i]);
}
