#include "engine/nonlinear/leaks.h"

static const double NODE_LEAK = 1e-15;
static const double NODE_CAPACITANCE = 1e-20;
static const double ANCHOR_CONDUCTANCE = 1;
static const double LEAK_OVER_CONDUCTANCE = 1e-4; /* each iteration leaves about this of an error */
static const double LARGE_CAPACITANCE = 1e-8;   /* beside which a node's stray is nearly rounding */
static const double LONGEST_HOLDING_TIME = 0.1; /* R C, which is 1e14 steps of a femtosecond */
static const double HIGH_GAIN = 1e7; /* which makes a tenth of a volt of that rounding at 1 pF */

static int group_of(int *groups, int node)
{
    while (groups[node] != node) {
        groups[node] = groups[groups[node]];
        node = groups[node];
    }
    return node;
}

/* The lower node stands for the group, so ground stands for its own. */
static void join(int *groups, int a, int b)
{
    a = group_of(groups, a);
    b = group_of(groups, b);
    groups[MAX(a, b)] = MIN(a, b);
}

static void join_device(int *groups, const Device *device)
{
    const DeviceLaw *law = device->element->kind->law;
    for (int t = 0, first = -1; t < law->terminals; t++) {
        if (!(law->joined & 1U << t))
            continue;
        first = first < 0 ? t : first;
        join(groups, device->nodes[first], device->nodes[t]);
    }
}

/* Starts each node but an anchor as a group of its own, and joins those of each device. */
static void group_by_devices(const Equations *equations)
{
    const Network *network = equations->network;
    int *groups = equations->groups;
    const bool has_junctions = network->devices && network->circuit->options.gmin > 0;
    for (int node = 0; node < network->node_count; node++)
        groups[node] = equations->is_anchor[node] ? GROUND : node;
    for (guint i = 0; has_junctions && i < network->devices->len; i++)
        join_device(groups, &g_array_index(network->devices, Device, i));
}

static bool always_conducts(const Branch *branch)
{
    if (branch->kind == BRANCH_CONDUCTANCE)
        return (branch->control == CONTROL_ALWAYS_ON ? branch->value : branch->off_value) > 0;
    return branch->kind == BRANCH_VOLTAGE || branch->kind == BRANCH_INDUCTANCE;
}

static bool is_given(const double *voltages, int node)
{
    return voltages && !isnan(voltages[node]);
}

/* A part whose voltage against ground is sensed or given is left as it is. */
static void find_anchors(Equations *equations)
{
    const Network *network = equations->network;
    int *groups = equations->groups;
    for (int node = 0; node < network->node_count; node++)
        groups[node] = node;
    for (const Branch *b = network->branches; b < network->branches + network->branch_count; b++) {
        join(groups, b->p, b->n);
        join(groups, b->cause.p, b->cause.n);
    }
    for (int node = 0; node < network->circuit->named_nodes; node++)
        if (is_given(network->circuit->initial_voltages, node) ||
            is_given(network->circuit->nodesets, node))
            join(groups, node, GROUND);
    for (int i = 0; i < network->circuit->element_count; i++) {
        const Element *part = &network->circuit->elements[i];
        for (int t = 1; element_is_nonlinear(part) && t < MAX(part->kind->terminals, 2); t++)
            join(groups, part->nodes[0], part->nodes[t]);
    }
    for (guint i = 0; network->devices && i < network->devices->len; i++)
        join_device(groups, &g_array_index(network->devices, Device, i));
    for (int node = GROUND + 1; node < network->node_count; node++)
        equations->is_anchor[node] = group_of(groups, node) == node;
}

void find_strays(Equations *equations)
{
    const Network *network = equations->network;
    int *groups = equations->groups;
    for (int node = 0; node < network->node_count; node++)
        equations->strays[node] = NODE_CAPACITANCE;
    if (network->has_other_dynamics)
        find_anchors(equations);
    if (isinf(network->smallest_inductance))
        return;
    group_by_devices(equations);
    for (int i = 0; i < network->branch_count; i++)
        if (always_conducts(&network->branches[i]))
            join(groups, network->branches[i].p, network->branches[i].n);
    for (int node = 0; node < network->node_count; node++)
        if (group_of(groups, node) == GROUND)
            equations->strays[node] = 0;
}

double find_leaks(Equations *equations)
{
    const Network *network = equations->network;
    const double gmin = network->circuit->options.gmin;
    int *groups = equations->groups;
    double smallest = network->devices && gmin > 0 ? gmin : INFINITY;
    group_by_devices(equations);
    for (int i = 0; i < network->branch_count; i++) {
        const double conductance = equations->is_tie[i] ? 1 : fabs(equations->laws[i].conductance);
        if (conductance == 0)
            continue;
        join(groups, network->branches[i].p, network->branches[i].n);
        smallest = MIN(smallest, conductance);
    }
    for (int node = 0; node < network->node_count; node++)
        equations->leaks[node] = equations->is_anchor[node]         ? ANCHOR_CONDUCTANCE
                                 : group_of(groups, node) == GROUND ? 0
                                                                    : NODE_LEAK;
    return MIN(NODE_LEAK, LEAK_OVER_CONDUCTANCE * smallest);
}

static bool is_ungrounded_capacitor(const Branch *branch, double least)
{
    return branch->kind == BRANCH_CAPACITANCE && branch->value >= least && branch->p != GROUND &&
           branch->n != GROUND;
}

/* In a short step an inductor is open. */
static bool holds(const Branch *branch, double least, double largest)
{
    if (branch->kind != BRANCH_CONDUCTANCE)
        return branch->kind == BRANCH_VOLTAGE ||
               (branch->kind == BRANCH_CAPACITANCE && branch->value >= least);
    const double weakest = branch->control == CONTROL_ALWAYS_ON ? branch->value : branch->off_value;
    return weakest * LONGEST_HOLDING_TIME >= largest;
}

/* Groups the nodes that hold each other against capacitors of at least that size. False if there
 * is no such capacitor that could float. */
static bool group_by_holds(const Equations *equations, double least)
{
    const Network *network = equations->network;
    const Branch *end = network->branches + network->branch_count;
    double largest = 0;
    for (const Branch *b = network->branches; b < end; b++)
        if (is_ungrounded_capacitor(b, least))
            largest = MAX(largest, b->value);
    if (largest == 0)
        return false;
    for (int node = 0; node < network->node_count; node++)
        equations->groups[node] = node;
    for (const Branch *b = network->branches; b < end; b++)
        if (holds(b, least, largest))
            join(equations->groups, b->p, b->n);
    return true;
}

static bool has_high_gain(const Branch *branch)
{
    return branch->cause.kind == CAUSE_VOLTAGE && fabs(branch->value) >= HIGH_GAIN;
}

/* While an amplifier's loop is open, its gain multiplies the rounding of any capacitor that floats
 * at its input. */
static void mark_amplified_capacitors(const Equations *equations, bool *floats)
{
    const Network *network = equations->network;
    const Branch *branches = network->branches;
    int first = 0;
    while (first < network->branch_count && !has_high_gain(&branches[first]))
        first++;
    if (first == network->branch_count || !group_by_holds(equations, 0))
        return;
    int *groups = equations->groups;
    g_autofree bool *is_sensed = g_new0(bool, (size_t)network->node_count);
    for (int i = first; i < network->branch_count; i++)
        if (has_high_gain(&branches[i]))
            is_sensed[group_of(groups, branches[i].cause.p)] =
                is_sensed[group_of(groups, branches[i].cause.n)] = true;
    is_sensed[GROUND] = false;
    for (int i = 0; i < network->branch_count; i++)
        floats[i] |=
            branches[i].kind == BRANCH_CAPACITANCE && is_sensed[group_of(groups, branches[i].p)];
}

bool *find_floating_capacitors(const Equations *equations)
{
    const Network *network = equations->network;
    bool *floats = g_new0(bool, (size_t)network->branch_count + 1);
    const bool has_large = group_by_holds(equations, LARGE_CAPACITANCE);
    for (int i = 0; has_large && i < network->branch_count; i++)
        floats[i] = is_ungrounded_capacitor(&network->branches[i], LARGE_CAPACITANCE) &&
                    group_of(equations->groups, network->branches[i].p) != GROUND;
    mark_amplified_capacitors(equations, floats);
    return floats;
}
