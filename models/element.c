#include "models/element.h"

static const ElementKind *const KINDS[] = {
    &CAPACITOR, &RESISTOR, &INDUCTOR, &SWITCH, &VOLTAGE_SOURCE, &CURRENT_SOURCE,
    &VCVS,      &VCCS,     &CCCS,     &CCVS,   &OPAMP,          &FDOPAMP,
};

const ElementKind *element_kind_at(int index)
{
    return index < (int)G_N_ELEMENTS(KINDS) ? KINDS[index] : NULL;
}

const char *fault_kind_name(FaultKind kind)
{
    static const char *const names[FAULT_KINDS] = {"stuck_on", "stuck_open", "short",
                                                   "open",     "scale",      "bridge"};
    return names[kind];
}
