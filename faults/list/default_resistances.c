#include "faults/list/default_resistances.h"

#include <math.h>

static const double TRANSISTOR_SHORT = 0.01;

static bool is_ideal_switch(const Element *part)
{
    return part->kind == &SWITCH && isnan(part->keys[SWITCH_RON]);
}

int ideal_switch_count(const Circuit *circuit)
{
    int count = 0;
    for (int i = 0; i < circuit->element_count; i++)
        count += is_ideal_switch(&circuit->elements[i]);
    return count;
}

static double given_or(double given, double otherwise)
{
    return isnan(given) ? otherwise : given;
}

static void make_resistive(Element *part, const Options *options)
{
    if (!is_ideal_switch(part))
        return;
    part->keys[SWITCH_RON] = options->ron;
    part->keys[SWITCH_ROFF] = given_or(part->keys[SWITCH_ROFF], options->roff);
}

static Circuit *with_options(const Circuit *circuit, const Options *defaults, bool keeps_ideal)
{
    Circuit *variant = circuit_variant(circuit, 0);
    if (ideal_switch_count(circuit) == 0)
        return variant;
    Options *options = &variant->options;
    options->ron = defaults->ron;
    options->roff = given_or(options->roff, defaults->roff);
    options->ropen = given_or(options->ropen, defaults->ropen);
    options->read_delay = defaults->read_delay;
    for (int i = 0; !keeps_ideal && i < variant->element_count; i++)
        make_resistive(&variant->elements[i], options);
    return variant;
}

Circuit *circuit_with_defaults(const Circuit *circuit, SwitchDefaults defaults)
{
    const Options options = {.ron = defaults.ron,
                             .roff = defaults.roff,
                             .ropen = defaults.roff,
                             .read_delay = defaults.read_delay};
    return with_options(circuit, &options, defaults.keeps_ideal);
}

Circuit *circuit_with_defaults_of(const Circuit *circuit, const Circuit *model)
{
    return with_options(circuit, &model->options, ideal_switch_count(model) > 0);
}

/* Whether a source or an amplifier sets the node's voltage. */
static bool is_driven(const Circuit *circuit, int node)
{
    for (int i = 0; node != GROUND && i < circuit->element_count; i++) {
        const Element *part = &circuit->elements[i];
        const ElementKind *kind = part->kind;
        const int outputs = kind == &OPAMP ? 1
                            : kind == &FDOPAMP || kind == &VOLTAGE_SOURCE || kind == &VCVS ||
                                    kind == &CCVS || kind == &BEHAVIORAL_VOLTAGE
                                ? 2
                                : 0;
        for (int pin = 0; pin < outputs; pin++)
            if (part->nodes[pin] == node)
                return true;
    }
    return node == GROUND;
}

/* An ideal switch at one end of a short would always win against its resistance, and so hide it.
 * With resistances of their own the two make a divider. */
static void make_resistive_at(Circuit *circuit, int node)
{
    if (is_driven(circuit, node))
        return;
    for (Element *part = circuit->elements; part < circuit->elements + circuit->element_count;
         part++)
        if (part->nodes[0] == node || part->nodes[1] == node)
            make_resistive(part, &circuit->options);
}

void give_fault_resistances(Circuit *variant, const Fault *fault)
{
    if (isnan(variant->options.ron) || ideal_switch_count(variant) == 0)
        return;
    Element *part = &variant->elements[MAX(fault->element, 0)];
    if (fault->element >= 0)
        make_resistive(part, &variant->options);
    for (int end = 0; end < 2; end++) {
        if (fault->kind == FAULT_BRIDGE)
            make_resistive_at(variant, fault->nets[end]);
        else if (fault->kind == FAULT_SHORT)
            make_resistive_at(variant, part->nodes[fault->pins[end]]);
        else if (fault->kind == FAULT_STUCK_ON)
            make_resistive_at(variant, part->nodes[end]);
    }
}

double default_short_resistance(const Circuit *circuit)
{
    if (!isnan(circuit->options.rshort))
        return circuit->options.rshort;
    double smallest = INFINITY;
    for (int i = 0; i < circuit->element_count; i++) {
        const Element *part = &circuit->elements[i];
        const double ron =
            part->kind == &SWITCH ? given_or(part->keys[SWITCH_RON], circuit->options.ron) : 0;
        smallest = ron > 0 ? MIN(smallest, ron) : smallest;
    }
    if (isfinite(smallest))
        return smallest;
    if (circuit->options.ron > 0)
        return circuit->options.ron;
    return circuit_first_device(circuit) ? TRANSISTOR_SHORT : STANDARD_SWITCHES.ron;
}

double default_open_resistance(const Circuit *circuit)
{
    return given_or(circuit->options.ropen, STANDARD_SWITCHES.roff);
}

/* The first capacitor with a default open through which it charges within a clock period. */
static const Element *charging_through_open(const Circuit *circuit, const Fault *faults, int count)
{
    const double rate = circuit_fastest_clock(circuit);
    for (const Fault *fault = faults; rate > 0 && fault < faults + count; fault++) {
        const Element *part = &circuit->elements[MAX(fault->element, 0)];
        if (fault->kind == FAULT_OPEN && isnan(fault->resistance) && part->kind == &CAPACITOR &&
            default_open_resistance(circuit) * part->value * rate < 1)
            return part;
    }
    return NULL;
}

void note_fault_resistances(const Circuit *circuit, SwitchDefaults defaults, const Fault *faults,
                            int count, Diagnostics *diagnostics)
{
    g_autoptr(Circuit) variant = circuit_with_defaults(circuit, defaults);
    bool has_default[FAULT_KINDS] = {false};
    for (int i = 0; i < count; i++)
        has_default[faults[i].kind] |= isnan(faults[i].resistance);
    if ((has_default[FAULT_SHORT] || has_default[FAULT_BRIDGE]) && isnan(circuit->options.rshort))
        diagnose_note(diagnostics, NOWHERE, "no rshort is set: a short is %s",
                      quantity_text(default_short_resistance(variant), "Ohm").text);
    if (!(has_default[FAULT_OPEN] || has_default[FAULT_BREAK]) || !isnan(circuit->options.ropen))
        return;
    const NumberText open = quantity_text(default_open_resistance(variant), "Ohm");
    const Element *capacitor = charging_through_open(variant, faults, count);
    diagnose_note(diagnostics, NOWHERE, "no ropen is set: an open is %s", open.text);
    if (capacitor)
        diagnose_warning(diagnostics, capacitor->where,
                         "%s charges through an open of %s within a clock period, so that is "
                         "hardly a fault; set ropen",
                         capacitor->name, open.text);
}
