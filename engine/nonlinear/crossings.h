/* Katzenelson's method for piecewise-linear circuits (Bell System Technical Journal 44, 1965).
 * The solution of one region says only in which direction to go. Going to the region's border and
 * no further, the search cannot leap to and fro over a narrow region that holds the answer. */
#ifndef ENGINE_NONLINEAR_CROSSINGS_H
#define ENGINE_NONLINEAR_CROSSINGS_H

#include "engine/logic.h"

typedef struct {
    const Logic *logic;
    double *reached; /* each comparator's difference at the path's end */
} CrossingPath;

/* Starts at the logic's present differences. */
CrossingPath crossing_path_from(const Logic *logic);
void crossing_path_clear(CrossingPath *path);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CrossingPath, crossing_path_clear)

/* Goes on towards the logic's present differences, of which one must be out of step. Returns the
 * comparator whose threshold it meets first. */
int crossing_path_next(CrossingPath *path);

#endif
