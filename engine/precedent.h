/* The fault-free circuit's intervals, kept for the faulty circuits.
 *
 * A switch that is stuck on changes nothing while its clock is high, and one that is stuck open
 * nothing while it is low. Those intervals are not solved again. */
#ifndef ENGINE_PRECEDENT_H
#define ENGINE_PRECEDENT_H

#include "engine/plan.h"
#include "engine/segments.h"

void precedent_free(Precedent *precedent);

/* The kept segment, if the problem has the same equations in that interval; otherwise NULL. */
const Segment *precedent_find(const Precedent *precedent, const Problem *problem,
                              const Setting *setting);

#endif
