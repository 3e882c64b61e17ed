/* Bridges between two layers. A hole in the insulator, however small, joins what lies over and
 * under it, so the critical area is that of the overlap. */
#include "faults/layout/survey.h"

#include "models/limits.h"

/* A shape, and a larger one that covers some of it. */
typedef struct {
    int shape, cover;
} Cover;

static gint compare_covers(gconstpointer left, gconstpointer right)
{
    return ((const Cover *)left)->shape - ((const Cover *)right)->shape;
}

/* Replaces each piece from the first on by what is left of it outside the cover. */
static void subtract(GArray *pieces, guint first, const Box *cover)
{
    for (guint i = pieces->len; i-- > first;) {
        Tile rest = g_array_index(pieces, Tile, i);
        const Box common = box_overlap(&rest.box, cover);
        if (box_is_empty(&common))
            continue;
        g_array_remove_index_fast(pieces, i);
        for (int axis = 0; axis < 2; axis++) {
            Tile sides[] = {rest, rest};
            sides[0].box.high[axis] = rest.box.low[axis] = common.low[axis];
            sides[1].box.low[axis] = rest.box.high[axis] = common.high[axis];
            for (int k = 0; k < 2; k++)
                if (!box_is_empty(&sides[k].box))
                    g_array_append_val(pieces, sides[k]);
        }
    }
}

/* The tiles are in the order of their shapes. Where a net's shapes overlap, the larger keeps the
 * area, so that a rail is not cut up by its vias. */
GArray *disjoint_pieces(const Survey *survey, const GArray *tiles, guint first_contact)
{
    g_autoptr(GArray) covers = g_array_new(FALSE, FALSE, sizeof(Cover));
    for (guint i = first_contact; i < survey->contacts->len; i++) {
        const int *pair = g_array_index(survey->contacts, Contact, i).shapes;
        const double a = box_area(&layout_shape(survey->layout, pair[0])->box);
        const double b = box_area(&layout_shape(survey->layout, pair[1])->box);
        const bool is_first_larger = a != b ? a > b : pair[0] < pair[1];
        g_array_append_val(covers, ((Cover){pair[is_first_larger], pair[!is_first_larger]}));
    }
    g_array_sort(covers, compare_covers);
    GArray *pieces = g_array_sized_new(FALSE, FALSE, sizeof(Tile), tiles->len);
    for (guint i = 0, k = 0; i < tiles->len; i++) {
        const Tile *tile = &g_array_index(tiles, Tile, i);
        const guint first = pieces->len;
        if (layout_shape(survey->layout, tile->shape)->net != NO_NET)
            g_array_append_vals(pieces, tile, 1);
        for (; k < covers->len && g_array_index(covers, Cover, k).shape == tile->shape; k++)
            subtract(pieces, first,
                     &layout_shape(survey->layout, g_array_index(covers, Cover, k).cover)->box);
    }
    return pieces;
}

typedef struct {
    PairVisitor base;
    const Survey *survey;
    int count;
} CrossingFinder;

static bool add_crossing(PairVisitor *visitor, const Tile *a, const Tile *b)
{
    CrossingFinder *finder = (CrossingFinder *)visitor;
    const Shape *first = layout_shape(finder->survey->layout, a->shape);
    const Shape *second = layout_shape(finder->survey->layout, b->shape);
    const Box common = box_overlap(&a->box, &b->box);
    if (++finder->count > LIMIT_CROSSINGS)
        return diagnose_error(finder->survey->diagnostics, NOWHERE,
                              "a layer is past the limit of %d crossings", LIMIT_CROSSINGS);
    return first->layer == second->layer || first->net == second->net || box_is_empty(&common) ||
           survey_add(finder->survey, (Site){.nets = {first->net, second->net}},
                      (Exposure){MECHANISM_CROSSING, MIN(first->layer, second->layer),
                                 box_area(&common) * METRES_PER_LENGTH * METRES_PER_LENGTH});
}

bool find_crossings(const Survey *survey, const GArray *lower, const GArray *upper)
{
    g_autoptr(GArray) both = g_array_sized_new(FALSE, FALSE, sizeof(Tile), lower->len + upper->len);
    g_array_append_vals(both, lower->data, lower->len);
    g_array_append_vals(both, upper->data, upper->len);
    CrossingFinder finder = {{add_crossing}, survey, 0};
    return visit_overlaps(both, &finder.base);
}
