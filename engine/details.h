/* What an analysis finds beside its outputs, for a report to show. */
#ifndef ENGINE_DETAILS_H
#define ENGINE_DETAILS_H

#include "models/analysis.h"

/* A campaign has no use for details, and some of them take time. */
typedef enum {
    DETAIL_NONE,
    DETAIL_FULL
} Detail;

/* How one figure was taken from a spectrum. */
typedef struct {
    Spectral spectral;
    SpectrumWindow window;
    int points;
    double bin_width;
    int first_bin, last_bin;    /* of the band */
    int signal_bin, half_width; /* a tone is that many bins to each side of its peak */
} SpectralMethod;

typedef struct {
    const char *part;
    double rms;
} Contribution;

typedef struct {
    double complex z;
    double f0, q; /* of the s-plane root that it samples */
} Root;

/* H(z) = gain prod(z - zero) / prod(z - pole) */
typedef struct {
    double rate; /* of the samples */
    double gain;
    GArray *poles, *zeros;           /* of Root, by rising f0 */
    GArray *numerator, *denominator; /* of double, from the power 0 of 1/z on */
} TransferFunction;

typedef struct {
    Arena *arena;
    GArray *methods;  /* of SpectralMethod */
    double **spectra; /* for each output that is one, a value for each bin; NULL if none is */
    int bin_count;
    double bin_width;
    GArray *contributions;            /* of Contribution, the largest first */
    const TransferFunction *transfer; /* or NULL */
    const double *means, *sigmas;     /* of each output over Monte Carlo runs, or NULL */
    uint32_t seed;                    /* of those */
    double highest_fprime;            /* of the discrete solver's half-cycles, or 0 */
} Details;

static inline Details details_new(void)
{
    Arena *arena = arena_new();
    return (Details){.arena = arena,
                     .methods = arena_array(arena, sizeof(SpectralMethod)),
                     .contributions = arena_array(arena, sizeof(Contribution))};
}

#endif
