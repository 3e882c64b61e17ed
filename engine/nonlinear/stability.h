/* Newton's method finds an unstable equilibrium as readily as a stable one, and a long L-stable
 * step holds it with no sign of error. So the modes are looked at, as often as is cheap. */
#ifndef ENGINE_NONLINEAR_STABILITY_H
#define ENGINE_NONLINEAR_STABILITY_H

#include "engine/nonlinear/operating.h"

/* Warns if the bench's operating point is unstable, and then returns 0. Otherwise it returns how
 * many points of a sweep would pay for this look. For the message, it takes the sweep's value or
 * NAN. */
int64_t check_stability(Bench *bench, double swept, Diagnostics *diagnostics);

typedef enum {
    WATCH_OFF,
    WATCH_SAMPLING, /* looks now and then, until it finds a mode that the steps miss */
    WATCH_FOLLOWING /* looks at most steps, and keeps them short while a mode grows */
} Vigilance;

/* A growing mode at some time of a transient. */
typedef struct {
    double complex rate; /* or 0 for none */
    double time;
} Growth;

typedef struct {
    Vigilance vigilance;
    double complex mode; /* that is being followed, or 0 */
    Growth missed;       /* the first that a step was too long for */
    Growth held;         /* one that should long since have grown out of any noise */
    double quiet_growth; /* the logarithm of the mode's growth while nothing was seen to move */
    double credit;       /* steps taken, less those that the looks have cost */
    double steps, spent; /* in all, and on the looks */
    double shortest;     /* of the steps since the last look, and its own */
    double last_look, next_look, next_read;
    int looks;
    bool rings;    /* some look has found a ringing that outlasts its interval */
    bool is_alert; /* as the last look found a mode that grows */
    bool has_reported;
} Watch;

/* A step that has been solved, and is about to be accepted. */
typedef struct {
    double end, length;
    double interval; /* that it is a part of */
    double fineness; /* of the run */
    double error;    /* relative to the signals, if the fineness were 1 */
    bool is_read;    /* at its end */
} TriedStep;

/* Returns false if the step must be taken again, no longer than watch_longest_step(). */
bool watch_admits(Watch *watch, Bench *bench, TriedStep step);

double watch_longest_step(const Watch *watch, double fineness);

/* False for an oscillation of so many cycles that the run would not end, or an instant latch. */
bool growth_can_be_followed(Growth growth, const Plan *plan);

void warn_of_missed_growth(Growth growth, const Plan *plan, Diagnostics *diagnostics);

/* Warns, once, of a mode that the watch has missed or held. */
void watch_report(Watch *watch, const Plan *plan, Diagnostics *diagnostics);

#endif
