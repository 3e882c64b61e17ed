/* The eigenvalues of a small Hessenberg matrix, for callers that cannot wait for LAPACK to load. */
#ifndef ENGINE_ALGEBRA_FRANCIS_H
#define ENGINE_ALGEBRA_FRANCIS_H

#include <complex.h>
#include <stdbool.h>

enum {
    HESSENBERG_ORDER = 32 /* at most */
};

typedef struct {
    int order;
    double at[HESSENBERG_ORDER][HESSENBERG_ORDER]; /* by row and column; zero below the band */
} Hessenberg;

/* Spoils the matrix. False if the iterations do not converge. */
bool hessenberg_eigenvalues(Hessenberg *h, double complex *values);

#endif
