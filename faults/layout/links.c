#include "faults/layout/links.h"

/* A place along a wire that is one with a joint. */
typedef struct {
    int wire;
    int joint;
    Length place;
} Station;

static gint compare_stations(gconstpointer left, gconstpointer right)
{
    const Station *a = left;
    const Station *b = right;
    return a->wire != b->wire ? a->wire - b->wire : (a->place > b->place) - (a->place < b->place);
}

/* A wire meets its like at the middle of their overlap, as a square end counts for half. All that
 * lies further inside a larger shape is one with it, and cannot break. */
static void add_stations(GArray *stations, const Layout *layout, int index, const Shape *other,
                         int joint)
{
    const Shape *wire = layout_shape(layout, index);
    const int axis = wire->axis;
    if (axis == NO_AXIS)
        return;
    const Box common = box_overlap(&wire->box, &other->box);
    const Length half = box_side(&common, axis) / 2;
    const Length inset = other->axis == axis ? half : MIN(half, box_side(&wire->box, !axis) / 2);
    const Station ends[] = {{index, joint, common.low[axis] + inset},
                            {index, joint, common.high[axis] - inset}};
    g_array_append_vals(stations, ends, inset == half ? 1 : 2);
}

static void link_along_wires(const Survey *survey, GArray *stations, GArray *links)
{
    g_array_sort(stations, compare_stations);
    for (guint i = 1; i < stations->len; i++) {
        const Station *to = &g_array_index(stations, Station, i);
        const Station *from = to - 1;
        const Shape *wire = layout_shape(survey->layout, to->wire);
        if (from->wire != to->wire || from->joint == to->joint)
            continue;
        const double area =
            survey_area(survey, to->place - from->place, box_side(&wire->box, !wire->axis));
        g_array_append_val(
            links, ((Link){{from->joint, to->joint}, {MECHANISM_BREAK, wire->layer, area}}));
    }
}

GArray *find_links(const Survey *survey)
{
    Layout *layout = survey->layout;
    GArray *links = g_array_new(FALSE, FALSE, sizeof(Link));
    g_autoptr(GArray) stations = g_array_new(FALSE, FALSE, sizeof(Station));
    for (guint i = 0; i < survey->contacts->len; i++) {
        const int *pair = g_array_index(survey->contacts, Contact, i).shapes;
        const Shape *a = layout_shape(layout, pair[0]);
        const Shape *b = layout_shape(layout, pair[1]);
        const int joint = a->axis == NO_AXIS   ? a->joint
                          : b->axis == NO_AXIS ? b->joint
                                               : layout->joint_count++;
        if (a->axis == NO_AXIS && b->axis == NO_AXIS && a->joint != b->joint)
            g_array_append_val(links, ((Link){.joints = {a->joint, b->joint}}));
        add_stations(stations, layout, pair[0], b, joint);
        add_stations(stations, layout, pair[1], a, joint);
    }
    link_along_wires(survey, stations, links);
    for (guint i = 0; i < layout->cuts->len; i++) {
        const Cut *cut = &g_array_index(layout->cuts, Cut, i);
        const Exposure exposure = {MECHANISM_VIA, cut->layer,
                                   survey_area(survey, cut->shorter, cut->longer)};
        g_array_append_val(links, ((Link){{cut->joints[0], cut->joints[1]}, exposure}));
    }
    return links;
}
