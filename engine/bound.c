#include "engine/bound.h"

#include <math.h>

/* How a function's value moves as one argument grows, the others being as bounded; 0 if that is
 * not known. */
static int slope_of(const Term *term, int argument, const Bound *bounds)
{
    const Bound *other = &bounds[term->arguments[1 - argument]];
    const int sign = other->direction == 0 ? (other->value > 0) - (other->value < 0) : 0;
    switch (term->function->arithmetic) {
    case ARITHMETIC_MAX:
    case ARITHMETIC_MIN:
    case ARITHMETIC_ADD:
        return 1;
    case ARITHMETIC_SUBTRACT:
        return argument == 0 ? 1 : -1;
    case ARITHMETIC_MULTIPLY:
        return sign;
    case ARITHMETIC_DIVIDE:
        return argument == 0 ? sign : 0;
    default:
        return 0;
    }
}

Bound function_bound(const Term *term, const Bound *bounds)
{
    const Bound unknown = {NAN, 0};
    double complex arguments[MAX_ARITY] = {0};
    int direction = 0;
    if (term->function->arity != 2 || term->is_complex)
        return unknown;
    for (int k = 0; k < 2; k++) {
        const Bound *bound = &bounds[term->arguments[k]];
        const int moves = bound->direction * slope_of(term, k, bounds);
        if (isnan(bound->value) || (bound->direction != 0 && (moves == 0 || moves == -direction)))
            return unknown;
        direction = moves != 0 ? moves : direction;
        arguments[k] = bound->value;
    }
    return (Bound){creal(function_apply(term->function, arguments, (bool[MAX_ARITY]){false})),
                   direction};
}
