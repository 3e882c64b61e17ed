#include "models/behavior/expansion.h"

#include "models/behavior/dynamics.h"
#include "models/behavior/piecewise.h"
#include "models/behavior/truth_table.h"
#include "models/devices/gradual_switch.h"
#include "models/elements/passive.h"

#include <math.h>

/* A charge is differentiated in picocoulombs, so that its node has a usual voltage. */
static const double CHARGE_SCALE = 1e12;

enum {
    MOST_ADDED_OPERATIONS = 5
};

bool circuit_needs_expansion(const Circuit *design)
{
    for (int i = 0; i < design->element_count; i++)
        if (design->elements[i].behavior || design->elements[i].threshold)
            return true;
    return false;
}

/* Only a branch that sets a voltage has its current as an unknown. Any other element whose current
 * an expression reads is given a source of 0 V in series. Returns, for each element, the one to
 * read in its place. */
static const int *add_ammeters(CircuitBuilder *builder, const Circuit *design)
{
    int *ammeters = ARENA_NEW(builder->arena, int, design->element_count);
    for (int i = 0; i < design->element_count; i++)
        ammeters[i] = i;
    for (int i = 0; i < design->element_count; i++) {
        const Behavior *behavior = design->elements[i].behavior;
        for (int k = 0; behavior && k < behavior->count; k++) {
            const int sensed = behavior->operations[k].element;
            if (behavior->operations[k].kind != OPERATION_CURRENT || ammeters[sensed] != sensed ||
                design->elements[sensed].kind->current_can_be_sensed)
                continue;
            builder->owner = design->elements[sensed];
            const int inner = builder_element(builder, sensed)->nodes[0] = builder_node(builder);
            ammeters[sensed] =
                builder_add(builder, builder_part(builder, &CONSTANT_VOLTAGE,
                                                  builder->owner.nodes[0], inner, 0));
        }
    }
    return ammeters;
}

static Behavior editable_behavior(const CircuitBuilder *builder, const int *ammeters)
{
    Behavior copy = *builder->owner.behavior;
    copy.operations = ARENA_NEW(builder->arena, Operation, copy.count + MOST_ADDED_OPERATIONS);
    for (int i = 0; i < copy.count; i++) {
        Operation *operation = &copy.operations[i];
        *operation = builder->owner.behavior->operations[i];
        if (operation->kind == OPERATION_CURRENT) {
            operation->element = ammeters[operation->element];
            operation->value /= builder->owner.copies;
        }
    }
    return copy;
}

static int append(Behavior *behavior, Operation operation)
{
    behavior->operations[behavior->count] = operation;
    return behavior->count++;
}

static int append_function(Behavior *behavior, const char *name, int a, int b)
{
    const Function *function = function_find(name, 2);
    return append(behavior, (Operation){OPERATION_FUNCTION, .function = function,
                                        .rule = differentiation_of(function), .arguments = {a, b}});
}

static int append_derivative(Behavior *behavior, int argument)
{
    return append(behavior, (Operation){OPERATION_DERIVATIVE, .arguments = {argument}});
}

/* Turns a resistance, a capacitance or a charge into the current through the element. As in SPICE,
 * a capacitance gives C dv/dt. */
static void append_current_law(Behavior *behavior, const Element *owner)
{
    const int given = behavior->count - 1;
    const Operation across = {OPERATION_VOLTAGE, 1, .p = owner->nodes[0], .n = owner->nodes[1]};
    if (owner->kind == &BEHAVIORAL_RESISTOR) {
        append_function(behavior, "/", append(behavior, across), given);
    } else if (owner->kind == &BEHAVIORAL_CAPACITOR) {
        append_function(behavior, "*", append_derivative(behavior, append(behavior, across)),
                        given);
    } else if (owner->kind == &BEHAVIORAL_CHARGE) {
        const Operation scale = {OPERATION_CONSTANT, .value = CHARGE_SCALE};
        const int scaled = append_function(behavior, "*", given, append(behavior, scale));
        const int rate = append_derivative(behavior, scaled);
        append_function(behavior, "/", rate, append(behavior, scale));
    }
}

static double initial_voltage(const Circuit *circuit, int node)
{
    const bool is_given = circuit->initial_voltages && node < circuit->named_nodes &&
                          !isnan(circuit->initial_voltages[node]);
    return is_given ? circuit->initial_voltages[node] : 0;
}

/* The operations' values before a cold start: from .ic, or across a capacitor from its own ic. */
static const double *initial_values(const CircuitBuilder *builder, const Behavior *behavior)
{
    const Element *owner = &builder->owner;
    const int key = element_key(owner->kind, "ic");
    double *values = ARENA_NEW(builder->arena, double, behavior->count);
    for (int i = 0; i < behavior->count; i++) {
        const Operation *voltage = &behavior->operations[i];
        const bool is_own = key >= 0 && !isnan(owner->keys[key]) && voltage->p == owner->nodes[0] &&
                            voltage->n == owner->nodes[1];
        if (voltage->kind == OPERATION_VOLTAGE)
            values[i] = is_own ? owner->keys[key]
                               : initial_voltage(builder->circuit, voltage->p) -
                                     initial_voltage(builder->circuit, voltage->n);
    }
    behavior_evaluate(behavior, values);
    return values;
}

static GatedSum lower_behavior(CircuitBuilder *builder, const Behavior *behavior)
{
    const GatedSum sum = sum_of_behavior(builder, behavior, initial_values(builder, behavior));
    return behavior->denominator.coefficients
               ? sum_filtered(builder, sum, behavior->numerator, behavior->denominator)
               : sum;
}

static GatedSum scaled_output(CircuitBuilder *builder, const Behavior *behavior, double copies)
{
    const Element *owner = &builder->owner;
    const bool has_offset = owner->kind->faults[FAULT_OFFSET];
    const double offset = has_offset ? owner->keys[BEHAVIORAL_OFFSET] : 0;
    const double factor = behavioral_factor(owner, &builder->circuit->options);
    const double scale = owner->kind == &BEHAVIORAL_RESISTOR ? 1 / factor : factor;
    return sum_add(builder, sum_of_constant(builder, copies * offset, CONTROL_ALWAYS_ON),
                   copies * scale, lower_behavior(builder, behavior), CONTROL_ALWAYS_ON);
}

static Element expand_voltage(CircuitBuilder *builder, const Behavior *behavior)
{
    const Element *owner = &builder->owner;
    int n = owner->nodes[1];
    if (owner->keys[BEHAVIORAL_ROUT] > 0) { /* a source's resistance makes no noise */
        Element resistance = builder_part(builder, &VCVS, builder_node(builder), n, 0);
        resistance.keys[element_key(&VCVS, "rout")] =
            owner->keys[BEHAVIORAL_ROUT] / owner->keys[ELEMENT_M];
        builder_add(builder, resistance);
        n = resistance.nodes[0];
    }
    return sum_drive_voltage(builder, scaled_output(builder, behavior, 1), owner->nodes[0], n);
}

/* A resistance with a few values is as many switches in parallel, which the solver ranks by their
 * conductances. False if one is negative. */
static bool expand_as_switches(CircuitBuilder *builder, const Behavior *behavior, Element *ammeter)
{
    const Element *owner = &builder->owner;
    const GatedSum resistance = lower_behavior(builder, behavior);
    TruthTable table;
    truth_table_of(&resistance, 1, &table);
    for (int row = 0; row < truth_table_rows(&table); row++)
        if (!(truth_table_value(&table, row, resistance) >= 0))
            return false;
    *ammeter = builder_part(builder, &CONSTANT_VOLTAGE, owner->nodes[0], builder_node(builder), 0);
    for (int row = 0; row < truth_table_rows(&table); row++) {
        Element part = builder_part(builder, &SWITCH, ammeter->nodes[1], owner->nodes[1],
                                    behavioral_factor(owner, &builder->circuit->options) /
                                        owner->keys[ELEMENT_M]);
        part.keys[SWITCH_RON] = truth_table_value(&table, row, resistance);
        part.control = truth_table_control(builder, &table, row);
        builder_add(builder, part);
    }
    return true;
}

static Element expand_behavioral(CircuitBuilder *builder, const int *ammeters)
{
    const Element *owner = &builder->owner;
    Behavior behavior = editable_behavior(builder, ammeters);
    if (owner->kind->current_can_be_sensed)
        return expand_voltage(builder, &behavior);
    Element ammeter;
    if (owner->kind == &BEHAVIORAL_RESISTOR && behavior_is_stepwise(&behavior) &&
        expand_as_switches(builder, &behavior, &ammeter))
        return ammeter;
    append_current_law(&behavior, owner);
    return sum_drive_current(builder, scaled_output(builder, &behavior, owner->keys[ELEMENT_M]),
                             owner->nodes[0], owner->nodes[1]);
}

static Element expand_gradual_switch(CircuitBuilder *builder)
{
    Element part = builder->owner;
    const Behavior current =
        gradual_switch_current(&part, part.threshold->transition, builder->arena);
    part.threshold = NULL;
    return part.control != CONTROL_SENSED
               ? part
               : sum_drive_current(builder, lower_behavior(builder, &current), part.nodes[0],
                                   part.nodes[1]);
}

/* A switch that is stuck has its detector all the same, so that its signals are those of the
 * fault-free circuit. */
static Element expand_switch(CircuitBuilder *builder)
{
    Element part = builder->owner;
    const SwitchThreshold *threshold = part.threshold;
    if (threshold->transition > 0)
        return expand_gradual_switch(builder);
    const GatedSum sensed = threshold->senses_current
                                ? sum_of_current(builder, part.sensed, 1 / part.copies)
                                : sum_of_voltage(builder, part.nodes[2], part.nodes[3]);
    const GatedSum excess =
        sum_add(builder, sum_of_constant(builder, -threshold->level, CONTROL_ALWAYS_ON), 1, sensed,
                CONTROL_ALWAYS_ON);
    const Comparison start = {.margin = threshold->hysteresis,
                              .starts_high = threshold->starts_closed != threshold->closes_below};
    const bool is_constant = sensed.count == 0 && fabs(threshold->level) < threshold->hysteresis;
    const int is_above = is_constant ? (start.starts_high ? CONTROL_ALWAYS_ON : CONTROL_ALWAYS_OFF)
                                     : sum_is_positive(builder, excess, start);
    if (part.control == CONTROL_SENSED)
        part.control = threshold->closes_below ? control_inverse(is_above) : is_above;
    part.threshold = NULL;
    return part;
}

static bool has_finite_parts(const CircuitBuilder *builder, int slot, int first,
                             Diagnostics *diagnostics)
{
    bool is_finite = isfinite(builder_element(builder, slot)->value);
    for (int i = first; i < (int)builder->elements->len; i++) {
        const Element *part = builder_element(builder, i);
        is_finite &= isfinite(part->value) && (!part->pins || isfinite(part->keys[COMPARATOR_VOS]));
    }
    return is_finite || diagnose_error(diagnostics, builder->owner.where,
                                       "the expression of %s has no finite value in some case, as "
                                       "when it divides by zero",
                                       builder->owner.name);
}

Circuit *circuit_expand(const Circuit *design, Timeline timeline, double stop, Arena *arena,
                        Diagnostics *diagnostics)
{
    CircuitBuilder builder = builder_new(design, timeline, stop, arena);
    const int *ammeters = add_ammeters(&builder, design);
    bool good = true;
    for (int i = 0; i < design->element_count && good; i++) {
        if (!design->elements[i].behavior && !design->elements[i].threshold)
            continue;
        const int first = (int)builder.elements->len;
        builder.owner = *builder_element(&builder, i);
        const Element part = builder.owner.behavior ? expand_behavioral(&builder, ammeters)
                                                    : expand_switch(&builder);
        *builder_element(&builder, i) = part;
        good = has_finite_parts(&builder, i, first, diagnostics);
    }
    Circuit *circuit = builder_finish(&builder);
    return good ? circuit : NULL;
}
