/* How an interval is crossed: in half-cycles of bilinear resistors, or exactly. */
#ifndef ENGINE_METHOD_H
#define ENGINE_METHOD_H

#include "models/network.h"

typedef struct {
    double fprime; /* the bilinear resistors' clock; 0 for the exact solution */
    /* An automatic f' is raised in each interval until the error of its map is below this. */
    bool is_automatic;
    double tolerance;
    double *highest_fprime; /* kept up to date with those that are used, unless NULL */
} Method;

/* What the circuit's options ask for. */
Method method_of(const Network *network);

/* The method for a run of that many intervals, whose errors may add up. */
Method method_for_run(Method method, double intervals);

/* The method for a signal of that angular frequency, which a chosen f' may be too low to follow. */
Method method_for_signal(Method method, double omega);

typedef struct {
    SolverKind solver;
    double fprime;         /* 0 if none is used */
    double fi;             /* f' over the fastest clock; 0 if either is missing */
    double highest_fprime; /* to which an automatic one was raised; 0 if no half-cycle was taken */
} SolverSummary;

SolverSummary solver_summary(const Circuit *circuit);

/* Says where the method departs from the plain bilinear model, or where the user's f' is too low,
 * given the highest angular frequency of an analysis. */
void method_advise(const Circuit *circuit, double omega, Location where, Diagnostics *diagnostics);

#endif
