/* Bname p n v={EXPRESSION} [rout=] [offset=] [laplace={H(s)}], or with i=
 * Rname a b {EXPRESSION}
 * Cname a b {EXPRESSION} [ic=], or with q={EXPRESSION}
 *
 * These add no equations themselves: models/behavior/expansion.h turns them into linear elements,
 * logic and the primitives at the end of this file. */
#include "models/elements/passive.h"

#include <math.h>

#define BEHAVIORAL .terminals = 2, .form = FORM_EXPRESSION, .value = {.absent = 1}
#define OFFSET_KEY [BEHAVIORAL_OFFSET] = {"offset", QUANTITY_ANY, RANGE_FINITE, 0}
#define SOURCE_FAULTS .faults = {[FAULT_SCALE] = true, [FAULT_OFFSET] = true}
#define PASSIVE_TRAITS                                              \
    .has_temperature = true, .complete = passive_complete_sizeless, \
    .faults = {[FAULT_SHORT] = true, [FAULT_OPEN] = true, [FAULT_SCALE] = true}

double behavioral_factor(const Element *element, const Options *options)
{
    return element->kind->has_temperature ? passive_value(element, options) : element->value;
}

const ElementKind BEHAVIORAL_VOLTAGE = {
    BEHAVIORAL,
    SOURCE_FAULTS,
    .name = "behavioral",
    .letter = 'B',
    .usage = "Bname p n v={EXPRESSION}, or i={EXPRESSION}",
    .keys = {OFFSET_KEY, [BEHAVIORAL_ROUT] = {"rout", QUANTITY_RESISTANCE, RANGE_NOT_NEGATIVE, 0}},
    .current_can_be_sensed = true,
};

const ElementKind BEHAVIORAL_CURRENT = {
    BEHAVIORAL,           SOURCE_FAULTS, .name = "behavioral", .usage = "Bname p n i={EXPRESSION}",
    .keys = {OFFSET_KEY},
};

const ElementKind BEHAVIORAL_RESISTOR = {
    BEHAVIORAL,
    PASSIVE_TRAITS,
    .name = "resistor",
    .usage = "Rname a b {EXPRESSION}",
    .keys = {PASSIVE_KEYS},
};

#define CAPACITOR_KIND          \
    BEHAVIORAL, PASSIVE_TRAITS, \
        .name = "capacitor", .keys = {{"ic", QUANTITY_VOLTAGE, RANGE_FINITE, NAN}, PASSIVE_KEYS}

const ElementKind BEHAVIORAL_CAPACITOR = {CAPACITOR_KIND, .usage = "Cname a b {EXPRESSION} [ic=]"};
const ElementKind BEHAVIORAL_CHARGE = {CAPACITOR_KIND, .usage = "Cname a b q={EXPRESSION} [ic=]"};

/* Puts a logic signal on the node of its name, as 0 V or 1 V. */
const ElementKind LOGIC_DRIVER = {BEHAVIORAL, .name = "driver", .current_can_be_sensed = true};

static int lower_constant(const Element *element, Network *network)
{
    return network_add_caused(network,
                              element->kind == &CONSTANT_VOLTAGE ? BRANCH_VOLTAGE : BRANCH_CURRENT,
                              element->nodes[0], element->nodes[1], element->value,
                              (Cause){.kind = CAUSE_INPUT, .index = INPUT_UNITY});
}

/* Newton's method adds the formula to the equation of a source of 0 V. */
static int lower_nonlinear(const Element *element, Network *network)
{
    return network_add(network, BRANCH_VOLTAGE, element->nodes[0], element->nodes[1], 0);
}

#define PRIMITIVE(function) .name = "behavioral", .terminals = 2, .lower = (function)

const ElementKind CONSTANT_VOLTAGE = {PRIMITIVE(lower_constant), .current_can_be_sensed = true};
const ElementKind CONSTANT_CURRENT = {PRIMITIVE(lower_constant)};
const ElementKind NONLINEAR_SOURCE = {PRIMITIVE(lower_nonlinear), .current_can_be_sensed = true};

/* Keeps the place of a logic part whose output has become a clock. */
const ElementKind RETIRED_LOGIC = {.name = "logic"};
