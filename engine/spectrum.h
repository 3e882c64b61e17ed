/* The spectrum of a transient's waveform, and the figures of merit that come from it. */
#ifndef ENGINE_SPECTRUM_H
#define ENGINE_SPECTRUM_H

#include "engine/details.h"
#include "engine/plan.h"

#include <math.h>

enum {
    HIGHEST_HARMONIC = 10
};

/* Below this part of the signal's power lie rounding and Kaiser's side lobes. */
#define ROUNDING_POWER 1e-19

typedef struct {
    const Plan *plan;
    int points;
    int bin_count; /* from 0 to half the sampling rate */
    double bin_width;
    double mean;
    double *power; /* in each bin, of the windowed waveform less its mean; a tone's bins add to its
                      power */
    double noise_bins; /* the window's equivalent noise bandwidth */

    /* The window's complex bins, with time counted from the record's middle, and half a tone's
     * amplitude at its peak. A rectangle has Hann's here, to check its figures by. */
    SpectrumWindow window;
    double complex *bins;
    double bin_scale;   /* from their squares to powers */
    double *unwindowed; /* the power in each bin */
} Spectrum;

/* False, with an error, if the plan's points are uneven or too few for the term. */
bool spectrum_is_possible(const Plan *plan, const Term *term, Diagnostics *diagnostics);

/* Takes over `record`, which has a value for each of the plan's points. */
Spectrum *spectrum_new(const Plan *plan, double *record);
void spectrum_free(Spectrum *spectrum);

/* The peak amplitude that a tone in the bin has. */
double spectrum_amplitude(const Spectrum *spectrum, int bin);

/* The term's figure, in decibels or bits. Warns if leakage spoils it. */
double spectrum_figure(const Spectrum *spectrum, const Term *term, SpectralMethod *method,
                       Diagnostics *diagnostics);

/* The bins to each side of its peak that a tone is taken to fill. */
int window_half_width(SpectrumWindow window);

/* The window's transform at that many bins from a tone, where it is 1. */
double kaiser_transform(double bins);

/* Where the sampling folds a harmonic, in bins. */
static inline double spectrum_harmonic(const Spectrum *spectrum, double position, int order)
{
    return fabs(remainder(order * position, spectrum->points));
}

/* The power that one of the complex bins would have with that value. */
static inline double spectrum_power_of(const Spectrum *spectrum, int bin, double complex value)
{
    return (bin == 0 || 2 * bin == spectrum->points ? 1 : 2) * spectrum->bin_scale *
           (creal(value) * creal(value) + cimag(value) * cimag(value));
}

#endif
