/* The parts or nets that a fault rule's class or pattern stands for. */
#ifndef FAULTS_TARGETS_H
#define FAULTS_TARGETS_H

#include "models/deck.h"

/* Lists of indices: the parts that can have the fault, or the nets on each side of a bridge. */
typedef struct {
    GArray *first;
    GArray *second; /* NULL unless it is a bridge */
} Targets;

Targets find_targets(const Circuit *circuit, const FaultRule *rule);
void targets_clear(Targets *targets);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Targets, targets_clear)

/* The number of faults that they make, counting a bridge once from each side that names it. */
double targets_count(const Targets *targets);

/* Explains why a rule has no target. */
void refuse_rule(const Circuit *circuit, const FaultRule *rule, Diagnostics *diagnostics);

#endif
