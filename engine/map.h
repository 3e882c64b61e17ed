/* A linear map across a stretch of time, for many frequencies at once.
 *
 * For one frequency it acts on a running Fourier integral of the probes, the state x, and the
 * input's phasor w:
 *
 *     [ turn  gather  direct ]   integral
 *     [  0    state   drive  ]   x
 *     [  0      0     phase  ]   w
 *
 * Only `state` is shared by all frequencies, and it is the only costly part. A transient has no
 * other part, and a sampled response has no first row. Sums and products of these maps are maps of
 * the same shape, so one algorithm serves every analysis. */
#ifndef ENGINE_MAP_H
#define ENGINE_MAP_H

#include "engine/algebra/matrix.h"

/* A complex value for each of F frequencies is stored as F real parts, then F imaginary parts. */
typedef struct {
    Matrix *state;
    Matrix *drive;  /* a row for each row of `state` */
    Matrix *phase;  /* one row */
    Matrix *gather; /* transposed: a row for each column of `state`, the probes side by side */
    Matrix *direct; /* one row, the probes side by side */
    Matrix *turn;   /* one row */
} Map;

void map_clear(Map *map);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Map, map_clear)

/* Clears *place and puts `map` there. */
void map_replace(Map *place, Map map);

/* b, then a. If `a` has no first row, neither has the result. */
Map map_product(const Map *a, const Map *b);
Map map_combination(double alpha, const Map *a, double beta, const Map *b);
Map map_shifted(double alpha, const Map *a, double beta); /* alpha a + beta I */
Map map_copy(const Map *a);
Map map_power(const Map *a, int exponent);

/* Each complex vector of `a` times a row of factors, lane by lane. */
Matrix *lanes_scaled(const Matrix *a, const Matrix *factor);
Matrix *lanes_conjugate(const Matrix *a);

size_t map_bytes(const Map *map);

static inline double complex lane_get(const double *row, int lanes, int lane)
{
    return CMPLX(row[lane], row[lanes + lane]);
}

static inline void lane_set(double *row, int lanes, int lane, double complex value)
{
    row[lane] = creal(value);
    row[lanes + lane] = cimag(value);
}

#endif
