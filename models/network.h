/* A circuit's equations as a few kinds of two-terminal branch. Elements add themselves here, and
 * the engine knows nothing else about them. A branch's current flows through it from p to n. */
#ifndef MODELS_NETWORK_H
#define MODELS_NETWORK_H

#include "models/circuit.h"

typedef enum {
    BRANCH_CONDUCTANCE, /* i = value v, or off_value v while its control is low */
    BRANCH_CAPACITANCE, /* i = value dv/dt */
    BRANCH_INDUCTANCE,  /* v = value di/dt */
    BRANCH_VOLTAGE,     /* v = value times its cause */
    BRANCH_CURRENT,     /* i = value times its cause */
    BRANCH_MEMORY       /* a vanishing capacitance: keeps p's voltage while p floats */
} BranchKind;

typedef enum {
    CAUSE_INPUT,
    CAUSE_VOLTAGE,
    CAUSE_CURRENT
} CauseKind;

enum {
    INPUT_UNITY = 0
}; /* the constant 1, for offsets; the independent sources follow it */

typedef struct {
    CauseKind kind;
    int index; /* an input, or the element whose current is sensed */
    int p, n;  /* the sensed nodes */
} Cause;

typedef struct {
    BranchKind kind;
    int p, n;
    double value; /* a conductance may be INFINITY, which is a wire */
    double off_value;
    int control;
    Cause cause;
    double initial; /* volts on a capacitance, amperes in an inductance */
    int element;
    int state;   /* its place in the state vector, or -1 */
    int unknown; /* its place among the currents that are solved for, or -1 */
} Branch;

struct Network {
    const Circuit *circuit;
    Branch *branches;
    int branch_count;
    int capacity;
    int node_count; /* the circuit's, then the elements' inner nodes */
    int input_count;
    int *carrier; /* for each element, the branch that carries its current */
    int lowering; /* the element that is adding branches */

    /* The extremes that set the time scales; INFINITY where there is no such part. */
    double smallest_resistance, smallest_capacitance, smallest_inductance;
    double amplifier_bandwidth; /* the highest, in rad/s, or 0 */
    bool has_other_dynamics;    /* time constants that are not a product RC */
};

Network *network_new(const Circuit *circuit);
void network_free(Network *network);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Network, network_free)

/* Each of these returns the new branch's index. */
int network_add(Network *network, BranchKind kind, int p, int n, double value);
int network_add_caused(Network *network, BranchKind kind, int p, int n, double gain, Cause cause);
int network_add_resistance(Network *network, int p, int n, double resistance);
int network_add_capacitance(Network *network, int p, int n, double capacitance);

/* Lets a resistance that was added some other way count towards the smallest one. */
void network_note_resistance(Network *network, double resistance);

int network_add_node(Network *network);

/* An inner node joined to `node` by a resistance, or `node` itself if that is zero. */
int network_node_behind(Network *network, int node, double resistance);

/* An inner node held `volts` above `node`, or `node` itself if that is zero. */
int network_node_above(Network *network, int node, double volts);

Cause cause_next_input(Network *network);
Cause cause_voltage(int p, int n);
Cause cause_current(int element);

#endif
