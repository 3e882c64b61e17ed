/* An outline evaluated for one set of parameter values. */
#ifndef PARSER_ELABORATION_H
#define PARSER_ELABORATION_H

#include "models/deck.h"
#include "parser/scope.h"

typedef struct {
    Deck *deck;
    const Outline *outline;
    const GPtrArray *definitions; /* assignments from the command line */
    double flat_bytes;            /* of one circuit */
    Diagnostics *diagnostics;
} Elaboration;

/* The top level's parameters, with the command line's definitions applied. */
Scope *elaboration_scope(const Elaboration *elaboration);

/* Adds the outline's analyses and tests to the deck: one test for each combination of swept values.
 * `scope` is the one that the deck's own circuit was made in. */
void elaborate_experiments(const Elaboration *elaboration, Scope *scope);

#endif
