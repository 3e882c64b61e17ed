/* What a campaign's outcome says of its faults and of how it was set up, before any is run. */
#ifndef FAULTS_LEDGER_H
#define FAULTS_LEDGER_H

#include "faults/campaign.h"
#include "faults/outcome.h"

/* Every fault is unsimulated, and the checks are left to be filled in. */
Outcome *outcome_of_campaign(const Campaign *campaign);

#endif
