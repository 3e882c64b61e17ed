/* The circuits that a command works on: the deck's own, or those with the fault of --inject. */
#ifndef CLI_INJECTION_H
#define CLI_INJECTION_H

#include "faults/fault_list.h"
#include "faults/list/default_resistances.h"

typedef struct {
    Fault fault; /* with no id if none is injected */
    bool has_resistive_switches;
    SwitchDefaults switches;
    GPtrArray *variants;
} Injection;

/* With NULL for `id`, the fault is that of the deck's .inject, if any. A test's circuit has a
 * campaign's resistive switches, and so has one with a fault that needs them. */
bool injection_prepare(Injection *injection, const char *id, bool is_for_tests, Deck *deck,
                       Diagnostics *diagnostics);
void injection_clear(Injection *injection);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Injection, injection_clear)

/* These circuits live as long as the injection. The second takes what the first gives. */
const Circuit *injection_fault_free(Injection *injection, const Circuit *circuit);
const Circuit *injection_faulty(Injection *injection, const Circuit *fault_free);

#endif
