/* The circuit's equations in one switch setting, written and solved. */
#ifndef ENGINE_NODAL_H
#define ENGINE_NODAL_H

#include "engine/setting.h"
#include "engine/stimulus.h"
#include "engine/system.h"

/* One backward Euler step. The columns are the states before it and the generators after it; the
 * rows are the states after it, the generators unchanged, and the probes after it. For x' = A x
 * its leading block is (I - length A)^-1, and it also carries out the instant sharing of charge
 * that ideal switches and capacitor loops bring. NULL, with an error, if there is no solution. */
Matrix *nodal_step(const System *system, const Stimulus *stimulus, const Setting *setting,
                   double length, Diagnostics *diagnostics);

/* The probes' phasors at an angular frequency, in a circuit that does not switch. */
bool nodal_phasors(const System *system, const Stimulus *stimulus, const Setting *setting,
                   double omega, double complex *probes, Diagnostics *diagnostics);

#endif
