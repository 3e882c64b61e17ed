/* Turns SPICE's voltage-controlled switches into clocked ones. */
#ifndef PARSER_CLOCKING_H
#define PARSER_CLOCKING_H

#include "models/circuit.h"

/* Each control must be the voltage of one dc or periodic pulse source. The clock takes the name of
 * the control's node. */
void clock_controlled_switches(Circuit *circuit, Arena *arena, Diagnostics *diagnostics);

#endif
