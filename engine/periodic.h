/* The periodic steady state of a switched circuit under a complex exponential.
 *
 * Over one cycle x(T) = M x(0) + d(w), and in the steady state x(T) = exp(j w T) x(0). That fixes
 * x(0), and a second walk through the cycle then gathers the outputs. */
#ifndef ENGINE_PERIODIC_H
#define ENGINE_PERIODIC_H

#include "engine/plan.h"
#include "engine/segments.h"

typedef struct {
    const Plan *plan;
    const Cycle *cycle; /* the plan's, or a made-up one for a circuit that does not switch */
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

/* The steps of that, for the analyses that build on it. A period must stay where it was opened. */
typedef struct {
    const PeriodicBatch *batch;
    double *inputs;
    FrequencyBatch band;
    Segments segments;
    Map whole; /* the map of the cycle */
} Period;

bool period_open(Period *period, const PeriodicBatch *batch, Diagnostics *diagnostics);
void period_clear(Period *period);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Period, period_clear)

/* exp(j w T) for each frequency. */
double complex *period_shifts(const Period *period);

/* The steady state at the cycle's start, as a map from nothing. */
Map period_steady_state(const Period *period, bool *is_singular);

/* The share that the sample read at a step's end has in the k-th frequency's result. */
double complex period_sample_weight(const PeriodicBatch *batch, int step, int k);

#endif
