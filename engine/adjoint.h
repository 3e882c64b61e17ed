/* The adjoint of a periodic circuit: how much a small change of the state at any time moves the
 * output's phasor. It is found backwards in time, once for all the causes of such changes.
 *
 * A change dx exp(j w t) at time t of each cycle moves the phasor by a(t)' dx. */
#ifndef ENGINE_ADJOINT_H
#define ENGINE_ADJOINT_H

#include "engine/periodic.h"

enum {
    ADJOINT_BATCH = 64
};

/* The system has one probe. An adjoint must stay where it was opened. */
typedef struct {
    PeriodicBatch batch;
    Period period;
    double omegas[ADJOINT_BATCH];
    Cycle cycle; /* one interval, for a circuit that does not switch */
    Step step;
    Cursor cursor;
    /* For each step, a(t) at its end, without that step's own sample: a row of lanes for each of
     * the dynamic states. */
    GPtrArray *ends;
} Adjoint;

/* What one run keeps from batch to batch. It starts with its first two members set. */
typedef struct {
    const Plan *plan;
    const System *system;
    double growth;   /* 0 until it is known */
    bool conserves;  /* the cycle's map has an eigenvalue of 1 */
    double nearness; /* to which frequencies are then kept away from it, in radians a cycle */
} AdjointRun;

/* How many of the frequencies, from the first, can be one batch. */
int adjoint_batch_size(const AdjointRun *run, const double *omegas, int count);

bool adjoint_open(Adjoint *adjoint, AdjointRun *run, const double *omegas, int count,
                  Diagnostics *diagnostics);
void adjoint_clear(Adjoint *adjoint);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Adjoint, adjoint_clear)

/* a(t) at a step's end, with its sample if it has one. `read` is from one of its segments. */
Matrix *adjoint_at_end(const Adjoint *adjoint, int step, const Map *read);

/* a(t) at the start of a map, from that at its end. */
Matrix *adjoint_before(const Adjoint *adjoint, const Map *map, const Matrix *after);

/* The output's phasor at each frequency, under the deck's ac sources. `quiet` has no noise states.
 */
bool adjoint_responses(const Adjoint *adjoint, const System *quiet, double complex *responses,
                       Diagnostics *diagnostics);

#endif
