/* The sparse matrix G + s C of a circuit, factored by KLU. Rows and columns are numbered as the
 * unknowns are, from 1: number 0 is ground, whose entries all go to one spare place. */
#ifndef ENGINE_NONLINEAR_JACOBIAN_H
#define ENGINE_NONLINEAR_JACOBIAN_H

#include <complex.h>
#include <glib.h>
#include <klu.h>
#include <stdbool.h>

typedef struct {
    int size; /* with ground */
    int count;
    int *starts, *rows;
    double *values; /* to be factored, with room for complex ones */
    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
} Jacobian;

/* `places` holds a gint64 from jacobian_place() for each entry, in any order and with repeats. */
Jacobian jacobian_new(int size, GArray *places);
void jacobian_clear(Jacobian *jacobian);

static inline gint64 jacobian_place(int row, int column)
{
    return (gint64)column << 32 | row;
}

int jacobian_slot(const Jacobian *jacobian, int row, int column);

typedef enum {
    PIVOTS_KEPT, /* from the last factoring, which is several times faster */
    PIVOTS_NEW,
    PIVOTS_COMPLEX
} Pivots;

/* Returns 0, or an unknown that the matrix leaves undetermined. */
int jacobian_factor(Jacobian *jacobian, Pivots pivots);

void jacobian_solve(Jacobian *jacobian, double *vector);
void jacobian_solve_complex(Jacobian *jacobian, double complex *vector);

#endif
