/* Gaussian elimination on pivots that are already chosen, written out as a list of operations. On
 * a small circuit's matrix that runs several times faster than KLU's own refactoring. */
#ifndef ENGINE_NONLINEAR_ELIMINATION_H
#define ENGINE_NONLINEAR_ELIMINATION_H

#include <stdbool.h>

/* A square matrix's entries, by columns. */
typedef struct {
    int order;
    int *starts, *rows;
} Pattern;

typedef struct Elimination Elimination;

/* Pivot k is in rows[k] and columns[k]. In the vectors to be solved for, the pattern's row and
 * column i are item unknowns[i]. NULL if the list would be too long to be worth keeping. */
Elimination *elimination_new(Pattern pattern, const int *rows, const int *columns,
                             const int *unknowns);
void elimination_free(Elimination *elimination);

/* Factors the entries g + alpha c. False if the pivots do not suit them. */
bool elimination_factor(Elimination *elimination, const double *g, double alpha, const double *c);

void elimination_solve(const Elimination *elimination, const double *side, double *solution);

#endif
