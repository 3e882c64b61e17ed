/* Chooses the resistances of a deck's ideal switches, so that they leave its response alone. The
 * choice depends on the deck only, so every command makes the same one. */
#ifndef FAULTS_CAMPAIGN_SWITCH_DEFAULTS_H
#define FAULTS_CAMPAIGN_SWITCH_DEFAULTS_H

#include "faults/list/default_resistances.h"
#include "models/deck.h"

/* Simulates the fault-free tests and analyses, under the diagnostics' meter if they have one. Notes
 * the choice, and warns if the circuit has no solution as it is written. */
SwitchDefaults choose_switch_defaults(const Deck *deck, Diagnostics *diagnostics);

/* Gives the warning alone, as far as it can be found without simulating. */
void check_ideal_switches(const Deck *deck, Diagnostics *diagnostics);

#endif
