/* One analysis of one circuit, giving its probes a block of points at a time. */
#ifndef ENGINE_SIMULATION_H
#define ENGINE_SIMULATION_H

#include "engine/details.h"
#include "engine/method.h"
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
     * does. NULL for a kind that cannot tell. */
    bool (*growth)(Simulation *simulation, double *growth, Diagnostics *diagnostics);
    /* These two are known after the last point too. A kind that has no figures has neither. */
    double (*figure)(const Simulation *simulation, Figure figure);
    void (*describe)(const Simulation *simulation, Details *details);
    void (*free)(Simulation *simulation);
} SimulationKind;

/* The first member of each kind's own structure. */
struct Simulation {
    const SimulationKind *kind;
    const Plan *plan;
    System system;
    double highest_fprime; /* of the half-cycles that it has taken, or 0 */
};

/* The circuit is the plan's, or that circuit with a fault in it. */
Simulation *simulation_new(const Plan *plan, const Circuit *circuit, Detail detail);

/* The same for each kind of analysis. */
Simulation *transient_new(const Plan *plan, const Circuit *circuit, Detail detail);
Simulation *sweep_new(const Plan *plan, const Circuit *circuit, Detail detail);
Simulation *noise_new(const Plan *plan, const Circuit *circuit, Detail detail);
Simulation *sensitivity_new(const Plan *plan, const Circuit *circuit, Detail detail);
Simulation *newton_run_new(const Plan *plan, const Circuit *circuit);
Simulation *tones_new(const Plan *plan, const Circuit *circuit, Detail detail);
Simulation *poles_new(const Plan *plan, const Circuit *circuit, Detail detail);

/* The method that the circuit's options ask for, which notes its rates in the simulation. */
Method simulation_method(Simulation *simulation);

/* The growth of a map made of that many intervals, less what their rounding could explain. */
double significant_growth(const Matrix *map, int states, int intervals);

#endif
