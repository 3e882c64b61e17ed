#include "engine/nonlinear/islands.h"

#include "engine/nonlinear/leaks.h"

#include <string.h>

/* Charges are weighed as if each picofarad were a millisiemens, for the choice of pivots. */
static const double CHARGE_WEIGHT = 1e9;

/* An island's charge has `weight` times that of a row of the equations. */
typedef struct {
    int row, head;
    double weight;
} Share;

/* An entry of the new matrix has `weight` times one of G or C. */
typedef struct {
    int from, to;
    double weight;
    Place place;
} Summand;

struct Islands {
    const Equations *equations;
    int *heads; /* each node's island's first node, or GROUND */
    GArray *shares, *conductances, *capacitances;
    Jacobian jacobian;
    double *entries;
};

static int head_of(const Islands *islands, int unknown)
{
    return unknown < islands->equations->network->node_count ? islands->heads[unknown] : GROUND;
}

static bool is_head(const Islands *islands, int unknown)
{
    return unknown != GROUND && head_of(islands, unknown) == unknown;
}

static void add_share(const Islands *islands, int row, int node, double weight)
{
    const Share share = {row, islands->heads[node], CHARGE_WEIGHT * weight};
    if (share.head != GROUND)
        g_array_append_val(islands->shares, share);
}

/* A capacitor that has an equation of its own keeps its charge there. */
static void list_shares(const Islands *islands)
{
    const Network *network = islands->equations->network;
    for (int node = 1; node < network->node_count; node++)
        add_share(islands, node, node, 1);
    for (int i = 0; i < network->branch_count; i++) {
        const Branch *b = &network->branches[i];
        const Law *law = &islands->equations->laws[i];
        if (law->capacitance == 0 || islands->heads[b->p] == islands->heads[b->n])
            continue;
        add_share(islands, law->unknown, b->p, b->value / law->capacitance);
        add_share(islands, law->unknown, b->n, -b->value / law->capacitance);
    }
}

static void add_term(GArray *terms, GArray *places, Summand term)
{
    g_array_append_val(terms, term);
    g_array_append_val(places, term.place);
}

static void find_slots(const Islands *islands, GArray *terms)
{
    for (guint i = 0; i < terms->len; i++) {
        Summand *term = &g_array_index(terms, Summand, i);
        term->to = jacobian_slot(&islands->jacobian, term->place.row, term->place.column);
    }
}

static void lay_out(Islands *islands)
{
    const Equations *equations = islands->equations;
    const Jacobian *whole = &equations->jacobian;
    g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(Place));
    g_autofree guint *first = g_new0(guint, (size_t)equations->size); /* of a row's shares, + 1 */
    const Share *shares = (const Share *)islands->shares->data;
    for (guint i = islands->shares->len; i-- > 0;)
        first[shares[i].row] = i + 1;
    for (int k = 0; k < whole->count; k++) {
        const Place place = whole->places[k];
        if (!is_head(islands, place.row))
            add_term(islands->conductances, places, (Summand){k, 0, 1, place});
        for (guint i = first[place.row];
             i > 0 && i <= islands->shares->len && shares[i - 1].row == place.row; i++)
            add_term(islands->capacitances, places,
                     (Summand){k, 0, shares[i - 1].weight, {shares[i - 1].head, place.column}});
    }
    islands->jacobian = jacobian_new(equations->size, equations->is_fixed, places);
    islands->entries = g_new(double, (size_t)islands->jacobian.count + 1);
    find_slots(islands, islands->conductances);
    find_slots(islands, islands->capacitances);
}

Islands *islands_new(const Equations *equations, const double *pinned)
{
    int *heads = find_islands(equations, pinned);
    if (!heads)
        return NULL;
    Islands *islands = g_new(Islands, 1);
    *islands = (Islands){.equations = equations,
                         .heads = heads,
                         .shares = g_array_new(FALSE, FALSE, sizeof(Share)),
                         .conductances = g_array_new(FALSE, FALSE, sizeof(Summand)),
                         .capacitances = g_array_new(FALSE, FALSE, sizeof(Summand))};
    list_shares(islands);
    lay_out(islands);
    return islands;
}

void islands_free(Islands *islands)
{
    if (!islands)
        return;
    jacobian_clear(&islands->jacobian);
    g_array_unref(islands->shares);
    g_array_unref(islands->conductances);
    g_array_unref(islands->capacitances);
    g_free(islands->entries);
    g_free(islands->heads);
    g_free(islands);
}

static void add_terms(const GArray *terms, const double *from, double *to)
{
    for (guint i = 0; i < terms->len; i++) {
        const Summand *term = &g_array_index(terms, Summand, i);
        to[term->to] += term->weight * from[term->from];
    }
}

int islands_solve(Islands *islands, const double *x, double *residual, double *change)
{
    const Equations *equations = islands->equations;
    for (int node = 1; node < equations->network->node_count; node++)
        if (islands->heads[node] != GROUND)
            residual[node] =
                is_head(islands, node) ? 0 : residual[node] + equations->leaks[node] * x[node];
    for (guint i = 0; i < islands->shares->len; i++) {
        const Share *share = &g_array_index(islands->shares, Share, i);
        residual[share->head] -= share->weight * equations->q[share->row];
    }
    double *entries = islands->entries;
    memset(entries, 0, ((size_t)islands->jacobian.count + 1) * sizeof(double));
    add_terms(islands->conductances, equations->g, entries);
    add_terms(islands->capacitances, equations->c, entries);
    const int singular = jacobian_factor(&islands->jacobian, entries, 0, entries);
    if (singular == 0)
        jacobian_solve(&islands->jacobian, residual, change);
    return singular;
}
