/* The narrow peaks that the circuit's poles put into the noise's density. On a white floor, a peak
 * between the nodes of a quadrature leaves no trace in them, so it must be known beforehand. */
#ifndef ENGINE_PERIODIC_NOISE_PEAKS_H
#define ENGINE_PERIODIC_NOISE_PEAKS_H

#include "engine/adjoint.h"

/* The density has a pole at the complex frequency centre + j width, in hertz. */
typedef struct {
    double centre, width;
} Peak;

/* An array of Peak; NULL on an error. In a switched circuit the centres are from 0 to half the
 * clocks' common rate, and each has an image to both sides of every multiple of that rate. */
GArray *noise_peaks(const AdjointRun *run, double low, double high, Diagnostics *diagnostics);

/* The peaks and their images as the band sees them: one that is just outside stands at its end, and
 * is wider by the distance. NULL if there would be more than `most`. */
GArray *peaks_in_band(const GArray *peaks, const Cycle *cycle, double low, double high, guint most);

#endif
