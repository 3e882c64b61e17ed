/* Solves (z I - A) x = b for many complex shifts z. */
#ifndef ENGINE_ALGEBRA_SHIFTED_H
#define ENGINE_ALGEBRA_SHIFTED_H

#include "engine/algebra/matrix.h"

/* Column k of `b` holds the real part of the k-th right-hand side, and column k + b->columns / 2
 * its imaginary part; so does the result. is_singular[k] tells that the shift may be an eigenvalue
 * to within rounding, so that the solution for it cannot be trusted. */
Matrix *solve_shifted(const Matrix *a, const double complex *shifts, int count, const Matrix *b,
                      bool *is_singular);

#endif
