/* A deck's outline to its flat circuit. */
#ifndef PARSER_FLATTEN_H
#define PARSER_FLATTEN_H

#include "models/circuit.h"
#include "parser/scope.h"

/* `scope` holds the top level's parameters. After an error the circuit serves only to look up
 * names. The hierarchy must have passed measure_flat_size(). */
Circuit *flatten(const Outline *outline, Scope *scope, Arena *arena);

/* The index of a named node or element, or -1 with an error. */
int find_node(const Circuit *circuit, const Syntax *word, Diagnostics *diagnostics);
int find_element(const Circuit *circuit, const char *name, Location where,
                 Diagnostics *diagnostics);

#endif
