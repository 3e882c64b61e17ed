/* The spectral density of the noise at a circuit's output, for a list of frequencies. */
#ifndef ENGINE_DENSITY_H
#define ENGINE_DENSITY_H

#include "engine/adjoint.h"
#include "engine/covariance.h"

/* The columns of a result: the total, the total referred to the input, and then each source's part
 * if they are taken apart. All are one-sided, in V^2/Hz. */
enum {
    DENSITY_TOTAL,
    DENSITY_INPUT,
    DENSITY_SOURCES
};

typedef struct {
    AdjointRun run;
    const System *quiet; /* the same without noise, or NULL if there is no input to refer to */
    Grouping grouping;
    int deepening; /* -1 until it has been chosen */
} Density;

int density_columns(const Density *density);

/* A row for each frequency, which is in hertz. NULL on an error. */
Matrix *density_at(Density *density, const double *frequencies, int count,
                   Diagnostics *diagnostics);

#endif
