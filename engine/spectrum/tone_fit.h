/* Sinusoids fitted to a windowed spectrum by least squares. Unlike sums over bins, that tells apart
 * tones whose lobes overlap, and a tone from its own image about zero or half the sampling rate. */
#ifndef ENGINE_SPECTRUM_TONE_FIT_H
#define ENGINE_SPECTRUM_TONE_FIT_H

#include "engine/spectrum.h"

enum {
    MOST_SPURS = 6,
    MOST_TONES = 1 + HIGHEST_HARMONIC + MOST_SPURS
};

/* The first two tones of a fit. */
enum {
    TONE_DC,
    TONE_SIGNAL
};

typedef struct {
    int order;       /* 0 for dc, 1 for the signal, a harmonic's, or -1 for a spur */
    double position; /* in bins, from 0 to half the sampling rate */
    double complex amplitude;
    double inflation; /* of its variance by the tones beside it; 1 if it stands alone */
} FittedTone;

typedef struct {
    const Spectrum *spectrum;
    FittedTone tones[MOST_TONES];
    int count;
    double complex *residual; /* the spectrum's bins less the tones; the caller owns it */
} ToneFit;

/* Finds the amplitudes, and the positions of the signal and the spurs from where they stand. The
 * harmonics move with the signal. */
void tone_fit_solve(ToneFit *fit);

double tone_power(const Spectrum *spectrum, const FittedTone *tone);

static inline double residual_power(const ToneFit *fit, int bin)
{
    return spectrum_power_of(fit->spectrum, bin, fit->residual[bin]);
}

#endif
