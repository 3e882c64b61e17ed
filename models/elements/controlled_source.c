/* SPICE's four controlled sources:
 *
 *     Ename p n cp cn GAIN [rout=OHMS]     Fname p n VSOURCE GAIN
 *     Gname p n cp cn SIEMENS              Hname p n VSOURCE OHMS */
#include "models/network.h"

enum {
    KEY_ROUT
};

static int lower_vcvs(const Element *element, Network *network)
{
    const int *nodes = element->nodes;
    const int inner = network_node_behind(network, nodes[0], element->keys[KEY_ROUT]);
    return network_add_caused(network, BRANCH_VOLTAGE, inner, nodes[1], element->value,
                              cause_voltage(nodes[2], nodes[3]));
}

static int lower_vccs(const Element *element, Network *network)
{
    const int *nodes = element->nodes;
    return network_add_caused(network, BRANCH_CURRENT, nodes[0], nodes[1], element->value,
                              cause_voltage(nodes[2], nodes[3]));
}

static int lower_cccs(const Element *element, Network *network)
{
    return network_add_caused(network, BRANCH_CURRENT, element->nodes[0], element->nodes[1],
                              element->value, cause_current(element->sensed));
}

static int lower_ccvs(const Element *element, Network *network)
{
    return network_add_caused(network, BRANCH_VOLTAGE, element->nodes[0], element->nodes[1],
                              element->value, cause_current(element->sensed));
}

const ElementKind VCVS = {
    .name = "vcvs",
    .letter = 'E',
    .usage = "Ename p n cp cn GAIN [rout=]",
    .terminals = 4,
    .form = FORM_VALUE,
    .value = {"gain", QUANTITY_ANY, RANGE_FINITE, 0},
    .keys = {[KEY_ROUT] = {"rout", QUANTITY_RESISTANCE, RANGE_NOT_NEGATIVE, 0}},
    .faults = {[FAULT_SCALE] = true},
    .current_can_be_sensed = true,
    .lower = lower_vcvs,
};

const ElementKind VCCS = {
    .name = "vccs",
    .letter = 'G',
    .usage = "Gname p n cp cn SIEMENS",
    .terminals = 4,
    .form = FORM_VALUE,
    .value = {"transconductance", QUANTITY_CONDUCTANCE, RANGE_FINITE, 0},
    .faults = {[FAULT_SCALE] = true},
    .lower = lower_vccs,
};

const ElementKind CCCS = {
    .name = "cccs",
    .letter = 'F',
    .usage = "Fname p n VSOURCE GAIN",
    .terminals = 2,
    .form = FORM_SENSED_VALUE,
    .value = {"gain", QUANTITY_ANY, RANGE_FINITE, 0},
    .faults = {[FAULT_SCALE] = true},
    .lower = lower_cccs,
};

const ElementKind CCVS = {
    .name = "ccvs",
    .letter = 'H',
    .usage = "Hname p n VSOURCE OHMS",
    .terminals = 2,
    .form = FORM_SENSED_VALUE,
    .value = {"transresistance", QUANTITY_RESISTANCE, RANGE_FINITE, 0},
    .faults = {[FAULT_SCALE] = true},
    .current_can_be_sensed = true,
    .lower = lower_ccvs,
};
