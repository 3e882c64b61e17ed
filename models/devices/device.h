/* The nonlinear devices. Each is a set of currents and charges at its terminals, as functions of a
 * few voltages between them. The formulas are for n-type; p-type turns every sign. */
#ifndef MODELS_DEVICES_DEVICE_H
#define MODELS_DEVICES_DEVICE_H

#include "models/devices/dual.h"
#include "models/element.h"

enum {
    DEVICE_TERMINALS = 5,
    DEVICE_LANES = 8,
    DEVICE_CONSTANTS = 20,
    MOST_MODEL_KEYS = 40
};

/* kT/q at 27 C, the one temperature that the models have, and SPICE's leak across each junction. */
#define THERMAL_VOLTAGE (1.380649e-23 * 300.15 / 1.602176634e-19)
#define JUNCTION_LEAK 1e-12

/* In thermal voltages: a junction below this takes any Newton step. */
#define CONDUCTING_EXPONENT 20

/* With all its helpers inlined, a model keeps its numbers in registers. */
#define DEVICE_KERNEL __attribute__((flatten))

typedef struct {
    Dual currents[DEVICE_TERMINALS]; /* into the device */
    Dual charges[DEVICE_TERMINALS];
} DeviceResponse;

/* A number for each device of a batch. */
typedef double DeviceRow[DEVICE_LANES];

/* Devices of one law, side by side so that vector instructions can take them together. The spare
 * lanes repeat the first device. */
typedef struct {
    _Alignas(sizeof(DeviceRow)) DeviceRow wanted[DEVICE_VOLTAGES]; /* with the signs of n-type */
    DeviceRow voltages[DEVICE_VOLTAGES]; /* where they were last evaluated */
    DeviceRow polarity;
    DeviceRow constants[DEVICE_CONSTANTS]; /* the law's own */
    const DeviceLaw *law;
    const Element *elements[DEVICE_LANES];
    int count;
    bool has_oxide, has_graded_junctions; /* some MOSFET of the batch */
} DeviceBatch;

/* What goes into each terminal, and its slope by each terminal's voltage. */
typedef struct {
    _Alignas(sizeof(DeviceRow)) DeviceRow values[DEVICE_TERMINALS];
    DeviceRow slopes[DEVICE_TERMINALS][DEVICE_TERMINALS];
} BatchAmounts;

typedef struct {
    BatchAmounts currents, charges;
} BatchResponse;

typedef enum {
    LIMIT_JUNCTIONS, /* enough for a guess, which is no Newton step */
    LIMIT_STEPS
} Limiting;

typedef struct {
    Limiting limiting;
    bool needs_charges;
} Demand;

/* How far a response can be trusted along its tangent, from the most to the least. */
typedef enum {
    BEND_GENTLE,
    BEND_SHARP,  /* a junction conducts */
    BEND_LIMITED /* it is already carried there, from voltages short of the wanted ones */
} Bend;

struct DeviceLaw {
    const char *types[2]; /* in .model: the n-type's name, then the p-type's or NULL */
    const Key *keys;      /* of .model */
    int key_count;
    const char *const
        *inert;       /* keys that change nothing at 27 C and with no noise; NULL ends them */
    const char *pins; /* a letter for each terminal that faults can strike */
    int terminals, voltages;
    int pairs[DEVICE_VOLTAGES][2];       /* the terminals that each voltage is between */
    void (*prepare)(DeviceBatch *batch); /* fills in its constants; may be NULL */
    /* Moves the batch's voltages towards the wanted ones. */
    Bend (*respond)(DeviceBatch *batch, Demand demand, BatchResponse *response);
};

/* A law that is written for one device at a time. */
typedef struct {
    /* Shortens a Newton step from the old voltages. Returns whether it did. */
    bool (*limit)(const Element *element, const double *old, double *voltages);
    void (*evaluate)(const Element *element, const Dual *voltages, DeviceResponse *response);
} SingleLaw;

Bend respond_singly(SingleLaw single, DeviceBatch *batch, BatchResponse *response);

#define SIZE_KEY(name, absent)                         \
    {                                                  \
        name, QUANTITY_ANY, RANGE_NOT_NEGATIVE, absent \
    }
#define POSITIVE_KEY(name, absent)                 \
    {                                              \
        name, QUANTITY_ANY, RANGE_POSITIVE, absent \
    }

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
