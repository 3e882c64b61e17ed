/* Takes the whole circuit across an interval within which an amplifier may reach a limit, a
 * comparator with no clock turn over, or a delayed change of the logic fall due. */
#ifndef ENGINE_GUARDS_H
#define ENGINE_GUARDS_H

#include "engine/stepper.h"

/* Advances the state. Returns the interval as it was at the end, or NULL on an error. */
Interval *guards_cross(Stepper *stepper, const Setting *clocks, Diagnostics *diagnostics);

#endif
