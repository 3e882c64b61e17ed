#include "engine/nonlinear/stamps.h"

#include "engine/nonlinear/leaks.h"

static const double LEAST_SHARE_OF_DIAGONAL = 1e-14; /* that rounding leaves */
static const double RAIL_CONDUCTANCE = 1e3; /* at an amplifier's pole, whose drive is in volts */

/* In a short step, C / h of a floating capacitor would drown in rounding the conductances that hold
 * its plates. So it has an equation of its own, scaled down so that its current's pivot is found in
 * a plate's row, which adds the two plates' rows and keeps C / h out of their sum. */
static const double FLOATING_SCALE = 1e-3;

static Law law_of(const Equations *equations, const Branch *branch, int unknown)
{
    const Setting setting = {.is_high = equations->is_high, .regimes = equations->regimes};
    const Regime regime = branch_regime(branch, &setting);
    const Limiter *limiter =
        regime == REGIME_LINEAR ? NULL : limiter_at(equations, branch->limiter);
    Law law = {.conductance = unknown > 0, .unknown = unknown};
    if (branch->kind == BRANCH_CONDUCTANCE) {
        const double conductance = branch_admittance(branch, &setting, (Weights){1, 0, 0});
        const bool is_switch =
            equations->network->circuit->elements[branch->element].kind == &SWITCH;
        law.conductance = isinf(conductance) ? 1 : conductance;
        law.resistance = !isinf(conductance) ? 1 : is_switch ? equations->ideal_ron : 0;
    } else if (branch->kind == BRANCH_INDUCTANCE) {
        law.inductance = branch->value;
    } else if (branch->kind == BRANCH_CAPACITANCE && unknown > 0) {
        law = (Law){.resistance = FLOATING_SCALE,
                    .capacitance = FLOATING_SCALE * branch->value,
                    .unknown = unknown};
    } else if (branch->kind == BRANCH_VOLTAGE && limiter) {
        law.constant = regime == REGIME_HIGH ? limiter->high : limiter->low;
    } else if (limiter) {
        law.constant = regime == REGIME_RISING    ? limiter->most_drive
                       : regime == REGIME_FALLING ? -limiter->most_drive
                                                  : 0;
    } else if (branch->kind == BRANCH_VOLTAGE || branch->kind == BRANCH_CURRENT) {
        law.gain = branch_is_on(branch, &setting) ? branch->value : 0;
    }
    return law;
}

static void put(Equations *equations, double *matrix, int row, int column, double value)
{
    const Place place = {row, column};
    if (equations->places)
        g_array_append_val(equations->places, place);
    else
        matrix[jacobian_slot(&equations->jacobian, row, column)] += value;
}

/* value (x[p] - x[n]) goes into one row and out of another. */
static void put_pairs(Equations *equations, double *matrix, const int *rows, int p, int n,
                      double value)
{
    for (int k = 0; k < 4; k++)
        put(equations, matrix, rows[k / 2], k % 2 == 0 ? p : n, k == 0 || k == 3 ? value : -value);
}

static void stamp_branch(Equations *equations, const Branch *branch, const Law *law)
{
    double *g = equations->linear_g;
    const int ends[] = {branch->p, branch->n};
    const int own[] = {law->unknown, GROUND};
    const int *rows = law->unknown > 0 ? own : ends;
    const double gain = law->unknown > 0 ? -law->gain : law->gain;
    put_pairs(equations, g, rows, branch->p, branch->n, law->conductance);
    if (law->unknown > 0)
        put_pairs(equations, g, ends, law->unknown, GROUND, 1);
    if (law->unknown > 0 &&
        (branch->kind == BRANCH_CONDUCTANCE || branch->kind == BRANCH_CAPACITANCE))
        put(equations, g, law->unknown, law->unknown, -law->resistance);
    if (branch->kind == BRANCH_CAPACITANCE)
        put_pairs(equations, equations->linear_c, rows, branch->p, branch->n,
                  law->unknown > 0 ? law->capacitance : branch->value);
    else if (branch->kind == BRANCH_INDUCTANCE)
        put(equations, equations->linear_c, law->unknown, law->unknown, -law->inductance);
    else if (branch->cause.kind == CAUSE_VOLTAGE)
        put_pairs(equations, g, rows, branch->cause.p, branch->cause.n, gain);
    else if (branch->cause.kind == CAUSE_CURRENT)
        put_pairs(equations, g, rows, sensed_unknown(equations, branch->cause), GROUND, gain);
}

static void list_branch(Equations *equations, int index)
{
    const Branch *branch = &equations->network->branches[index];
    const Law *law = &equations->laws[index];
    if (law->unknown > 0 || law->gain != 0 || law->constant != 0)
        equations->actives[equations->active_count++] = index;
    else if (law->conductance != 0)
        equations->conductances[equations->conductance_count++] =
            (Passive){branch->p, branch->n, law->conductance};
    if (branch->kind == BRANCH_CAPACITANCE && law->unknown == 0)
        equations->capacitances[equations->capacitance_count++] =
            (Passive){branch->p, branch->n, branch->value};
}

/* It is in the matrix alone, where it moves no solution. A node with next to no stray needs one
 * that its own conductances do not drown. */
static double matrix_leak(const Equations *equations, int node, double least)
{
    if (equations->time_runs && !equations->places && equations->strays[node] < NODE_CAPACITANCE) {
        const double diagonal = fabs(equations->linear_g[equations->diagonal[node]]);
        least = MAX(least, LEAST_SHARE_OF_DIAGONAL * diagonal);
    }
    return MAX(equations->leaks[node], least);
}

void stamp_branches(Equations *equations)
{
    const Network *network = equations->network;
    for (int i = 0; i < network->branch_count; i++)
        equations->laws[i] = law_of(equations, &network->branches[i], equations->laws[i].unknown);
    for (int i = 0; i < network_limiter_count(network); i++) {
        const Limiter *limiter = limiter_at(equations, i);
        const double rail = equations->regimes[i] == REGIME_HIGH ? limiter->high : limiter->low;
        if (limiter->pole >= 0 && equations->regimes[i] <= REGIME_LOW)
            equations->laws[limiter->pole] =
                (Law){.conductance = RAIL_CONDUCTANCE, .constant = -RAIL_CONDUCTANCE * rail};
    }
    for (int k = 0; !equations->places && k < equations->jacobian.count; k++)
        equations->linear_g[k] = equations->linear_c[k] = 0;
    equations->conductance_count = equations->capacitance_count = equations->active_count = 0;
    for (int i = 0; i < network->branch_count; i++) {
        if (equations->is_tie[i])
            continue;
        stamp_branch(equations, &network->branches[i], &equations->laws[i]);
        list_branch(equations, i);
    }
    const double least = find_leaks(equations);
    for (int i = 1; i < network->node_count; i++) {
        put(equations, equations->linear_g, i, i, matrix_leak(equations, i, least));
        put(equations, equations->linear_c, i, i, equations->strays[i]);
    }
}
