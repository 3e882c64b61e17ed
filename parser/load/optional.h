/* A SPICE deck asks for results that we may be unable to give, such as a measure of another kind or
 * a vector that only its own simulator has. The deck still runs without them. */
#ifndef PARSER_LOAD_OPTIONAL_H
#define PARSER_LOAD_OPTIONAL_H

#include "models/deck.h"
#include "parser/syntax.h"

/* Takes out of the list the statements of the set `optional` in which `attempt` found an error,
 * with a warning for each in `diagnostics`. False if there is none. */
bool drop_optional(GPtrArray *statements, GHashTable *optional, const Diagnostics *attempt,
                   Diagnostics *diagnostics);

/* The noise of diodes and transistors is not modelled. Reports the optional analyses that need it.
 */
void refuse_nonlinear_noise(Deck *deck, const GPtrArray *statements, GHashTable *optional,
                            Diagnostics *attempt);

#endif
