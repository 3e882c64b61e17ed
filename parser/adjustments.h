/* Changes to a circuit once it is flat: the unit of capacitance, .switch and .source. */
#ifndef PARSER_ADJUSTMENTS_H
#define PARSER_ADJUSTMENTS_H

#include "models/circuit.h"
#include "parser/scope.h"

/* Turns capacitances that are written as ratios into farads. */
void apply_capacitance_unit(Circuit *circuit, Diagnostics *diagnostics);

/* The assignments of .ic, which also charge the capacitors that have no ic of their own. */
void apply_initial_voltages(Circuit *circuit, const GPtrArray *assignments, Scope *scope,
                            Arena *arena);

void apply_switch_settings(Circuit *circuit, const GPtrArray *statements, Scope *scope);

/* The circuit itself if there are no statements, and otherwise a copy in the arena. */
const Circuit *circuit_with_sources(const Circuit *circuit, const GPtrArray *statements,
                                    const Block *top, Scope *scope, Arena *arena);

#endif
