/* Aname q in+ in- comparator [clock=] [vos=] [hysteresis=] [ic=]
 * Aname q d clock [reset] dff [ic=]
 * Aname q inputs... and|or|nand|nor|xor|xnor|not [ic=]
 *
 * They have no delay, and add nothing to the circuit's equations. */
#include "models/element.h"

enum {
    MOST_INPUTS = 1000
};

#define INITIAL_LEVEL [LOGIC_IC] = {"ic", QUANTITY_ANY, RANGE_BIT, 0}
#define LOGIC_PART .family = "logic", .letter = 'A', .form = FORM_LOGIC
#define STUCK_FAULTS [FAULT_STUCK_0] = true, [FAULT_STUCK_1] = true

const ElementKind COMPARATOR = {
    LOGIC_PART,
    .name = "comparator",
    .usage = "Aname q in+ in- comparator [clock=] [vos=] [hysteresis=] [ic=]",
    .terminals = 2,
    .keys = {INITIAL_LEVEL, [COMPARATOR_VOS] = {"vos", QUANTITY_VOLTAGE, RANGE_FINITE, 0},
             [COMPARATOR_HYSTERESIS] = {"hysteresis", QUANTITY_VOLTAGE, RANGE_NOT_NEGATIVE, 0}},
    .faults = {STUCK_FAULTS, [FAULT_OFFSET] = true},
    .role = LOGIC_COMPARATOR,
};

static const char *flip_flop_inconsistency(const Element *element)
{
    if (element->pins->clock == NO_CONTROL)
        return "a clock is missing; the form is: Aname q d clock [reset] dff";
    return element->pins->input_count > 2 ? "the clock is given twice" : NULL;
}

const ElementKind FLIP_FLOP = {
    LOGIC_PART,
    .name = "dff",
    .usage = "Aname q d clock [reset] dff [ic=]",
    .keys = {INITIAL_LEVEL},
    .faults = {STUCK_FAULTS},
    .role = LOGIC_FLIP_FLOP,
    .fewest_inputs = 1,
    .most_inputs = 3,
    .inconsistency = flip_flop_inconsistency,
};

static bool all_high(int high, int inputs)
{
    return high == inputs;
}

static bool some_low(int high, int inputs)
{
    return high < inputs;
}

static bool some_high(int high, int inputs)
{
    return some_low(inputs - high, inputs);
}

static bool all_low(int high, int inputs)
{
    return all_high(inputs - high, inputs);
}

static bool odd_high(int high, int inputs)
{
    (void)inputs;
    return high % 2 == 1;
}

static bool even_high(int high, int inputs)
{
    return !odd_high(high, inputs);
}

#define GATE(type, function, fewest, most)                                                       \
    {                                                                                            \
        LOGIC_PART, .name = #type, .usage = "Aname q inputs... " #type, .keys = {INITIAL_LEVEL}, \
                    .faults = {STUCK_FAULTS}, .role = LOGIC_GATE, .fewest_inputs = (fewest),     \
                    .most_inputs = (most), .gate = (function)                                    \
    }

const ElementKind AND_GATE = GATE(and, all_high, 1, MOST_INPUTS);
const ElementKind OR_GATE = GATE(or, some_high, 1, MOST_INPUTS);
const ElementKind NAND_GATE = GATE(nand, some_low, 1, MOST_INPUTS);
const ElementKind NOR_GATE = GATE(nor, all_low, 1, MOST_INPUTS);
const ElementKind XOR_GATE = GATE(xor, odd_high, 1, MOST_INPUTS);
const ElementKind XNOR_GATE = GATE(xnor, even_high, 1, MOST_INPUTS);
const ElementKind NOT_GATE = GATE(not, all_low, 1, 1);
