/* One step of the integrator, of a length that the caller chooses, and its error. */
#ifndef ENGINE_NONLINEAR_TIME_STEP_H
#define ENGINE_NONLINEAR_TIME_STEP_H

#include "engine/nonlinear/integrator.h"

#define INSTANT 1e-6 /* of the longest step that the interval allows */

/* Sets the inputs to what they are at that time into the interval. */
void time_step_aim(Integrator *integrator, double time);

/* By TR-BDF2. Returns its error in tolerances, or NAN if it has no solution. */
double time_step_try(Integrator *integrator, double length);

/* Takes the error out, which leaves a step of the third order. Filtered once, the error would make
 * the method unstable; filtered twice, it keeps it L-stable. */
void time_step_correct(const Integrator *integrator);

/* One backward Euler step, in which whatever is faster happens at once. */
bool time_step_solve_instant(Integrator *integrator, double length);

/* Makes the step's solution the present one. */
void time_step_accept(Integrator *integrator, double length);

/* Finds the circuit just after a jump, and leaves its charges as they were before. The first step
 * takes the impulses of current, which are not to be read. */
bool time_step_glimpse(Integrator *integrator);

/* Reports that there is no solution at the present time. Returns false. */
bool time_step_refuse(const Integrator *integrator, Diagnostics *diagnostics);

#endif
