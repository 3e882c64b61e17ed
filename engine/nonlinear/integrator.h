/* Steps a nonlinear circuit through time by TR-BDF2: a trapezoidal stage, then a second-order
 * backward one. It damps what is too fast to follow, hardly damps what it does follow, and needs no
 * earlier step, so a clock edge costs little. */
#ifndef ENGINE_NONLINEAR_INTEGRATOR_H
#define ENGINE_NONLINEAR_INTEGRATOR_H

#include "engine/cursor.h"
#include "engine/nonlinear/stability.h"

/* Is called after each accepted step, with its solution in the bench. An instant is a backward
 * Euler step that takes a jump. It may shorten the integrator's next step. */
typedef struct IntegratorObserver {
    void (*see)(struct IntegratorObserver *observer, double length, bool is_instant);
} IntegratorObserver;

typedef struct {
    Bench *bench;
    double *generators, *later; /* at the interval's start, and at the time being solved */
    double *x, *q, *flow;       /* at the present time; flow is dq/dt */
    unsigned char *regimes;     /* of the amplifiers then */
    double *slope;              /* dx/dt over the last step */
    double *middle_flow;
    double *error, *charge_error, *correction, *charge_correction; /* of the step being tried */
    double *inputs;                                                /* before a corner */
    double start, duration, done;                                  /* of the interval */
    double step, longest_step, longest_instant;
    double quiet_step;          /* one whose error would be negligible */
    double tolerance, fineness; /* of a step's error, and its length over the longest */

    bool has_memory; /* without which there is nothing to integrate */
    bool is_read;    /* at its end */
    int64_t steps;   /* accepted ones, for the caller to count and clear */
    bool has_jumped; /* so that flow and slope are not known */

    Watch watch;                  /* for growing modes */
    IntegratorObserver *observer; /* or NULL */
} Integrator;

/* Volts that tolerances are relative to, at least. */
#define LEAST_SIGNAL 0.2

/* Each level, from 0, takes steps half as long as the one before. */
Integrator integrator_new(Bench *bench, int level, Vigilance vigilance);
void integrator_set_level(Integrator *integrator, int level);

/* Tightens the tolerance, as the watch does when it finds a mode that rings for long. */
void integrator_expect_ringing(Integrator *integrator);

/* Leaves the solution at time zero in the bench. */
bool integrator_start(Integrator *integrator, Diagnostics *diagnostics);

/* Leaves the solution at the interval's end there. */
bool integrator_cross(Integrator *integrator, const Step *step, Diagnostics *diagnostics);

#endif
