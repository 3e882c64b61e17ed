/* The statements that hold for the whole circuit: .option and .clock. */
#ifndef PARSER_SETTINGS_H
#define PARSER_SETTINGS_H

#include "models/circuit.h"
#include "parser/scope.h"

Options read_options(const GPtrArray *statements, Scope *scope);
void read_clocks(const GPtrArray *statements, Scope *scope, Arena *arena, Circuit *circuit);

/* The index of the named clock, or NO_CLOCK with an error at `where`. */
int find_clock(const Circuit *circuit, const char *name, Location where, Diagnostics *diagnostics);

#endif
