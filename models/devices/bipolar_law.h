/* The Gummel-Poon transistor's currents and charges. */
#ifndef MODELS_DEVICES_BIPOLAR_LAW_H
#define MODELS_DEVICES_BIPOLAR_LAW_H

#include "models/devices/device.h"

enum {
    COLLECTOR,
    BASE,
    EMITTER,
    SUBSTRATE,
    OUTER_BASE,
    DELAY_LINE /* takes a copy of the forward current, for the excess phase; or ground */
};
enum {
    VBE,
    VBC,
    VSC,
    VRB
};

/* One device's constants at its temperature, for unit area. They go by the names of the model's
 * keys, whose first ones they are. The emission coefficients are times the thermal voltage. */
enum {
    IS,
    BF,
    NF,
    VAF,
    IKF,
    ISE,
    NE,
    BR,
    NR,
    VAR,
    IKR,
    ISC,
    NC,
    RB,
    IRB,
    RBM,
    RE,
    RC,
    CJE,
    VJE,
    MJE,
    TF,
    XTF,
    VTF,
    ITF,
    CJC,
    VJC,
    MJC,
    XCJC,
    TR,
    CJS,
    VJS,
    MJS,
    FC,
    NKF,
    ISS,
    NS,
    SUBS,
    BIPOLAR_KEYED,
    BIPOLAR_AREA = BIPOLAR_KEYED,
    BIPOLAR_THERMAL,
    BIPOLAR_GMIN,
    BIPOLAR_CONSTANTS
};
_Static_assert((int)BIPOLAR_CONSTANTS <= (int)DEVICE_CONSTANTS, "a batch has room for them");

#define BIPOLAR_WIRING             \
    .terminals = 6, .voltages = 4, \
    .pairs = {{BASE, EMITTER}, {BASE, COLLECTOR}, {SUBSTRATE, COLLECTOR}, {OUTER_BASE, BASE}}

Bend bipolars_respond(DeviceBatch *batch, Demand demand, BatchResponse *response);

#endif
