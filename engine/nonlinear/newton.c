#include "engine/nonlinear/newton.h"

#include <string.h>

enum {
    FIRST_ITERATIONS = 60,
    STAGE_ITERATIONS = 30,
    MOST_STAGES = 300,
    MOST_RELAXATIONS = 2000,
    ITERATIONS_ON_OLD_PIVOTS = 4
};

static const double PINNING_CONDUCTANCE = 1e9;
static const double LARGEST_SHUNT = 1e-2;
static const double SHUNT_DECADES = 11;
static const double LARGEST_VOLTAGE = 1e15;

Newton newton_new(Equations *equations)
{
    return (Newton){.equations = equations,
                    .x = equations_vector(equations),
                    .history = equations_vector(equations),
                    .tolerance = 1e-6,
                    .input_factor = 1,
                    .anchor = equations_vector(equations),
                    .change = equations_vector(equations),
                    .guess = equations_vector(equations)};
}

static void assemble(const Newton *newton)
{
    const Equations *equations = newton->equations;
    double *values = equations->jacobian.values;
    for (int k = 0; k < equations->jacobian.count; k++)
        values[k] = equations->g[k] + newton->alpha * equations->c[k];
    for (int i = 1; i < equations->size; i++)
        newton->change[i] = newton->history[i] - newton->alpha * equations->q[i] - equations->f[i];
    for (int i = 1; newton->shunt > 0 && i < equations->network->node_count; i++) {
        values[equations->diagonal[i]] += newton->shunt;
        newton->change[i] -= newton->shunt * (newton->x[i] - newton->anchor[i]);
    }
    for (int i = 1; newton->pinned && i < equations->network->circuit->named_nodes; i++) {
        if (isnan(newton->pinned[i]))
            continue;
        values[equations->diagonal[i]] += PINNING_CONDUCTANCE;
        newton->change[i] -= PINNING_CONDUCTANCE * (newton->x[i] - newton->pinned[i]);
    }
}

/* Returns the largest change of a node, in tolerances; NAN if x has run away. */
static double move(Newton *newton)
{
    const Equations *equations = newton->equations;
    double largest = 0;
    for (int i = 1; i < equations->size; i++) {
        newton->x[i] += newton->change[i];
        const double size =
            fabs(newton->change[i]) / (newton->tolerance * (1 + 0.01 * fabs(newton->x[i])));
        /* An ideal source across a junction may drive any current. */
        if (!(fabs(newton->x[i]) <
              (i < equations->network->node_count ? LARGEST_VOLTAGE : INFINITY))) {
            newton->worst = i;
            return NAN;
        }
        if (i < equations->network->node_count && size > largest) {
            largest = size;
            newton->worst = i;
        }
    }
    return largest;
}

/* The charges take the last change as the solved equations did, so none is lost however early the
 * iterations end. */
static void move_charges(const Newton *newton)
{
    const Equations *equations = newton->equations;
    const Jacobian *jacobian = &equations->jacobian;
    for (int column = 1; column < equations->size; column++)
        for (int k = jacobian->starts[column - 1]; k < jacobian->starts[column]; k++)
            equations->q[jacobian->rows[k] + 1] += equations->c[k] * newton->change[column];
}

bool newton_iterate(Newton *newton, int most, Pivots pivots)
{
    Equations *equations = newton->equations;
    most += 4 * network_limiter_count(equations->network);
    for (int i = 0; i < most; i++) {
        const bool is_limited = equations_evaluate(equations, newton->x, newton->input_factor);
        assemble(newton);
        const int singular = jacobian_factor(&equations->jacobian,
                                             i == 0                              ? pivots
                                             : i % ITERATIONS_ON_OLD_PIVOTS == 0 ? PIVOTS_NEW
                                                                                 : PIVOTS_KEPT);
        newton->is_singular = singular > 0;
        newton->worst = singular > 0 ? singular : newton->worst;
        if (singular > 0)
            return false;
        jacobian_solve(&equations->jacobian, newton->change);
        const double size = move(newton);
        if (isnan(size))
            return false;
        if (!equations_change_regimes(equations, newton->x,
                                      newton->alpha > 0 ? SLEW_LIMITED : SLEW_IGNORED) &&
            !is_limited && size <= 1) {
            move_charges(newton);
            return true;
        }
    }
    return false;
}

static void copy(const Newton *newton, double *to, const double *from)
{
    memcpy(to, from, (size_t)newton->equations->size * sizeof(double));
}

static void return_to(Newton *newton, const double *point)
{
    copy(newton, newton->x, point);
    equations_rest_at(newton->equations, point);
}

typedef enum {
    STEP_GMIN,
    STEP_SOURCES
} Stepping;

/* Follows the solution from an easy circuit, at 0, to the true one, at 1. */
static bool follow(Newton *newton, Stepping stepping)
{
    g_autofree double *reached = g_new0(double, (size_t)newton->equations->size);
    copy(newton, newton->anchor, reached);
    double done = 0;
    double stride = 0.1;
    for (int i = 0; i < MOST_STAGES && done < 1 && stride > 1e-4; i++) {
        const double next = fmin(done + stride, 1);
        newton->shunt =
            stepping == STEP_GMIN && next < 1 ? LARGEST_SHUNT * pow(10, -SHUNT_DECADES * next) : 0;
        newton->input_factor = stepping == STEP_SOURCES ? next : 1;
        return_to(newton, reached);
        const bool good = newton_iterate(newton, STAGE_ITERATIONS, PIVOTS_NEW);
        if (good)
            copy(newton, reached, newton->x);
        done = good ? next : done;
        stride = good ? fmin(2 * stride, 0.2) : stride / 4;
    }
    newton->shunt = 0;
    newton->input_factor = 1;
    return done == 1;
}

/* As if each node had a capacitor, and time ran on in ever longer steps. Unlike the other two ways
 * it gets past a fold, where the solution that was followed comes to an end. */
static bool relax(Newton *newton)
{
    copy(newton, newton->anchor, newton->guess);
    newton->shunt = LARGEST_SHUNT;
    for (int i = 0; i < MOST_RELAXATIONS && newton->shunt < 1e6; i++) {
        const double shunt = newton->shunt;
        newton->shunt = shunt > 1e-14 ? shunt : 0;
        return_to(newton, newton->anchor);
        const bool good = newton_iterate(newton, STAGE_ITERATIONS, PIVOTS_NEW);
        if (good && newton->shunt == 0)
            return true;
        if (good)
            copy(newton, newton->anchor, newton->x);
        newton->shunt = good ? shunt / 3 : shunt * 8;
    }
    newton->shunt = 0;
    return false;
}

bool newton_solve(Newton *newton)
{
    copy(newton, newton->guess, newton->x);
    if (newton_iterate(newton, ITERATIONS_ON_OLD_PIVOTS, PIVOTS_KEPT))
        return true;
    if (newton->is_singular || !isfinite(newton->x[newton->worst]))
        return_to(newton, newton->guess);
    return newton_iterate(newton, FIRST_ITERATIONS, PIVOTS_NEW) ||
           (newton->alpha == 0 && follow(newton, STEP_GMIN)) || relax(newton) ||
           (newton->alpha == 0 && follow(newton, STEP_SOURCES));
}

bool newton_refuse(const Newton *newton, const char *point, Location where,
                   Diagnostics *diagnostics)
{
    g_autofree char *what = equations_describe(newton->equations, newton->worst);
    if (newton->is_singular)
        return diagnose_error(
            diagnostics, where,
            "nothing determines %s %s; is there a loop of voltage sources and inductors?", what,
            point);
    return diagnose_error(diagnostics, where, "%s does not converge %s", what, point);
}
