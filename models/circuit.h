/* A flat circuit with every parameter evaluated. */
#ifndef MODELS_CIRCUIT_H
#define MODELS_CIRCUIT_H

#include "models/clock.h"
#include "models/element.h"

typedef enum {
    SOLVER_DISCRETE,
    SOLVER_CONTINUOUS
} SolverKind;
typedef enum {
    MATRIX_AUTOMATIC,
    MATRIX_DENSE,
    MATRIX_SPARSE
} MatrixChoice;

/* The .option values. A number that was not given is NAN. */
struct Options {
    SolverKind solver;
    MatrixChoice matrix;
    double ron, roff, rshort, ropen;
    double fi, fprime, mincap;
    double reltol;                   /* of each point of a nonlinear transient */
    double temp;                     /* in degrees Celsius */
    double cap;                      /* the unit of capacitances that are written as ratios */
    double tnom;                     /* at which the models were measured, unless they say */
    double scale;                    /* the unit of the elements' widths and lengths, in metres */
    double defl, defw, defad, defas; /* for a MOSFET that gives none */
    double gmin;                     /* across each junction */
    double rshunt, cshunt;           /* from each node to ground */
    double rseries;                  /* with each inductor */
    double seed;                     /* of the random waves */
    /* No .option sets this. It is the time that default resistances are given to pass their charge,
     * before a sample that is to be read just after an edge. */
    double read_delay;
};

typedef struct Circuit {
    Element *elements;
    int element_count;
    const char *const *node_names;
    int named_nodes;
    int node_count; /* with ground, and with the unnamed nodes that faults add */
    const Clock *clocks;
    int clock_count;
    const char *const *signal_names; /* the clocks, then the logic signals */
    int signal_count;
    Options options;
    const double *initial_voltages; /* for each named node, NAN unless .ic gives it; or NULL */
    const double *nodesets;         /* likewise for .nodeset */
    double ratio_unit;              /* what the capacitances of SWITCAP files were multiplied by */
    GHashTable *clock_index;        /* by name */
    GHashTable *control_index;      /* of the logic signals, by name */
    GHashTable *element_index;      /* by name */
    GHashTable *node_index;         /* by name, with subcircuit ports as aliases */

    /* In a circuit of primitives: what it was expanded from, and the control that stands for each
     * signal of that. Otherwise NULL. */
    const struct Circuit *design;
    const int *design_controls;
} Circuit;

const char *solver_name(SolverKind solver);

/* A copy whose elements can be changed, with room for `spare` more. It shares all else with the
 * original, which must outlive it. */
Circuit *circuit_variant(const Circuit *circuit, int spare);
void circuit_variant_free(Circuit *variant);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Circuit, circuit_variant_free)

static inline size_t circuit_control_count(const Circuit *circuit)
{
    return 2 * (size_t)circuit->signal_count;
}

static inline bool control_is_clock(const Circuit *circuit, int control)
{
    return control >= 0 && control < 2 * circuit->clock_count;
}

/* `controls` has the control that takes the place of each signal. */
static inline int control_mapped(const int *controls, int control)
{
    return control < 0 || !controls ? control : controls[control / 2] ^ control % 2;
}

/* Does so in every element. */
void circuit_map_controls(Circuit *circuit, const int *controls, Arena *arena);

typedef enum {
    USES_OF_SWITCHES,
    USES_OF_LOGIC_TOO
} SignalUses;

/* For each signal, whether some element is controlled by it. The caller frees the array. */
bool *circuit_used_signals(const Circuit *circuit, SignalUses uses);

/* Whether a periodic clock switches some element or holds some source. */
bool circuit_is_clocked(const Circuit *circuit);

/* The first diode or transistor, or NULL. */
const Element *circuit_first_device(const Circuit *circuit);

/* The highest clock rate, or 0 with no clock. */
double circuit_fastest_clock(const Circuit *circuit);

#endif
