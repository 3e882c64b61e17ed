#include "engine/simulation.h"

#include "engine/algebra/radius.h"

static const double ROUNDING_PER_INTERVAL = 1e-9;

double significant_growth(const Matrix *map, int states, int intervals)
{
    const double growth = growth_factor(map, states);
    return growth > 1 + ROUNDING_PER_INTERVAL * intervals ? growth : 1;
}
