/* The statements .fault, .terminals, .layout and .exclude. Their patterns are matched later, when
 * faults are listed. */
#ifndef PARSER_FAULT_READER_H
#define PARSER_FAULT_READER_H

#include "models/deck.h"
#include "parser/scope.h"

void read_fault_statements(const GPtrArray *statements, Scope *scope, Deck *deck);

/* A statement in the form of .fault that has one kind. NULL on an error. */
const FaultRule *read_one_fault(const Syntax *statement, Scope *scope, Arena *arena);

void read_exclusions(const Syntax *statement, Diagnostics *diagnostics, Deck *deck);

/* The size of a scale or an offset fault, or the resistance of any other. */
bool read_fault_value(const Syntax *item, FaultKind kind, Scope *scope, double *value);

bool names_parameter(const Syntax *item, const Scope *scope);

#endif
