#include "engine/forest.h"

#include "engine/explain.h"

/* The order in which branches are joined. A rigid branch whose current is not wanted gives its
 * node's equation to its own constraint, so it must come before any whose current is. */
enum {
    RANK_WIRE,
    RANK_SOURCE,
    RANK_SENSED_WIRE,
    RANK_SENSED_SOURCE,
    RANK_STRONGEST,
    RANKS = RANK_STRONGEST + 128
};

/* Admittances within a factor of four share a rank, which is as good as sorting them. */
static int rank_of(const Branch *branch, double admittance)
{
    if (isinf(admittance))
        return (branch->kind == BRANCH_VOLTAGE ? RANK_SOURCE : RANK_WIRE) +
               (branch->unknown >= 0 ? RANK_SENSED_WIRE : 0);
    const int rank = RANK_STRONGEST + (64 - ilogb(admittance)) / 2;
    return CLAMP(rank, RANK_STRONGEST, RANKS - 1);
}

int forest_root(const ForestNode *forest, int node)
{
    while (forest[node].order != FOREST_ROOT)
        node = forest[node].parent;
    return node;
}

/* The smaller group goes below the larger, which keeps the paths short. False on a loop. */
static bool join(ForestNode *forest, const Branch *branches, int index, int order)
{
    int above = forest_root(forest, branches[index].p);
    int below = forest_root(forest, branches[index].n);
    if (above == below)
        return false;
    if (below == GROUND || (above != GROUND && forest[below].size > forest[above].size)) {
        const int other = above;
        above = below;
        below = other;
    }
    forest[below] = (ForestNode){above, order, index, forest[below].size, false};
    forest[above].size += forest[below].size;
    return true;
}

/* The size of a transconductance whose ends are in one tree of the forest, and otherwise 0. */
static double inner_transconductance(const ForestNode *forest, const Branch *branch)
{
    return branch->kind == BRANCH_CURRENT && branch->cause.kind == CAUSE_VOLTAGE &&
                   branch->limiter < 0 &&
                   forest_root(forest, branch->p) == forest_root(forest, branch->n)
               ? fabs(branch->value)
               : 0;
}

/* The transconductances inside the trees of `plain`, if that is given, count as admittances. */
static bool grow(ForestNode *forest, const ForestNode *plain, const Network *network,
                 const Setting *setting, Weights weights, Diagnostics *diagnostics)
{
    for (int node = 0; node < network->node_count; node++)
        forest[node] = (ForestNode){node, FOREST_ROOT, -1, 1, false};
    int first[RANKS] = {0}; /* these lists hold a branch's index plus 1 */
    g_autofree int *next = g_new(int, (size_t)network->branch_count);
    for (int i = network->branch_count; i-- > 0;) {
        const double admittance =
            branch_admittance(&network->branches[i], setting, weights) +
            (plain ? inner_transconductance(plain, &network->branches[i]) : 0);
        if (admittance == 0)
            continue;
        const int rank = rank_of(&network->branches[i], admittance);
        next[i] = first[rank];
        first[rank] = i + 1;
    }
    int order = 0;
    for (int rank = 0; rank < RANKS; rank++) {
        for (int link = first[rank]; link > 0; link = next[link - 1]) {
            if (!join(forest, network->branches, link - 1, order++) && rank > RANK_WIRE &&
                rank < RANK_STRONGEST)
                return explain_loop(network, forest, link - 1, setting, diagnostics);
        }
    }
    return true;
}

static bool crosses(const ForestNode *forest, int p, int n, int root)
{
    return (forest_root(forest, p) == root) != (forest_root(forest, n) == root);
}

/* Currents into a group that nothing else ties down must cancel, and only feedback from the
 * group's own voltage can make them. */
static bool can_balance(const ForestNode *forest, const Network *network, int root)
{
    bool is_sensed = false;
    bool is_controlled = false;
    for (int i = 0; i < network->branch_count; i++) {
        const Branch *branch = &network->branches[i];
        is_sensed |= crosses(forest, branch->cause.p, branch->cause.n, root);
        is_controlled |= branch->kind == BRANCH_CURRENT && branch->cause.kind != CAUSE_INPUT &&
                         crosses(forest, branch->p, branch->n, root);
    }
    return is_sensed && is_controlled;
}

static bool mark_driven(ForestNode *forest, const Network *network, const Setting *setting,
                        Diagnostics *diagnostics)
{
    for (int i = 0; i < network->branch_count; i++) {
        const Branch *branch = &network->branches[i];
        for (int end = 0; end < 2 && branch->kind == BRANCH_CURRENT; end++) {
            const int node = end == 0 ? branch->p : branch->n;
            const int root = forest_root(forest, node);
            if (root == GROUND || forest[root].is_driven ||
                !crosses(forest, branch->p, branch->n, root))
                continue;
            if (!can_balance(forest, network, root))
                return explain_dead_end(network, i, node, setting, diagnostics);
            forest[root].is_driven = true;
        }
    }
    return true;
}

/* A transconductance ties no node down, so it makes no tree. But left out of one, it would stand in
 * the current law of a group that far weaker branches tie down, and drown them. */
static bool regrow(ForestNode *forest, const Network *network, const Setting *setting,
                   Weights weights, Diagnostics *diagnostics)
{
    bool is_needed = false;
    for (int i = 0; i < network->branch_count && !is_needed; i++)
        is_needed = inner_transconductance(forest, &network->branches[i]) > 0;
    if (!is_needed)
        return true;
    g_autofree ForestNode *plain = g_memdup2(forest, (size_t)network->node_count * sizeof *forest);
    return grow(forest, plain, network, setting, weights, diagnostics);
}

ForestNode *forest_new(const Network *network, const Setting *setting, Weights weights,
                       Diagnostics *diagnostics)
{
    g_autofree ForestNode *forest = g_new0(ForestNode, (size_t)network->node_count);
    if (!grow(forest, NULL, network, setting, weights, diagnostics) ||
        !regrow(forest, network, setting, weights, diagnostics) ||
        !mark_driven(forest, network, setting, diagnostics))
        return NULL;
    return g_steal_pointer(&forest);
}
