/* The inner loops, compiled once for each instruction set and chosen when they run. */
#ifndef ENGINE_ALGEBRA_KERNELS_H
#define ENGINE_ALGEBRA_KERNELS_H

#include "models/function.h"

#include <stddef.h>
#include <stdint.h>

/* Rows are padded with zeros to a multiple of the widest vector, so most loops have no tail. */
enum {
    LANES = 8
};

static inline size_t padded(size_t count)
{
    return (count + LANES - 1) / LANES * LANES;
}

/* A product's entries stop at this size. Infinities would turn exact zeros into NAN, and so let an
 * unstable stage spoil outputs that do not depend on it. */
#define SATURATION 1e150

/* Where a matrix is sparse or tiled, an entry is dropped below this part both of its row's largest
 * and of 1. */
#define NEGLIGIBLE 1e-20

/* A bit for each tile of LANES by LANES entries in a strip, set unless the tile is zero. */
typedef uint64_t TileSet;

static inline size_t lowest_bit(uint64_t set)
{
    return (size_t)__builtin_ctzll(set);
}

typedef enum {
    PRODUCT_PLAIN,
    PRODUCT_BOUNDED /* saturates, and flushes what would soon be a slow subnormal number */
} ProductMode;

/* c = a b, row-major; `columns` is a multiple of LANES. */
typedef struct {
    size_t rows, inner, columns;
    const double *a;
    size_t a_stride;
    const double *b;
    size_t b_stride;
    double *c;
    size_t c_stride;
    ProductMode mode;
} Product;

typedef struct {
    double **rows;
    size_t row_count, order, stride;
    double *scales; /* these two are room for `order` each */
    double **listed;
} Tableau;

/* `squares` is NAN exactly when some value was. */
typedef struct {
    double min, max, sum, squares;
} Summary;

typedef struct {
    const char *name;
    void (*multiply)(const Product *product);

    /* These work on a strip of LANES rows. */
    /* Is given the tiles of a and those in each column of b; returns the tiles of c. */
    TileSet (*multiply_tiles)(const Product *strip, TileSet in_a, const TileSet *in_b);
    /* Zeroes the negligible ones among some tiles, and returns the others. No row's size is taken
     * as less than `least`. */
    TileSet (*prune_tiles)(double *strip, size_t stride, TileSet tiles, double least);
    /* y += x strip, bounded as a product is. */
    void (*add_tile_rows)(double *y, const double *x, const double *strip, size_t stride,
                          TileSet tiles);

    /* These take padded counts. */
    void (*combine)(double *c, double alpha, const double *a, double beta, const double *b,
                    size_t count);
    /* y = a x, bounded as a product is. */
    void (*apply)(double *y, const double *a, const double *x, size_t rows, size_t stride);
    /* c += a b for complex vectors stored as `count` real parts, then `count` imaginary parts. */
    void (*add_complex_product)(double *c, const double *a, const double *b, size_t count);

    /* Replaces [M B; S D] by [. .; . D - S M^-1 B], where M is `order` square and B starts at
     * column padded(order). Reorders the first `order` row pointers. Returns the column at which M
     * proves singular, or -1. */
    int (*schur)(const Tableau *tableau);

    /* These take any count. */
    void (*arithmetic)(Arithmetic operation, double *c, const double *a, const double *b,
                       size_t count);
    void (*summarize)(Summary *summary, const double *x, size_t count);
    /* ratio = |x - centre| / (absolute + relative |centre|) */
    void (*band_ratio)(double *ratio, const double *x, const double *centre, double absolute,
                       double relative, size_t count);
} Kernels;

/* The best set that this processor runs. */
const Kernels *kernels(void);

/* All that it runs, from index 0 and best first; NULL after the last. */
const Kernels *kernels_at(int index);

Summary summary_empty(void);

extern const Kernels PLAIN_KERNELS, AVX2_KERNELS, AVX512_KERNELS;

#endif
