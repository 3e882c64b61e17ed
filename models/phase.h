/* Phases lie on a circle: two that differ by whole turns are the same. */
#ifndef MODELS_PHASE_H
#define MODELS_PHASE_H

#include "models/formula.h"

#include <math.h>

/* A full turn in the unit of a term that is about to be added, or 0 if it is no phase. */
double phase_turn(const Formula *formula, const Term *term);

/* A term for the same angle within half a turn of 0. It is the term itself if that is no phase, or
 * is always there. */
int phase_principal(Formula *formula, int term);

/* The same angle within half a turn of the centre. With a turn of 0, or where either is not finite,
 * it is the value. */
static inline double phase_near(double value, double centre, double turn)
{
    const double distance = value - centre;
    return turn > 0 && fabs(distance) > turn / 2 && isfinite(distance)
               ? value - turn * round(distance / turn)
               : value;
}

/* Makes a phase continuous over a sweep, by going the short way from each point to the next. */
typedef struct {
    double turn; /* or 0, which leaves the values as they are */
    double last;
    bool has_turned; /* some value has been moved */
} PhaseFollower;

/* For the signal of a reduction or a measure. A mean, a spread, a slope and a value between two
 * points would be spoilt by a jump. A printed extreme is that of the printed points, as in SPICE;
 * but a checked one must not leap when a point at the other end crosses the jump. */
PhaseFollower phase_follower(const Formula *formula, const Term *summary);

double phase_follow(PhaseFollower *follower, double value);

/* Returns the values themselves with a turn of 0, and otherwise `room`. */
const double *phase_follow_block(PhaseFollower *follower, const double *values, size_t count,
                                 double *room);

/* Brings a summary that is itself a phase back to within half a turn of 0, if values were moved. */
double phase_result(const PhaseFollower *follower, const Term *summary, double value);

#endif
