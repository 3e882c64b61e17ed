/* An island is a group of nodes that only capacitors and gates join to the rest. At an operating
 * point its current laws add up to 0 = 0, and leave its level open. No charge can have reached it,
 * so that takes the place of the law at its first node, as in the linear solvers. */
#ifndef ENGINE_NONLINEAR_ISLANDS_H
#define ENGINE_NONLINEAR_ISLANDS_H

#include "engine/nonlinear/equations.h"

typedef struct Islands Islands;

/* For the present switches; NULL if there are none. A node that is pinned, to a voltage that is not
 * NAN, is on none. */
Islands *islands_new(const Equations *equations, const double *pinned);
void islands_free(Islands *islands);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Islands, islands_free)

/* Newton's change from x, at which the equations have been evaluated with their charges. It spoils
 * the residual. Returns 0, or an unknown that is undetermined. */
int islands_solve(Islands *islands, const double *x, double *residual, double *change);

#endif
