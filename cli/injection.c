#include "cli/injection.h"

#include "faults/campaign/switch_defaults.h"
#include "parser/reader.h"

bool injection_prepare(Injection *injection, const char *id, bool is_for_tests, Deck *deck,
                       Diagnostics *diagnostics)
{
    injection->variants = g_ptr_array_new_with_free_func((GDestroyNotify)circuit_variant_free);
    const FaultRule *rule = id ? read_fault_id(id, deck, diagnostics) : deck->injected;
    if (id && deck->injected)
        return diagnose_error(diagnostics, deck->injected->where,
                              "one fault is injected at a time, and the deck has this one");
    FaultList list;
    if ((id && !rule) || (rule && !find_fault(deck, rule, &injection->fault, diagnostics)) ||
        (!rule && deck->fault_rules->len > 0 && !list_faults(deck, &list, diagnostics)))
        return false;
    id = injection->fault.id;
    const Fault *fault = &injection->fault;
    const bool is_deviation =
        id &&
        (fault->kind == FAULT_SPEC ||
         (fault->kind == FAULT_SCALE && deck->circuit->elements[fault->element].kind != &SWITCH));
    injection->has_resistive_switches = is_for_tests || (id && !is_deviation);
    injection->switches = STANDARD_SWITCHES;
    if (injection->has_resistive_switches)
        injection->switches = choose_switch_defaults(deck, diagnostics);
    else if (id && ideal_switch_count(deck->circuit) > 0)
        diagnose_note(diagnostics, NOWHERE,
                      "the switches stay ideal here, whereas a campaign gives them resistances");
    note_fault_resistances(deck->circuit, injection->switches, fault, id ? 1 : 0, diagnostics);
    return true;
}

void injection_clear(Injection *injection)
{
    g_clear_pointer(&injection->variants, g_ptr_array_unref);
}

static const Circuit *keep(Injection *injection, Circuit *variant)
{
    g_ptr_array_add(injection->variants, variant);
    return variant;
}

const Circuit *injection_fault_free(Injection *injection, const Circuit *circuit)
{
    return injection->has_resistive_switches
               ? keep(injection, circuit_with_defaults(circuit, injection->switches))
               : circuit;
}

const Circuit *injection_faulty(Injection *injection, const Circuit *fault_free)
{
    return injection->fault.id ? keep(injection, fault_inject(fault_free, &injection->fault))
                               : fault_free;
}
