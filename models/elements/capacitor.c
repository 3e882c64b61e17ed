/* Cname a b VALUE [ic=VOLTS] */
#include "models/network.h"

enum {
    KEY_IC
};

static int lower(const Element *element, Network *network)
{
    const int branch =
        network_add_capacitance(network, element->nodes[0], element->nodes[1], element->value);
    network->branches[branch].initial = element->keys[KEY_IC];
    return branch;
}

const ElementKind CAPACITOR = {
    .name = "capacitor",
    .letter = 'C',
    .usage = "Cname a b VALUE [ic=]",
    .terminals = 2,
    .form = FORM_VALUE,
    .value = {"capacitance", QUANTITY_CAPACITANCE, RANGE_NOT_NEGATIVE, 0},
    .keys = {[KEY_IC] = {"ic", QUANTITY_VOLTAGE, RANGE_FINITE, 0}},
    .faults = {[FAULT_SHORT] = true, [FAULT_OPEN] = true, [FAULT_SCALE] = true},
    .lower = lower,
};
