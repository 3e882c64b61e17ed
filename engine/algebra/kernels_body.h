/* The kernels, written once for vectors of WIDTH doubles. The including file names the table and
 * the instruction set. VECTOR_MAX and VECTOR_MIN give their second argument if either is NAN, and
 * NONZERO_LANES gives a bit for each lane. */
#include <math.h>

typedef double Vector __attribute__((vector_size(WIDTH * sizeof(double))));
typedef double LooseVector
    __attribute__((vector_size(WIDTH * sizeof(double)), aligned(sizeof(double)), may_alias));

#define INLINE static inline __attribute__((always_inline)) TARGET
#define UNROLLED _Pragma("GCC unroll 8")

enum {
    BLOCK_ROWS = 4
};

/* Adding and subtracting this leaves numbers above 1e-118 as they are, and zeroes those below
 * 1e-150. */
static const double FLUSH = 1e-134;

INLINE Vector load(const double *place)
{
    return *(const LooseVector *)place;
}

INLINE void store(double *place, Vector value)
{
    *(LooseVector *)place = value;
}

INLINE Vector splat(double value)
{
    return value - (Vector){0};
}

INLINE double total(Vector value)
{
    double sum = 0;
    UNROLLED for (int i = 0; i < WIDTH; i++) sum += value[i];
    return sum;
}

INLINE Vector magnitude(Vector value)
{
    const Vector negated = -value;
    return VECTOR_MAX(value, negated);
}

INLINE Vector bounded(Vector value)
{
    const Vector high = splat(SATURATION);
    const Vector low = -high;
    const Vector capped = VECTOR_MIN(high, value);
    return (VECTOR_MAX(low, capped) + FLUSH) - FLUSH;
}

/* A block of the product, summed in registers. The sizes are constants where this is inlined. */
INLINE void multiply_block(const Product *p, size_t row, size_t column, size_t rows, size_t vectors)
{
    Vector sums[BLOCK_ROWS][BLOCK_VECTORS] = {{{0}}};
    const double *a = p->a + row * p->a_stride;
    const double *b = p->b + column;
    for (size_t k = 0; k < p->inner; k++, b += p->b_stride) {
        UNROLLED for (size_t i = 0; i < rows; i++)
        {
            UNROLLED for (size_t j = 0; j < vectors; j++) sums[i][j] +=
                a[i * p->a_stride + k] * load(b + j * WIDTH);
        }
    }
    double *c = p->c + row * p->c_stride + column;
    UNROLLED for (size_t i = 0; i < rows; i++)
    {
        UNROLLED for (size_t j = 0; j < vectors; j++)
            store(c + i * p->c_stride + j * WIDTH,
                  p->mode == PRODUCT_BOUNDED ? bounded(sums[i][j]) : sums[i][j]);
    }
}

INLINE void multiply_panel(const Product *p, size_t column, size_t vectors)
{
    size_t row = 0;
    for (; row + BLOCK_ROWS <= p->rows; row += BLOCK_ROWS)
        multiply_block(p, row, column, BLOCK_ROWS, vectors);
    if (p->rows - row == 3)
        multiply_block(p, row, column, 3, vectors);
    else if (p->rows - row == 2)
        multiply_block(p, row, column, 2, vectors);
    else if (p->rows - row == 1)
        multiply_block(p, row, column, 1, vectors);
}

TARGET static void multiply(const Product *product)
{
    const Product p = *product; /* a local copy, which no store can change */
    const size_t width = WIDTH;
    size_t column = 0;
    for (; column + BLOCK_VECTORS * width <= p.columns; column += BLOCK_VECTORS * width)
        multiply_panel(&p, column, BLOCK_VECTORS);
#if WIDTH * BLOCK_VECTORS > 8
    for (; column + 2 * width <= p.columns; column += 2 * width)
        multiply_panel(&p, column, 2);
    if (column < p.columns)
        multiply_panel(&p, column, 1);
#endif
}

TARGET static void combine(double *c, double alpha, const double *a, double beta, const double *b,
                           size_t count)
{
    for (size_t i = 0; i < count; i += WIDTH)
        store(c + i, alpha * load(a + i) + beta * load(b + i));
}

TARGET static void apply(double *y, const double *a, const double *x, size_t rows, size_t stride)
{
    for (size_t i = 0; i < rows; i++, a += stride) {
        Vector sum = {0};
        for (size_t j = 0; j < stride; j += WIDTH)
            sum += load(a + j) * load(x + j);
        const double value = total(sum);
        y[i] = (CLAMP(value, -SATURATION, SATURATION) + FLUSH) - FLUSH;
    }
}

TARGET static void add_complex_product(double *c, const double *a, const double *b, size_t count)
{
    for (size_t i = 0; i < count; i += WIDTH) {
        const Vector a_real = load(a + i);
        const Vector a_imaginary = load(a + count + i);
        const Vector b_real = load(b + i);
        const Vector b_imaginary = load(b + count + i);
        store(c + i, load(c + i) + a_real * b_real - a_imaginary * b_imaginary);
        store(c + count + i, load(c + count + i) + a_real * b_imaginary + a_imaginary * b_real);
    }
}

INLINE double operate(Arithmetic operation, double a, double b)
{
    switch (operation) {
    case ARITHMETIC_ADD:
        return a + b;
    case ARITHMETIC_SUBTRACT:
        return a - b;
    case ARITHMETIC_MULTIPLY:
        return a * b;
    case ARITHMETIC_DIVIDE:
        return a / b;
    case ARITHMETIC_MAX:
        return isnan(a) ? a : MAX(a, b);
    default:
        return isnan(a) ? a : MIN(a, b);
    }
}

INLINE void operate_on_all(Arithmetic operation, double *c, const double *a, const double *b,
                           size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        c[i] = operate(operation, a[i], b[i]);
}

/* Each operation gets a vector loop of its own. */
TARGET static void arithmetic(Arithmetic operation, double *c, const double *a, const double *b,
                              size_t count)
{
    if (operation == ARITHMETIC_ADD)
        operate_on_all(ARITHMETIC_ADD, c, a, b, count);
    else if (operation == ARITHMETIC_SUBTRACT)
        operate_on_all(ARITHMETIC_SUBTRACT, c, a, b, count);
    else if (operation == ARITHMETIC_MULTIPLY)
        operate_on_all(ARITHMETIC_MULTIPLY, c, a, b, count);
    else if (operation == ARITHMETIC_DIVIDE)
        operate_on_all(ARITHMETIC_DIVIDE, c, a, b, count);
    else if (operation == ARITHMETIC_MAX)
        operate_on_all(ARITHMETIC_MAX, c, a, b, count);
    else
        operate_on_all(ARITHMETIC_MIN, c, a, b, count);
}

TARGET static void summarize(Summary *summary, const double *x, size_t count)
{
    enum {
        CHAINS = 2
    }; /* independent sums, to hide the latency of an addition */
    const size_t width = WIDTH;
    Vector low[CHAINS] = {splat(summary->min), splat(summary->min)};
    Vector high[CHAINS] = {splat(summary->max), splat(summary->max)};
    Vector sum[CHAINS] = {{0}};
    Vector squares[CHAINS] = {{0}};
    size_t i = 0;
    for (; i + CHAINS * width <= count; i += CHAINS * width) {
        UNROLLED for (size_t k = 0; k < CHAINS; k++)
        {
            const Vector value = load(x + i + k * width);
            low[k] = VECTOR_MIN(value, low[k]);
            high[k] = VECTOR_MAX(value, high[k]);
            sum[k] += value;
            squares[k] += value * value;
        }
    }
    Summary result = {summary->min, summary->max, summary->sum + total(sum[0] + sum[1]),
                      summary->squares + total(squares[0] + squares[1])};
    const Vector lowest = VECTOR_MIN(low[0], low[1]);
    const Vector highest = VECTOR_MAX(high[0], high[1]);
    UNROLLED for (int k = 0; k < WIDTH; k++)
    {
        result.min = MIN(lowest[k], result.min);
        result.max = MAX(highest[k], result.max);
    }
    for (; i < count; i++)
        result = (Summary){MIN(x[i], result.min), MAX(x[i], result.max), result.sum + x[i],
                           result.squares + x[i] * x[i]};
    *summary = result;
}

TARGET static void band_ratio(double *ratio, const double *x, const double *centre, double absolute,
                              double relative, size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        /* Where the centre is infinite, as 0 V is in decibels, only the same value is inside. */
        const double width = isinf(centre[i]) ? 0 : absolute + relative * fabs(centre[i]);
        ratio[i] = x[i] == centre[i] ? 0 : fabs(x[i] - centre[i]) / width;
    }
}

#include "engine/algebra/kernels_elimination.h"
#include "engine/algebra/kernels_tiles.h"

const Kernels KERNELS = {
    .name = KERNELS_NAME,
    .multiply = multiply,
    .multiply_tiles = multiply_tiles,
    .prune_tiles = prune_tiles,
    .add_tile_rows = add_tile_rows,
    .combine = combine,
    .apply = apply,
    .add_complex_product = add_complex_product,
    .schur = schur,
    .arithmetic = arithmetic,
    .summarize = summarize,
    .band_ratio = band_ratio,
};
