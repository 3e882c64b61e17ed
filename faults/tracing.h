/* Chooses a campaign's traces, within a budget that keeps a report quick to open. */
#ifndef FAULTS_TRACING_H
#define FAULTS_TRACING_H

#include "faults/rig.h"

/* Records the fault-free response, and gives room for theirs to the first faults of the order. */
void plan_traces(const Rig *rig, const GArray *order);

#endif
