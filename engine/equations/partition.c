#include "engine/equations/partition.h"

#include "engine/equations/components.h"

/* Some of the numbers below a bound, and for each of those its place among them. */
typedef struct {
    GArray *members;
    int *places; /* plus 1; 0 for a number that is not a member */
} Subset;

typedef enum {
    NODES,
    BRANCHES,
    SIGNALS,
    LIMITERS,
    INPUTS,
    GENERATORS,
    SUBSET_KINDS
} SubsetKind;

/* The subsets are emptied after each partition, so that its cost goes with its own size. */
typedef struct {
    const System *whole;
    const Stimulus *stimulus;
    Components components;
    Subset subsets[SUBSET_KINDS];
    int *carriers; /* one array serves all partitions, as a branch that is read is in only one */
    Arena *arena;
} Cutter;

static int member_at(const Subset *subset, int place)
{
    return g_array_index(subset->members, int, place);
}

static int size_of(const Subset *subset)
{
    return (int)subset->members->len;
}

/* Returns whether it is new. */
static bool include(const Subset *subset, int number)
{
    if (subset->places[number] > 0)
        return false;
    g_array_append_val(subset->members, number);
    subset->places[number] = size_of(subset);
    return true;
}

static int compare_numbers(gconstpointer a, gconstpointer b)
{
    return *(const int *)a - *(const int *)b;
}

/* The order of the whole matters: ground and the constant come first, and memories last. */
static void restore_order(const Subset *subset)
{
    g_array_sort(subset->members, compare_numbers);
    for (int i = 0; i < size_of(subset); i++)
        subset->places[member_at(subset, i)] = i + 1;
}

static int place_of(const Cutter *cutter, SubsetKind kind, int number)
{
    return number < 0 ? number : cutter->subsets[kind].places[number] - 1;
}

static const int *kept_members(const Cutter *cutter, SubsetKind kind)
{
    const Subset *subset = &cutter->subsets[kind];
    int *members = ARENA_NEW(cutter->arena, int, size_of(subset) + 1);
    for (int i = 0; i < size_of(subset); i++)
        members[i] = member_at(subset, i);
    return members;
}

static void include_nodes(const Cutter *cutter, int p, int n)
{
    const int nodes[] = {p, n};
    for (size_t i = 0; i < G_N_ELEMENTS(nodes); i++) {
        const int supply = cutter->components.supplies[nodes[i]];
        if (include(&cutter->subsets[NODES], nodes[i]) && supply != NO_SUPPLY)
            include(&cutter->subsets[BRANCHES], supply);
    }
}

/* The list of branches grows on the way, by the supplies of the nodes that they touch. */
static void include_needs_of_branches(const Cutter *cutter)
{
    const Subset *branches = &cutter->subsets[BRANCHES];
    for (int i = 0; i < size_of(branches); i++) {
        const Branch *branch = &cutter->whole->network->branches[member_at(branches, i)];
        include_nodes(cutter, branch->p, branch->n);
        include_nodes(cutter, branch->cause.p, branch->cause.n);
        if (branch->control >= 0)
            include(&cutter->subsets[SIGNALS], branch->control / 2);
        if (branch->limiter >= 0)
            include(&cutter->subsets[LIMITERS], branch->limiter);
        if (branch->cause.kind == CAUSE_INPUT)
            include(&cutter->subsets[INPUTS], branch->cause.index);
    }
}

static void include_generators(const Cutter *cutter)
{
    const Subset *inputs = &cutter->subsets[INPUTS];
    const Subset *generators = &cutter->subsets[GENERATORS];
    for (int i = 0; i < size_of(inputs); i++) {
        const Mix *mix = &cutter->stimulus->inputs[member_at(inputs, i)];
        for (int k = 0; k < mix->count; k++)
            include(generators, mix->generators[k]);
    }
    for (guint i = 0; i < cutter->stimulus->modes->len; i++) {
        const Mode *mode = &g_array_index(cutter->stimulus->modes, Mode, i);
        if (generators->places[mode->first] > 0 || generators->places[mode->first + 1] > 0 ||
            (mode->sum != 0 && generators->places[mode->sum] > 0)) {
            include(generators, mode->first);
            include(generators, mode->first + 1);
        }
    }
}

static Stimulus cut_stimulus(const Cutter *cutter)
{
    const Subset *inputs = &cutter->subsets[INPUTS];
    Stimulus stimulus = *cutter->stimulus;
    stimulus.size = size_of(&cutter->subsets[GENERATORS]);
    stimulus.initial = stimulus.tracks = NULL; /* the whole applies the resets */
    stimulus.inputs = ARENA_NEW(cutter->arena, Mix, size_of(inputs));
    for (int i = 0; i < size_of(inputs); i++) {
        Mix *mix = &stimulus.inputs[i];
        *mix = cutter->stimulus->inputs[member_at(inputs, i)];
        for (int k = 0; k < mix->count; k++)
            mix->generators[k] = place_of(cutter, GENERATORS, mix->generators[k]);
    }
    stimulus.modes = arena_array(cutter->arena, sizeof(Mode));
    for (guint i = 0; i < cutter->stimulus->modes->len; i++) {
        Mode mode = g_array_index(cutter->stimulus->modes, Mode, i);
        mode.first = place_of(cutter, GENERATORS, mode.first);
        mode.sum = MAX(place_of(cutter, GENERATORS, mode.sum), 0);
        if (mode.first >= 0)
            g_array_append_val(stimulus.modes, mode);
    }
    return stimulus;
}

/* The circuit with the partition's numbers for its nodes and signals, for the messages' sake. */
static const Circuit *cut_circuit(const Cutter *cutter)
{
    const Circuit *whole = cutter->whole->network->circuit;
    const Subset *nodes = &cutter->subsets[NODES];
    const Subset *signals = &cutter->subsets[SIGNALS];
    const char **node_names = ARENA_NEW(cutter->arena, const char *, size_of(nodes));
    const char **signal_names = ARENA_NEW(cutter->arena, const char *, size_of(signals) + 1);
    Circuit *circuit = ARENA_NEW(cutter->arena, Circuit, 1);
    *circuit = *whole;
    circuit->named_nodes = 0;
    for (int i = 0; i < size_of(nodes) && member_at(nodes, i) < whole->named_nodes; i++)
        node_names[circuit->named_nodes++] = whole->node_names[member_at(nodes, i)];
    for (int i = 0; i < size_of(signals); i++)
        signal_names[i] = whole->signal_names[member_at(signals, i)];
    circuit->node_names = node_names;
    circuit->signal_names = signal_names;
    circuit->signal_count = size_of(signals);
    return circuit;
}

static Cause cut_cause(const Cutter *cutter, Cause cause)
{
    cause.p = place_of(cutter, NODES, cause.p);
    cause.n = place_of(cutter, NODES, cause.n);
    if (cause.kind == CAUSE_INPUT)
        cause.index = place_of(cutter, INPUTS, cause.index);
    return cause;
}

static GArray *cut_limiters(const Cutter *cutter)
{
    const Subset *subset = &cutter->subsets[LIMITERS];
    GArray *limiters = arena_array(cutter->arena, sizeof(Limiter));
    for (int i = 0; i < size_of(subset); i++) {
        Limiter limiter =
            g_array_index(cutter->whole->network->limiters, Limiter, member_at(subset, i));
        limiter.difference = cut_cause(cutter, limiter.difference);
        limiter.level = cut_cause(cutter, limiter.level);
        limiter.pole = place_of(cutter, BRANCHES, limiter.pole);
        g_array_append_val(limiters, limiter);
    }
    return limiters;
}

/* Also numbers the system's variables, and notes where its states are in the whole. */
static void cut_branches(const Cutter *cutter, System *system, int *variables)
{
    const Network *whole = cutter->whole->network;
    const Subset *subset = &cutter->subsets[BRANCHES];
    system->unknown_count = system->network->node_count - 1;
    for (int i = 0; i < size_of(subset); i++) {
        Branch branch = whole->branches[member_at(subset, i)];
        branch.p = place_of(cutter, NODES, branch.p);
        branch.n = place_of(cutter, NODES, branch.n);
        branch.cause = cut_cause(cutter, branch.cause);
        branch.limiter = place_of(cutter, LIMITERS, branch.limiter);
        if (branch.control >= 0)
            branch.control = 2 * place_of(cutter, SIGNALS, branch.control / 2) + branch.control % 2;
        if (branch.unknown >= 0)
            branch.unknown = system->unknown_count++;
        if (branch.state >= 0) {
            variables[system->state_count] = branch.state;
            branch.state = system->state_count++;
        }
        if (whole->carrier[branch.element] == member_at(subset, i))
            cutter->carriers[branch.element] = i;
        system->network->branches[i] = branch;
    }
    system->dynamic_count = system->state_count;
}

static Network *cut_network(const Cutter *cutter)
{
    Network *network = ARENA_NEW(cutter->arena, Network, 1);
    *network = *cutter->whole->network;
    network->circuit = cut_circuit(cutter);
    network->limiters = cut_limiters(cutter);
    network->branch_count = network->capacity = size_of(&cutter->subsets[BRANCHES]);
    network->branches = ARENA_NEW(cutter->arena, Branch, network->branch_count + 1);
    network->node_count = size_of(&cutter->subsets[NODES]);
    network->input_count = size_of(&cutter->subsets[INPUTS]);
    network->carrier = cutter->carriers;
    return network;
}

static void cut_probes(const Cutter *cutter, const GArray *listed, Partition *partition)
{
    const System *whole = cutter->whole;
    System *system = &partition->system;
    int *comparators = ARENA_NEW(cutter->arena, int, listed->len + 1);
    system->probes = ARENA_NEW(cutter->arena, Probe, listed->len + 1);
    for (guint i = 0; i < listed->len; i++) {
        const int index = g_array_index(listed, int, i);
        Probe *probe = &system->probes[system->probe_count++];
        *probe = whole->probes[index];
        probe->p = MAX(place_of(cutter, NODES, probe->p), GROUND);
        probe->n = MAX(place_of(cutter, NODES, probe->n), GROUND);
        system->asked_count += index < whole->asked_count;
        if (index < whole->first_comparator_probe)
            system->first_comparator_probe++;
        else
            comparators[(int)i - system->first_comparator_probe] =
                index - whole->first_comparator_probe;
    }
    partition->probes = (const int *)(const void *)listed->data;
    partition->comparators = comparators;
}

static void choose_subsets(const Cutter *cutter, const GArray *branches, const GArray *probes)
{
    for (int kind = 0; kind < SUBSET_KINDS; kind++) {
        const Subset *subset = &cutter->subsets[kind];
        for (int i = 0; i < size_of(subset); i++)
            subset->places[member_at(subset, i)] = 0;
        g_array_set_size(subset->members, 0);
    }
    include(&cutter->subsets[NODES], GROUND);
    include(&cutter->subsets[INPUTS], INPUT_UNITY);
    for (guint i = 0; i < branches->len; i++)
        include(&cutter->subsets[BRANCHES], g_array_index(branches, int, i));
    for (guint i = 0; i < probes->len; i++) {
        const Probe *probe = &cutter->whole->probes[g_array_index(probes, int, i)];
        if (probe->kind == PROBE_VOLTAGE)
            include_nodes(cutter, probe->p, probe->n);
    }
    include_needs_of_branches(cutter);
    include_generators(cutter);
    for (int kind = 0; kind < SUBSET_KINDS; kind++)
        restore_order(&cutter->subsets[kind]);
}

static Partition cut(const Cutter *cutter, const GArray *branches, const GArray *probes)
{
    choose_subsets(cutter, branches, probes);
    const Subset *generators = &cutter->subsets[GENERATORS];
    int *variables = ARENA_NEW(cutter->arena, int, (int)branches->len + size_of(generators));
    Partition partition = {.system = {.network = cut_network(cutter)},
                           .stimulus = cut_stimulus(cutter),
                           .variables = variables,
                           .limiters = kept_members(cutter, LIMITERS),
                           .signals = kept_members(cutter, SIGNALS)};
    cut_branches(cutter, &partition.system, variables);
    for (int i = 0; i < size_of(generators); i++)
        variables[partition.system.state_count + i] =
            cutter->whole->state_count + member_at(generators, i);
    cut_probes(cutter, probes, &partition);
    partition.system.storage = system_storage(&partition.system);
    return partition;
}

/* For each component, the items that are in it. */
static GArray **sort_by_component(const Cutter *cutter, const int *components, int count)
{
    GArray **lists = ARENA_NEW(cutter->arena, GArray *, cutter->components.count + 1);
    for (int i = 0; i < cutter->components.count; i++)
        lists[i] = arena_array(cutter->arena, sizeof(int));
    for (int i = 0; i < count; i++)
        if (components[i] != SHARED_BRANCH)
            g_array_append_val(lists[components[i]], i);
    return lists;
}

GArray *partitions_of(const System *system, const Stimulus *stimulus, Arena *arena)
{
    const Network *network = system->network;
    g_assert(!network->noises && !network->devices);
    Cutter cutter = {system, stimulus, components_of(system, arena),
                     .carriers = ARENA_NEW(arena, int, network->circuit->element_count),
                     .arena = arena};
    const int bounds[] = {[NODES] = network->node_count,
                          [BRANCHES] = network->branch_count,
                          [SIGNALS] = network->circuit->signal_count,
                          [LIMITERS] = network_limiter_count(network),
                          [INPUTS] = network->input_count,
                          [GENERATORS] = stimulus->size};
    for (int kind = 0; kind < SUBSET_KINDS; kind++)
        cutter.subsets[kind] =
            (Subset){arena_array(arena, sizeof(int)), ARENA_NEW(arena, int, bounds[kind] + 1)};
    GArray **branches =
        sort_by_component(&cutter, cutter.components.of_branch, network->branch_count);
    GArray **probes = sort_by_component(&cutter, cutter.components.of_probe, system->probe_count);
    GArray *partitions = arena_array(arena, sizeof(Partition));
    for (int i = 0; i < cutter.components.count; i++) {
        const Partition partition = cut(&cutter, branches[i], probes[i]);
        g_array_append_val(partitions, partition);
    }
    return partitions;
}
