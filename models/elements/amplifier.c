/* Aname out in+ in- opamp [gain=] [gbw=] [rout=] [cin=] [vos=]
 * Aname out+ out- in+ in- fdopamp, with the same keys and [vcm=]
 *
 * The amplified difference is gain (v(in+) - v(in-) + vos), through one pole at gbw / gain. Each
 * output is behind rout, and each input has cin to ground. */
#include "models/network.h"

#include <math.h>

enum {
    KEY_GBW,
    KEY_ROUT,
    KEY_CIN,
    KEY_VOS,
    KEY_VCM
};

/* The amplified difference, as a multiple of a voltage in the network. */
typedef struct {
    double gain;
    Cause cause;
} Amplified;

static Amplified lower_input_stage(const Element *element, int plus, int minus, Network *network)
{
    const double *keys = element->keys;
    if (keys[KEY_CIN] > 0 && plus != GROUND)
        network_add_capacitance(network, plus, GROUND, keys[KEY_CIN]);
    if (keys[KEY_CIN] > 0 && minus != GROUND)
        network_add_capacitance(network, minus, GROUND, keys[KEY_CIN]);
    const Cause difference = cause_voltage(network_node_above(network, plus, keys[KEY_VOS]), minus);
    if (isinf(keys[KEY_GBW]))
        return (Amplified){element->value, difference};

    /* w' / (2 pi gbw) + w / gain = difference, as the current law of an inner node. */
    const double bandwidth = 2 * G_PI * keys[KEY_GBW];
    const int pole = network_add_node(network);
    network_add(network, BRANCH_CAPACITANCE, pole, GROUND, 1 / bandwidth);
    network_add(network, BRANCH_CONDUCTANCE, pole, GROUND, 1 / element->value);
    network_add_caused(network, BRANCH_CURRENT, GROUND, pole, 1, difference);
    network->amplifier_bandwidth = fmax(network->amplifier_bandwidth, bandwidth);
    return (Amplified){1, cause_voltage(pole, GROUND)};
}

static int lower_output(const Element *element, int output, int reference, Amplified amplified,
                        Network *network)
{
    const int inner = network_node_behind(network, output, element->keys[KEY_ROUT]);
    return network_add_caused(network, BRANCH_VOLTAGE, inner, reference, amplified.gain,
                              amplified.cause);
}

static int lower_opamp(const Element *element, Network *network)
{
    const int *nodes = element->nodes;
    const Amplified amplified = lower_input_stage(element, nodes[1], nodes[2], network);
    return lower_output(element, nodes[0], GROUND, amplified, network);
}

static int lower_fdopamp(const Element *element, Network *network)
{
    const int *nodes = element->nodes;
    const Amplified whole = lower_input_stage(element, nodes[2], nodes[3], network);
    const int middle = network_node_above(network, GROUND, element->keys[KEY_VCM]);
    lower_output(element, nodes[1], middle, (Amplified){-whole.gain / 2, whole.cause}, network);
    return lower_output(element, nodes[0], middle, (Amplified){whole.gain / 2, whole.cause},
                        network);
}

#define AMPLIFIER_GAIN                            \
    {                                             \
        "gain", QUANTITY_ANY, RANGE_POSITIVE, 1e6 \
    }
#define AMPLIFIER_KEYS                                                             \
    [KEY_GBW] = {"gbw", QUANTITY_FREQUENCY, RANGE_POSITIVE_OR_INFINITE, INFINITY}, \
    [KEY_ROUT] = {"rout", QUANTITY_RESISTANCE, RANGE_NOT_NEGATIVE, 0},             \
    [KEY_CIN] = {"cin", QUANTITY_CAPACITANCE, RANGE_NOT_NEGATIVE, 0},              \
    [KEY_VOS] = {"vos", QUANTITY_VOLTAGE, RANGE_FINITE, 0}

const ElementKind OPAMP = {
    .name = "opamp",
    .letter = 'A',
    .usage = "Aname out in+ in- opamp [gain=] [gbw=] [rout=] [cin=] [vos=]",
    .terminals = 3,
    .form = FORM_BLOCK,
    .value = AMPLIFIER_GAIN,
    .keys = {AMPLIFIER_KEYS},
    .faults = {[FAULT_SCALE] = true},
    .lower = lower_opamp,
};

const ElementKind FDOPAMP = {
    .name = "fdopamp",
    .letter = 'A',
    .usage = "Aname out+ out- in+ in- fdopamp [gain=] [gbw=] [rout=] [cin=] [vos=] [vcm=]",
    .terminals = 4,
    .form = FORM_BLOCK,
    .value = AMPLIFIER_GAIN,
    .keys = {AMPLIFIER_KEYS, [KEY_VCM] = {"vcm", QUANTITY_VOLTAGE, RANGE_FINITE, 0}},
    .faults = {[FAULT_SCALE] = true},
    .lower = lower_fdopamp,
};
