/* Warnings about circuits that can be simulated but are probably mistyped. */
#ifndef PARSER_LINT_H
#define PARSER_LINT_H

#include "models/circuit.h"

void lint_circuit(const Circuit *circuit, Diagnostics *diagnostics);

#endif
