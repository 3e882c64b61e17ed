/* The spectrum of a transient's waveform, and the figures of merit that come from it. */
#ifndef ENGINE_SPECTRUM_H
#define ENGINE_SPECTRUM_H

#include "engine/details.h"
#include "engine/plan.h"

typedef struct {
    const Plan *plan;
    int points;
    int bin_count; /* from 0 to half the sampling rate */
    double bin_width;
    double mean;
    double *power; /* in each bin, of the windowed waveform less its mean; a tone's bins add to its
                      power */
    double noise_bins; /* the window's equivalent noise bandwidth */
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

#endif
