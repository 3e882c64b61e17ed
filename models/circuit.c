#include "models/circuit.h"

#include <math.h>

const char *solver_name(SolverKind solver)
{
    return solver == SOLVER_DISCRETE ? "discrete" : "continuous";
}

Circuit *circuit_variant(const Circuit *circuit, int spare)
{
    Circuit *variant = g_new(Circuit, 1);
    *variant = *circuit;
    variant->elements = g_new(Element, (size_t)(circuit->element_count + spare));
    for (int i = 0; i < circuit->element_count; i++)
        variant->elements[i] = circuit->elements[i];
    return variant;
}

void circuit_variant_free(Circuit *variant)
{
    if (variant)
        g_free(variant->elements);
    g_free(variant);
}

double circuit_fastest_clock(const Circuit *circuit)
{
    double fastest = 0;
    for (int i = 0; i < circuit->clock_count; i++)
        fastest = fmax(fastest, 1 / circuit->clocks[i].period);
    return fastest;
}

const Element *circuit_first_device(const Circuit *circuit)
{
    for (int i = 0; i < circuit->element_count; i++)
        if (circuit->elements[i].kind->law)
            return &circuit->elements[i];
    return NULL;
}
