/* Prints the core's peak rate and the stepping kernel's, in floating-point operations a second. */
#include "engine/algebra/matrix.h"

#include <stdio.h>

enum {
    CHAINS = 12, /* enough independent sums to keep two multiply-add units busy */
    ROUNDS = 1 << 22,
    PRODUCTS = 1 << 15,
    TRIALS = 25
};

/* A biquad's stride: 8 batches of 64 samples, from 12 capacitors and 3 generators. */
enum {
    BATCHES = 8,
    STATES = 15,
    SAMPLES = 64
};

/* Multiply-adds on registers alone. Returns the number of operations. */
#define DEFINE_PEAK(name, width, attributes)                                          \
    attributes static double name(double seed)                                        \
    {                                                                                 \
        typedef double Vector __attribute__((vector_size((width) * sizeof(double)))); \
        Vector sums[CHAINS];                                                          \
        for (int k = 0; k < CHAINS; k++)                                              \
            sums[k] = (Vector){0} + seed * k;                                         \
        for (int i = 0; i < ROUNDS; i++) {                                            \
            _Pragma("GCC unroll 12") for (int k = 0; k < CHAINS; k++) sums[k] =       \
                sums[k] * seed + seed;                                                \
        }                                                                             \
        Vector total = {0};                                                           \
        for (int k = 0; k < CHAINS; k++)                                              \
            total += sums[k];                                                         \
        volatile Vector kept = total;                                                 \
        (void)kept;                                                                   \
        return 2.0 * (width)*CHAINS * ROUNDS;                                         \
    }

DEFINE_PEAK(peak_plain, 2, )
#ifdef __x86_64__
DEFINE_PEAK(peak_avx2, 4, __attribute__((target("avx2,fma"))))
DEFINE_PEAK(peak_avx512, 8, __attribute__((target("avx512f,fma"))))
#endif

static double peak(double seed)
{
#ifdef __x86_64__
    if (kernels() == &AVX512_KERNELS)
        return peak_avx512(seed);
    if (kernels() == &AVX2_KERNELS)
        return peak_avx2(seed);
#endif
    return peak_plain(seed);
}

static Matrix *filled(int rows, int columns, double value)
{
    Matrix *matrix = matrix_unfilled(rows, columns);
    for (size_t i = 0; i < (size_t)rows * matrix->stride; i++)
        matrix->values[i] = value;
    return matrix;
}

static double stepping(double seed)
{
    g_autoptr(Matrix) states = filled(BATCHES, STATES, seed);
    g_autoptr(Matrix) table = filled(STATES, SAMPLES, seed);
    g_autoptr(Matrix) samples = matrix_unfilled(BATCHES, SAMPLES);
    const Product product = {BATCHES,         STATES,        SAMPLES,       states->values,
                             states->stride,  table->values, table->stride, samples->values,
                             samples->stride, PRODUCT_PLAIN};
    const Kernels *vector = kernels();
    for (int i = 0; i < PRODUCTS; i++)
        vector->multiply(&product);
    return 2.0 * BATCHES * STATES * SAMPLES * PRODUCTS;
}

static double rate_of(double (*work)(double), double seed)
{
    const gint64 start = g_get_monotonic_time();
    const double operations = work(seed);
    return operations * G_USEC_PER_SEC / (double)(g_get_monotonic_time() - start);
}

int main(void)
{
    const volatile double seed = 0.5; /* which the compiler must not know */
    double rates[2] = {0};
    for (int i = 0; i < TRIALS; i++) {
        const double trial[2] = {rate_of(peak, seed), rate_of(stepping, seed)};
        rates[0] = MAX(rates[0], trial[0]);
        rates[1] = MAX(rates[1], trial[1]);
    }
    return printf("%g %g %s\n", rates[0], rates[1], kernels()->name) < 0;
}
