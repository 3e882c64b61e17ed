/* Sname a b cp cn MODEL: SPICE's voltage-controlled switch. It is only read; once the circuit is
 * flat, each becomes a clocked switch. */
#include "models/devices/device.h"

static const Key MODEL_KEYS[] = {
    [CONTROLLED_RON] = {"ron", QUANTITY_RESISTANCE, RANGE_POSITIVE, 1},
    [CONTROLLED_ROFF] = {"roff", QUANTITY_RESISTANCE, RANGE_POSITIVE, 1e12},
    [CONTROLLED_VT] = {"vt", QUANTITY_VOLTAGE, RANGE_FINITE, 0},
    [CONTROLLED_VH] = {"vh", QUANTITY_VOLTAGE, RANGE_NOT_NEGATIVE, 0}};

static const char *const INERT[] = {NULL};

static const DeviceLaw LAW = {.types = {"sw", NULL},
                              .keys = MODEL_KEYS,
                              .key_count = G_N_ELEMENTS(MODEL_KEYS),
                              .inert = INERT};

const ElementKind CONTROLLED_SWITCH = {
    .name = "switch",
    .letter = 'S',
    .usage = "Sname a b cp cn MODEL",
    .terminals = 4,
    .form = FORM_DEVICE,
    .value = {.absent = 1},
    .law = &LAW,
};
