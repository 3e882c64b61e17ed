#include "engine/nonlinear/newton.h"

#include "engine/nonlinear/formulas.h"

#include <string.h>

enum {
    FIRST_ITERATIONS = 60,
    STAGE_ITERATIONS = 30,
    DAMPED_ITERATIONS = 400,
    MOST_STAGES = 300,
    MOST_RELAXATIONS = 2000
};

static const double PINNING_CONDUCTANCE = 1e9;
static const double LARGEST_SHUNT = 1e-2;
static const double SHUNT_DECADES = 11;
static const double LARGEST_VOLTAGE = 1e15;
static const double LARGEST_LIKELY_VOLTAGE = 1e6;

/* The longest last changes. The error left is about their square over 1 V, or over 50 mV. */
static const double GENTLE_TOLERANCE = 0.1;
static const double SHARP_TOLERANCE = 5e-3;

Newton newton_new(Equations *equations)
{
    return (Newton){.equations = equations,
                    .x = equations_vector(equations),
                    .history = equations_vector(equations),
                    .tolerance = 1e-6,
                    .input_factor = 1,
                    .anchor = equations_vector(equations),
                    .residual = equations_vector(equations),
                    .change = equations_vector(equations),
                    .guess = equations_vector(equations)};
}

/* The shunts and the pins go into g. */
static void assemble(const Newton *newton)
{
    const Equations *equations = newton->equations;
    double *residual = newton->residual;
#pragma omp simd
    for (int i = 0; i < equations->size; i++)
        residual[i] = newton->history[i] - newton->alpha * equations->q[i] - equations->f[i];
    for (int i = 1; newton->shunt > 0 && i < equations->network->node_count; i++) {
        equations->g[equations->diagonal[i]] += newton->shunt;
        residual[i] -= newton->shunt * (newton->x[i] - newton->anchor[i]);
    }
    for (int i = 1; newton->pinned && i < equations->network->circuit->named_nodes; i++) {
        if (isnan(newton->pinned[i]))
            continue;
        equations->g[equations->diagonal[i]] += PINNING_CONDUCTANCE;
        residual[i] -= PINNING_CONDUCTANCE * (newton->x[i] - newton->pinned[i]);
    }
}

typedef enum {
    MOVE_SMALL,
    MOVE_LARGE,
    MOVE_RAN_AWAY
} Move;

static Move move(Newton *newton, double tolerance)
{
    const int nodes = newton->equations->network->node_count;
    double *x = newton->x;
    const double *change = newton->change;
    double excess = -INFINITY; /* of a node's change over the tolerance */
    double sizes = 0;
#pragma omp simd reduction(max : excess) reduction(+ : sizes)
    for (int i = 0; i < nodes; i++) {
        x[i] += change[i];
        sizes += fabs(x[i]);
        excess = MAX(excess, fabs(change[i]) - tolerance * (1 + 0.01 * fabs(x[i])));
    }
    /* An ideal source across a junction may drive any current that is finite. */
    for (int i = nodes; i < newton->equations->size; i++)
        sizes += 0 * (x[i] += change[i]);
    return !(sizes < LARGEST_VOLTAGE) ? MOVE_RAN_AWAY : excess > 0 ? MOVE_LARGE : MOVE_SMALL;
}

/* Shortens the whole change until no node moves by more than a volt and half its voltage. */
static void damp(const Newton *newton)
{
    double share = 1;
    for (int i = 1; i < newton->equations->network->node_count; i++)
        share = fmin(share, (1 + fabs(newton->x[i]) / 2) / fabs(newton->change[i]));
    for (int i = 1; i < newton->equations->size; i++)
        newton->change[i] *= share;
}

static int find_worst(const Newton *newton)
{
    int worst = 0;
    for (int i = 1; i < newton->equations->size && isfinite(newton->x[worst]); i++)
        if (!isfinite(newton->x[i]) || (i < newton->equations->network->node_count &&
                                        fabs(newton->change[i]) >= fabs(newton->change[worst])))
            worst = i;
    return worst;
}

/* Returns 0, or an unknown that is undetermined. */
static int find_change(const Newton *newton)
{
    Equations *equations = newton->equations;
    if (newton->islands)
        return islands_solve(newton->islands, newton->x, newton->residual, newton->change);
    const int singular =
        jacobian_factor(&equations->jacobian, equations->g, newton->alpha, equations->c);
    if (singular == 0)
        jacobian_solve(&equations->jacobian, newton->residual, newton->change);
    return singular;
}

/* The charges take the last change as the solved equations did, so none is lost however early the
 * iterations end. */
bool newton_iterate(Newton *newton, int most)
{
    Equations *equations = newton->equations;
    Jacobian *jacobian = &equations->jacobian;
    Demand demand = {newton->is_primed ? LIMIT_PRIMED : LIMIT_JUNCTIONS,
                     newton->alpha > 0 || newton->needs_charges || newton->islands};
    const int limiters = network_limiter_count(equations->network);
    equations_fix(equations, newton->x, newton->input_factor);
    for (int i = 0; i < most + 4 * limiters; i++, demand.limiting = LIMIT_STEPS) {
        const Bend bend = equations_evaluate(equations, newton->x, newton->input_factor, demand);
        assemble(newton);
        newton->worst = find_change(newton);
        newton->is_singular = newton->worst > 0;
        if (newton->is_singular)
            return false;
        if (newton->is_damped)
            damp(newton);
        const Move size =
            move(newton,
                 MIN(newton->tolerance, bend == BEND_GENTLE ? GENTLE_TOLERANCE : SHARP_TOLERANCE));
        if (size == MOVE_RAN_AWAY)
            break;
        const bool has_changed =
            limiters > 0 &&
            equations_change_regimes(equations, newton->x,
                                     newton->alpha > 0 ? SLEW_LIMITED : SLEW_IGNORED);
        if (has_changed || bend == BEND_LIMITED || size == MOVE_LARGE ||
            (equations->formulas &&
             !formulas_are_settled(equations->formulas, newton->x, newton->tolerance)))
            continue;
        if (demand.needs_charges)
            jacobian_add_product(jacobian, equations->c, newton->change, equations->q);
        return true;
    }
    newton->worst = find_worst(newton);
    return false;
}

static void copy(const Newton *newton, double *to, const double *from)
{
    memcpy(to, from, (size_t)newton->equations->size * sizeof(double));
}

static void return_to(Newton *newton, const double *point)
{
    copy(newton, newton->x, point);
    batches_rest_at(newton->equations->batches, point);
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
        const bool good = newton_iterate(newton, STAGE_ITERATIONS);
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
        const bool good = newton_iterate(newton, STAGE_ITERATIONS);
        if (good && newton->shunt == 0)
            return true;
        if (good)
            copy(newton, newton->anchor, newton->x);
        newton->shunt = good ? shunt / 3 : shunt * 8;
    }
    newton->shunt = 0;
    return false;
}

/* An ideal amplifier of high gain can throw its output by kilovolts in one iteration, past the
 * whole range in which the devices on it turn on. No shunt holds such a node, but short steps do.
 */
static bool iterate_damped(Newton *newton)
{
    return_to(newton, newton->guess);
    newton->is_damped = true;
    const bool good = newton_iterate(newton, DAMPED_ITERATIONS);
    newton->is_damped = false;
    return good;
}

bool newton_solve(Newton *newton)
{
    copy(newton, newton->guess, newton->x);
    if (newton_iterate(newton, FIRST_ITERATIONS))
        return true;
    if (newton->alpha > 0)
        return iterate_damped(newton) || relax(newton);
    return follow(newton, STEP_GMIN) || relax(newton) || follow(newton, STEP_SOURCES) ||
           iterate_damped(newton);
}

bool newton_operate(Newton *newton)
{
    const Equations *equations = newton->equations;
    bool has_leak = false;
    for (int i = 1; i < equations->network->node_count; i++)
        has_leak |= equations->leaks[i] > 0;
    g_autoptr(Islands) islands = has_leak ? islands_new(equations, newton->pinned) : NULL;
    newton->islands = islands;
    const bool good = newton_solve(newton);
    newton->islands = NULL;
    if (good || !islands)
        return good;
    return_to(newton, newton->guess);
    return newton_solve(newton);
}

static bool is_likely(const Newton *newton)
{
    for (int i = 1; i < newton->equations->network->node_count; i++)
        if (fabs(newton->x[i]) > LARGEST_LIKELY_VOLTAGE)
            return false;
    return true;
}

bool newton_doubt(Newton *newton)
{
    if (is_likely(newton))
        return false;
    copy(newton, newton->guess, newton->x);
    memset(newton->x, 0, (size_t)newton->equations->size * sizeof(double));
    batches_rest_at(newton->equations->batches, newton->x);
    newton->is_primed = true;
    const bool good = newton_iterate(newton, FIRST_ITERATIONS);
    newton->is_primed = false;
    if (!good || !is_likely(newton))
        return_to(newton, newton->guess);
    return true;
}

bool newton_refuse(const Newton *newton, const char *point, Location where,
                   Diagnostics *diagnostics)
{
    g_autofree char *what = newton->worst > 0 ? equations_describe(newton->equations, newton->worst)
                                              : g_strdup("the circuit");
    if (newton->is_singular)
        return diagnose_error(
            diagnostics, where,
            "nothing determines %s %s; is there a loop of voltage sources and inductors?", what,
            point);
    return diagnose_error(diagnostics, where, "%s does not converge %s", what, point);
}
