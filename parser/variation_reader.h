/* The statements .vary, .montecarlo, .corner and .spec. */
#ifndef PARSER_VARIATION_READER_H
#define PARSER_VARIATION_READER_H

#include "models/deck.h"
#include "parser/scope.h"

/* The deck has its circuit and its tests already. */
void read_variations(const Outline *outline, Scope *scope, Deck *deck);

#endif
