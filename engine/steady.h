/* The state at time zero of a circuit whose clocks and sources have run for ever. Sinusoids have
 * gone on as they will after zero; every other wave has stayed at its starting value. */
#ifndef ENGINE_STEADY_H
#define ENGINE_STEADY_H

#include "engine/stepper.h"

/* The stepper comes in as for a cold start. Charges that the circuit conserves keep their values
 * from that, and so do comparators and flip-flops. */
bool settle_before_zero(Stepper *stepper, Diagnostics *diagnostics);

#endif
