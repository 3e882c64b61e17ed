/* The natural modes of one switch setting, for those who must sample an interval finely enough to
 * follow them. An amplifier in feedback can ring, and be far faster than any product RC. */
#ifndef ENGINE_PROPAGATOR_MODES_H
#define ENGINE_PROPAGATOR_MODES_H

#include "engine/resolvent.h"

typedef struct {
    double frequency; /* in rad/s */
    double decay;     /* in 1/s; 0 for one that grows */
} Ringing;

typedef struct {
    double fastest; /* the largest finite rate that was found, in 1/s, or 0 */
    int count;
    Ringing ringing[]; /* the modes that overshoot within the setting's duration */
} Modes;

/* To be freed with g_free(). NULL on an error. */
Modes *modes_new(const Problem *problem, const Setting *setting, Diagnostics *diagnostics);

/* The longest step, at a time after the modes were excited, for a rule of that order. It is
 * `radians` of each ringing at first, and grows as that dies away, so that the error of a step
 * stays the same. INFINITY if nothing rings. */
double modes_longest_step(const Modes *modes, double time, double radians, int order);

#endif
