#include "parser/layout/wiring.h"

#include "models/limits.h"

#include <string.h>

typedef struct {
    Items *items;
    Layout *layout;
    int net;
    WiringKind kind;
    const GArray *rule; /* of the net, or NULL */

    const GArray *path_rule; /* these are of the present path */
    int layer;
    Length special_width;
    Point point;
    Length extension;
    bool has_point;
} Router;

static void add_shape(Items *items, Shape shape)
{
    Layout *layout = items->reader->layout;
    if (layout->shapes->len >= LIMIT_SHAPES)
        refuse(items->reader, items->last, "the layout is past the limit of %d shapes",
               LIMIT_SHAPES);
    if (!items->reader->has_failed && !box_is_empty(&shape.box) &&
        layout_layer(layout, shape.layer)->kind != LAYER_CUT)
        g_array_append_val(layout->shapes, shape);
}

void place_pads(Items *items, const GArray *patches, Placement placement, int net, int joint)
{
    for (guint i = 0; i < patches->len; i++) {
        const Patch *patch = &g_array_index(patches, Patch, i);
        add_shape(items,
                  (Shape){box_placed(&patch->box, placement), patch->layer, net, NO_AXIS, joint});
    }
}

/* The patches come layer by layer. Each layer of metal is a joint, and a cut joins it to the last.
 */
static void place_via(const Router *router, const GArray *via, Placement placement)
{
    Layout *layout = router->layout;
    Cut cut = {.joints = {-1, -1}};
    Box outline = {0};
    for (guint i = 0; i < via->len; i++) {
        const Patch *patch = &g_array_index(via, Patch, i);
        const bool is_new = i == 0 || patch[-1].layer != patch->layer;
        if (layout_layer(layout, patch->layer)->kind == LAYER_CUT) {
            for (int axis = 0; axis < 2; axis++) {
                outline.low[axis] =
                    is_new ? patch->box.low[axis] : MIN(outline.low[axis], patch->box.low[axis]);
                outline.high[axis] =
                    is_new ? patch->box.high[axis] : MAX(outline.high[axis], patch->box.high[axis]);
            }
            cut.layer = patch->layer;
            continue;
        }
        if (is_new) {
            cut = (Cut){{cut.joints[1], layout->joint_count++},
                        cut.layer,
                        MAX(box_side(&outline, 0), box_side(&outline, 1)),
                        MIN(box_side(&outline, 0), box_side(&outline, 1))};
            outline = (Box){0};
        }
        if (is_new && cut.joints[0] >= 0)
            g_array_append_val(layout->cuts, cut);
        add_shape(router->items, (Shape){box_placed(&patch->box, placement), patch->layer,
                                         router->net, NO_AXIS, cut.joints[1]});
    }
}

/* The path goes on at the via's other end. */
static void take_path_via(Router *router)
{
    Items *items = router->items;
    const GArray *via = take_via(items);
    const int orientation = take_orientation(items);
    const Repeat repeat = take_repeat(items);
    if (items->reader->has_failed)
        return;
    for (int i = 0; i < repeat_count(repeat) && !items->reader->has_failed; i++)
        place_via(router, via,
                  (Placement){MAX(orientation, 0), repeat_point(repeat, router->point, i)});
    const int bottom = g_array_index(via, Patch, 0).layer;
    router->layer =
        router->layer == bottom ? g_array_index(via, Patch, via->len - 1).layer : bottom;
}

static Length wire_width(const Router *router)
{
    const GArray *rule = router->path_rule;
    if (router->kind == WIRING_SPECIAL)
        return router->special_width;
    const Length width =
        rule && (guint)router->layer < rule->len ? g_array_index(rule, Length, router->layer) : 0;
    return width > 0 ? width : layout_layer(router->layout, router->layer)->width;
}

/* ( x y [extension] ), in which * repeats. A regular wire goes on by half its width otherwise. */
static void take_path_point(Router *router, bool draws)
{
    Items *items = router->items;
    Items numbers = items_of(items->reader, items->next);
    take_keyword(items, "(");
    Point ends[] = {router->point, router->point};
    for (int axis = 0; axis < 2; axis++)
        if (!router->has_point || !take_keyword(&numbers, "*"))
            ends[1].at[axis] = take_length(&numbers);
    const Length width = wire_width(router);
    const Length usual = router->kind == WIRING_SPECIAL ? 0 : width / 2;
    const Length given = numbers.next ? take_length(&numbers) : -1;
    const Length extensions[] = {router->extension < 0 ? usual : router->extension,
                                 given < 0 ? usual : given};
    if (numbers.next)
        refuse(items->reader, numbers.next->where, "a point has at most three numbers");
    if (draws && router->has_point) {
        Shape wire = {.layer = router->layer, .net = router->net, .joint = -1};
        wire.box = wire_box(items, ends, extensions, width, &wire.axis);
        if (width == 0 && router->kind == WIRING_REGULAR)
            refuse(items->reader, items->last, "this wire is on %s, which is no routing layer",
                   layout_layer(router->layout, router->layer)->name);
        add_shape(items, wire);
    }
    router->point = ends[1];
    router->extension = given;
    router->has_point = true;
}

static const GArray *take_rule(Items *items)
{
    const Syntax *name = take_word(items, "a rule's name");
    const GArray *rule = g_hash_table_lookup(items->reader->rules, name->text);
    if (!rule && !is_keyword(name, "DEFAULT"))
        refuse(items->reader, name->where, "no rule '%s' is defined before this", name->text);
    return rule;
}

static bool is_among(const Syntax *item, const char *keywords)
{
    g_autofree char *upper = g_ascii_strup(item ? item->text : "", -1);
    g_autofree char *padded = g_strconcat(" ", upper, " ", NULL);
    return strstr(keywords, padded) != NULL;
}

static bool starts_wiring(const Syntax *item)
{
    return is_keyword(item, "ROUTED") || is_keyword(item, "FIXED") || is_keyword(item, "COVER") ||
           is_keyword(item, "NOSHIELD");
}

static void skip_special_options(Items *items)
{
    while (is_keyword(items->next, "+") && is_among(items->next->next, " SHAPE STYLE MASK ")) {
        take_keyword(items, "+");
        if (is_keyword(take_word(items, "an option"), "STYLE"))
            refuse(items->reader, items->last, "styles of wire are not supported");
        take_word(items, "its value");
    }
}

static void take_path_start(Router *router)
{
    Items *items = router->items;
    router->layer = take_layer(items);
    router->has_point = false;
    router->path_rule = take_keyword(items, "TAPER")       ? NULL
                        : take_keyword(items, "TAPERRULE") ? take_rule(items)
                                                           : router->rule;
    if (router->kind == WIRING_SPECIAL) {
        router->special_width = take_length(items);
        skip_special_options(items);
    }
    if (take_keyword(items, "STYLE"))
        refuse(items->reader, items->last, "styles of wire are not supported");
    if (!items->next || items->next->kind != SYNTAX_LIST)
        refuse(items->reader, items->last, "a point such as ( 0 0 ) is missing after this");
}

/* RECT ( dx dy dx dy ), from the present point. */
static void take_path_patch(Router *router)
{
    Items *items = router->items;
    g_autoptr(GArray) patches = g_array_new(FALSE, FALSE, sizeof(Patch));
    Items numbers = items_of(items->reader, items->next);
    take_keyword(items, "(");
    take_rectangle(&numbers, router->layer, patches);
    place_pads(items, patches, (Placement){0, router->point}, router->net,
               router->layout->joint_count++);
}

static void take_paths(Router *router)
{
    Items *items = router->items;
    take_path_start(router);
    while (has_more(items) && !is_keyword(items->next, "+") && !starts_wiring(items->next)) {
        const bool is_before_point = items->next->next && items->next->next->kind == SYNTAX_LIST;
        if (items->next->kind == SYNTAX_LIST)
            take_path_point(router, true);
        else if (take_keyword(items, "NEW"))
            take_path_start(router);
        else if (is_keyword(items->next, "MASK"))
            skip_mask(items);
        else if (is_before_point && take_keyword(items, "VIRTUAL"))
            take_path_point(router, false);
        else if (is_before_point && take_keyword(items, "RECT"))
            take_path_patch(router);
        else
            take_path_via(router);
    }
}

static void take_special_shape(const Router *router, const Syntax *keyword)
{
    Items *items = router->items;
    g_autoptr(GArray) patches = g_array_new(FALSE, FALSE, sizeof(Patch));
    if (is_keyword(keyword, "VIA")) {
        const GArray *via = take_via(items);
        skip_mask(items);
        const int orientation = take_orientation(items);
        while (has_more(items) && items->next->kind == SYNTAX_LIST)
            place_via(router, via, (Placement){MAX(orientation, 0), take_point(items)});
        return;
    }
    const int layer = take_layer(items);
    skip_mask(items);
    (is_keyword(keyword, "RECT") ? take_rectangle : take_polygon)(items, layer, patches);
    place_pads(items, patches, (Placement){0}, router->net, router->layout->joint_count++);
}

/* Its connections are the net's too, and its wiring comes without a "+". */
static void take_subnet(Router router)
{
    Items *items = router.items;
    take_word(items, "the subnet's name");
    while (take_keyword(items, "("))
        continue;
    if (take_keyword(items, "NONDEFAULTRULE"))
        router.rule = take_rule(items);
    while (has_more(items) && starts_wiring(items->next)) {
        take_word(items, "");
        take_paths(&router);
    }
}

static void take_option(Router *router)
{
    Items *items = router->items;
    const Syntax *keyword = take_word(items, "an option");
    const bool is_special = router->kind == WIRING_SPECIAL;
    const bool is_shield = is_special && is_keyword(keyword, "SHIELD");
    if (is_shield)
        take_word(items, "the shielded net");
    if (is_shield || starts_wiring(keyword)) {
        if (!is_special || !is_keyword(items->next, "+"))
            take_paths(router);
    } else if (is_special && is_among(keyword, " RECT POLYGON VIA ")) {
        take_special_shape(router, keyword);
    } else if (is_keyword(keyword, "SUBNET")) {
        take_subnet(*router);
    } else if (is_among(keyword,
                        " USE SOURCE WEIGHT PROPERTY ESTCAP PATTERN ORIGINAL FIXEDBUMP VOLTAGE "
                        "FREQUENCY XTALK SHIELDNET VPIN NONDEFAULTRULE SHAPE MASK WIDTH SPACING "
                        "SYNTHESIZED ")) {
        skip_option(items);
    } else {
        refuse(items->reader, keyword->where, "a net has no option '%s'", keyword->text);
    }
}

void take_wiring(Items *items, int net, WiringKind kind)
{
    Router router = {.items = items, .layout = items->reader->layout, .net = net, .kind = kind};
    /* The rule may come after the wires that it is for. */
    for (const Syntax *item = items->next; item && item->next; item = item->next)
        if (is_keyword(item, "+") && is_keyword(item->next, "NONDEFAULTRULE"))
            router.rule = take_rule(&(Items){items->reader, item->next->next, item->next->where});
    while (has_more(items)) {
        if (!take_keyword(items, "+"))
            refuse(items->reader, items->next->where, "expected '+' or ';' here");
        take_option(&router);
    }
}
