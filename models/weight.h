/* A fault's weight, which may follow from its part: weight={value/1p}. */
#ifndef MODELS_WEIGHT_H
#define MODELS_WEIGHT_H

#include "models/element.h"
#include "models/function.h"

/* A function of other weights, or else a key of the part, or else a constant. */
typedef struct Weight {
    Location where;
    const Function *function;
    const struct Weight *arguments[MAX_ARITY];
    const char *key; /* or "value" */
    double constant;
} Weight;

/* 1 for NULL. The part is NULL where the fault has none. */
double weight_value(const Weight *weight, const Element *part, Diagnostics *diagnostics);

#endif
