#include "engine/nonlinear/integrator.h"

#include <string.h>

enum {
    STEP_ITERATIONS = 10,
    MOST_TRIALS = 20000000,
    MOST_JUMPS = 100000
};

/* The stages meet at this part of the step, at which both have the same matrix. */
#define GAMMA (2 - G_SQRT2)
#define ERROR_CONSTANT ((-3 * GAMMA * GAMMA + 4 * GAMMA - 2) / (6 * (2 - GAMMA)))

static const double RADIANS_IN_A_STEP = 0.2;
static const double FLOATING_WEIGHT = 0.01;
static const double INSTANT = 1e-6;         /* of the longest step that the interval allows */
static const double LEAST_SIGNAL = 0.2;     /* volts that the tolerance is relative to, at least */
static const double NEWTON_OVER_RELTOL = 3; /* the error is about the square of the last change */

static int size_of(const Integrator *integrator)
{
    return integrator->bench->equations->size;
}

static double instant_of(const Integrator *integrator)
{
    return INSTANT * fmin(integrator->duration, integrator->longest_step);
}

static void copy(const Integrator *integrator, double *to, const double *from)
{
    memcpy(to, from, (size_t)size_of(integrator) * sizeof(double));
}

static void aim_at(Integrator *integrator, double time)
{
    set_inputs(integrator->bench->equations, &integrator->bench->plan->stimulus,
               integrator->generators, time, integrator->later);
}

static bool refuse(const Integrator *integrator, Diagnostics *diagnostics)
{
    g_autofree char *point =
        g_strconcat("at ", quantity_text(integrator->start + integrator->done, "s").text, NULL);
    return newton_refuse(&integrator->bench->newton, point,
                         integrator->bench->plan->analysis->where, diagnostics);
}

static void accept(Integrator *integrator, double length)
{
    const Newton *newton = &integrator->bench->newton;
    const double *q = newton->equations->q;
    for (int i = 1; i < size_of(integrator); i++) {
        integrator->slope[i] = (newton->x[i] - integrator->x[i]) / length;
        integrator->flow[i] = newton->alpha * q[i] - newton->history[i];
    }
    copy(integrator, integrator->x, newton->x);
    copy(integrator, integrator->q, q);
}

/* One backward Euler step, in which whatever is faster happens at once. */
static bool solve_instant(Integrator *integrator, double length)
{
    Newton *newton = &integrator->bench->newton;
    newton->alpha = 1 / length;
    for (int i = 0; i < size_of(integrator); i++)
        newton->history[i] = integrator->q[i] / length;
    copy(integrator, newton->x, integrator->x);
    equations_rest_at(newton->equations, newton->x);
    return newton_solve(newton);
}

/* Finds the circuit just after a jump, and leaves its charges as they were before. The first step
 * takes the impulses of current, which are not to be read. */
static bool glimpse(Integrator *integrator)
{
    const double length = INSTANT * INSTANT * integrator->bench->plan->analysis->transient.stop;
    copy(integrator, integrator->error, integrator->q);
    if (!solve_instant(integrator, length))
        return false;
    accept(integrator, length);
    const bool good = solve_instant(integrator, length);
    copy(integrator, integrator->q, integrator->error);
    integrator->has_jumped = true;
    return good;
}

/* The first step takes the jump, and the second finds the flow after it. */
static bool resume(Integrator *integrator)
{
    const double length =
        fmin(instant_of(integrator), (integrator->duration - integrator->done) / 4);
    for (int i = 0; i < 2; i++) {
        aim_at(integrator, integrator->done += length);
        if (!solve_instant(integrator, length))
            return false;
        accept(integrator, length);
    }
    memset(integrator->slope, 0, (size_t)size_of(integrator) * sizeof(double));
    integrator->has_jumped = false;
    integrator->step = fmin(integrator->step, integrator->duration / 4);
    return true;
}

/* What lasts of a node's error is its charge, here over the node's own capacitance. So the plates
 * of a capacitor that floats on its strays need not be followed closely, unless they are read. */
static double weigh_error(const Integrator *integrator)
{
    const Bench *bench = integrator->bench;
    const Equations *equations = bench->equations;
    const Jacobian *jacobian = &equations->jacobian;
    const double *error = integrator->error;
    const double *x = bench->newton.x;
    double *charges = integrator->middle_flow;
    memset(charges, 0, (size_t)equations->size * sizeof(double));
    for (int column = 1; column < equations->network->node_count; column++)
        for (int k = jacobian->starts[column - 1]; k < jacobian->starts[column]; k++)
            charges[jacobian->rows[k] + 1] += equations->c[k] * error[column];
    double largest = 0;
    for (int i = 1; i < equations->network->node_count; i++) {
        const double lasting =
            MIN(fabs(charges[i] / equations->c[equations->diagonal[i]]), fabs(error[i]));
        largest = MAX(largest,
                      MAX(lasting, FLOATING_WEIGHT * fabs(error[i])) / (LEAST_SIGNAL + fabs(x[i])));
    }
    for (const Probe *probe = bench->probes;
         integrator->is_read && probe < bench->probes + bench->probe_count; probe++)
        largest = MAX(largest, fabs(error[probe->p] - error[probe->n]) /
                                   (LEAST_SIGNAL + fabs(x[probe->p] - x[probe->n])));
    return largest;
}

/* The charge's third derivative, turned into volts by the step's own matrix so that modes which
 * have died away do not count. Returns it in tolerances. */
static double step_error(const Integrator *integrator, double length)
{
    const Newton *newton = &integrator->bench->newton;
    Equations *equations = newton->equations;
    for (int i = 1; i < equations->size; i++) {
        const double last = newton->alpha * equations->q[i] - newton->history[i];
        integrator->error[i] =
            newton->alpha * ERROR_CONSTANT * length *
            (integrator->flow[i] / GAMMA - integrator->middle_flow[i] / (GAMMA * (1 - GAMMA)) +
             last / (1 - GAMMA));
    }
    jacobian_solve(&equations->jacobian, integrator->error);
    return weigh_error(integrator) / integrator->bench->circuit->options.reltol;
}

/* Returns its error in tolerances, or NAN if it has no solution. */
static double try_step(Integrator *integrator, double length)
{
    Newton *newton = &integrator->bench->newton;
    const double *q = newton->equations->q;
    newton->alpha = 2 / (GAMMA * length);
    for (int i = 1; i < size_of(integrator); i++) {
        newton->history[i] = newton->alpha * integrator->q[i] + integrator->flow[i];
        newton->x[i] = integrator->x[i] + GAMMA * length * integrator->slope[i];
    }
    aim_at(integrator, integrator->done + GAMMA * length);
    /* Pivots that were chosen for a much shorter or longer step may be poor ones now. */
    const bool is_stale = fabs(log(newton->alpha / integrator->pivoted_alpha)) > 7;
    integrator->pivoted_alpha = is_stale ? newton->alpha : integrator->pivoted_alpha;
    if (!newton_iterate(newton, STEP_ITERATIONS, is_stale ? PIVOTS_NEW : PIVOTS_KEPT))
        return NAN;
    for (int i = 1; i < size_of(integrator); i++) {
        integrator->middle_flow[i] = newton->alpha * q[i] - newton->history[i];
        newton->history[i] =
            newton->alpha * (integrator->q[i] + (q[i] - integrator->q[i]) / (GAMMA * (2 - GAMMA)));
        newton->x[i] = integrator->x[i] + (newton->x[i] - integrator->x[i]) / GAMMA;
    }
    aim_at(integrator, integrator->done + length);
    return newton_iterate(newton, STEP_ITERATIONS, PIVOTS_KEPT) ? step_error(integrator, length)
                                                                : NAN;
}

static int flipping_comparator(Bench *bench)
{
    bench_read_comparators(bench);
    for (int i = 0; i < bench->logic->comparator_count; i++)
        if (logic_wants_flip(bench->logic, i, bench->differences[i]))
            return i;
    return -1;
}

/* Tries one step, and sets the length of the next. */
static bool advance(Integrator *integrator, Diagnostics *diagnostics)
{
    Bench *bench = integrator->bench;
    const double left = integrator->duration - integrator->done;
    const double wanted = fmin(integrator->step, integrator->longest_step);
    const double length = left / ceil(left / wanted - 0.05 * (left > wanted));
    const bool is_shortest = length <= instant_of(integrator);
    const double error = try_step(integrator, length);
    const int flipping = isnan(error) ? -1 : flipping_comparator(bench);
    if (isnan(error) && is_shortest) {
        integrator->has_jumped = true; /* as a latch with no capacitance does */
        integrator->step = 100 * instant_of(integrator);
        return true;
    }
    if (isnan(error))
        equations_rest_at(bench->equations, integrator->x);
    if (isnan(error) || (flipping >= 0 && !is_shortest)) {
        integrator->step = length / 4;
        return true;
    }
    const double factor = CLAMP(0.85 / cbrt(error + 1e-9), 0.1, 6);
    integrator->step = factor < 1 ? length * factor : fmax(length * factor, wanted);
    if (error > 1 && length > instant_of(integrator) * INSTANT)
        return true;
    accept(integrator, length);
    integrator->done = length == left ? integrator->duration : integrator->done + length;
    if (flipping >= 0 && !logic_flip(bench->logic, flipping, diagnostics))
        return false;
    integrator->has_jumped = equations_switch(bench->equations, bench->logic->is_high);
    return true;
}

static bool run_interval(Integrator *integrator, Diagnostics *diagnostics)
{
    for (int trials = 0, jumps = 0; integrator->done < integrator->duration; trials++) {
        jumps += integrator->has_jumped;
        if (trials == MOST_TRIALS || jumps == MOST_JUMPS ||
            (integrator->has_jumped && !resume(integrator)))
            return refuse(integrator, diagnostics);
        if (integrator->done < integrator->duration && !advance(integrator, diagnostics))
            return false;
    }
    return true;
}

bool integrator_cross(Integrator *integrator, const Step *step, Diagnostics *diagnostics)
{
    Bench *bench = integrator->bench;

    resets_apply(step->resets, step->reset_count, integrator->generators);
    if (!logic_set_clocks(bench->logic, step->setting.is_high, diagnostics))
        return false;
    integrator->has_jumped |=
        equations_switch(bench->equations, bench->logic->is_high) || step->reset_count > 0;
    integrator->start = step->setting.start;
    integrator->duration = step->setting.duration;
    integrator->done = 0;
    integrator->is_read = step->reads;
    if (integrator->duration == 0) {
        aim_at(integrator, 0);
        return glimpse(integrator) || refuse(integrator, diagnostics);
    }
    if (!run_interval(integrator, diagnostics))
        return false;
    aim_at(integrator, integrator->duration);
    memcpy(integrator->generators, integrator->later,
           (size_t)bench->plan->stimulus.size * sizeof(double));
    bench_read_comparators(bench);
    return logic_latch(bench->logic, step->next_high, diagnostics);
}

/* The devices hold the charges of the nodes' initial voltages, and each branch its own. */
static void charge_initially(Integrator *integrator)
{
    const Bench *bench = integrator->bench;
    const double *given = bench->circuit->initial_voltages;
    double *x = integrator->x;
    double *q = integrator->q;
    for (int i = 0; given && i < bench->circuit->named_nodes; i++)
        x[i] = isnan(given[i]) ? 0 : given[i];
    equations_rest_at(bench->equations, x);
    equations_evaluate(bench->equations, x, 1);
    copy(integrator, q, bench->equations->q);
    for (int i = 0; i < bench->network->branch_count; i++) {
        const Branch *branch = &bench->network->branches[i];
        const double charge = branch->value * (branch->initial - x[branch->p] + x[branch->n]);
        if (branch->kind == BRANCH_INDUCTANCE)
            q[bench->equations->laws[i].unknown] = -branch->value * branch->initial;
        if (branch->kind == BRANCH_CAPACITANCE) {
            q[branch->p] += charge;
            q[branch->n] -= charge;
        }
    }
}

bool integrator_start(Integrator *integrator, Bench *bench, Diagnostics *diagnostics)
{
    const Equations *equations = bench->equations;
    const Stimulus *stimulus = &bench->plan->stimulus;
    const Transient *transient = &bench->plan->analysis->transient;
    *integrator = (Integrator){.bench = bench,
                               .generators = ARENA_NEW(equations->arena, double, stimulus->size),
                               .later = ARENA_NEW(equations->arena, double, stimulus->size),
                               .x = equations_vector(equations),
                               .q = equations_vector(equations),
                               .flow = equations_vector(equations),
                               .slope = equations_vector(equations),
                               .middle_flow = equations_vector(equations),
                               .error = equations_vector(equations),
                               .step = INFINITY,
                               .longest_step = RADIANS_IN_A_STEP / stimulus->highest_frequency,
                               .has_jumped = true};
    stimulus_start(stimulus, integrator->generators);
    if (!bench_prepare(bench, diagnostics))
        return false;
    if (transient->start == START_OP) {
        bench_guess(bench);
        if (!bench_operate(bench, NAN, diagnostics))
            return false;
        copy(integrator, integrator->q, equations->q);
    } else {
        charge_initially(integrator);
        if (!glimpse(integrator))
            return refuse(integrator, diagnostics);
    }
    copy(integrator, integrator->x, bench->newton.x);
    bench->newton.tolerance = bench->equations->bypass =
        NEWTON_OVER_RELTOL * bench->circuit->options.reltol;
    return true;
}
