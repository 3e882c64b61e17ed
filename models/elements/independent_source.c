/* Vname p n [dc V] [ac MAG [DEG]] [WAVE] [rout=OHMS] [hold=CLOCK], and Iname likewise.
 *
 * rout is in series with a voltage source and across a current source. Each source takes the
 * network's next input, so the inputs come in the order of the circuit's sources. */
#include "models/network.h"

#include <math.h>

static const char *inconsistency(const Element *element)
{
    const double rout = element->keys[SOURCE_ROUT];
    if (element->source->tones && (rout == 0 || isinf(rout)))
        return "a tone's power is that available through rout; add rout=50";
    return element->source->tones && element->source->wave != WAVE_NONE
               ? "tones go with no other wave"
               : NULL;
}

static int lower_voltage(const Element *element, Network *network)
{
    const int inner = network_node_behind(network, element->nodes[0], element->keys[SOURCE_ROUT]);
    return network_add_caused(network, BRANCH_VOLTAGE, inner, element->nodes[1], element->value,
                              cause_next_input(network));
}

static int lower_current(const Element *element, Network *network)
{
    const int *nodes = element->nodes;
    if (isfinite(element->keys[SOURCE_ROUT]))
        network_add_resistance(network, nodes[0], nodes[1], element->keys[SOURCE_ROUT]);
    return network_add_caused(network, BRANCH_CURRENT, nodes[0], nodes[1], element->value,
                              cause_next_input(network));
}

const ElementKind VOLTAGE_SOURCE = {
    .name = "vsource",
    .letter = 'V',
    .usage = "Vname p n [dc V] [ac MAG [DEG]] [WAVE] [rout=] [hold=CLOCK]",
    .terminals = 2,
    .form = FORM_SOURCE,
    .value = {"voltage", QUANTITY_VOLTAGE, RANGE_FINITE, 1},
    .keys = {[SOURCE_ROUT] = {"rout", QUANTITY_RESISTANCE, RANGE_NOT_NEGATIVE, 0}},
    .current_can_be_sensed = true,
    .inconsistency = inconsistency,
    .lower = lower_voltage,
};

const ElementKind CURRENT_SOURCE = {
    .name = "isource",
    .letter = 'I',
    .usage = "Iname p n [dc A] [ac MAG [DEG]] [WAVE] [rout=] [hold=CLOCK]",
    .terminals = 2,
    .form = FORM_SOURCE,
    .value = {"current", QUANTITY_CURRENT, RANGE_FINITE, 1},
    .keys = {[SOURCE_ROUT] = {"rout", QUANTITY_RESISTANCE, RANGE_POSITIVE_OR_INFINITE, INFINITY}},
    .inconsistency = inconsistency,
    .lower = lower_current,
};
