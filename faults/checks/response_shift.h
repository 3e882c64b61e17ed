/* How far the resistances of switches move a fault-free response from that with ideal ones. */
#ifndef FAULTS_CHECKS_RESPONSE_SHIFT_H
#define FAULTS_CHECKS_RESPONSE_SHIFT_H

#include "engine/plan.h"
#include "models/deck.h"

typedef struct {
    /* The largest change of an output, as a part of its peak. It is infinite if the resistances
     * leave no solution, make the circuit unstable, or fail a check that the ideal one passes. */
    double part;
    const char *label; /* of that output, or NULL */
} Shift;

/* `limits` has one for each output, or is NULL. False, with an error, if the ideal circuit has no
 * solution. A meter in the diagnostics counts the steps of each of the two runs. */
bool response_shift(const Plan *ideal, const Circuit *resistive, const Limits *limits, Shift *shift,
                    Diagnostics *diagnostics);

#endif
