/* Runs a campaign. Each fault is simulated on its own by the same steps, so the outcome does not
 * depend on the number of threads. */
#ifndef FAULTS_RUNNER_H
#define FAULTS_RUNNER_H

#include "faults/rig.h"

/* NULL, with an error, if the fault-free circuit cannot be simulated. If it only fails its checks,
 * that is an error too, but the outcome is returned. It borrows names from the deck. */
Outcome *run_campaign(const Campaign *campaign, RunOptions options, Diagnostics *diagnostics);

/* One fault of the list at its corners and in its Monte Carlo runs, into the rig's outcome. */
void run_fault(const Rig *rig, int index);

#endif
