/* The leak and the stray capacitance to ground that settle a node which nothing else holds. */
#ifndef ENGINE_NONLINEAR_LEAKS_H
#define ENGINE_NONLINEAR_LEAKS_H

#include "engine/nonlinear/equations.h"

#define NODE_CAPACITANCE 1e-20

/* Sets the equations' leaks for their present laws: 1e-15 S at each node with no dc path to ground,
 * and none at the others, so that the solution is the circuit's own however large its resistances.
 * Once time runs, each node's charge holds it, and there are none.
 *
 * Returns a conductance for the matrix alone at those others, far below any of the circuit's. It
 * keeps the matrix regular where a path is lost in rounding, and does not move the solution. */
double find_leaks(Equations *equations);

/* After find_leaks(): whether the node has a dc path to ground. */
bool is_held_by_conductance(const Equations *equations, int node);

/* After find_leaks(): for each node, the first node of its island (islands.h) or GROUND. NULL if
 * there is no island; else the caller frees it. */
int *find_islands(const Equations *equations, const double *pinned);

/* Sets the equations' strays: 1e-20 F at each node, so that it keeps its voltage while it floats.
 * With an inductor that would ring at terahertz, undamped, and the steps would have to follow it.
 * So in a circuit with inductors, the nodes that can never float have none. In other circuits,
 * those of them that no capacitor or device touches have so little that no resistance makes it lag.
 *
 * Where inductors or gyrators may make a transformer, a part that no branch joins to ground has its
 * first node anchored there. No current flows that way, and a leak would be lost in rounding beside
 * the part's capacitors. */
void find_strays(Equations *equations);

/* For each branch, whether it is a capacitor that only weak conductances hold to ground, and that
 * is large or at the input of a very high gain. The caller frees it. */
bool *find_floating_capacitors(const Equations *equations);

#endif
