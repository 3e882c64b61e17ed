#include "faults/fault.h"

#include "faults/list/default_resistances.h"

#include <math.h>

double fault_resistance(const Circuit *circuit, const Fault *fault)
{
    if (!isnan(fault->resistance))
        return fault->resistance;
    if (fault->kind != FAULT_OPEN && fault->kind != FAULT_BREAK)
        return default_short_resistance(circuit);
    return default_open_resistance(circuit);
}

static void add_resistor(Circuit *circuit, const Fault *fault, int a, int b)
{
    Element resistor = element_of_kind(&RESISTOR);
    resistor.name = fault->id;
    resistor.where = fault->where;
    resistor.nodes[0] = a;
    resistor.nodes[1] = b;
    resistor.value = fault_resistance(circuit, fault);
    circuit->elements[circuit->element_count++] = resistor;
}

void fault_apply(Circuit *faulty, const Fault *fault)
{
    Element *part = &faulty->elements[MAX(fault->element, 0)];
    give_fault_resistances(faulty, fault);
    switch (fault->kind) {
    case FAULT_STUCK_ON:
        part->control = CONTROL_ALWAYS_ON;
        break;
    case FAULT_STUCK_OPEN:
        part->control = CONTROL_ALWAYS_OFF;
        break;
    case FAULT_SHORT:
        add_resistor(faulty, fault, part->nodes[fault->pins[0]], part->nodes[fault->pins[1]]);
        break;
    case FAULT_OPEN:
        add_resistor(faulty, fault, part->nodes[fault->pins[0]], faulty->node_count);
        part->nodes[fault->pins[0]] = faulty->node_count++;
        break;
    case FAULT_BREAK:
        add_resistor(faulty, fault, fault->nets[0], faulty->node_count);
        for (const Terminal *end = fault->cut; end < fault->cut + fault->cut_count; end++)
            faulty->elements[end->element].nodes[end->pin] = faulty->node_count;
        faulty->node_count++;
        break;
    case FAULT_OFFSET:
        part->keys[element_key(part->kind, part->kind->radio || part->behavior ? "offset"
                                           : part->kind->law                   ? "dvt"
                                                             : "vos")] += fault->factor;
        break;
    case FAULT_STUCK_0:
    case FAULT_STUCK_1:
        part->stuck = fault->kind == FAULT_STUCK_1 ? STUCK_HIGH : STUCK_LOW;
        break;
    case FAULT_SCALE:
        part->value *= fault->factor;
        break;
    case FAULT_SPEC:
        if (fault->element >= 0)
            knob_set(faulty, fault->spec->knob, fault->factor);
        break;
    default:
        add_resistor(faulty, fault, fault->nets[0], fault->nets[1]);
    }
}

Circuit *fault_inject(const Circuit *circuit, const Fault *fault)
{
    Circuit *faulty = circuit_variant(circuit, 1);
    fault_apply(faulty, fault);
    return faulty;
}
