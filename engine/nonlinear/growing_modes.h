/* The modes exp(s t) of the equations as last linearized, (G + s C) x = 0, that grow. */
#ifndef ENGINE_NONLINEAR_GROWING_MODES_H
#define ENGINE_NONLINEAR_GROWING_MODES_H

#include "engine/nonlinear/equations.h"

/* Bounds on |s|, in 1/s. */
typedef struct {
    double lowest, highest;
} Rates;

/* Above this rate, a mode is made by the nodes' strays or by an ideal amplifier's gain. */
#define HIGHEST_PHYSICAL_RATE 1e12

typedef struct {
    Equations *equations;
    double cost;     /* so far, in about as many iterations of Newton's method */
    double interval; /* between two events of a transient, or 0 */
    bool rings;      /* some mode seems to turn within that time, and to outlast it */
} ModeSearch;

/* The s of the fastest one, or 0 if none grows. It spoils the matrix's factors. */
double complex fastest_growing_mode(ModeSearch *search, Rates rates);

#endif
