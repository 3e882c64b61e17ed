#include "engine/stepper.h"

#include "engine/guards.h"
#include "engine/nonlinear/operating.h"
#include "engine/review.h"
#include "engine/thermal.h"
#include "engine/transient/partitioned_stepper.h"
#include "models/meter.h"

#include <string.h>

static bool needs_logic(const System *system)
{
    const Circuit *circuit = system->network->circuit;
    bool is_needed = circuit->signal_count > circuit->clock_count;
    for (int i = 0; i < system->asked_count; i++)
        is_needed |= system->probes[i].kind == PROBE_LOGIC;
    return is_needed;
}

static void add_logic(Stepper *stepper, const System *system)
{
    const Circuit *circuit = system->network->circuit;
    stepper->logic = logic_new(circuit, stepper->probes + system->first_comparator_probe);
    stepper->drives_switch = g_new0(bool, stepper->logic->controls + 1);
    stepper->slacks = g_new0(double, (size_t)stepper->logic->comparator_count + 1);
    stepper->switched = g_new0(bool, stepper->logic->controls + 1);
    for (int i = 0; i < circuit->element_count; i++) {
        const int control = circuit->elements[i].control;
        if (control >= 0)
            stepper->drives_switch[control] = stepper->drives_switch[control ^ 1] = true;
    }
    stepper->has_guards |=
        logic_has_unclocked_comparator(stepper->logic) || stepper->logic->pending;
}

System transient_system(const Plan *plan, const Circuit *circuit)
{
    const Formula *formula = &plan->analysis->formula;
    const Effects effects = {.limits = true, .noise = plan->analysis->transient.has_noise};
    return system_new(circuit, formula_probes(formula), (int)formula->probes->len, effects);
}

static double event_count(const Plan *plan)
{
    double count = 1;
    for (guint i = 0; i < plan->tracks->len; i++)
        count += (double)track_count_before(&g_array_index(plan->tracks, Track, i),
                                            plan->analysis->transient.stop);
    return count;
}

static Stepper stepper_of_problem(const Plan *plan, Problem problem)
{
    const int limiters = network_limiter_count(problem.system->network);
    Matrix *vectors = matrix_zeros(3, MAX(problem_order(&problem), problem.system->probe_count));
    return (Stepper){.plan = plan,
                     .segments = segments_new(problem, plan->analysis->transient.stop),
                     .vectors = vectors,
                     .state = matrix_row(vectors, 0),
                     .trial = matrix_row(vectors, 1),
                     .probes = matrix_row(vectors, 2),
                     .regimes = g_new0(unsigned char, (size_t)limiters),
                     .has_guards = limiters > 0};
}

Stepper stepper_new(const Plan *plan, const System *system)
{
    const Stimulus *stimulus = &plan->stimulus;
    const Problem problem = {.system = system,
                             .stimulus = stimulus,
                             .method = method_for_run(method_for_signal(method_of(system->network),
                                                                        stimulus_rate(stimulus)),
                                                      event_count(plan)),
                             .highest_frequency = stimulus->highest_frequency};
    Stepper stepper = stepper_of_problem(plan, problem);
    stepper.random = network_noise_count(system->network) > 0 ? g_rand_new_with_seed(0) : NULL;
    stepper.segments.precedent = plan->precedent;
    if (needs_logic(system))
        add_logic(&stepper, system);
    stepper.segments.locates = stepper.has_guards;
    stepper.natural_rate = stepper.has_guards ? system_natural_rate(system) : 0;
    stepper.partitioned = partitioned_new(&stepper);
    return stepper;
}

Stepper stepper_of_partition(const Stepper *whole, const Partition *partition)
{
    Problem problem = whole->segments.problem;
    problem.system = &partition->system;
    problem.stimulus = &partition->stimulus;
    Stepper stepper = stepper_of_problem(whole->plan, problem);
    stepper.partition = partition;
    stepper.logic = whole->logic;
    stepper.slacks = whole->slacks;
    stepper.switched = g_new0(bool, stepper.segments.controls + 1);
    stepper.segments.locates = true;
    return stepper;
}

void stepper_clear(Stepper *stepper)
{
    partitioned_free(stepper->partitioned);
    segments_clear(&stepper->segments);
    matrix_free(stepper->vectors);
    if (!stepper->partition) {
        logic_free(stepper->logic);
        g_free(stepper->slacks);
    }
    g_free(stepper->drives_switch);
    g_free(stepper->switched);
    g_free(stepper->regimes);
    g_clear_pointer(&stepper->random, g_rand_free);
}

bool stepper_is_linear(const Stepper *stepper)
{
    return !stepper->regimes && !(stepper->logic && signal_driven_switch(stepper->logic->circuit));
}

static bool read_instant(Stepper *stepper, const bool *clocks, Diagnostics *diagnostics);

/* If the circuit has no solution at that instant, its first interval will say why. */
static void find_first_levels(Stepper *stepper, const bool *clocks)
{
    const Logic *logic = stepper->logic;
    bool has_detector = false;
    for (int i = 0; i < logic->comparator_count; i++)
        has_detector |= logic->parts[i]->kind != &COMPARATOR;
    g_auto(Diagnostics) ignored = {0};
    if (has_detector)
        read_instant(stepper, clocks, &ignored);
}

bool stepper_start(Stepper *stepper, const bool *clocks, Diagnostics *diagnostics)
{
    const System *system = stepper->segments.problem.system;
    const bool is_at_rest = stepper->plan->analysis->transient.start == START_OP;
    if (is_at_rest &&
        !start_at_operating_point(stepper->plan, system->network, stepper->logic, diagnostics))
        return false;
    double *generators = stepper->state + system->state_count;
    memset(stepper->vectors->values, 0, 3 * stepper->vectors->stride * sizeof(double));
    system_initial_state(system, stepper->state);
    stimulus_start(&stepper->plan->stimulus, generators);
    if (stepper->regimes)
        memset(stepper->regimes, REGIME_LINEAR, stepper->segments.limiters);
    if (stepper->random)
        g_rand_set_seed(stepper->random, stepper->plan->analysis->transient.seed);
    if (!stepper->logic)
        return true;
    memset(stepper->slacks, 0, (size_t)stepper->logic->comparator_count * sizeof(double));
    if (!is_at_rest && !logic_start(stepper->logic, clocks, diagnostics))
        return false;
    if (!is_at_rest)
        find_first_levels(stepper, clocks);
    stepper->logic->is_starting = false;
    return true;
}

Setting stepper_setting(Stepper *stepper, const Setting *clocks)
{
    Setting setting = *clocks;
    setting.regimes = stepper->regimes;
    if (!stepper->logic && !stepper->partition)
        return setting;
    const size_t first_signal = 2 * (size_t)stepper->plan->circuit->clock_count;
    const Partition *partition = stepper->partition;
    for (size_t i = 0; i < stepper->segments.controls; i++) {
        const size_t control = partition ? 2 * (size_t)partition->signals[i / 2] + i % 2 : i;
        stepper->switched[i] =
            (partition || stepper->drives_switch[i]) &&
            (control < first_signal || !stepper->logic ? clocks->is_high
                                                       : stepper->logic->is_high)[control];
    }
    setting.is_high = stepper->switched;
    return setting;
}

void stepper_accept(Stepper *stepper, Interval *interval, int level)
{
    if (stepper->observer)
        stepper->observer->see(stepper->observer, interval, level);
    memcpy(stepper->state, stepper->trial, stepper->vectors->stride * sizeof(double));
}

/* Returns the interval as it was at the end, or NULL on an error. */
static Interval *cross_whole(Stepper *stepper, const Setting *clocks, Diagnostics *diagnostics)
{
    if (stepper->has_guards)
        return guards_cross(stepper, clocks, diagnostics);
    const Setting setting = stepper_setting(stepper, clocks);
    Interval *interval = segments_interval(&stepper->segments, &setting, diagnostics);
    if (interval) {
        matrix_apply(interval->whole.advance.state, stepper->state, stepper->trial);
        stepper_accept(stepper, interval, 0);
    }
    return interval;
}

/* An observer needs the maps of the whole circuit. */
static bool is_partitioned(const Stepper *stepper)
{
    return stepper->partitioned && !stepper->observer;
}

static bool step_whole(Stepper *stepper, const Step *step, Diagnostics *diagnostics)
{
    Interval *interval = cross_whole(stepper, &step->setting, diagnostics);
    if (!interval ||
        (stepper->random && !add_thermal_noise(stepper, interval, step->reads, diagnostics)))
        return false;
    if (step->reads || stepper->logic)
        matrix_apply(interval->whole.read.state, stepper->state, stepper->probes);
    return true;
}

static bool read_whole(Stepper *stepper, const Setting *instant, Diagnostics *diagnostics)
{
    const Interval *interval = cross_whole(stepper, instant, diagnostics);
    if (interval)
        matrix_apply(interval->whole.read.state, stepper->state, stepper->probes);
    return interval != NULL;
}

static void read_logic(const Stepper *stepper)
{
    const System *system = stepper->segments.problem.system;
    for (int i = 0; stepper->logic && i < system->asked_count; i++)
        if (system->probes[i].kind == PROBE_LOGIC)
            stepper->probes[i] = control_level(stepper->logic->is_high, system->probes[i].control);
}

bool stepper_step(Stepper *stepper, const Step *step, Diagnostics *diagnostics)
{
    Logic *logic = stepper->logic;
    if (!meter_step(diagnostics))
        return false;
    resets_apply(step->resets, step->reset_count,
                 stepper->state + stepper->segments.problem.system->state_count);
    if (logic)
        logic->now = step->setting.start;
    if (logic && !logic_set_clocks(logic, step->setting.is_high, diagnostics))
        return false;
    if (!(is_partitioned(stepper)
              ? partitioned_cross(stepper, &step->setting, step->reads, diagnostics)
              : step_whole(stepper, step, diagnostics)))
        return false;
    if (logic)
        logic->now = step->setting.start + step->setting.duration;
    if (logic && !logic_latch(logic, step->next_high, diagnostics))
        return false;
    read_logic(stepper);
    return true;
}

/* Reads the probes at an instant, and leaves the state as it was. */
static bool read_instant(Stepper *stepper, const bool *clocks, Diagnostics *diagnostics)
{
    const size_t bytes = stepper->vectors->stride * sizeof(double);
    g_autofree double *kept = g_memdup2(stepper->state, bytes);
    const Setting instant = {.is_high = clocks};
    const bool good = is_partitioned(stepper)
                          ? partitioned_cross(stepper, &instant, true, diagnostics)
                          : read_whole(stepper, &instant, diagnostics);
    read_logic(stepper);
    memcpy(stepper->state, kept, bytes);
    return good;
}

/* In a cold start no switch has yet conducted, so one that has an edge at zero is open. If that
 * leaves no solution, as when it is a current source's only path, the setting after the edge
 * stands in. */
bool stepper_read_at_zero(Stepper *stepper, const bool *clocks, Diagnostics *diagnostics)
{
    const Plan *plan = stepper->plan;
    const System *system = stepper->segments.problem.system;
    g_auto(Cursor) ahead = cursor_new(plan->tracks, plan->circuit, READ_BEFORE, 0);
    const Setting after = cursor_next(&ahead).setting;
    g_autofree bool *throughout = g_new0(bool, ahead.controls + 1);
    for (size_t i = 0; i < ahead.controls; i++)
        throughout[i] =
            clocks[i] && (after.is_high[i] || plan->analysis->transient.start != START_ZERO);
    g_auto(Diagnostics) ignored = {0};
    if (!read_instant(stepper, throughout, &ignored)) {
        /* A failure is explained by the first interval, which says more than an instant would. */
        const Setting first = stepper_setting(stepper, &after);
        if (!segments_get(&stepper->segments, &first, diagnostics) ||
            !read_instant(stepper, after.is_high, diagnostics))
            return false;
    }
    /* An empty capacitor should read as 0, not as the rounding of the sources around it. */
    for (int i = 0; i < system->asked_count; i++)
        if (system->probes[i].kind == PROBE_VOLTAGE &&
            fabs(stepper->probes[i]) < 1e-18 * plan->stimulus.amplitude)
            stepper->probes[i] = 0;
    return true;
}

bool stepper_check_linear(Stepper *stepper, const bool *clocks, Diagnostics *diagnostics)
{
    const Network *network = stepper->segments.problem.system->network;
    if (stepper->regimes && !read_instant(stepper, clocks, diagnostics))
        return false;
    for (size_t i = 0; stepper->regimes && i < stepper->segments.limiters; i++)
        if (stepper->regimes[i] != REGIME_LINEAR)
            return diagnose_error(
                diagnostics, stepper->plan->analysis->where,
                "start=steady finds the linear steady state, in which %s would be past its limits; "
                "start from zero, and drop the settling with from=",
                network->circuit->elements[g_array_index(network->limiters, Limiter, i).element]
                    .name);
    return true;
}
