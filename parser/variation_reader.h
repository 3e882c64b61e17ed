/* The statements .vary, .montecarlo, .corner and .spec. */
#ifndef PARSER_VARIATION_READER_H
#define PARSER_VARIATION_READER_H

#include "models/deck.h"
#include "parser/scope.h"

/* The deck has its circuit and its tests already. */
void read_variations(const Outline *outline, Scope *scope, Deck *deck);

/* A part's limit from one of its spec's expressions, for other parameters and another typical
 * value. */
bool read_spec_limit(const Spec *spec, const Syntax *item, double typical, Scope *scope,
                     double *limit);

#endif
