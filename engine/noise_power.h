/* The integral of the noise's density over a band. It chooses its own frequencies, so a peak that
 * falls between the sweep's points still counts in full. */
#ifndef ENGINE_NOISE_POWER_H
#define ENGINE_NOISE_POWER_H

#include "engine/density.h"

/* One row, with the density's columns. An integral that does not converge, as across a pole or, for
 * the input's, a null, is infinite. One that is not confirmed draws a warning. NULL on an error. */
Matrix *noise_power(const Density *density, double low, double high, Diagnostics *diagnostics);

#endif
