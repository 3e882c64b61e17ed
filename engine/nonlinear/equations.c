#include "engine/nonlinear/equations.h"

#include "engine/nonlinear/formulas.h"
#include "engine/nonlinear/leaks.h"
#include "engine/nonlinear/stamps.h"
#include "models/behavior/expression.h"

#include <string.h>

static bool *find_wanted_currents(const Network *network, const Probe *probes, int probe_count)
{
    bool *is_wanted = g_new0(bool, (size_t)network->branch_count + 1);
    for (int i = 0; i < network->branch_count; i++)
        if (network->branches[i].cause.kind == CAUSE_CURRENT)
            is_wanted[network->carrier[network->branches[i].cause.index]] = true;
    for (int i = 0; i < network->circuit->element_count; i++) {
        const Behavior *formula = network->circuit->elements[i].behavior;
        for (int k = 0; formula && k < formula->count; k++)
            if (formula->operations[k].kind == OPERATION_CURRENT)
                is_wanted[network->carrier[formula->operations[k].element]] = true;
    }
    for (int i = 0; i < probe_count; i++)
        if (probes[i].kind == PROBE_CURRENT)
            is_wanted[network->carrier[probes[i].element]] = true;
    return is_wanted;
}

/* Outwards from ground. A source that would close a loop stays an equation, and a singular one. */
static void find_ties(Equations *equations, const Probe *probes, int probe_count)
{
    const Network *network = equations->network;
    g_autofree bool *is_wanted = find_wanted_currents(network, probes, probe_count);
    bool *is_fixed = equations->is_fixed;
    for (int found = -1; found < equations->tie_count;) {
        found = equations->tie_count;
        for (int i = 0; i < network->branch_count; i++) {
            const Branch *b = &network->branches[i];
            if (b->kind != BRANCH_VOLTAGE || b->cause.kind != CAUSE_INPUT || b->limiter >= 0 ||
                b->control != CONTROL_ALWAYS_ON ||
                network->circuit->elements[b->element].behavior || is_wanted[i] ||
                is_fixed[b->p] == is_fixed[b->n])
                continue;
            equations->ties[equations->tie_count++] =
                is_fixed[b->n] ? (Tie){b->p, b->n, b->cause.index, b->value}
                               : (Tie){b->n, b->p, b->cause.index, -b->value};
            equations->is_tie[i] = is_fixed[b->p] = is_fixed[b->n] = true;
        }
    }
}

static void number_currents(Equations *equations)
{
    g_autofree bool *floats = find_floating_capacitors(equations);
    for (int i = 0; i < equations->network->branch_count; i++) {
        const Branch *branch = &equations->network->branches[i];
        if ((branch->kind == BRANCH_VOLTAGE && !equations->is_tie[i]) ||
            branch->kind == BRANCH_INDUCTANCE || floats[i] ||
            (branch->kind == BRANCH_CONDUCTANCE && isinf(branch->value)))
            equations->laws[i].unknown = equations->size++;
    }
}

static void lay_out_matrix(Equations *equations)
{
    g_autoptr(GArray) places = equations->places =
        g_array_sized_new(FALSE, FALSE, sizeof(Place), 32 * (guint)equations->size);
    stamp_branches(equations);
    devices_list_places(equations->network, places);
    equations->formulas = formulas_new(equations);
    equations->jacobian = jacobian_new(equations->size, equations->is_fixed, places);
    equations->places = NULL;
    double **matrices[] = {&equations->linear_g, &equations->linear_c, &equations->g,
                           &equations->c};
    for (size_t i = 0; i < G_N_ELEMENTS(matrices); i++)
        *matrices[i] = ARENA_NEW(equations->arena, double, equations->jacobian.count + 1);
    for (int i = 0; i < equations->network->node_count; i++)
        equations->diagonal[i] = jacobian_slot(&equations->jacobian, i, i);
    stamp_branches(equations);
    equations->batches = batches_new(equations->network, &equations->jacobian);
    if (equations->formulas)
        formulas_find_slots(equations->formulas, &equations->jacobian);
}

Equations *equations_new(const Network *network, const Probe *probes, int probe_count,
                         SourceForm form)
{
    Arena *arena = arena_new();
    const int branches = network->branch_count;
    Equations *equations = ARENA_NEW(arena, Equations, 1);
    *equations =
        (Equations){.arena = arena,
                    .network = network,
                    .size = network->node_count,
                    .ideal_ron = IDEAL_RON,
                    .laws = ARENA_NEW(arena, Law, branches),
                    .is_fixed = ARENA_NEW(arena, bool, network->node_count + branches),
                    .is_tie = ARENA_NEW(arena, bool, branches),
                    .ties = ARENA_NEW(arena, Tie, branches),
                    .conductances = ARENA_NEW(arena, Passive, branches),
                    .capacitances = ARENA_NEW(arena, Passive, branches),
                    .actives = ARENA_NEW(arena, int, branches),
                    .diagonal = ARENA_NEW(arena, int, network->node_count),
                    .leaks = ARENA_NEW(arena, double, network->node_count),
                    .strays = ARENA_NEW(arena, double, network->node_count),
                    .is_anchor = ARENA_NEW(arena, bool, network->node_count),
                    .groups = ARENA_NEW(arena, int, network->node_count),
                    .is_high = ARENA_NEW(arena, bool, circuit_control_count(network->circuit) + 1),
                    .regimes = ARENA_NEW(arena, unsigned char, network_limiter_count(network) + 1),
                    .inputs = ARENA_NEW(arena, double, network->input_count)};
    memset(equations->regimes, REGIME_LINEAR, (size_t)network_limiter_count(network));
    equations->is_fixed[GROUND] = true;
    if (form == SOURCES_FIX_NODES)
        find_ties(equations, probes, probe_count);
    number_currents(equations);
    equations->f = equations_vector(equations);
    equations->q = equations_vector(equations);
    find_strays(equations);
    lay_out_matrix(equations);
    return equations;
}

void equations_free(Equations *equations)
{
    if (!equations)
        return;
    jacobian_clear(&equations->jacobian);
    batches_free(equations->batches);
    arena_free(equations->arena);
}

double *equations_vector(const Equations *equations)
{
    return ARENA_NEW(equations->arena, double, equations->size);
}

bool equations_switch(Equations *equations, const bool *is_high)
{
    const size_t controls = circuit_control_count(equations->network->circuit);
    if (memcmp(equations->is_high, is_high, controls) == 0)
        return false;
    const Network *network = equations->network;
    bool moves = false;
    for (const Branch *branch = network->branches;
         branch < network->branches + network->branch_count; branch++)
        moves |=
            branch->control >= 0 && equations->is_high[branch->control] != is_high[branch->control];
    memcpy(equations->is_high, is_high, controls);
    if (moves)
        stamp_branches(equations);
    return moves;
}

void equations_fix(const Equations *equations, double *x, double input_factor)
{
    for (const Tie *tie = equations->ties; tie < equations->ties + equations->tie_count; tie++)
        x[tie->node] = x[tie->base] + tie->gain * input_factor * equations->inputs[tie->input];
}

static double cause_value(const Equations *equations, Cause cause, const double *x, double input)
{
    return cause.kind == CAUSE_VOLTAGE   ? x[cause.p] - x[cause.n]
           : cause.kind == CAUSE_CURRENT ? x[sensed_unknown(equations, cause)]
                                         : input;
}

/* Branch by branch, and not as g x, so that a 0.01 ohm short does not drown a leak in rounding. */
static void add_passives(const double *x, const Passive *branches, int count, double *totals)
{
    for (const Passive *branch = branches; branch < branches + count; branch++) {
        const double amount = branch->value * (x[branch->p] - x[branch->n]);
        totals[branch->p] += amount;
        totals[branch->n] -= amount;
    }
}

static void add_active(const Equations *equations, int index, const double *x, double input_factor)
{
    const Branch *branch = &equations->network->branches[index];
    const Law *law = &equations->laws[index];
    const double voltage = x[branch->p] - x[branch->n];
    const double input = branch->cause.kind == CAUSE_INPUT
                             ? input_factor * equations->inputs[branch->cause.index]
                             : 0;
    const double forced =
        law->constant + law->gain * cause_value(equations, branch->cause, x, input);
    const double current = law->unknown > 0 ? x[law->unknown] : law->conductance * voltage + forced;
    equations->f[branch->p] += current;
    equations->f[branch->n] -= current;
    equations->f[law->unknown] = law->conductance * voltage - law->resistance * current - forced;
    equations->q[law->unknown] = law->capacitance * voltage - law->inductance * current;
}

Bend equations_evaluate(Equations *equations, const double *x, double input_factor, Demand demand)
{
    Equations *e = equations;
    const size_t bytes = (size_t)e->jacobian.count * sizeof(double);
    memcpy(e->g, e->linear_g, bytes);
    const int nodes = e->network->node_count;
#pragma omp simd
    for (int i = 0; i < nodes; i++)
        e->f[i] = e->leaks[i] * x[i];
    add_passives(x, e->conductances, e->conductance_count, e->f);
    if (demand.needs_charges) {
        memcpy(e->c, e->linear_c, bytes);
#pragma omp simd
        for (int i = 0; i < nodes; i++)
            e->q[i] = e->strays[i] * x[i];
        add_passives(x, e->capacitances, e->capacitance_count, e->q);
    }
    for (int i = 0; i < e->active_count; i++)
        add_active(e, e->actives[i], x, input_factor);
    const Bend bend =
        batches_add(e->batches, x, demand, (Totals){e->f, e->g}, (Totals){e->q, e->c});
    if (e->formulas &&
        formulas_add(e->formulas, x, demand.limiting, (Totals){e->f, e->g}) == BEND_LIMITED)
        return BEND_LIMITED;
    return bend;
}

bool equations_change_regimes(Equations *equations, const double *x, Slewing slewing)
{
    for (int i = 0; i < network_limiter_count(equations->network); i++) {
        Limiter limiter = *limiter_at(equations, i);
        limiter.most_drive = slewing == SLEW_LIMITED ? limiter.most_drive : INFINITY;
        const Regime regime = limiter_next_regime(&limiter, (Regime)equations->regimes[i],
                                                  cause_value(equations, limiter.difference, x, 0),
                                                  cause_value(equations, limiter.level, x, 0));
        if (regime != equations->regimes[i]) {
            equations->regimes[i] = (unsigned char)regime;
            stamp_branches(equations);
            return true;
        }
    }
    return false;
}

void equations_restore_regimes(Equations *equations, const unsigned char *regimes)
{
    const size_t count = (size_t)network_limiter_count(equations->network);
    if (count == 0 || memcmp(equations->regimes, regimes, count) == 0)
        return;
    memcpy(equations->regimes, regimes, count);
    stamp_branches(equations);
}

double equations_probe(const Equations *equations, Probe probe, const double *x,
                       const double *inputs)
{
    if (probe.kind != PROBE_CURRENT && probe.kind != PROBE_CHARGE)
        return x[probe.p] - x[probe.n];
    const int carrier = equations->network->carrier[probe.element];
    const Branch *branch = &equations->network->branches[carrier];
    const Law *law = &equations->laws[carrier];
    const double voltage = x[branch->p] - x[branch->n];
    if (probe.kind == PROBE_CHARGE)
        return branch->value * voltage;
    const double input = branch->cause.kind == CAUSE_INPUT ? inputs[branch->cause.index] : 0;
    return law->unknown > 0 ? x[law->unknown]
                            : law->conductance * voltage +
                                  law->gain * cause_value(equations, branch->cause, x, input);
}

char *equations_describe(const Equations *equations, int unknown)
{
    const Network *network = equations->network;
    const Circuit *circuit = network->circuit;
    if (unknown < circuit->named_nodes)
        return g_strdup_printf("node '%s'", circuit->node_names[unknown]);
    for (int i = 0; i < network->branch_count; i++) {
        const Branch *branch = &network->branches[i];
        if (equations->laws[i].unknown == unknown || branch->p == unknown || branch->n == unknown)
            return g_strdup_printf(
                "%s %s", unknown < network->node_count ? "a node inside" : "the current of",
                circuit->elements[branch->element].name);
    }
    return g_strdup("a transistor's inner base");
}
