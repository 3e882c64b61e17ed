/* Nodes that ideal switches can cut off from everything.
 *
 * No law fixes the voltage of such a group as a whole. It is taken as the limit of a small equal
 * capacitance from each node to ground: the nodes keep their voltages when cut off, and share them
 * evenly when joined. That costs a state for each node, so it is done only where a probe or a
 * controlled source can tell. */
#ifndef ENGINE_FLOATING_H
#define ENGINE_FLOATING_H

#include "models/formula.h"
#include "models/network.h"

/* Adds a memory branch to each node that needs one. */
void remember_floating_nodes(Network *network, const Probe *probes, int probe_count);

#endif
