/* The state at time zero of a circuit whose clocks and sources have run for ever. Sinusoids have
 * gone on as they will after zero; every other wave has stayed at its starting value. */
#ifndef ENGINE_STEADY_H
#define ENGINE_STEADY_H

#include "engine/plan.h"
#include "engine/resolvent.h"

/* `state` is padded, and comes in as that of a cold start. Charges that the circuit conserves
 * keep their values from it. */
bool settle_before_zero(const Plan *plan, Problem problem, double *state, Diagnostics *diagnostics);

#endif
