/* Seeded random switched circuits that always have a solution. */
#ifndef TESTS_RANDOM_CIRCUIT_H
#define TESTS_RANDOM_CIRCUIT_H

#include <glib.h>

enum {
    RANDOM_NODES = 5
};

typedef enum {
    RANDOM_ISOLATED, /* only capacitors reach ground, so the total charge is conserved */
    RANDOM_DRIVEN    /* damped, with a source of 1 V at 125 kHz and a lossy integrator */
} RandomKind;

typedef struct {
    guint32 seed;
    RandomKind kind;
    /* Other values than 0 rename everything, shuffle the lines and turn parts round. */
    guint32 disguise;
} RandomCircuit;

/* The deck defines the clocks p1, p2 and fast, and v0, v1... for the nodes' voltages. An isolated
 * one also defines `charge`, which starts as `start`. */
char *random_circuit(RandomCircuit recipe);

#endif
