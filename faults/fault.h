/* One fault, and how it changes a circuit. */
#ifndef FAULTS_FAULT_H
#define FAULTS_FAULT_H

#include "models/variation.h"

typedef struct {
    int element, pin;
} Terminal;

typedef struct {
    const char *id;
    FaultKind kind;
    int element;         /* -1 for a fault of nets, or of a parameter */
    int pins[2];         /* the terminals of a short, or the one of an open */
    int nets[2];         /* of a bridge, or the one of a break */
    const Terminal *cut; /* what that loses */
    int cut_count;
    double factor;     /* of a scale fault; the volts of an offset; the value of a mutant */
    const Spec *spec;  /* of a mutant, or NULL */
    double limit;      /* the one of that which it is past */
    double resistance; /* NAN for the circuit's default */
    const struct Syntax *expression; /* as in its FaultRule; the values above are the deck's own */
    double weight;
    Location where;
    const char *lacking[2]; /* the nets that the circuit lacks, or NULL */
    const char *obstacle;   /* why the circuit cannot have this fault of a layout, or NULL */
} Fault;

/* The one that a short, an open, a bridge or a break has in the circuit. */
double fault_resistance(const Circuit *circuit, const Fault *fault);

/* A variant of the circuit with the fault in it. Every element and node keeps its index. */
Circuit *fault_inject(const Circuit *circuit, const Fault *fault);

/* The same in place, in a variant with room for one more element. A parameter's mutant is left to
 * specimen_make(). */
void fault_apply(Circuit *faulty, const Fault *fault);

#endif
