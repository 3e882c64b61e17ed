/* A network as f(x) + d q(x)/dt = 0. The unknowns are the node voltages, with ground as number 0,
 * and then the currents of the branches that fix a voltage. */
#ifndef ENGINE_NONLINEAR_EQUATIONS_H
#define ENGINE_NONLINEAR_EQUATIONS_H

#include "engine/nonlinear/jacobian.h"
#include "engine/setting.h"
#include "models/formula.h"

/* A branch's current is conductance v + gain cause + constant. One whose current i is an unknown
 * has instead conductance v = resistance i + gain cause + constant. */
typedef struct {
    double conductance, resistance, gain, constant;
    int unknown; /* or 0 */
} Law;

/* A device's tangent where it was last evaluated. */
typedef struct {
    double voltages[DEVICE_VOLTAGES];
    bool is_known;
    DeviceResponse response;
    int slots[DEVICE_TERMINALS][DEVICE_TERMINALS];
    double g[DEVICE_TERMINALS][DEVICE_TERMINALS], c[DEVICE_TERMINALS][DEVICE_TERMINALS];
} DevicePlace;

typedef struct {
    Arena *arena;
    const Network *network;
    int size;
    Jacobian jacobian;
    GArray *places; /* while the matrix's pattern is collected */
    Law *laws;
    DevicePlace *devices;
    int *diagonal;
    bool *is_high;
    unsigned char *regimes;
    double *inputs;
    double bypass; /* a device whose voltages have moved by less than this keeps its tangent */

    double *linear_g, *linear_c; /* the branches' part of the next two */
    double *g, *c;               /* df/dx and dq/dx, by slot */
    double *f, *q;
} Equations;

/* The network must outlive them. */
Equations *equations_new(const Network *network);
void equations_free(Equations *equations);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Equations, equations_free)

double *equations_vector(const Equations *equations);

/* Returns whether some switch moved. */
bool equations_switch(Equations *equations, const bool *is_high);

/* Makes x the point that the devices' next steps are limited from. */
void equations_rest_at(Equations *equations, const double *x);

/* Finds f, q, g and c, with the inputs times a factor. Returns whether some device had its step
 * limited, and so gave only its tangent. */
bool equations_evaluate(Equations *equations, const double *x, double input_factor);

typedef enum {
    SLEW_IGNORED,
    SLEW_LIMITED
} Slewing;

/* Returns whether an amplifier reached or left a limit. */
bool equations_change_regimes(Equations *equations, const double *x, Slewing slewing);

/* A probe is linear in the unknowns and in the inputs. */
double equations_probe(const Equations *equations, Probe probe, const double *x,
                       const double *inputs);

/* "node 'out'", or the like. */
char *equations_describe(const Equations *equations, int unknown);

#endif
