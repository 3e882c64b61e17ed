/* Rname a b VALUE */
#include "models/network.h"

static int lower(const Element *element, Network *network)
{
    return network_make_noisy(
        network,
        network_add_resistance(network, element->nodes[0], element->nodes[1], element->value), 0);
}

const ElementKind RESISTOR = {
    .name = "resistor",
    .letter = 'R',
    .usage = "Rname a b VALUE",
    .terminals = 2,
    .form = FORM_VALUE,
    .value = {"resistance", QUANTITY_RESISTANCE, RANGE_NOT_NEGATIVE, 0},
    .faults = {[FAULT_SHORT] = true, [FAULT_OPEN] = true, [FAULT_SCALE] = true},
    .lower = lower,
};
