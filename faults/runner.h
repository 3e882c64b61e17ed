/* Runs a campaign. Each fault is simulated on its own by the same steps, so the outcome does not
 * depend on the number of threads. */
#ifndef FAULTS_RUNNER_H
#define FAULTS_RUNNER_H

#include "faults/campaign.h"
#include "faults/outcome.h"

/* NULL, with an error, if the fault-free circuit cannot be simulated. If it only fails its checks,
 * that is an error too, but the outcome is returned. `progress` may be NULL; it is called from the
 * calling thread alone. The outcome borrows names from the deck. */
Outcome *run_campaign(const Campaign *campaign, int jobs, Progress *progress,
                      Diagnostics *diagnostics);

#endif
