/* Lets a check end early, once no later point can make it pass. */
#ifndef ENGINE_BOUND_H
#define ENGINE_BOUND_H

#include "models/formula.h"

/* What is known so far of an output that is made of summaries of waveforms. */
typedef struct {
    double value;
    int direction; /* 1 if it can only grow from there, -1 if it can only fall, and otherwise 0 */
} Bound;

/* Of a function term, from those of the terms before it. The value is NAN if nothing is known. */
Bound function_bound(const Term *term, const Bound *bounds);

#endif
