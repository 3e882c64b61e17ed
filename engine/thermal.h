/* Noise in a transient: each interval adds one draw with the exact covariance of all its noise, so
 * there is no noise bandwidth or time step to choose. */
#ifndef ENGINE_THERMAL_H
#define ENGINE_THERMAL_H

#include "engine/stepper.h"

/* Adds it to the state at the interval's end. */
bool add_thermal_noise(Stepper *stepper, Interval *interval, bool is_read,
                       Diagnostics *diagnostics);

#endif
