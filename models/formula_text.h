/* Names for the terms of a formula, for the axes of plots. */
#ifndef MODELS_FORMULA_TEXT_H
#define MODELS_FORMULA_TEXT_H

#include "models/circuit.h"
#include "models/formula.h"

/* As an expression, which ends in dots if it is long. */
const char *term_text(const Formula *formula, int term, const Circuit *circuit, Arena *arena);

/* "" where that is not known. */
const char *term_unit(const Formula *formula, int term);

#endif
