/* The size of a circuit once its subcircuits are expanded, found without expanding them. */
#ifndef PARSER_SIZE_H
#define PARSER_SIZE_H

#include "parser/outline.h"

typedef struct {
    double parts;
    double bytes; /* of the statements written out flat, with their full names */
    int depth;
} FlatSize;

/* False, with an error, if a subcircuit contains itself or the circuit is past a limit. */
bool measure_flat_size(const Outline *outline, FlatSize *size, Diagnostics *diagnostics);

#endif
