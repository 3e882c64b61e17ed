/* The sparse matrix G + s C of a circuit. KLU chooses its pivots, which are kept while they suit.
 * Rows and columns go by the numbers of the unknowns. Ground and the nodes that sources fix have
 * none, and their entries all go to one spare slot after the others. */
#ifndef ENGINE_NONLINEAR_JACOBIAN_H
#define ENGINE_NONLINEAR_JACOBIAN_H

#include "engine/nonlinear/elimination.h"

#include <complex.h>
#include <glib.h>
#include <klu.h>

typedef struct {
    int row, column;
} Place;

typedef struct {
    Pattern pattern;
    int count;
    Place *places;         /* of each slot */
    int *unknowns;         /* of each row of the pattern */
    int *rows;             /* of each unknown in the pattern, or -1 */
    double *values, *work; /* for KLU, with room for complex ones */
    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
    Elimination *elimination; /* NULL leaves the factors to KLU */
    bool is_large;            /* so that they always are */
} Jacobian;

/* `places` has each entry's Place, in any order and with repeats. */
Jacobian jacobian_new(int size, const bool *is_fixed, const GArray *places);
void jacobian_clear(Jacobian *jacobian);

int jacobian_slot(const Jacobian *jacobian, int row, int column);

/* These factor g + s c. They return 0, or an unknown that the matrix leaves undetermined. */
int jacobian_factor(Jacobian *jacobian, const double *g, double s, const double *c);
int jacobian_factor_complex(Jacobian *jacobian, const double *g, double omega, const double *c);

/* The solution may be the same vector. Its fixed items are not written. */
void jacobian_solve(Jacobian *jacobian, const double *side, double *solution);

/* For a matrix in which only ground is fixed. */
void jacobian_solve_complex(Jacobian *jacobian, double complex *vector);

/* y += entries x */
static inline void jacobian_add_product(const Jacobian *jacobian, const double *entries,
                                        const double *x, double *y)
{
    for (int k = 0; k < jacobian->count; k++)
        y[jacobian->places[k].row] += entries[k] * x[jacobian->places[k].column];
}

#endif
