/* The points of a sweep that lists every output component in a band. */
#ifndef ENGINE_SCAN_H
#define ENGINE_SCAN_H

#include "engine/plan.h"

/* Sets the plan's points: for each input frequency, its components in rising order. */
bool scan_sidebands(Plan *plan, Diagnostics *diagnostics);

#endif
