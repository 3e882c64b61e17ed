/* Which corners are worth simulating, and for which faults. */
#ifndef FAULTS_CORNERS_H
#define FAULTS_CORNERS_H

#include "faults/rig.h"

/* Runs the good part at every corner, and keeps those that take some check furthest up or down,
 * and those that change the value of a fault. */
bool select_corners(Rig *rig, Diagnostics *diagnostics);

/* Whether a nominal result is so far outside some limit that no corner should bring it back. It is
 * an estimate: it takes a corner to move a faulty part no further than it moves the good one. */
bool is_clearly_caught(const Rig *rig, const FaultOutcome *nominal);

#endif
