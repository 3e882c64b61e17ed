/* One analysis of one circuit, giving its probes a block of points at a time. */
#ifndef ENGINE_SIMULATION_H
#define ENGINE_SIMULATION_H

#include "engine/plan.h"
#include "engine/system.h"

/* Each probe has a row of `real`, and in .ac one of `imaginary`. */
typedef struct {
    size_t count; /* 0 after the last point */
    const Matrix *real;
    const Matrix *imaginary;
} ProbeBlock;

typedef struct Simulation Simulation;

typedef struct {
    /* The block is valid until the next call. */
    bool (*next)(Simulation *simulation, ProbeBlock *block, Diagnostics *diagnostics);
    void (*rewind)(Simulation *simulation);
    /* After the last point: the factor by which the freest response grows in a period; 1 if none
     * does. */
    bool (*growth)(Simulation *simulation, double *growth, Diagnostics *diagnostics);
    void (*free)(Simulation *simulation);
} SimulationKind;

/* The first member of each kind's own structure. */
struct Simulation {
    const SimulationKind *kind;
    const Plan *plan;
    System system;
};

/* The circuit is the plan's, or that circuit with a fault in it. */
Simulation *transient_new(const Plan *plan, const Circuit *circuit);
Simulation *sweep_new(const Plan *plan, const Circuit *circuit);

/* The growth of a map made of that many intervals, less what their rounding could explain. */
double significant_growth(const Matrix *map, int states, int intervals);

#endif
