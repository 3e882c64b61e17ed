/* The pairs among some boxes that touch or overlap, by a sweep along x: O((n + pairs) log n). */
#ifndef FAULTS_LAYOUT_OVERLAPS_H
#define FAULTS_LAYOUT_OVERLAPS_H

#include "models/layout.h"

/* A box, with the index of a shape. */
typedef struct {
    Box box;
    int shape;
} Tile;

/* The first member of what receives the pairs. Returning false ends the sweep. */
typedef struct PairVisitor {
    bool (*visit)(struct PairVisitor *visitor, const Tile *a, const Tile *b);
} PairVisitor;

/* Reorders the array of Tile. Returns whether it came to the end. */
bool visit_overlaps(GArray *tiles, PairVisitor *visitor);

/* By their lower sides on an axis. */
void sort_tiles(GArray *tiles, int axis);

#endif
