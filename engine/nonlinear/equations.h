/* A network as f(x) + d q(x)/dt = 0. The unknowns are the node voltages, with ground as number 0,
 * and then the currents of the branches that set a voltage. A node that sources tie to ground is
 * not solved for, unless their currents are wanted. */
#ifndef ENGINE_NONLINEAR_EQUATIONS_H
#define ENGINE_NONLINEAR_EQUATIONS_H

#include "engine/nonlinear/batches.h"
#include "engine/setting.h"
#include "models/formula.h"

/* A branch's current is conductance v + gain cause + constant. One whose current i is an unknown
 * has instead conductance v + capacitance v' = resistance i + inductance i' + gain cause +
 * constant.
 */
typedef struct {
    double conductance, resistance, gain, constant;
    double capacitance, inductance;
    int unknown; /* or 0 */
} Law;

/* A source that fixes a node: x[node] = x[base] + gain input. */
typedef struct {
    int node, base, input;
    double gain;
} Tie;

/* A conductance or a capacitance. */
typedef struct {
    int p, n;
    double value;
} Passive;

#define IDEAL_RON 1e-3

typedef struct Formulas Formulas;

typedef struct {
    Arena *arena;
    const Network *network;
    int size;
    Jacobian jacobian;
    GArray *places; /* while the matrix's pattern is collected */
    Law *laws;
    bool *is_fixed; /* for each unknown */
    bool *is_tie;   /* for each branch */
    Tie *ties;
    Passive *conductances, *capacitances;
    int *actives; /* the other branches */
    int tie_count, conductance_count, capacitance_count, active_count;
    Batches *batches;
    Formulas *formulas; /* or NULL */
    int *diagonal;
    double *leaks, *strays; /* from each node to ground */
    bool time_runs;         /* as it does once a transient has its initial state */
    double ideal_ron;
    bool *is_anchor;
    int *groups; /* room for finding those */
    bool *is_high;
    unsigned char *regimes;
    double *inputs;

    double *linear_g, *linear_c; /* the branches' part of the next two */
    double *g, *c;               /* df/dx and dq/dx, by slot */
    double *f, *q;               /* these mean nothing at a fixed node */
} Equations;

typedef enum {
    SOURCES_FIX_NODES,
    SOURCES_SOLVED_FOR
} SourceForm;

/* The network must outlive them. */
Equations *equations_new(const Network *network, const Probe *probes, int probe_count,
                         SourceForm form);
void equations_free(Equations *equations);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Equations, equations_free)

double *equations_vector(const Equations *equations);

/* Returns whether some switch moved. */
bool equations_switch(Equations *equations, const bool *is_high);

/* Puts the fixed nodes where the inputs, times a factor, hold them. */
void equations_fix(const Equations *equations, double *x, double input_factor);

/* Finds f and g, and on demand q and c.  */
Bend equations_evaluate(Equations *equations, const double *x, double input_factor, Demand demand);

typedef enum {
    SLEW_IGNORED,
    SLEW_LIMITED
} Slewing;

/* Returns whether an amplifier reached or left a limit. */
bool equations_change_regimes(Equations *equations, const double *x, Slewing slewing);

/* Puts the amplifiers back in regimes that they had. */
void equations_restore_regimes(Equations *equations, const unsigned char *regimes);

/* A probe is linear in the unknowns and in the inputs. */
double equations_probe(const Equations *equations, Probe probe, const double *x,
                       const double *inputs);

/* "node 'out'", or the like. */
char *equations_describe(const Equations *equations, int unknown);

#endif
