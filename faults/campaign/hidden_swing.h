/* Escapes that rest on an amplifier without rails.
 *
 * After a clock edge such an amplifier drives the charge through an open with a spike of kilovolts,
 * which has passed by the time that the test reads. */
#ifndef FAULTS_CAMPAIGN_HIDDEN_SWING_H
#define FAULTS_CAMPAIGN_HIDDEN_SWING_H

#include "faults/rig.h"

/* Gives the result a warning if it is an escape, and some amplifier swings further in it than a
 * real one could. */
void warn_of_hidden_swing(const Rig *rig, const Fault *fault, FaultOutcome *result);

#endif
