#include "engine/nonlinear/leaks.h"

static const double NODE_LEAK = 1e-15;
static const double LONGEST_STRAY_LAG = 1e-15;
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

static double weakest_conductance(const Branch *branch)
{
    return branch->control == CONTROL_ALWAYS_ON ? branch->value : branch->off_value;
}

static bool always_conducts(const Branch *branch)
{
    if (branch->kind == BRANCH_CONDUCTANCE)
        return weakest_conductance(branch) > 0;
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

static void join_lasting_paths(const Equations *equations)
{
    const Network *network = equations->network;
    group_by_devices(equations);
    for (int i = 0; i < network->branch_count; i++)
        if (always_conducts(&network->branches[i]))
            join(equations->groups, network->branches[i].p, network->branches[i].n);
}

/* A capacitor's plates keep theirs, which is all that rounding leaves of their common level in a
 * short step. A device's nodes keep theirs for a latch to tip on. */
static void thin_bare_strays(Equations *equations)
{
    const Network *network = equations->network;
    const Branch *end = network->branches + network->branch_count;
    double stray = NODE_CAPACITANCE;
    for (const Branch *b = network->branches; b < end; b++)
        if (b->kind == BRANCH_CONDUCTANCE && always_conducts(b))
            stray = MIN(stray, LONGEST_STRAY_LAG * weakest_conductance(b));
    if (stray == NODE_CAPACITANCE)
        return;
    join_lasting_paths(equations);
    double *strays = equations->strays;
    for (int node = 0; node < network->node_count; node++)
        if (group_of(equations->groups, node) == GROUND)
            strays[node] = stray;
    for (const Branch *b = network->branches; b < end; b++)
        if (b->kind == BRANCH_CAPACITANCE)
            strays[b->p] = strays[b->n] = NODE_CAPACITANCE;
    for (guint i = 0; network->devices && i < network->devices->len; i++) {
        const Device *device = &g_array_index(network->devices, Device, i);
        for (int t = 0; t < device->element->kind->law->terminals; t++)
            strays[device->nodes[t]] = NODE_CAPACITANCE;
    }
}

void find_strays(Equations *equations)
{
    const Network *network = equations->network;
    int *groups = equations->groups;
    for (int node = 0; node < network->node_count; node++)
        equations->strays[node] = NODE_CAPACITANCE;
    if (network->has_other_dynamics)
        find_anchors(equations);
    if (isinf(network->smallest_inductance)) {
        thin_bare_strays(equations);
        return;
    }
    join_lasting_paths(equations);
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
        equations->leaks[node] = equations->is_anchor[node] ? ANCHOR_CONDUCTANCE
                                 : equations->time_runs || group_of(groups, node) == GROUND
                                     ? 0
                                     : NODE_LEAK;
    return MIN(NODE_LEAK, LEAK_OVER_CONDUCTANCE * smallest);
}

bool is_held_by_conductance(const Equations *equations, int node)
{
    return group_of(equations->groups, node) == GROUND;
}

/* Marks the groups of two nodes, unless they are the same. */
static void mark_crossing(const Equations *equations, int a, int b, bool *marks)
{
    a = group_of(equations->groups, a);
    b = group_of(equations->groups, b);
    if (a != b)
        marks[a] = marks[b] = true;
}

/* A group that a source drives, or a junction with no gmin, is left to its leaks. So is one with
 * no capacitor or gate at its edge, where equal leaks do what equal strays would. */
int *find_islands(const Equations *equations, const double *pinned)
{
    const Network *network = equations->network;
    const size_t count = (size_t)network->node_count;
    g_autofree bool *is_coupled = g_new0(bool, 2 * count);
    bool *is_driven = is_coupled + count;
    is_driven[GROUND] = true;
    for (int i = 0; i < network->branch_count; i++) {
        const Branch *b = &network->branches[i];
        if (b->kind == BRANCH_CAPACITANCE ? b->value != 0 : b->kind == BRANCH_CURRENT)
            mark_crossing(equations, b->p, b->n,
                          b->kind == BRANCH_CURRENT ? is_driven : is_coupled);
    }
    for (guint i = 0; network->devices && i < network->devices->len; i++) {
        const Device *device = &g_array_index(network->devices, Device, i);
        const DeviceLaw *law = device->element->kind->law;
        for (int t = 1; t < law->terminals; t++)
            mark_crossing(equations, device->nodes[0], device->nodes[t],
                          law->joined & 1U << t ? is_driven : is_coupled);
    }
    for (int node = 0; node < network->circuit->named_nodes; node++)
        is_driven[group_of(equations->groups, node)] |= is_given(pinned, node);
    g_autofree int *heads = g_new0(int, count);
    bool has_any = false;
    for (int node = 0; node < network->node_count; node++) {
        const int group = group_of(equations->groups, node);
        heads[node] = is_coupled[group] && !is_driven[group] ? group : GROUND;
        has_any |= heads[node] != GROUND;
    }
    return has_any ? g_steal_pointer(&heads) : NULL;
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
    return weakest_conductance(branch) * LONGEST_HOLDING_TIME >= largest;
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
