#include "engine/nonlinear/integrator.h"

#include "engine/nonlinear/formulas.h"
#include "engine/nonlinear/time_step.h"
#include "models/meter.h"

#include <string.h>

enum {
    MOST_TRIALS = 20000000,
    MOST_JUMPS = 100000
};

static const double RADIANS_IN_A_STEP = 0.4;
static const double LEAST_JUMP = 1e-9; /* of the largest source; less is the rounding of times */

/* A step far longer than a ringing's period damps it away, and shows no error for it. So after a
 * jump the steps grow from very short ones, and meet each time scale on their way. */
static const double INSTANTS_IN_A_FIRST_STEP = 300;
static const double RADIANS_IN_AN_INSTANT = 1e-3; /* of the highest resonance that there can be */
static const double FIRST_INTERVAL_FINENESS = 1e-4;

/* The estimate is of the error before it is taken out, and most of the rest dies away. */
static const double COARSEST_OVER_RELTOL = 80;
static const double ACTIVE_OVER_RELTOL = 8;  /* with poles of amplifiers, which ring for a while */
static const double RINGING_OVER_RELTOL = 1; /* where ringing lasts, as with inductors */
static const double FINEST_TOLERANCE = 1e-10;

/* Of the step that would just meet the tolerance. Its error is then 1e-4 of that. */
static const double QUIET_PART = 0.046;

/* Newton's error is about the square of its last change. */
static const double NEWTON_OVER_TOLERANCE = 3;

static double instant_of(const Integrator *integrator)
{
    const double part = integrator->start == 0 ? INSTANT * FIRST_INTERVAL_FINENESS : INSTANT;
    return fmin(part * fmin(integrator->duration, integrator->longest_step),
                integrator->longest_instant);
}

/* The first step takes the jump, and the second finds the flow after it. */
static bool resume(Integrator *integrator)
{
    const double length =
        fmin(instant_of(integrator), (integrator->duration - integrator->done) / 4);
    for (int i = 0; i < 2; i++) {
        time_step_aim(integrator, integrator->done += length);
        if (!time_step_solve_instant(integrator, length))
            return false;
        time_step_accept(integrator, length);
        if (integrator->observer)
            integrator->observer->see(integrator->observer, length, true);
    }
    memset(integrator->slope, 0, (size_t)integrator->bench->equations->size * sizeof(double));
    integrator->has_jumped = false;
    integrator->step = fmin(integrator->step, INSTANTS_IN_A_FIRST_STEP * instant_of(integrator));
    return true;
}

/* The time into the interval of the logic's next change, or else the interval's end. */
static double next_stop(const Integrator *integrator)
{
    const double due = logic_next_due(integrator->bench->logic) - integrator->start;
    return due < integrator->duration - instant_of(integrator) ? due : integrator->duration;
}

/* Makes the logic's changes that are due, and one comparator's if it is not -1. */
static bool change_logic(Integrator *integrator, int flipping, Diagnostics *diagnostics)
{
    const Bench *bench = integrator->bench;
    Logic *logic = bench->logic;
    logic->now = integrator->start + integrator->done;
    if (flipping >= 0 && !logic_flip(logic, flipping, diagnostics))
        return false;
    while (integrator->done < integrator->duration &&
           logic_next_due(logic) < integrator->start + integrator->done + instant_of(integrator)) {
        logic->now = logic_next_due(logic);
        if (!logic_fire(logic, diagnostics))
            return false;
    }
    integrator->has_jumped |= equations_switch(bench->equations, logic->is_high);
    return true;
}

/* Each level halves the steps, so that two runs differ by their errors. That is waste where a step
 * has next to none, unless something could happen unseen within it: a comparator's crossing, a
 * formula's narrow feature, a sine's crest, or a peak that is being measured. */
static double longest_allowed(const Integrator *integrator)
{
    const Bench *bench = integrator->bench;
    const double fineness = integrator->fineness;
    const double longest = fineness * fmin(integrator->duration, integrator->longest_step);
    if (fineness >= 0.5 || integrator->observer || bench->logic->comparator_count > 0 ||
        bench->equations->formulas)
        return longest;
    return fmax(longest, fmin(integrator->quiet_step,
                              fmin(integrator->duration / 2, fineness * integrator->longest_step)));
}

static void set_tolerance(Integrator *integrator)
{
    const Network *network = integrator->bench->network;
    const double fineness = integrator->fineness;
    const bool rings = integrator->watch.rings || isfinite(network->smallest_inductance);
    const double coarsest = rings                         ? RINGING_OVER_RELTOL
                            : network->has_other_dynamics ? ACTIVE_OVER_RELTOL
                                                          : COARSEST_OVER_RELTOL;
    integrator->tolerance =
        coarsest * network->circuit->options.reltol * fineness * fineness * fineness +
        FINEST_TOLERANCE;
}

static bool is_admitted(Integrator *integrator, double length, double error)
{
    const double fineness = integrator->fineness;
    const TriedStep step = {
        .end = integrator->start + integrator->done + length,
        .length = length,
        .interval = integrator->duration,
        .fineness = fineness,
        .error = error * integrator->tolerance / (fineness * fineness * fineness),
        .is_read = integrator->is_read && length == integrator->duration - integrator->done};
    const bool rang = integrator->watch.rings;
    const bool admits =
        !integrator->has_memory || watch_admits(&integrator->watch, integrator->bench, step);
    if (integrator->watch.rings != rang)
        set_tolerance(integrator);
    return admits;
}

/* Tries one step, and sets the length of the next. */
static bool advance(Integrator *integrator, Diagnostics *diagnostics)
{
    Bench *bench = integrator->bench;
    const double stop = next_stop(integrator);
    const double left = fmax(stop - integrator->done,
                             fmin(instant_of(integrator), integrator->duration - integrator->done));
    const double wanted = fmin(fmin(integrator->step, longest_allowed(integrator)),
                               watch_longest_step(&integrator->watch, integrator->fineness));
    const double length = left / ceil(left / wanted - 0.05 * (left > wanted));
    const bool is_shortest = length <= instant_of(integrator);
    const double error = time_step_try(integrator, length);
    const int flipping = isnan(error) ? -1 : bench_flipping_comparator(bench);
    if (isnan(error) && is_shortest) {
        integrator->has_jumped = true; /* as a latch with no capacitance does */
        integrator->step = 100 * instant_of(integrator);
        return true;
    }
    if (isnan(error))
        batches_rest_at(bench->equations->batches, integrator->x);
    if (isnan(error) || (flipping >= 0 && !is_shortest)) {
        integrator->step = length / 4;
        return true;
    }
    const double room = 1 / cbrt(error + 1e-9);
    const double factor = CLAMP(0.85 * room, 0.1, 6);
    integrator->quiet_step = QUIET_PART * room * length;
    integrator->step = factor < 1 ? length * factor : fmax(length * factor, wanted);
    if ((error > 1 || !is_admitted(integrator, length, error)) &&
        length > instant_of(integrator) * INSTANT)
        return true;
    time_step_correct(integrator);
    time_step_accept(integrator, length);
    integrator->steps++;
    integrator->done = length == integrator->duration - integrator->done
                           ? integrator->duration
                           : integrator->done + length;
    if (integrator->observer)
        integrator->observer->see(integrator->observer, length, false);
    return change_logic(integrator, flipping, diagnostics);
}

static bool run_interval(Integrator *integrator, Diagnostics *diagnostics)
{
    for (int trials = 0, jumps = 0; integrator->done < integrator->duration; trials++) {
        if (!meter_step(diagnostics))
            return false;
        jumps += integrator->has_jumped;
        if (trials == MOST_TRIALS || jumps == MOST_JUMPS ||
            (integrator->has_jumped && !resume(integrator)))
            return time_step_refuse(integrator, diagnostics);
        if (integrator->done < integrator->duration && !advance(integrator, diagnostics))
            return false;
    }
    return true;
}

/* Returns whether some input jumps there. At a mere corner the flows stay as they are. */
static bool pass_corner(Integrator *integrator, const Step *step)
{
    const Equations *equations = integrator->bench->equations;
    const int count = equations->network->input_count;
    const double least = LEAST_JUMP * integrator->bench->plan->stimulus.amplitude;
    memcpy(integrator->inputs, equations->inputs, (size_t)count * sizeof(double));
    resets_apply(step->resets, step->reset_count, integrator->generators);
    time_step_aim(integrator, 0);
    for (int i = 0; i < count; i++)
        if (fabs(equations->inputs[i] - integrator->inputs[i]) > least)
            return true;
    return false;
}

bool integrator_cross(Integrator *integrator, const Step *step, Diagnostics *diagnostics)
{
    Bench *bench = integrator->bench;
    integrator->has_jumped |= step->reset_count > 0 && pass_corner(integrator, step);
    integrator->start = step->setting.start;
    integrator->duration = step->setting.duration;
    integrator->done = 0;
    integrator->is_read = step->reads;
    bench->logic->now = integrator->start;
    if (!logic_set_clocks(bench->logic, step->setting.is_high, diagnostics) ||
        !change_logic(integrator, -1, diagnostics))
        return false;
    bench->newton.tolerance = NEWTON_OVER_TOLERANCE * integrator->tolerance;
    if (integrator->duration == 0) {
        time_step_aim(integrator, 0);
        return time_step_glimpse(integrator) || time_step_refuse(integrator, diagnostics);
    }
    if (!run_interval(integrator, diagnostics))
        return false;
    time_step_aim(integrator, integrator->duration);
    memcpy(integrator->generators, integrator->later,
           (size_t)bench->plan->stimulus.size * sizeof(double));
    formulas_check(bench->equations->formulas, diagnostics);
    bench_read_comparators(bench);
    bench->logic->now = integrator->start + integrator->duration;
    return logic_latch(bench->logic, step->next_high, diagnostics);
}

void integrator_set_level(Integrator *integrator, int level)
{
    integrator->fineness = ldexp(1, -level);
    set_tolerance(integrator);
}

void integrator_expect_ringing(Integrator *integrator)
{
    integrator->watch.rings = true;
    set_tolerance(integrator);
}

/* A device's own are taken to be a femtofarad at least. */
static double smallest_capacitance(const Network *network)
{
    return MIN(network->smallest_capacitance, 1e-15);
}

/* A switch can leave a charge on a node's stray. */
static bool has_memory(const Network *network)
{
    bool has_any = network->devices || network_limiter_count(network) > 0;
    for (const Branch *b = network->branches; b < network->branches + network->branch_count; b++)
        has_any |= b->kind == BRANCH_CAPACITANCE || b->kind == BRANCH_INDUCTANCE ||
                   (b->kind == BRANCH_CONDUCTANCE && b->control != CONTROL_ALWAYS_ON);
    return has_any;
}

Integrator integrator_new(Bench *bench, int level, Vigilance vigilance)
{
    const Equations *equations = bench->equations;
    const Stimulus *stimulus = &bench->plan->stimulus;
    Integrator integrator = {
        .bench = bench,
        .generators = ARENA_NEW(equations->arena, double, stimulus->size),
        .later = ARENA_NEW(equations->arena, double, stimulus->size),
        .x = equations_vector(equations),
        .q = equations_vector(equations),
        .flow = equations_vector(equations),
        .regimes =
            ARENA_NEW(equations->arena, unsigned char, network_limiter_count(bench->network) + 1),
        .slope = equations_vector(equations),
        .middle_flow = equations_vector(equations),
        .error = equations_vector(equations),
        .charge_error = equations_vector(equations),
        .correction = equations_vector(equations),
        .charge_correction = equations_vector(equations),
        .inputs = ARENA_NEW(equations->arena, double, bench->network->input_count),
        .step = INFINITY,
        .longest_step = RADIANS_IN_A_STEP / stimulus->highest_frequency,
        .longest_instant = RADIANS_IN_AN_INSTANT * sqrt(bench->network->smallest_inductance *
                                                        smallest_capacitance(bench->network)),
        .has_memory = has_memory(bench->network),
        .has_jumped = true,
        .watch = {.vigilance = vigilance}};
    stimulus_start(stimulus, integrator.generators);
    integrator_set_level(&integrator, level);
    return integrator;
}
