/* The diode's current and charge. */
#ifndef MODELS_DEVICES_DIODE_LAW_H
#define MODELS_DEVICES_DIODE_LAW_H

#include "models/devices/device.h"

/* One device's constants, for its whole area and at its temperature. Those of the depletion charge
 * come in pairs: the bottom's, then the side's. */
enum {
    DIODE_GMIN,
    DIODE_SATURATION,
    DIODE_THERMAL, /* times the emission coefficient, as are the other thermal voltages */
    DIODE_RECOMBINATION,
    DIODE_RECOMBINATION_THERMAL,
    DIODE_FORWARD_KNEE, /* 0 for none */
    DIODE_REVERSE_KNEE,
    DIODE_BREAKDOWN, /* the reverse voltage at which that current sets in */
    DIODE_BREAKDOWN_THERMAL,
    DIODE_SOFT_BREAKDOWN, /* the current of PSpice's low-level breakdown at DIODE_SOFT_VOLTAGE */
    DIODE_SOFT_THERMAL,
    DIODE_SOFT_VOLTAGE,
    DIODE_TRANSIT,
    DIODE_CAPACITANCE,
    DIODE_POTENTIAL = DIODE_CAPACITANCE + 2,
    DIODE_GRADING = DIODE_POTENTIAL + 2,
    DIODE_FORWARD = DIODE_GRADING + 2,

    /* LTspice's idealized diode, in pairs for forward and reverse. Its conductances are else 0. */
    DIODE_ON = DIODE_FORWARD + 2,
    DIODE_ONSET = DIODE_ON + 2,
    DIODE_ROUNDING = DIODE_ONSET + 2,
    DIODE_MOST_CURRENT = DIODE_ROUNDING + 2,
    DIODE_CONSTANTS = DIODE_MOST_CURRENT + 2
};
_Static_assert((int)DIODE_CONSTANTS <= (int)DEVICE_CONSTANTS, "a batch has room for them");

#define DIODE_WIRING .terminals = 2, .voltages = 1, .pairs = {{0, 1}}

Bend diodes_respond(DeviceBatch *batch, Demand demand, BatchResponse *response);

#endif
