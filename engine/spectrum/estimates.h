/* Three ways to find the powers that a converter's figures of merit compare. */
#ifndef ENGINE_SPECTRUM_ESTIMATES_H
#define ENGINE_SPECTRUM_ESTIMATES_H

#include "engine/spectrum.h"

/* The way to take a figure. The band begins above dc. */
typedef struct {
    const Spectrum *spectrum;
    Spectral spectral;
    double edge; /* of the band, in bins */
    int last_bin;
} FigureRequest;

typedef struct {
    double signal;
    double unwanted; /* what the figure compares the signal with */
    double position; /* of the signal, in bins */
    int first_bin;   /* of the band */
    double noise;    /* in the band, less the fitted tones */
    double scatter;  /* by which noise alone can make the sums over lobes differ from this */
    double doubt;    /* power that may be missing from `unwanted`, or too much in it */
    int doubted_bin;
} Estimate;

/* Each tone is the sum of the bins in the window's main lobe. That needs the lobes to stand apart.
 * Sets the method's signal_bin. */
Estimate estimate_by_lobes(const Spectrum *spectrum, SpectralMethod *method);

/* How far a tone is from its largest bin, from the powers below, in and above that. */
double peak_offset(SpectrumWindow window, const double *powers);

/* If every tone has whole cycles and there is no noise, each is one bin of the unwindowed spectrum,
 * exactly. False if the record is not like that. */
bool estimate_by_bins(const FigureRequest *request, Estimate *estimate);

/* Fits dc, the signal, its harmonics and the spurs near any of them, and windows only the rest. */
Estimate estimate_by_fit(const FigureRequest *request);

#endif
