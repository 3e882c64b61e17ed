/* The resistances that switches and faults get where the deck is silent. */
#ifndef FAULTS_LIST_DEFAULT_RESISTANCES_H
#define FAULTS_LIST_DEFAULT_RESISTANCES_H

#include "faults/fault.h"

/* For the switches that have no ron. A stuck or shorted one would otherwise short a source. */
typedef struct {
    double ron, roff;  /* an open is then roff too */
    double read_delay; /* as in the options */
    bool keeps_ideal;  /* only a fault gives a switch these */
} SwitchDefaults;

/* Those of Mir et al., "SWITTEST", Design Automation Conference, 1997. */
#define STANDARD_SWITCHES ((SwitchDefaults){.ron = 4e3, .roff = 100e6})

int ideal_switch_count(const Circuit *circuit);

/* A variant of the circuit that has the defaults, in its options too. */
Circuit *circuit_with_defaults(const Circuit *circuit, SwitchDefaults defaults);

/* The same with the defaults of such a variant, for its design at other parameter values. */
Circuit *circuit_with_defaults_of(const Circuit *circuit, const Circuit *model);

/* Before a fault is put into such a variant: where the good switches are still ideal, gives the
 * resistances to the faulty one and to those that meet a short. */
void give_fault_resistances(Circuit *variant, const Fault *fault);

/* The option rshort, or else the smallest ron. */
double default_short_resistance(const Circuit *circuit);

/* The option ropen, or else the standard roff. */
double default_open_resistance(const Circuit *circuit);

/* Says which default resistances some faults take. */
void note_fault_resistances(const Circuit *circuit, SwitchDefaults defaults, const Fault *faults,
                            int count, Diagnostics *diagnostics);

#endif
