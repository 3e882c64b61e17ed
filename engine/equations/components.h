/* Finds which branches and probes of a system act on each other (see partition.h). */
#ifndef ENGINE_EQUATIONS_COMPONENTS_H
#define ENGINE_EQUATIONS_COMPONENTS_H

#include "engine/system.h"

enum {
    SHARED_BRANCH = -1,
    NO_SUPPLY = -1
};

typedef struct {
    int count;
    int *of_branch; /* its component, or SHARED_BRANCH if it is a node's supply */
    int *of_probe;
    int *supplies; /* for each node, the ideal source that fixes it, or NO_SUPPLY */
} Components;

Components components_of(const System *system, Arena *arena);

#endif
