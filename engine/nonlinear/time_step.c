#include "engine/nonlinear/time_step.h"

#include "engine/nonlinear/leaks.h"
#include "engine/nonlinear/stamps.h"

#include <string.h>

enum {
    STEP_ITERATIONS = 10
};

/* The stages meet at this part of the step, at which both have the same matrix. */
#define GAMMA (2 - G_SQRT2)
#define ERROR_CONSTANT ((-3 * GAMMA * GAMMA + 4 * GAMMA - 2) / (6 * (2 - GAMMA)))

static const double FLOATING_WEIGHT = 0.01;
static const double LEAST_STRAY_SHARE = 1e-12; /* of a node's capacitance */
static const double IDEAL_LAG = 1e-5;          /* of a step */

static int size_of(const Integrator *integrator)
{
    return integrator->bench->equations->size;
}

static void copy(const Integrator *integrator, double *to, const double *from)
{
    memcpy(to, from, (size_t)size_of(integrator) * sizeof(double));
}

void time_step_aim(Integrator *integrator, double time)
{
    set_inputs(integrator->bench->equations, &integrator->bench->plan->stimulus,
               integrator->generators, time, integrator->later);
}

bool time_step_refuse(const Integrator *integrator, Diagnostics *diagnostics)
{
    g_autofree char *point =
        g_strconcat("at ", quantity_text(integrator->start + integrator->done, "s").text, NULL);
    return newton_refuse(&integrator->bench->newton, point,
                         integrator->bench->plan->analysis->where, diagnostics);
}

void time_step_accept(Integrator *integrator, double length)
{
    const Newton *newton = &integrator->bench->newton;
    const double *q = newton->equations->q;
    for (int i = 1; i < size_of(integrator); i++) {
        integrator->slope[i] = (newton->x[i] - integrator->x[i]) / length;
        integrator->flow[i] = newton->alpha * q[i] - newton->history[i];
    }
    copy(integrator, integrator->x, newton->x);
    copy(integrator, integrator->q, q);
    memcpy(integrator->regimes, newton->equations->regimes,
           (size_t)network_limiter_count(newton->equations->network));
}

bool time_step_solve_instant(Integrator *integrator, double length)
{
    Newton *newton = &integrator->bench->newton;
    newton->alpha = 1 / length;
    for (int i = 0; i < size_of(integrator); i++)
        newton->history[i] = integrator->q[i] / length;
    copy(integrator, newton->x, integrator->x);
    batches_rest_at(newton->equations->batches, newton->x);
    return newton_solve(newton);
}

static bool take_instant(Integrator *integrator, double length)
{
    if (!time_step_solve_instant(integrator, length))
        return false;
    time_step_accept(integrator, length);
    return true;
}

/* In so short a step a stray would outweigh a kilohm, and an ideal switch would share no charge.
 * So both are made as small as rounding allows, for some more steps. */
static bool sharpen_glimpse(Integrator *integrator, double length)
{
    Equations *equations = integrator->bench->equations;
    const int nodes = equations->network->node_count;
    g_autofree double *strays = g_memdup2(equations->strays, (size_t)nodes * sizeof(double));
    double capacitance = 0;
    for (int i = 1; i < nodes; i++) {
        const double own = equations->is_fixed[i] ? 0 : fabs(equations->c[equations->diagonal[i]]);
        capacitance += own;
        if (is_held_by_conductance(equations, i))
            equations->strays[i] = fmin(strays[i], LEAST_STRAY_SHARE * own);
        integrator->q[i] += (equations->strays[i] - strays[i]) * integrator->x[i];
    }
    for (int i = 0; i < equations->network->branch_count; i++)
        if (equations->laws[i].capacitance != 0)
            capacitance += fabs(equations->network->branches[i].value);
    equations->ideal_ron = fmin(IDEAL_RON, IDEAL_LAG * length / fmax(capacitance, 1e-12));
    stamp_branches(equations);
    bool good = true;
    for (int i = 0; good && i < 3; i++)
        good = take_instant(integrator, length);
    memcpy(equations->strays, strays, (size_t)nodes * sizeof(double));
    equations->ideal_ron = IDEAL_RON;
    stamp_branches(equations);
    return good;
}

bool time_step_glimpse(Integrator *integrator)
{
    const double length = INSTANT * INSTANT * integrator->bench->plan->analysis->transient.stop;
    copy(integrator, integrator->charge_error, integrator->q);
    if (!take_instant(integrator, length))
        return false;
    copy(integrator, integrator->error, integrator->x);
    copy(integrator, integrator->charge_correction, integrator->q);
    bool good = sharpen_glimpse(integrator, length);
    copy(integrator, integrator->x, integrator->error);
    copy(integrator, integrator->q, integrator->charge_correction);
    good = good || time_step_solve_instant(integrator, length);
    copy(integrator, integrator->q, integrator->charge_error);
    integrator->has_jumped = true;
    return good;
}

/* What lasts of a node's error is its charge, here over the node's own capacitance. So the plates
 * of a capacitor that floats on its strays need not be followed closely, unless they are read. */
static double weigh_error(const Integrator *integrator)
{
    const Bench *bench = integrator->bench;
    const Equations *equations = bench->equations;
    const double *error = integrator->correction;
    const double *x = bench->newton.x;
    double largest = 0;
    for (int k = 0; k < equations->jacobian.pattern.order; k++) {
        const int i = equations->jacobian.unknowns[k];
        if (i >= equations->network->node_count)
            break;
        const double lasting =
            MIN(fabs(integrator->charge_correction[i] / equations->c[equations->diagonal[i]]),
                fabs(error[i]));
        largest = MAX(largest, MAX(lasting, FLOATING_WEIGHT * fabs(integrator->error[i])) /
                                   (LEAST_SIGNAL + fabs(x[i])));
    }
    for (const Probe *probe = bench->probes;
         integrator->is_read && probe < bench->probes + bench->probe_count; probe++)
        largest = MAX(largest, fabs(error[probe->p] - error[probe->n]) /
                                   (LEAST_SIGNAL + fabs(x[probe->p] - x[probe->n])));
    return largest;
}

/* volts = (G + alpha C)^-1 alpha charges, and then charges = C volts. */
static void filter(const Integrator *integrator, const double *charges, double *volts,
                   double *filtered)
{
    const Newton *newton = &integrator->bench->newton;
    Equations *equations = newton->equations;
#pragma omp simd
    for (int i = 0; i < equations->size; i++)
        newton->residual[i] = newton->alpha * charges[i];
    jacobian_solve(&equations->jacobian, newton->residual, volts);
    memset(filtered, 0, (size_t)equations->size * sizeof(double));
    jacobian_add_product(&equations->jacobian, equations->c, volts, filtered);
}

/* The charge's third derivative, turned into volts by the step's own matrix so that modes which
 * have died away do not count. Returns it in tolerances. */
static double step_error(const Integrator *integrator, double length)
{
    const Newton *newton = &integrator->bench->newton;
    const Equations *equations = newton->equations;
    const double factor = ERROR_CONSTANT * length;
    double *charges = integrator->charge_error;
#pragma omp simd
    for (int i = 0; i < equations->size; i++) {
        const double last = newton->alpha * equations->q[i] - newton->history[i];
        charges[i] = factor * (1 / GAMMA * integrator->flow[i] -
                               1 / (GAMMA * (1 - GAMMA)) * integrator->middle_flow[i] +
                               1 / (1 - GAMMA) * last);
    }
    filter(integrator, charges, integrator->error, charges);
    filter(integrator, charges, integrator->correction, integrator->charge_correction);
    return weigh_error(integrator) / integrator->tolerance;
}

void time_step_correct(const Integrator *integrator)
{
    const Newton *newton = &integrator->bench->newton;
#pragma omp simd
    for (int i = 0; i < newton->equations->size; i++) {
        newton->x[i] += integrator->correction[i];
        newton->equations->q[i] += integrator->charge_correction[i];
        newton->history[i] += newton->alpha * integrator->charge_error[i];
    }
}

/* With nothing to integrate, the solution at the step's end is exact. */
static double try_without_memory(Integrator *integrator, double length)
{
    Newton *newton = &integrator->bench->newton;
    newton->alpha = 1 / length;
    for (int i = 1; i < size_of(integrator); i++) {
        newton->history[i] = newton->alpha * integrator->q[i];
        newton->x[i] = integrator->x[i] + length * integrator->slope[i];
    }
    time_step_aim(integrator, integrator->done + length);
    return newton_iterate(newton, STEP_ITERATIONS) ? 0 : NAN;
}

/* A step that was thrown away may have ended at a rail. Left there, an amplifier that is still
 * being driven would stay, and so reach it early. */
double time_step_try(Integrator *integrator, double length)
{
    equations_restore_regimes(integrator->bench->equations, integrator->regimes);
    if (!integrator->has_memory)
        return try_without_memory(integrator, length);
    Newton *newton = &integrator->bench->newton;
    const double *q = newton->equations->q;
    newton->alpha = 2 / (GAMMA * length);
    for (int i = 1; i < size_of(integrator); i++) {
        newton->history[i] = newton->alpha * integrator->q[i] + integrator->flow[i];
        newton->x[i] = integrator->x[i] + GAMMA * length * integrator->slope[i];
    }
    time_step_aim(integrator, integrator->done + GAMMA * length);
    if (!newton_iterate(newton, STEP_ITERATIONS))
        return NAN;
    for (int i = 1; i < size_of(integrator); i++) {
        integrator->middle_flow[i] = newton->alpha * q[i] - newton->history[i];
        newton->history[i] =
            newton->alpha * (integrator->q[i] + (q[i] - integrator->q[i]) / (GAMMA * (2 - GAMMA)));
        newton->x[i] = integrator->x[i] + (newton->x[i] - integrator->x[i]) / GAMMA;
    }
    time_step_aim(integrator, integrator->done + length);
    return newton_iterate(newton, STEP_ITERATIONS) ? step_error(integrator, length) : NAN;
}
