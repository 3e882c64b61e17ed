/* A system cut into partitions that can be solved one by one.
 *
 * A node that ideal sources alone fix, such as a supply, carries nothing from one of its loads to
 * another, and a switch carries nothing back to its control. So the equations fall apart at those
 * places with no approximation. For gates drawn as switches, the partitions are the
 * channel-connected components of switch-level simulation. Each has its own copy of the sources
 * that it touches. */
#ifndef ENGINE_EQUATIONS_PARTITION_H
#define ENGINE_EQUATIONS_PARTITION_H

#include "engine/stimulus.h"
#include "engine/system.h"

/* Each array gives, for a thing of the partition, its index in the whole. */
typedef struct {
    System system; /* which the arena owns */
    Stimulus stimulus;
    const int *variables; /* the states, then the generators */
    const int *probes;
    const int *limiters;
    const int *comparators;
    const int *signals; /* that switch it; its network's controls are numbered by these */
} Partition;

/* The partitions, in the arena. The system has no noise and no device, and must outlive them. */
GArray *partitions_of(const System *system, const Stimulus *stimulus, Arena *arena);

#endif
