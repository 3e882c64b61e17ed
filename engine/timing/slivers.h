/* Edges of two clocks that are meant to meet, and that the rounding of typed numbers has parted.
 *
 * With period=333.333n beside freq=3meg, abutting phases overlap for an instant, in which ideal
 * switches move all the charge. */
#ifndef ENGINE_TIMING_SLIVERS_H
#define ENGINE_TIMING_SLIVERS_H

#include "models/analysis.h"

/* Warns of the first such overlap or gap that can change the result. The circuit is in primitives,
 * with its controls scheduled. */
void warn_of_slivers(const Circuit *circuit, const Analysis *analysis, Diagnostics *diagnostics);

#endif
