/* How an interval is crossed: in half-cycles of bilinear resistors, or exactly. */
#ifndef ENGINE_METHOD_H
#define ENGINE_METHOD_H

#include "models/network.h"

typedef struct {
    double fprime; /* the bilinear resistors' clock; 0 for the exact solution */
    bool is_automatic;
    int fewest_half_cycles; /* in an interval */
} Method;

/* What the circuit's options ask for. */
Method method_of(const Network *network);

/* The method for a signal of that angular frequency, which half-cycles may be too slow to follow.
 */
Method method_for_signal(Method method, double omega);

typedef struct {
    SolverKind solver;
    double fprime; /* 0 if none is used */
    double fi;     /* f' over the fastest clock; 0 if either is missing */
} SolverSummary;

SolverSummary solver_summary(const Circuit *circuit);

/* Says where the method departs from the plain bilinear model, or where the user's f' is too low,
 * given the highest angular frequency of an analysis. */
void method_advise(const Circuit *circuit, double omega, Location where, Diagnostics *diagnostics);

#endif
