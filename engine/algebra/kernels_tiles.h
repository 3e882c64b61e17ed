/* The part of kernels_body.h that works on tiles. */

enum {
    TILE_WIDTH = LANES / WIDTH /* in vectors */
};

INLINE void clear_tile(double *tile, size_t stride)
{
    UNROLLED for (size_t i = 0; i < LANES; i++)
    {
        UNROLLED for (size_t j = 0; j < LANES; j += WIDTH) store(tile + i * stride + j, splat(0));
    }
}

/* WIDTH rows of a tile, which makes eight sums with any vectors. */
INLINE void multiply_part_of_tile(const Product *p, size_t row, size_t column, TileSet inner)
{
    Vector sums[WIDTH][TILE_WIDTH] = {{{0}}};
    for (; inner; inner &= inner - 1) {
        const double *a = p->a + row * p->a_stride + lowest_bit(inner) * LANES;
        const double *b = p->b + lowest_bit(inner) * LANES * p->b_stride + column;
        UNROLLED for (size_t k = 0; k < LANES; k++, b += p->b_stride)
        {
            UNROLLED for (size_t i = 0; i < WIDTH; i++)
            {
                UNROLLED for (size_t j = 0; j < TILE_WIDTH; j++) sums[i][j] +=
                    a[i * p->a_stride + k] * load(b + j * WIDTH);
            }
        }
    }
    UNROLLED for (size_t i = 0; i < WIDTH; i++)
    {
        UNROLLED for (size_t j = 0; j < TILE_WIDTH; j++)
            store(p->c + (row + i) * p->c_stride + column + j * WIDTH, bounded(sums[i][j]));
    }
}

TARGET static TileSet multiply_tiles(const Product *strip, TileSet in_a, const TileSet *in_b)
{
    const Product p = *strip;
    TileSet written = 0;
    for (size_t tile = 0; tile < p.columns / LANES; tile++) {
        const TileSet inner = in_a & in_b[tile];
        if (!inner)
            clear_tile(p.c + tile * LANES, p.c_stride);
        for (size_t row = 0; inner && row < LANES; row += WIDTH)
            multiply_part_of_tile(&p, row, tile * LANES, inner);
        written |= (TileSet)(inner != 0) << tile;
    }
    return written;
}

TARGET static TileSet prune_tiles(double *strip, size_t stride, TileSet tiles, double least)
{
    Vector sizes[LANES];
    UNROLLED for (size_t i = 0; i < LANES; i++) sizes[i] = splat(least);
    for (TileSet rest = tiles; rest; rest &= rest - 1) {
        const double *tile = strip + lowest_bit(rest) * LANES;
        UNROLLED for (size_t i = 0; i < LANES; i++)
        {
            UNROLLED for (size_t j = 0; j < LANES; j += WIDTH) sizes[i] =
                VECTOR_MAX(magnitude(load(tile + i * stride + j)), sizes[i]);
        }
    }
    UNROLLED for (size_t i = 0; i < LANES; i++) sizes[i] =
        NEGLIGIBLE * VECTOR_MIN(splat(LARGEST_LANE(sizes[i])), splat(1));
    for (TileSet rest = tiles; rest; rest &= rest - 1) {
        double *tile = strip + lowest_bit(rest) * LANES;
        Vector excess = {0}; /* a sum, so that a NAN stays in it */
        UNROLLED for (size_t i = 0; i < LANES; i++)
        {
            UNROLLED for (size_t j = 0; j < LANES; j += WIDTH) excess +=
                VECTOR_MAX(splat(0), magnitude(load(tile + i * stride + j)) - sizes[i]);
        }
        if (NONZERO_LANES(excess))
            continue;
        tiles &= ~((TileSet)1 << lowest_bit(rest));
        clear_tile(tile, stride);
    }
    return tiles;
}

TARGET static void add_tile_rows(double *y, const double *x, const double *strip, size_t stride,
                                 TileSet tiles)
{
    for (; tiles; tiles &= tiles - 1) {
        const size_t first = lowest_bit(tiles) * LANES;
        UNROLLED for (size_t j = first; j < first + LANES; j += WIDTH)
        {
            Vector sum = {0};
            UNROLLED for (size_t i = 0; i < LANES; i++) sum += x[i] * load(strip + i * stride + j);
            store(y + j, bounded(load(y + j) + sum));
        }
    }
}
