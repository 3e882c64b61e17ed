/* Whether the powers of a matrix grow. */
#ifndef ENGINE_ALGEBRA_RADIUS_H
#define ENGINE_ALGEBRA_RADIUS_H

#include "engine/algebra/matrix.h"

/* max(1, the spectral radius) of the leading block of that order. */
double growth_factor(const Matrix *a, int order);

#endif
