/* One fault, and how it changes a circuit. */
#ifndef FAULTS_FAULT_H
#define FAULTS_FAULT_H

#include "models/circuit.h"

typedef struct {
    const char *id;
    FaultKind kind;
    int element; /* -1 for a bridge */
    int nets[2]; /* of a bridge */
    double factor;
    double resistance; /* NAN for the circuit's default */
    double weight;
    Location where;
} Fault;

/* What a fault campaign takes where the deck is silent. */
#define DEFAULT_RON 4e3
#define DEFAULT_ROFF 100e6
#define DEFAULT_ROPEN 100e6

/* A variant of the circuit whose ideal switches have the default resistances, as a stuck or
 * shorted switch would otherwise short a source. *changed receives how many there were. */
Circuit *circuit_with_resistive_switches(const Circuit *circuit, int *changed);

/* Says that it did so. */
void note_resistive_switches(const Circuit *circuit, int changed, Diagnostics *diagnostics);

/* The option rshort, or else the smallest ron. */
double default_short_resistance(const Circuit *circuit);

/* Says which default resistances some faults take. */
void note_default_resistances(const Circuit *circuit, const Fault *faults, int count,
                              Diagnostics *diagnostics);

/* A variant of the circuit with the fault in it. Every element and node keeps its index. */
Circuit *fault_inject(const Circuit *circuit, const Fault *fault);

#endif
