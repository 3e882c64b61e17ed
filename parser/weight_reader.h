/* The value of weight=. In it, `value` and the name of a key stand for the part's own, unless a
 * parameter has that name; part.KEY always does. */
#ifndef PARSER_WEIGHT_READER_H
#define PARSER_WEIGHT_READER_H

#include "models/weight.h"
#include "parser/scope.h"

const Weight *read_weight(const Syntax *item, Scope *scope, Arena *arena);

#endif
