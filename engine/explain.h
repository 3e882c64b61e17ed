/* Why a circuit has no solution, in the user's terms. Each function adds an error and returns
 * false. */
#ifndef ENGINE_EXPLAIN_H
#define ENGINE_EXPLAIN_H

#include "engine/forest.h"

/* A rigid branch closes a loop with those that the forest has taken so far. */
bool explain_loop(const Network *network, const ForestNode *forest, int closing,
                  const Setting *setting, Diagnostics *diagnostics);

/* A current source feeds a node that has no way out. */
bool explain_dead_end(const Network *network, int branch, int node, const Setting *setting,
                      Diagnostics *diagnostics);

/* The equations leave an unknown open. */
bool explain_singular(const Network *network, int unknown, const Setting *setting,
                      Diagnostics *diagnostics);

#endif
