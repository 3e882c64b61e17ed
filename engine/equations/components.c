#include "engine/equations/components.h"

#include "models/disjoint_sets.h"

#include <math.h>

/* The members of the sets are the nodes, then the branches, the limiters and the probes. */
typedef struct {
    const System *system;
    const int *supplies;
    int *sets;
    int first_branch, first_limiter, first_probe;
} Graph;

static bool is_fixed(const int *supplies, int node)
{
    return node == GROUND || supplies[node] != NO_SUPPLY;
}

/* A source whose current is wanted must see all its loads at once, so it cannot be shared. */
static bool can_supply(const Branch *branch, const int *supplies)
{
    if (branch->unknown >= 0 || branch->limiter >= 0)
        return false;
    if (branch->kind == BRANCH_CONDUCTANCE)
        return isinf(branch->value) && branch->control == CONTROL_ALWAYS_ON;
    return branch->kind == BRANCH_VOLTAGE && branch->cause.kind != CAUSE_CURRENT &&
           is_fixed(supplies, branch->cause.p) && is_fixed(supplies, branch->cause.n);
}

static int *find_supplies(const Network *network, Arena *arena)
{
    int *supplies = ARENA_NEW(arena, int, network->node_count);
    for (int node = 0; node < network->node_count; node++)
        supplies[node] = NO_SUPPLY;
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (int i = 0; i < network->branch_count; i++) {
            const Branch *branch = &network->branches[i];
            const bool has_p = is_fixed(supplies, branch->p);
            if (has_p == is_fixed(supplies, branch->n) || !can_supply(branch, supplies))
                continue;
            supplies[has_p ? branch->n : branch->p] = i;
            has_grown = true;
        }
    }
    return supplies;
}

/* Returns whether either node is free. */
static bool join_nodes(const Graph *graph, int member, int p, int n)
{
    if (!is_fixed(graph->supplies, p))
        sets_join(graph->sets, member, p);
    if (!is_fixed(graph->supplies, n))
        sets_join(graph->sets, member, n);
    return !is_fixed(graph->supplies, p) || !is_fixed(graph->supplies, n);
}

/* What lies between fixed nodes alone is gathered in the set of the ground. */
static void join_branch(const Graph *graph, int index)
{
    const Network *network = graph->system->network;
    const Branch *branch = &network->branches[index];
    const int member = graph->first_branch + index;
    if (!join_nodes(graph, member, branch->p, branch->n))
        sets_join(graph->sets, member, GROUND);
    join_nodes(graph, member, branch->cause.p, branch->cause.n);
    if (branch->cause.kind == CAUSE_CURRENT)
        sets_join(graph->sets, member, graph->first_branch + network->carrier[branch->cause.index]);
    if (branch->limiter >= 0)
        sets_join(graph->sets, member, graph->first_limiter + branch->limiter);
}

static void join_probe(const Graph *graph, int index)
{
    const System *system = graph->system;
    const Probe *probe = &system->probes[index];
    const int member = graph->first_probe + index;
    const bool is_of_limiter =
        index >= system->asked_count && index < system->first_comparator_probe;
    if (is_of_limiter)
        sets_join(graph->sets, member, graph->first_limiter + (index - system->asked_count) / 2);
    if (probe->kind == PROBE_CURRENT || probe->kind == PROBE_CHARGE)
        sets_join(graph->sets, member,
                  graph->first_branch + system->network->carrier[probe->element]);
    else if (!join_nodes(graph, member, probe->p, probe->n) && !is_of_limiter)
        sets_join(graph->sets, member, GROUND);
}

/* `numbers` holds each set's component plus 1. */
static int component_of(const Graph *graph, int member, int *numbers, Components *components)
{
    int *number = &numbers[sets_find(graph->sets, member)];
    if (*number == 0)
        *number = ++components->count;
    return *number - 1;
}

Components components_of(const System *system, Arena *arena)
{
    const Network *network = system->network;
    Components components = {.of_branch = ARENA_NEW(arena, int, network->branch_count),
                             .of_probe = ARENA_NEW(arena, int, system->probe_count),
                             .supplies = find_supplies(network, arena)};
    Graph graph = {system, components.supplies, .first_branch = network->node_count};
    graph.first_limiter = graph.first_branch + network->branch_count;
    graph.first_probe = graph.first_limiter + network_limiter_count(network);
    const int members = graph.first_probe + system->probe_count;
    graph.sets = sets_new(members, arena);
    for (int node = 0; node < network->node_count; node++)
        if (components.supplies[node] != NO_SUPPLY)
            components.of_branch[components.supplies[node]] = SHARED_BRANCH;
    for (int i = 0; i < network->branch_count; i++)
        if (components.of_branch[i] != SHARED_BRANCH)
            join_branch(&graph, i);
    for (int i = 0; i < system->probe_count; i++)
        join_probe(&graph, i);
    int *numbers = ARENA_NEW(arena, int, members);
    for (int i = 0; i < network->branch_count; i++)
        if (components.of_branch[i] != SHARED_BRANCH)
            components.of_branch[i] =
                component_of(&graph, graph.first_branch + i, numbers, &components);
    for (int i = 0; i < system->probe_count; i++)
        components.of_probe[i] = component_of(&graph, graph.first_probe + i, numbers, &components);
    return components;
}
