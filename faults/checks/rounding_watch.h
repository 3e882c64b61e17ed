/* Follows a run, and finds the values of its checks that are only rounding.
 *
 * A probe is known to a small part of the sources' amplitude. That error is carried through each
 * formula to first order. Where a phase, a logarithm, a divisor or a spectrum is taken of something
 * no larger than its error, the result says nothing of the circuit. */
#ifndef FAULTS_CHECKS_ROUNDING_WATCH_H
#define FAULTS_CHECKS_ROUNDING_WATCH_H

#include "engine/measurement.h"

/* In rising order of doubt. */
typedef enum {
    TRUST_FULL,
    TRUST_NEAR_ZERO, /* it is zero within its error, as a ratio with a dead numerator is */
    TRUST_EXTREME,   /* it is surely far out, as the dB of a dead output are, but not how far */
    TRUST_NONE       /* it could be anything */
} Trust;

typedef struct RoundingWatch RoundingWatch;

/* Whether any check could come out as less than fully trusted. */
bool analysis_needs_rounding_watch(const Analysis *analysis);

RoundingWatch *rounding_watch_new(void);
void rounding_watch_free(RoundingWatch *watch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RoundingWatch, rounding_watch_free)

/* For each block, and then with a count of 0 at the end of the run. */
void rounding_watch_see(RoundingWatch *watch, const Measurement *measurement, size_t count);

/* A scalar has the one point 0. What has not been seen is trusted, and so is all of a NULL watch.
 */
Trust rounding_watch_trust(const RoundingWatch *watch, int check, int64_t point);

/* Whether some point of the check is less than fully trusted. */
bool rounding_watch_has_doubt(const RoundingWatch *watch, int check);

/* The largest error among its points that are near zero. */
double rounding_watch_error(const RoundingWatch *watch, int check);

#endif
