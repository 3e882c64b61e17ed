#include "models/weight.h"

#include <math.h>

static const double HEAVIEST = 1e100; /* so that any sum of them is finite */

static double key_value(const Weight *weight, const Element *part, Diagnostics *diagnostics)
{
    if (part && name_equal(weight->key, "value"))
        return part->value;
    const int key = part ? element_key(part->kind, weight->key) : -1;
    if (key >= 0 && !isnan(part->keys[key]))
        return part->keys[key];
    if (key < 0 && part && part->kind->value.name &&
        name_equal(part->kind->value.name, weight->key))
        return part->value;
    diagnose_error(diagnostics, weight->where, "%s has no %s",
                   part ? part->name : "this fault's target", weight->key);
    return 1;
}

static double evaluate(const Weight *weight, const Element *part, Diagnostics *diagnostics)
{
    if (!weight->function)
        return weight->key ? key_value(weight, part, diagnostics) : weight->constant;
    double complex arguments[MAX_ARITY] = {0};
    for (int i = 0; i < MIN(weight->function->arity, MAX_ARITY); i++)
        arguments[i] = evaluate(weight->arguments[i], part, diagnostics);
    return creal(function_apply(weight->function, arguments, (bool[MAX_ARITY]){false}));
}

double weight_value(const Weight *weight, const Element *part, Diagnostics *diagnostics)
{
    const double value = weight ? evaluate(weight, part, diagnostics) : 1;
    if (!weight || (value >= 0 && value <= HEAVIEST))
        return value;
    diagnose_error(diagnostics, weight->where, "weight must be from 0 to %g, not %g%s%s", HEAVIEST,
                   value, part ? " as for " : "", part ? part->name : "");
    return 1;
}
