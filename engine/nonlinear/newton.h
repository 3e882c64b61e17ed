/* Solves f(x) + alpha q(x) = history: an operating point, or one implicit step in time. */
#ifndef ENGINE_NONLINEAR_NEWTON_H
#define ENGINE_NONLINEAR_NEWTON_H

#include "engine/nonlinear/islands.h"

typedef struct {
    Equations *equations;
    double *x; /* the guess, and then the solution; the equations' q follows it */
    double alpha;
    double *history;
    const double *pinned; /* voltages that hold the circuit's nodes, NAN for a free one; or NULL */
    Islands *islands;     /* or NULL */
    double tolerance;     /* on the last change, in volts */
    int worst;            /* the unknown that was last to settle */
    bool is_singular;
    bool is_damped;     /* so that no node moves far in one iteration */
    bool is_primed;     /* so that the first iteration has the bipolars turned on */
    bool needs_charges; /* though alpha is 0 */
    double shunt;       /* from each node to its anchor */
    double input_factor;
    double *anchor, *residual, *change, *guess;
} Newton;

Newton newton_new(Equations *equations);

/* Plain iterations from the guess. The factors of the last one stay in the matrix. */
bool newton_iterate(Newton *newton, int most);

/* The same, and failing that by way of easier circuits. */
bool newton_solve(Newton *newton);

/* The same for an operating point, at which islands hold no charge. Where no state allows that, as
 * with a floating gate that has no capacitance, their leaks settle them. */
bool newton_operate(Newton *newton);

/* From zero, where no junction conducts, the iterations can end at gigavolts, which drive the
 * currents through gmin. After such an operating point this returns true, and leaves as the guess a
 * likelier one if there is any. */
bool newton_doubt(Newton *newton);

/* Reports the failure; `point` is such as "at 3 us". Returns false. */
bool newton_refuse(const Newton *newton, const char *point, Location where,
                   Diagnostics *diagnostics);

#endif
