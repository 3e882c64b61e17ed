/* One fault at its corners and in its Monte Carlo runs. */
#ifndef FAULTS_TRIAL_H
#define FAULTS_TRIAL_H

#include "faults/rig.h"

/* Into the rig's outcome. False if it stays unsimulated, as the circuit cannot have it or the run
 * was stopped. */
bool run_fault(const Rig *rig, int index);

#endif
