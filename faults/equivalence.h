/* Faults that make the same circuit, and so need one simulation between them. */
#ifndef FAULTS_EQUIVALENCE_H
#define FAULTS_EQUIVALENCE_H

#include "faults/campaign.h"

/* For each fault, the first in the list that is the same as it, which may be itself. */
int *find_equivalents(const Campaign *campaign);

#endif
