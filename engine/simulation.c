#include "engine/simulation.h"

#include "engine/algebra/radius.h"
#include "engine/analyses/rate_check.h"

static const double ROUNDING_PER_INTERVAL = 1e-9;

double significant_growth(const Matrix *map, int states, int intervals)
{
    const double growth = growth_factor(map, states);
    return growth > 1 + ROUNDING_PER_INTERVAL * intervals ? growth : 1;
}

Method simulation_method(Simulation *simulation)
{
    Method method = method_of(simulation->system.network);
    method.highest_fprime = &simulation->highest_fprime;
    return method;
}

static bool has_chosen_rate(const Simulation *simulation)
{
    const AnalysisKind kind = simulation->plan->analysis->kind;
    if (kind != ANALYSIS_TRAN && kind != ANALYSIS_AC && kind != ANALYSIS_PZ)
        return false;
    const Method method = method_of(simulation->system.network);
    return method.fprime > 0 && !method.is_automatic;
}

Simulation *simulation_new(const Plan *plan, const Circuit *circuit, Detail detail)
{
    static Simulation *(*const makers[ANALYSIS_KINDS])(const Plan *, const Circuit *, Detail) = {
        [ANALYSIS_TRAN] = transient_new,   [ANALYSIS_AC] = sweep_new, [ANALYSIS_NOISE] = noise_new,
        [ANALYSIS_SENS] = sensitivity_new, [ANALYSIS_PZ] = poles_new, [ANALYSIS_OP] = tones_new,
        [ANALYSIS_TONES] = tones_new};
    if (plan->uses_newton)
        return newton_run_new(plan, circuit);
    Simulation *simulation = makers[plan->analysis->kind](plan, circuit, detail);
    return has_chosen_rate(simulation) ? rate_check_new(simulation, circuit) : simulation;
}
