#include "parser/layout/patches.h"

#include <math.h>

enum {
    MOST_CORNERS = 2000,
    MOST_CUTS_IN_A_ROW = 100000,
    MOST_PATCHES = 100000
};

Box box_between(Point a, Point b)
{
    return (Box){{MIN(a.at[0], b.at[0]), MIN(a.at[1], b.at[1])},
                 {MAX(a.at[0], b.at[0]), MAX(a.at[1], b.at[1])}};
}

/* N, W, S and E are quarter turns to the left, and an F then mirrors x. */
static Point point_placed(Length x, Length y, Placement placement)
{
    const Point turned[] = {{{x, y}}, {{-y, x}}, {{-x, -y}}, {{y, -x}}};
    const Point point = turned[placement.orientation % 4];
    return (Point){
        {(placement.orientation < 4 ? point.at[0] : -point.at[0]) + placement.shift.at[0],
         point.at[1] + placement.shift.at[1]}};
}

Box box_placed(const Box *box, Placement placement)
{
    return box_between(point_placed(box->low[0], box->low[1], placement),
                       point_placed(box->high[0], box->high[1], placement));
}

Box wire_box(Items *items, const Point *ends, const Length *extensions, Length width, int *axis)
{
    Box box = box_between(ends[0], ends[1]);
    if (!box_is_empty(&box))
        refuse(items->reader, items->last, "this wire runs diagonally, which is not supported");
    const int along = *axis = box_side(&box, 1) > 0;
    const bool is_backwards = ends[0].at[along] > ends[1].at[along];
    box.low[along] -= extensions[is_backwards];
    box.high[along] += extensions[!is_backwards];
    box.low[!along] -= width / 2;
    box.high[!along] += width - width / 2;
    return box;
}

static void add_patch(Items *items, GArray *patches, Patch patch)
{
    if (patches->len >= MOST_PATCHES)
        refuse(items->reader, items->last, "a pin or a cell is past the limit of %d rectangles",
               MOST_PATCHES);
    else if (!box_is_empty(&patch.box))
        g_array_append_val(patches, patch);
}

void add_patches(Items *items, GArray *patches, const GArray *more, Placement placement)
{
    for (guint i = 0; more && i < more->len && !items->reader->has_failed; i++) {
        const Patch *patch = &g_array_index(more, Patch, i);
        add_patch(items, patches, (Patch){box_placed(&patch->box, placement), patch->layer});
    }
}

void take_rectangle(Items *items, int layer, GArray *patches)
{
    const Point corner = take_point(items);
    add_patch(items, patches, (Patch){box_between(corner, take_point(items)), layer});
}

static gint compare_lengths(gconstpointer left, gconstpointer right)
{
    const Length a = *(const Length *)left;
    const Length b = *(const Length *)right;
    return (a > b) - (a < b);
}

/* A sloping side is taken where it is halfway up the slab, which keeps the area. */
static void add_slab(Items *items, const GArray *corners, Patch slab, GArray *patches)
{
    g_autoptr(GArray) sides = g_array_new(FALSE, FALSE, sizeof(Length));
    const double middle = (double)(slab.box.low[1] + slab.box.high[1]) / 2;
    for (guint i = 0; i < corners->len; i++) {
        const Length *a = g_array_index(corners, Point, i).at;
        const Length *b = g_array_index(corners, Point, (i + 1) % corners->len).at;
        if (((double)a[1] < middle) == ((double)b[1] < middle))
            continue;
        const Length x =
            a[0] + llround((double)(b[0] - a[0]) * (middle - (double)a[1]) / (double)(b[1] - a[1]));
        g_array_append_val(sides, x);
    }
    g_array_sort(sides, compare_lengths);
    for (guint i = 0; i + 1 < sides->len; i += 2) {
        slab.box.low[0] = g_array_index(sides, Length, i);
        slab.box.high[0] = g_array_index(sides, Length, i + 1);
        add_patch(items, patches, slab);
    }
}

static Point take_corner(Items *items, Point last)
{
    if (items->next->kind != SYNTAX_LIST)
        return take_point(items);
    Items numbers = items_of(items->reader, items->next);
    take_keyword(items, "(");
    for (int axis = 0; axis < 2; axis++)
        last.at[axis] = take_keyword(&numbers, "*") ? last.at[axis] : take_length(&numbers);
    return last;
}

void take_polygon(Items *items, int layer, GArray *patches)
{
    g_autoptr(GArray) corners = g_array_new(FALSE, FALSE, sizeof(Point));
    g_autoptr(GArray) levels = g_array_new(FALSE, FALSE, sizeof(Length));
    for (Point corner = {0};
         has_more(items) && !is_keyword(items->next, "+") && !is_keyword(items->next, "DO");) {
        corner = take_corner(items, corner);
        g_array_append_val(corners, corner);
        g_array_append_val(levels, corner.at[1]);
    }
    if (corners->len < 3 || corners->len > MOST_CORNERS)
        refuse(items->reader, items->last, "a polygon has from 3 to %d corners", MOST_CORNERS);
    g_array_sort(levels, compare_lengths);
    for (guint i = 1; i < levels->len && !items->reader->has_failed; i++) {
        const Box box = {{0, g_array_index(levels, Length, i - 1)},
                         {0, g_array_index(levels, Length, i)}};
        if (box_side(&box, 1) > 0)
            add_slab(items, corners, (Patch){box, layer}, patches);
    }
}

bool take_via_parameter(Items *items, const Syntax *keyword, ViaRule *rule)
{
    const struct {
        const char *keyword;
        Point *points;
        int count;
    } forms[] = {{"CUTSIZE", &rule->cut, 1},
                 {"CUTSPACING", &rule->spacing, 1},
                 {"ORIGIN", &rule->origin, 1},
                 {"ENCLOSURE", rule->enclosures, 2},
                 {"OFFSET", rule->offsets, 2}};
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        if (!is_keyword(keyword, forms[i].keyword))
            continue;
        for (int k = 0; k < forms[i].count; k++)
            forms[i].points[k] = take_point(items);
        return true;
    }
    if (is_keyword(keyword, "ROWCOL")) {
        rule->counts[1] = take_count(items, "the number of rows");
        rule->counts[0] = take_count(items, "the number of columns");
        return true;
    }
    if (!is_keyword(keyword, "LAYERS"))
        return false;
    for (int k = 0; k < 3; k++)
        rule->layers[k] = take_layer(items);
    rule->is_given = true;
    return true;
}

/* Only the outline of the cuts matters, so that stands for them all. */
static void generate_via(Items *items, const ViaRule *rule, GArray *patches)
{
    Box cuts;
    for (int axis = 0; axis < 2; axis++) {
        const Length count = CLAMP(rule->counts[axis], 1, MOST_CUTS_IN_A_ROW);
        const Length side = count * rule->cut.at[axis] + (count - 1) * rule->spacing.at[axis];
        cuts.low[axis] = rule->origin.at[axis] - side / 2;
        cuts.high[axis] = cuts.low[axis] + side;
    }
    add_patch(items, patches, (Patch){cuts, rule->layers[1]});
    for (size_t k = 0; k < 2; k++) {
        Box pad = box_placed(&cuts, (Placement){0, rule->offsets[k]});
        for (int axis = 0; axis < 2; axis++) {
            pad.low[axis] -= rule->enclosures[k].at[axis];
            pad.high[axis] += rule->enclosures[k].at[axis];
        }
        add_patch(items, patches, (Patch){pad, rule->layers[2 * k]});
    }
}

static gint compare_layers(gconstpointer left, gconstpointer right)
{
    return ((const Patch *)left)->layer - ((const Patch *)right)->layer;
}

void define_via(Items *items, const Syntax *name, const ViaRule *rule, GArray *patches)
{
    if (rule->is_given)
        generate_via(items, rule, patches);
    g_array_sort(patches, compare_layers);
    if (patches->len == 0 || g_array_index(patches, Patch, 0).layer ==
                                 g_array_index(patches, Patch, patches->len - 1).layer)
        refuse(items->reader, name->where, "this via has no shapes on two layers");
    g_hash_table_insert(items->reader->vias, (gpointer)name->text, patches);
}
