#include "engine/nonlinear/equations.h"

#include <string.h>

/* Each node has these to ground, so that one which nothing holds keeps its voltage. */
static const double NODE_LEAK = 1e-15;
static const double NODE_CAPACITANCE = 1e-20;

static const double IDEAL_RON = 1e-3;
static const double RAIL_CONDUCTANCE = 1e3; /* at an amplifier's pole, whose drive is in volts */

static int device_count(const Equations *equations)
{
    return equations->network->devices ? (int)equations->network->devices->len : 0;
}

static const Device *device_at(const Equations *equations, int index)
{
    return &g_array_index(equations->network->devices, Device, index);
}

static const Limiter *limiter_at(const Equations *equations, int index)
{
    return &g_array_index(equations->network->limiters, Limiter, index);
}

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
        law.resistance = !isinf(conductance) ? 1 : is_switch ? IDEAL_RON : 0;
    } else if (branch->kind == BRANCH_VOLTAGE && limiter) {
        law.constant = regime == REGIME_HIGH ? limiter->high : limiter->low;
    } else if (limiter) {
        law.constant = regime == REGIME_RISING    ? limiter->most_drive
                       : regime == REGIME_FALLING ? -limiter->most_drive
                                                  : 0;
    } else if (branch->kind == BRANCH_VOLTAGE || branch->kind == BRANCH_CURRENT) {
        law.gain = branch->value;
    }
    return law;
}

static void put(Equations *equations, double *matrix, int row, int column, double value)
{
    const gint64 place = jacobian_place(row, column);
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

static int sensed_unknown(const Equations *equations, Cause cause)
{
    return equations->laws[equations->network->carrier[cause.index]].unknown;
}

static void stamp_branch(Equations *equations, const Branch *branch, const Law *law)
{
    double *g = equations->linear_g;
    const int ends[] = {branch->p, branch->n};
    const int own[] = {law->unknown, GROUND};
    const int *rows = law->unknown > 0 ? own : ends;
    const double gain = law->unknown > 0 ? -law->gain : law->gain;
    put_pairs(equations, g, rows, branch->p, branch->n, law->conductance);
    if (law->unknown > 0) {
        put_pairs(equations, g, ends, law->unknown, GROUND, 1);
        put(equations, g, law->unknown, law->unknown, -law->resistance);
    }
    if (branch->kind == BRANCH_CAPACITANCE)
        put_pairs(equations, equations->linear_c, ends, branch->p, branch->n, branch->value);
    else if (branch->kind == BRANCH_INDUCTANCE)
        put(equations, equations->linear_c, law->unknown, law->unknown, -branch->value);
    else if (branch->cause.kind == CAUSE_VOLTAGE)
        put_pairs(equations, g, rows, branch->cause.p, branch->cause.n, gain);
    else if (branch->cause.kind == CAUSE_CURRENT)
        put_pairs(equations, g, rows, sensed_unknown(equations, branch->cause), GROUND, gain);
}

static void stamp_branches(Equations *equations)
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
    for (int i = 0; i < network->branch_count; i++)
        stamp_branch(equations, &network->branches[i], &equations->laws[i]);
    for (int i = 1; i < network->node_count; i++) {
        put(equations, equations->linear_g, i, i, NODE_LEAK);
        put(equations, equations->linear_c, i, i, NODE_CAPACITANCE);
    }
}

static void place_devices(Equations *equations)
{
    for (int i = 0; i < device_count(equations); i++) {
        const Device *device = device_at(equations, i);
        const int terminals = device->element->kind->law->terminals;
        for (int k = 0; k < terminals * terminals; k++) {
            const int row = device->nodes[k / terminals];
            const int column = device->nodes[k % terminals];
            if (equations->places)
                put(equations, NULL, row, column, 0);
            else
                equations->devices[i].slots[k / terminals][k % terminals] =
                    jacobian_slot(&equations->jacobian, row, column);
        }
    }
}

static void lay_out_matrix(Equations *equations)
{
    g_autoptr(GArray) places = equations->places = g_array_new(FALSE, FALSE, sizeof(gint64));
    stamp_branches(equations);
    place_devices(equations);
    equations->jacobian = jacobian_new(equations->size, places);
    equations->places = NULL;
    double **matrices[] = {&equations->linear_g, &equations->linear_c, &equations->g,
                           &equations->c};
    for (size_t i = 0; i < G_N_ELEMENTS(matrices); i++)
        *matrices[i] = ARENA_NEW(equations->arena, double, equations->jacobian.count + 1);
    for (int i = 0; i < equations->network->node_count; i++)
        equations->diagonal[i] = jacobian_slot(&equations->jacobian, i, i);
    stamp_branches(equations);
    place_devices(equations);
}

Equations *equations_new(const Network *network)
{
    Arena *arena = arena_new();
    Equations *equations = ARENA_NEW(arena, Equations, 1);
    *equations =
        (Equations){.arena = arena,
                    .network = network,
                    .size = network->node_count,
                    .laws = ARENA_NEW(arena, Law, network->branch_count),
                    .diagonal = ARENA_NEW(arena, int, network->node_count),
                    .is_high = ARENA_NEW(arena, bool, circuit_control_count(network->circuit) + 1),
                    .regimes = ARENA_NEW(arena, unsigned char, network_limiter_count(network) + 1),
                    .inputs = ARENA_NEW(arena, double, network->input_count)};
    equations->devices = ARENA_NEW(arena, DevicePlace, device_count(equations));
    memset(equations->regimes, REGIME_LINEAR, (size_t)network_limiter_count(network));
    for (int i = 0; i < network->branch_count; i++) {
        const Branch *branch = &network->branches[i];
        if (branch->kind == BRANCH_VOLTAGE || branch->kind == BRANCH_INDUCTANCE ||
            (branch->kind == BRANCH_CONDUCTANCE && isinf(branch->value)))
            equations->laws[i].unknown = equations->size++;
    }
    equations->f = equations_vector(equations);
    equations->q = equations_vector(equations);
    lay_out_matrix(equations);
    return equations;
}

void equations_free(Equations *equations)
{
    if (!equations)
        return;
    jacobian_clear(&equations->jacobian);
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
    memcpy(equations->is_high, is_high, controls);
    stamp_branches(equations);
    return true;
}

static void device_voltages(const Device *device, const double *x, double *voltages)
{
    const DeviceLaw *law = device->element->kind->law;
    for (int k = 0; k < law->voltages; k++)
        voltages[k] = device->element->model->polarity *
                      (x[device->nodes[law->pairs[k][0]]] - x[device->nodes[law->pairs[k][1]]]);
}

void equations_rest_at(Equations *equations, const double *x)
{
    for (int i = 0; i < device_count(equations); i++) {
        DevicePlace *place = &equations->devices[i];
        device_voltages(device_at(equations, i), x, place->voltages);
        place->is_known = false;
    }
}

static void spread_slopes(const DeviceLaw *law, const Dual *amount, double *row)
{
    memset(row, 0, DEVICE_TERMINALS * sizeof(double));
    for (int k = 0; k < law->voltages; k++) {
        if (amount->slopes[k] == 0)
            continue;
        row[law->pairs[k][0]] += amount->slopes[k];
        row[law->pairs[k][1]] -= amount->slopes[k];
    }
}

static bool find_tangent(const Element *element, const double *wanted, DevicePlace *place)
{
    const DeviceLaw *law = element->kind->law;
    double limited[DEVICE_VOLTAGES];
    memcpy(limited, wanted, sizeof limited);
    const bool is_limited = law->limit(element, place->voltages, limited);
    const Dual voltages[DEVICE_VOLTAGES] = {{limited[0], {1, 0, 0, 0}},
                                            {limited[1], {0, 1, 0, 0}},
                                            {limited[2], {0, 0, 1, 0}},
                                            {limited[3], {0, 0, 0, 1}}};
    memcpy(place->voltages, limited, sizeof limited);
    memset(&place->response, 0, sizeof place->response);
    law->evaluate(element, voltages, &place->response);
    for (int t = 0; t < law->terminals; t++) {
        spread_slopes(law, &place->response.currents[t], place->g[t]);
        spread_slopes(law, &place->response.charges[t], place->c[t]);
    }
    place->is_known = true;
    return is_limited;
}

/* Each current and charge is carried along its tangent to the true voltages. */
static bool add_device(Equations *equations, int index, const double *x)
{
    const Device *device = device_at(equations, index);
    const int terminals = device->element->kind->law->terminals;
    DevicePlace *place = &equations->devices[index];
    double voltages[DEVICE_VOLTAGES] = {0};
    device_voltages(device, x, voltages);
    bool has_moved = !place->is_known;
    for (int k = 0; k < DEVICE_VOLTAGES; k++)
        has_moved |= fabs(voltages[k] - place->voltages[k]) > equations->bypass;
    const bool is_limited = has_moved && find_tangent(device->element, voltages, place);
    const double polarity = device->element->model->polarity;
    for (int k = 0; k < DEVICE_VOLTAGES; k++)
        voltages[k] -= place->voltages[k];
    for (int t = 0; t < terminals; t++) {
        equations->f[device->nodes[t]] +=
            polarity * dual_at(&place->response.currents[t], voltages);
        equations->q[device->nodes[t]] += polarity * dual_at(&place->response.charges[t], voltages);
        for (int k = 0; k < terminals; k++) {
            equations->g[place->slots[t][k]] += place->g[t][k];
            equations->c[place->slots[t][k]] += place->c[t][k];
        }
    }
    return is_limited;
}

static double cause_value(const Equations *equations, Cause cause, const double *x, double input)
{
    return cause.kind == CAUSE_VOLTAGE   ? x[cause.p] - x[cause.n]
           : cause.kind == CAUSE_CURRENT ? x[sensed_unknown(equations, cause)]
                                         : input;
}

/* Branch by branch, and not as g x, so that a 0.01 ohm short does not drown a leak in rounding. */
bool equations_evaluate(Equations *equations, const double *x, double input_factor)
{
    const Network *network = equations->network;
    double *f = equations->f;
    double *q = equations->q;
    memcpy(equations->g, equations->linear_g, (size_t)equations->jacobian.count * sizeof(double));
    memcpy(equations->c, equations->linear_c, (size_t)equations->jacobian.count * sizeof(double));
    for (int i = 0; i < network->node_count; i++) {
        f[i] = NODE_LEAK * x[i];
        q[i] = NODE_CAPACITANCE * x[i];
    }
    for (int i = 0; i < network->branch_count; i++) {
        const Branch *branch = &network->branches[i];
        const Law *law = &equations->laws[i];
        const double voltage = x[branch->p] - x[branch->n];
        const double input = branch->cause.kind == CAUSE_INPUT
                                 ? input_factor * equations->inputs[branch->cause.index]
                                 : 0;
        const double forced =
            law->constant + law->gain * cause_value(equations, branch->cause, x, input);
        const double current =
            law->unknown > 0 ? x[law->unknown] : law->conductance * voltage + forced;
        f[branch->p] += current;
        f[branch->n] -= current;
        f[law->unknown] = law->conductance * voltage - law->resistance * current - forced;
        q[law->unknown] = branch->kind == BRANCH_INDUCTANCE ? -branch->value * current : 0;
        if (branch->kind == BRANCH_CAPACITANCE) {
            q[branch->p] += branch->value * voltage;
            q[branch->n] -= branch->value * voltage;
        }
    }
    bool is_limited = false;
    for (int i = 0; i < device_count(equations); i++)
        is_limited |= add_device(equations, i, x);
    return is_limited;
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
