/* With u the control's place in the transition, from -1/2 to 1/2,
 * ln R = ln sqrt(ron roff) + ln(ron / roff) (3 u / 2 - 2 u^3), which is flat at both ends. */
#include "models/devices/gradual_switch.h"

#include <math.h>

static int append(GArray *operations, Operation operation)
{
    g_array_append_val(operations, operation);
    return (int)operations->len - 1;
}

static int constant(GArray *operations, double value)
{
    return append(operations, (Operation){OPERATION_CONSTANT, .value = value});
}

static int voltage(GArray *operations, const int *nodes)
{
    return append(operations, (Operation){OPERATION_VOLTAGE, 1, .p = nodes[0], .n = nodes[1]});
}

/* The second argument is -1 for a function of one. */
static int apply(GArray *operations, const char *name, int a, int b)
{
    const Function *function = function_find(name, b < 0 ? 1 : 2);
    return append(operations,
                  (Operation){OPERATION_FUNCTION, .function = function,
                              .rule = differentiation_of(function), .arguments = {a, MAX(b, 0)}});
}

/* a x + b */
static int line(GArray *operations, double a, int x, double b)
{
    const int product = apply(operations, "*", x, constant(operations, a));
    return apply(operations, "+", product, constant(operations, b));
}

Behavior gradual_switch_current(const Element *part, double width, Arena *arena)
{
    GArray *list = arena_array(arena, sizeof(Operation));
    const double on = part->keys[ELEMENT_M] / (part->keys[SWITCH_RON] * part->value);
    const double off = part->keys[ELEMENT_M] / part->keys[SWITCH_ROFF];
    const double rate = (part->threshold->closes_below ? -1 : 1) / width;
    int u = line(list, rate, voltage(list, part->nodes + 2), -rate * part->threshold->level);
    u = apply(list, "max", u, constant(list, -0.5));
    u = apply(list, "min", u, constant(list, 0.5));
    const int cubic = apply(list, "*", u, line(list, -2, apply(list, "*", u, u), 1.5));
    const int conductance =
        apply(list, "exp", line(list, log(on / off), cubic, log(on * off) / 2), -1);
    apply(list, "*", conductance, voltage(list, part->nodes));
    return (Behavior){.operations = &g_array_index(list, Operation, 0), .count = (int)list->len};
}
