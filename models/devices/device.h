/* The nonlinear devices. Each is a set of currents and charges at its terminals, as functions of a
 * few voltages between them. The formulas are for n-type; p-type turns every sign. */
#ifndef MODELS_DEVICES_DEVICE_H
#define MODELS_DEVICES_DEVICE_H

#include "models/circuit.h"
#include "models/devices/dual.h"
#include "models/temperature.h"

enum {
    DEVICE_TERMINALS = 6,
    DEVICE_LANES = 8,
    DEVICE_CONSTANTS = 44,
    MOST_MODEL_KEYS = 56,
    MOST_MODEL_TYPES = 4
};

#define VACUUM_PERMITTIVITY 8.854214871e-12 /* as SPICE has it */
#define OXIDE_PERMITTIVITY 3.9              /* relative */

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
    union { /* the law's own, at each device's temperature */
        DeviceRow constants[DEVICE_CONSTANTS];
        double lane_constants[DEVICE_LANES][DEVICE_CONSTANTS]; /* for a SingleLaw */
    };
    const Options *options;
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
    LIMIT_PRIMED,    /* as in SPICE's first iteration, a bipolar is taken to be just turned on */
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

/* Another simulator's name for a key of a model. */
typedef struct {
    const char *spelling, *key;
} Alias;

/* A key whose effect is not modelled, and the one value at which it has none. */
typedef struct {
    const char *name; /* or a pattern */
    double value;
} Neutral;

/* Its lists end with a NULL name. Any may be missing. */
struct DeviceLaw {
    const char *types[MOST_MODEL_TYPES]; /* in .model: the n-type's name, then those of p-types */
    const Key *keys;                     /* of .model */
    int key_count;
    int ngspice_key_count; /* the first ones, which can be exported */
    const Alias *aliases;
    const char *const *inert; /* ratings, labels and noise: keys that change no result here */
    const Neutral *neutrals;
    const char *const *of_other_levels; /* keys that level 1 leaves unused in SPICE too */
    const char *pins;                   /* a letter for each terminal that faults can strike */
    int terminals, voltages;
    int pairs[DEVICE_VOLTAGES][2]; /* the terminals that each voltage is between */
    unsigned joined; /* a bit for each terminal that the junctions' gmin joins to the others */
    void (*prepare)(DeviceBatch *batch); /* fills in its constants; may be NULL */
    /* Puts in the voltages that the element's ic keys give, with the signs of n-type. May be NULL.
     */
    void (*start)(const Element *element, double *voltages);
    /* Moves the batch's voltages towards the wanted ones. */
    Bend (*respond)(DeviceBatch *batch, Demand demand, BatchResponse *response);
};

#define KEY_IN(range, name, absent)       \
    {                                     \
        name, QUANTITY_ANY, range, absent \
    }
#define SIZE_KEY(name, absent) KEY_IN(RANGE_NOT_NEGATIVE, name, absent)
#define POSITIVE_KEY(name, absent) KEY_IN(RANGE_POSITIVE, name, absent)
#define FINITE_KEY(name, absent) KEY_IN(RANGE_FINITE, name, absent)
#define BIT_KEY(name, absent) KEY_IN(RANGE_BIT, name, absent)

struct DeviceModel {
    int type;        /* among its law's */
    bool is_spice;   /* it stands in a SPICE file */
    double polarity; /* 1 or -1 */
    double tnom;     /* in degrees Celsius */
    double keys[MOST_MODEL_KEYS];
};

static inline double given_or(double value, double otherwise)
{
    return isnan(value) ? otherwise : value;
}

static inline Temperature device_temperature(const Element *device, const Options *options)
{
    return temperature_of_celsius(element_temperature(device, options), device->model->tnom);
}

enum {
    CONTROLLED_RON,
    CONTROLLED_ROFF,
    CONTROLLED_VT,
    CONTROLLED_VH,
    CONTROLLED_ON,
    CONTROLLED_OFF
}; /* of a switch's model */
enum {
    CONTROLLED_IC
}; /* and of the switch itself */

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

/* PSpice's current of the depletion layer, which goes with that layer's width. */
static inline Dual junction_recombination(Dual voltage, double saturation, double thermal,
                                          double potential, double grading)
{
    const Dual depth = dual_line(-1 / potential, voltage, 1);
    const Dual base = dual_line(1, dual_times(depth, depth), 0.005);
    const double factor = pow(base.value, grading / 2);
    return dual_times(junction_current(voltage, saturation, thermal),
                      dual_chain(base, factor, factor * grading / (2 * base.value)));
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
