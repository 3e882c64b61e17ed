/* A network made ready to solve: its states and unknowns numbered for a set of probes. */
#ifndef ENGINE_SYSTEM_H
#define ENGINE_SYSTEM_H

#include "engine/algebra/matrix.h"
#include "models/formula.h"
#include "models/network.h"

/* The states are every capacitance's voltage, every inductance's current and every remembered
 * node's voltage, whether or not a switch setting makes some of them depend on others. That gives
 * all settings one shape. */
typedef struct {
    Network *network;
    /* The asked-for probes come first. With limits, each limiter's difference and level follow,
     * and then each comparator's difference. */
    Probe *probes;
    int probe_count;
    int asked_count;
    int first_comparator_probe;
    /* Each source of noise is a further state, which stays constant. */
    int state_count;
    int dynamic_count; /* the states without those */
    int unknown_count; /* node k is unknown k - 1; the currents follow the nodes */
    Storage storage;
} System;

/* An analysis names the design's logic signals, which a circuit of primitives has renumbered. */
static inline Probe probe_in(const Circuit *circuit, Probe probe)
{
    if (probe.kind == PROBE_LOGIC)
        probe.control = control_mapped(circuit->design_controls, probe.control);
    return probe;
}

System system_new(const Circuit *circuit, const Probe *probes, int count, Effects effects);
void system_clear(System *system);

/* What suits its size and the options. */
Storage system_storage(const System *system);

/* An inductance's state is its current times this many ohms, so that all states are volts. */
double system_impedance(const System *system, const Branch *inductance);

void system_initial_state(const System *system, double *state);

/* A guess at the fastest natural rate in 1/s, from the extremes of the values; 0 if nothing moves
 * between switchings. High gain can make the true one far higher. */
double system_natural_rate(const System *system);

/* The highest angular frequency at which inductances and capacitances can ring, or 0. */
double system_resonance(const System *system);

#endif
