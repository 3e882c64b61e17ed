/* The periodic steady state of a switched circuit under a complex exponential.
 *
 * Over one cycle x(T) = M x(0) + d(w), and in the steady state x(T) = exp(j w T) x(0). That fixes
 * x(0), and a second walk through the cycle then gathers the outputs. */
#ifndef ENGINE_PERIODIC_H
#define ENGINE_PERIODIC_H

#include "engine/method.h"
#include "engine/plan.h"
#include "engine/system.h"

typedef struct {
    const Plan *plan;
    const System *system;
    Method method;
    int sideband;
    int count;
    const double *omegas;
    double complex *responses; /* the result: for each frequency, each probe */
    double *growth;            /* where to put the growth in a cycle, or NULL */
} PeriodicBatch;

/* A response at a pole is infinite. */
bool periodic_solve(const PeriodicBatch *batch, Diagnostics *diagnostics);

#endif
