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

/* Adds the outline's analyses and tests to the deck: one for each combination of swept and stepped
 * values. `scope` is the one that the deck's own circuit was made in. */
void elaborate_experiments(const Elaboration *elaboration, Scope *scope);

/* The statements that an experiment was made of. */
typedef struct Origin {
    const Outline *outline;
    const AnalysisOutline *analysis;
    const TestOutline *test; /* or NULL */
    const GArray *steps;     /* of Stepping, at this experiment's values */
} Origin;

/* What a plain analysis is called as a test: tran, ac, tran2... */
const char *default_test_name(const Origin *origin, Arena *arena);

/* An experiment's parameters at a corner and with changes, either of which may be NULL. A test's
 * own settings win over the corner's. It only reads the deck, so threads may share that. */
Scope *experiment_scope(const Deck *deck, const Experiment *experiment, const Corner *corner,
                        const GArray *changes, Diagnostics *diagnostics);

/* The experiment, made anew with those parameters. */
Experiment elaborate_again(const Deck *deck, const Experiment *experiment, const Corner *corner,
                           const GArray *changes, Arena *arena, Diagnostics *diagnostics);

/* For a language that has no .step: the experiment at the deck's own values, with a warning if it
 * was stepped. Its origin is the same. */
Experiment elaborate_without_steps(const Deck *deck, const Experiment *experiment, Arena *arena,
                                   Diagnostics *diagnostics);

#endif
