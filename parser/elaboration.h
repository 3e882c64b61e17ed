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

/* `test` is NULL for a plain analysis. */
Experiment elaborate_analysis(const Elaboration *elaboration, const AnalysisOutline *analysis,
                              const TestOutline *test, const Circuit *circuit, Scope *scope);

/* Adds the outline's tests to the deck: one for each combination of swept values. `scope` is the
 * one that the deck's own circuit was made in. */
void elaborate_tests(const Elaboration *elaboration, Scope *scope);

#endif
