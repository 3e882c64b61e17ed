/* Intervals within which an amplifier may reach a limit, or a comparator with no clock turn over.
 *
 * Between such crossings the circuit is linear. One product shows the guarded voltages at some
 * forty times across the interval, and if none is out of bounds the interval is taken whole.
 * Otherwise it is walked in steps of a half, a quarter... of its length, whose maps are kept, and a
 * crossing is found by bisection to a billionth of the interval or better. */
#ifndef ENGINE_GUARDS_H
#define ENGINE_GUARDS_H

#include "engine/stepper.h"

/* Advances the state. Returns the interval as it was at the end, or NULL on an error. */
Interval *guards_cross(Stepper *stepper, const Setting *clocks, Diagnostics *diagnostics);

#endif
