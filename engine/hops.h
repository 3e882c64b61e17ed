/* Runs whole cycles of a circuit whose switches follow its comparators.
 *
 * From one decision of the comparators to the next, the logic goes its way whatever the voltages
 * do. So that stretch, a hop, is one matrix for each state of the logic, and each outcome of the
 * decision leads to a known next hop. Hops are made when first met; after that a cycle costs a few
 * small products, and no logic is evaluated at all. */
#ifndef ENGINE_HOPS_H
#define ENGINE_HOPS_H

#include "engine/stepper.h"

typedef struct Hops Hops;

/* The stepper has logic, whose comparators all have clocks. */
Hops *hops_new(Stepper *stepper);
void hops_free(Hops *hops);

/* Runs that many of the plan's cycles. Each probe's samples go to its row of `samples`, unless that
 * is NULL. */
bool hops_run(Hops *hops, int64_t cycles, Matrix *samples, Diagnostics *diagnostics);

#endif
