/* The nonlinear devices. Each is a set of currents and charges at its terminals, as functions of a
 * few voltages between them. The formulas are for n-type; p-type turns every sign. */
#ifndef MODELS_DEVICES_DEVICE_H
#define MODELS_DEVICES_DEVICE_H

#include "models/devices/dual.h"
#include "models/element.h"

enum {
    DEVICE_TERMINALS = 5,
    MOST_MODEL_KEYS = 40
};

/* kT/q at 27 C, the one temperature that the models have, and SPICE's leak across each junction. */
#define THERMAL_VOLTAGE (1.380649e-23 * 300.15 / 1.602176634e-19)
#define JUNCTION_LEAK 1e-12

/* With all its helpers inlined, a model keeps its numbers in registers. */
#define DEVICE_KERNEL __attribute__((flatten))

typedef struct {
    Dual currents[DEVICE_TERMINALS]; /* into the device */
    Dual charges[DEVICE_TERMINALS];
} DeviceResponse;

struct DeviceLaw {
    const char *types[2]; /* in .model: the n-type's name, then the p-type's or NULL */
    const Key *keys;      /* of .model */
    int key_count;
    const char *const
        *inert;       /* keys that change nothing at 27 C and with no noise; NULL ends them */
    const char *pins; /* a letter for each terminal that faults can strike */
    int terminals, voltages;
    int pairs[DEVICE_VOLTAGES][2]; /* the terminals that each voltage is between */
    /* Shortens a Newton step from the old voltages. Returns whether it did. */
    bool (*limit)(const Element *element, const double *old, double *voltages);
    void (*evaluate)(const Element *element, const Dual *voltages, DeviceResponse *response);
};

struct DeviceModel {
    double polarity; /* 1 or -1 */
    double keys[MOST_MODEL_KEYS];
};

enum {
    CONTROLLED_RON,
    CONTROLLED_ROFF,
    CONTROLLED_VT,
    CONTROLLED_VH
}; /* of a switch's model */

/* A function of one voltage. */
typedef struct {
    double value, slope;
} Tangent;

Tangent junction_flow(double voltage, double saturation, double thermal);

/* The depletion charge; its capacitance goes on in a straight line above `forward` of the
 * potential. */
Tangent junction_depletion(double voltage, double capacitance, double potential, double grading,
                           double forward);

static inline Dual junction_current(Dual voltage, double saturation, double thermal)
{
    const Tangent flow = junction_flow(voltage.value, saturation, thermal);
    return dual_chain(voltage, flow.value, flow.slope);
}

static inline Dual junction_charge(Dual voltage, double capacitance, double potential,
                                   double grading, double forward)
{
    const Tangent charge = capacitance > 0 ? junction_depletion(voltage.value, capacitance,
                                                                potential, grading, forward)
                                           : (Tangent){0, 0};
    return dual_chain(voltage, charge.value, charge.slope);
}

/* Lets a conducting junction's current, and not its voltage, follow the Newton step. */
bool junction_limit(double old, double *voltage, double thermal);

/* Adds what goes in at one terminal and out at another. */
static inline void device_pass(Dual *terminals, int from, int to, Dual amount)
{
    terminals[from] = dual_add(terminals[from], amount);
    terminals[to] = dual_subtract(terminals[to], amount);
}

#endif
