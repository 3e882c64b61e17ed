/* Lname a b VALUE [ic=AMPERES] */
#include "models/network.h"

enum {
    KEY_IC
};

static int lower(const Element *element, Network *network)
{
    const int branch = network_add(network, BRANCH_INDUCTANCE, element->nodes[0], element->nodes[1],
                                   element->value);
    network->branches[branch].initial = element->keys[KEY_IC];
    network->smallest_inductance = MIN(network->smallest_inductance, element->value);
    network->has_other_dynamics = true;
    return branch;
}

const ElementKind INDUCTOR = {
    .name = "inductor",
    .letter = 'L',
    .usage = "Lname a b VALUE [ic=]",
    .terminals = 2,
    .form = FORM_VALUE,
    .value = {"inductance", QUANTITY_INDUCTANCE, RANGE_POSITIVE, 0},
    .keys = {[KEY_IC] = {"ic", QUANTITY_CURRENT, RANGE_FINITE, 0}},
    .faults = {[FAULT_SHORT] = true, [FAULT_OPEN] = true, [FAULT_SCALE] = true},
    .lower = lower,
};
