/* Bridges along a layer. The shapes are laid down in order along one axis, and each faces whatever
 * was the outermost there: a wire in between hides those behind it. */
#include "faults/layout/survey.h"

/* A stretch of the outline so far, which lasts until the next one starts. */
typedef struct {
    Length start, top;
    int net;
} Stretch;

static gint compare_stretches(gconstpointer left, gconstpointer right, gpointer unused)
{
    (void)unused;
    const Length a = ((const Stretch *)left)->start;
    const Length b = ((const Stretch *)right)->start;
    return (a > b) - (a < b);
}

static Stretch *stretch_of(GTreeNode *node)
{
    return g_tree_node_key(node);
}

/* Returns the stretch that then starts there. */
static GTreeNode *split_at(GTree *outline, Length start)
{
    GTreeNode *node = g_tree_node_previous(g_tree_upper_bound(outline, &(Stretch){.start = start}));
    if (stretch_of(node)->start == start)
        return node;
    Stretch *rest = g_memdup2(stretch_of(node), sizeof(Stretch));
    rest->start = start;
    return g_tree_insert_node(outline, rest, NULL);
}

static void lay_down(const Survey *survey, GTree *outline, const Tile *tile, int axis)
{
    const Shape *shape = layout_shape(survey->layout, tile->shape);
    const Box *box = &tile->box;
    split_at(outline, box->high[!axis]);
    bool has_raised = false; /* the stretch before */
    for (GTreeNode *node = split_at(outline, box->low[!axis]);
         stretch_of(node)->start < box->high[!axis];) {
        Stretch *stretch = stretch_of(node);
        node = g_tree_node_next(node);
        if (stretch->net != NO_NET && shape->net != NO_NET && stretch->net != shape->net &&
            stretch->top < box->low[axis])
            survey_add(survey, (Site){.nets = {stretch->net, shape->net}},
                       (Exposure){MECHANISM_BRIDGE, shape->layer,
                                  survey_area(survey, stretch_of(node)->start - stretch->start,
                                              box->low[axis] - stretch->top)});
        const bool raises = stretch->top < box->high[axis] ||
                            (stretch->top == box->high[axis] && shape->net != NO_NET);
        if (raises)
            *stretch = (Stretch){stretch->start, box->high[axis], shape->net};
        if (raises && has_raised) {
            const Stretch next = *stretch_of(node);
            g_tree_remove(outline, stretch);
            node = g_tree_lookup_node(outline, &next);
        }
        has_raised = raises;
    }
}

void find_neighbours(const Survey *survey, GArray *tiles, int axis)
{
    g_autoptr(GTree) outline = g_tree_new_full(compare_stretches, NULL, g_free, NULL);
    const Stretch ends[] = {{INT64_MIN, INT64_MIN, NO_NET}, {INT64_MAX, INT64_MIN, NO_NET}};
    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++)
        g_tree_insert(outline, g_memdup2(&ends[i], sizeof(Stretch)), NULL);
    sort_tiles(tiles, axis);
    for (guint i = 0; i < tiles->len; i++)
        lay_down(survey, outline, &g_array_index(tiles, Tile, i), axis);
}
