/* Eigenvalues and square roots of dense matrices, from LAPACK. Each function returns NULL if
 * an entry is not finite, or LAPACK fails. */
#ifndef ENGINE_ALGEBRA_FACTORS_H
#define ENGINE_ALGEBRA_FACTORS_H

#include "engine/algebra/matrix.h"

/* An array with one for each row. */
double complex *eigenvalues(const Matrix *a);

/* The z for which a - z b is singular; some may be infinite, or NAN if it always is. */
double complex *pencil_eigenvalues(const Matrix *a, const Matrix *b);

/* L with L L' = a, for a positive semidefinite matrix. It has as many columns as `a` has rank. */
Matrix *semidefinite_root(const Matrix *a);

#endif
