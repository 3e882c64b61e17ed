/* Chooses the cuts across which the current law is written.
 *
 * At a node, a 1 mOhm switch and a 100 MOhm leak would be added into one number, and the leak lost.
 * Instead, groups of nodes are joined through the strongest branches first, as in Kruskal's
 * algorithm, and the law is written for a group at the moment that it is joined. Branches inside
 * the group cancel exactly, and none that leaves it is stronger than the one that joins it. So
 * charge is conserved to rounding whatever the spread of values, and ideal switches, their loops
 * and floating groups all show up by structure. */
#ifndef ENGINE_FOREST_H
#define ENGINE_FOREST_H

#include "engine/setting.h"

enum {
    FOREST_ROOT = G_MAXINT
};

/* Node k's equation is the current law for k and all the nodes below it. */
typedef struct {
    int parent;
    int order;      /* when it was joined to its parent, or FOREST_ROOT */
    int branch;     /* that joined it, or -1 */
    int size;       /* of its group */
    bool is_driven; /* a root other than ground, whose group controlled currents enter */
} ForestNode;

/* An array with one entry a node, or NULL with an explanation if the setting has no solution. */
ForestNode *forest_new(const Network *network, const Setting *setting, Weights weights,
                       Diagnostics *diagnostics);

int forest_root(const ForestNode *forest, int node);

#endif
