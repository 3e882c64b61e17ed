/* The eigenvalues of a cascade's matrix, and whether its powers grow. */
#ifndef ENGINE_ALGEBRA_RADIUS_H
#define ENGINE_ALGEBRA_RADIUS_H

#include "engine/algebra/matrix.h"

/* max(1, the spectral radius) of the leading block of that order. */
double growth_factor(const Matrix *a, int order);

/* The eigenvalues of that block, or NULL if they cannot be found. */
double complex *eigenvalues_by_stages(const Matrix *a, int order);

#endif
