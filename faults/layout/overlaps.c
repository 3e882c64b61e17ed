#include "faults/layout/overlaps.h"

typedef struct {
    Length x;
    bool closes;
    int tile;
} Edge;

/* A binary tree over the tiles in order of their bottoms. Each node has the highest top among the
 * tiles below it that the sweep is inside. */
typedef struct {
    const Tile *tiles;
    size_t leaves;
    Length *tops;
    PairVisitor *visitor;
} Sweep;

static gint compare_tiles(gconstpointer left, gconstpointer right, gpointer axis)
{
    const Length a = ((const Tile *)left)->box.low[GPOINTER_TO_INT(axis)];
    const Length b = ((const Tile *)right)->box.low[GPOINTER_TO_INT(axis)];
    return (a > b) - (a < b);
}

void sort_tiles(GArray *tiles, int axis)
{
    g_array_sort_with_data(tiles, compare_tiles, GINT_TO_POINTER(axis));
}

static gint compare_edges(gconstpointer left, gconstpointer right)
{
    const Edge *a = left;
    const Edge *b = right;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : a->closes - b->closes;
}

static void set_top(const Sweep *sweep, size_t tile, Length top)
{
    size_t node = sweep->leaves + tile;
    sweep->tops[node] = top;
    for (node /= 2; node > 0; node /= 2)
        sweep->tops[node] = MAX(sweep->tops[2 * node], sweep->tops[2 * node + 1]);
}

/* The node stands for `width` tiles from the first. */
static bool search(const Sweep *sweep, const Tile *tile, size_t node, size_t first, size_t width)
{
    if (sweep->tops[node] < tile->box.low[1] || sweep->tiles[first].box.low[1] > tile->box.high[1])
        return true;
    if (width == 1)
        return sweep->visitor->visit(sweep->visitor, &sweep->tiles[first], tile);
    return search(sweep, tile, 2 * node, first, width / 2) &&
           search(sweep, tile, 2 * node + 1, first + width / 2, width / 2);
}

bool visit_overlaps(GArray *tiles, PairVisitor *visitor)
{
    sort_tiles(tiles, 1);
    const size_t leaves = (size_t)1 << g_bit_storage(tiles->len);
    g_autofree Length *tops = g_new0(Length, 2 * leaves);
    const Sweep sweep = {(const Tile *)tiles->data, leaves, tops, visitor};
    for (size_t i = 0; i < 2 * leaves; i++)
        tops[i] = INT64_MIN;
    g_autoptr(GArray) edges = g_array_sized_new(FALSE, FALSE, sizeof(Edge), 2 * tiles->len);
    for (int i = 0; i < (int)tiles->len; i++) {
        const Edge both[] = {{sweep.tiles[i].box.low[0], false, i},
                             {sweep.tiles[i].box.high[0], true, i}};
        g_array_append_vals(edges, both, 2);
    }
    g_array_sort(edges, compare_edges);
    for (guint i = 0; i < edges->len; i++) {
        const Edge *edge = &g_array_index(edges, Edge, i);
        const Tile *tile = &sweep.tiles[edge->tile];
        if (!edge->closes && !search(&sweep, tile, 1, 0, leaves))
            return false;
        set_top(&sweep, (size_t)edge->tile, edge->closes ? INT64_MIN : tile->box.high[1]);
    }
    return true;
}
