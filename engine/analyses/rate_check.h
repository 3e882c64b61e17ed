/* An f' that the user sets is obeyed, however coarse it is. The exact solver runs beside it, so
 * that a warning can say when the result is more than 1% off. */
#ifndef ENGINE_ANALYSES_RATE_CHECK_H
#define ENGINE_ANALYSES_RATE_CHECK_H

#include "engine/simulation.h"

/* Takes over a simulation, and returns one that gives the same points. */
Simulation *rate_check_new(Simulation *discrete, const Circuit *circuit);

#endif
