/* Eliminates the unknowns of a linear system, leaving the wanted outputs in terms of the knowns. */
#ifndef ENGINE_ALGEBRA_SCHUR_H
#define ENGINE_ALGEBRA_SCHUR_H

#include "engine/algebra/matrix.h"

/* Given [M B; S D], where M is `order` square and B starts at column padded(order), returns
 * D - S M^-1 B. Spoils `system`. If M is singular, returns NULL and a column that shows it. */
Matrix *schur_complement(Matrix *system, int order, int *singular_column);

#endif
