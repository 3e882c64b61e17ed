/* Lname a b [VALUE] [ic=AMPERES] [model=NAME] [tc1=] [tc2=] [scale=] [rser=] [rpar=] [cpar=]
 *
 * As in LTspice, rser is in series with it, and rpar and cpar are across both. */
#include "models/elements/passive.h"

enum {
    KEY_RSER = PASSIVE_OWN,
    KEY_RPAR,
    KEY_CPAR
};

static const Key MODEL_KEYS[CARD_OWN] = {CARD_KEYS("ind")};
static const Alias ALIASES[] = {{"l", "ind"}, {NULL, NULL}};
static const char *const INERT[] = {"mfg", NULL};
static const Neutral NEUTRALS[] = {{"il1", 0}, {"il2", 0}, {NULL, 0}};

static const DeviceLaw CARD = {.types = {[CARD_DEFAULTS] = "l", [CARD_MULTIPLIES] = "ind"},
                               .keys = MODEL_KEYS,
                               .key_count = CARD_OWN,
                               .aliases = ALIASES,
                               .inert = INERT,
                               .neutrals = NEUTRALS};

static int lower(const Element *element, Network *network)
{
    const Options *options = &network->circuit->options;
    const double *keys = element->keys;
    const int *nodes = element->nodes;
    if (keys[KEY_RPAR] > 0)
        network_make_noisy(network,
                           network_add_resistance(network, nodes[0], nodes[1], keys[KEY_RPAR]), 0);
    if (keys[KEY_CPAR] > 0)
        network_add_capacitance(network, nodes[0], nodes[1], keys[KEY_CPAR]);
    const int inner =
        network_node_behind_noisy(network, nodes[0], keys[KEY_RSER] + options->rseries);
    const int branch =
        network_add_inductance(network, inner, nodes[1], passive_value(element, options));
    network->branches[branch].initial = keys[PASSIVE_IC] * keys[ELEMENT_M];
    return branch;
}

const ElementKind INDUCTOR = {
    .name = "inductor",
    .letter = 'L',
    .usage = "Lname a b VALUE [ic=]",
    .terminals = 2,
    .form = FORM_VALUE,
    .value = {"inductance", QUANTITY_INDUCTANCE, RANGE_POSITIVE, 0},
    .keys = {[PASSIVE_IC] = {"ic", QUANTITY_CURRENT, RANGE_FINITE, 0},
             PASSIVE_KEYS,
             [KEY_RSER] = {"rser", QUANTITY_RESISTANCE, RANGE_NOT_NEGATIVE, 0},
             [KEY_RPAR] = {"rpar", QUANTITY_RESISTANCE, RANGE_NOT_NEGATIVE, 0},
             [KEY_CPAR] = {"cpar", QUANTITY_CAPACITANCE, RANGE_NOT_NEGATIVE, 0}},
    .faults = {[FAULT_SHORT] = true, [FAULT_OPEN] = true, [FAULT_SCALE] = true},
    .has_temperature = true,
    .card = &CARD,
    .lower = lower,
    .complete = passive_complete_sizeless,
};
