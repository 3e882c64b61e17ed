/* LEF: layers, vias, rules of width, and the pins and obstructions of cells. */
#include "models/limits.h"
#include "models/name.h"
#include "parser/layout/patches.h"

static const double MICRON = 1e6;

static GArray *new_patches(const Reader *reader)
{
    return arena_array(reader->layout->arena, sizeof(Patch));
}

/* A layer's WIDTH has one number; those of its tables of current have several. */
static Length width_in(Reader *reader, const Syntax *block, Length width)
{
    for (const Syntax *part = block->child->next; part; part = part->next) {
        Items items = items_of(reader, part);
        if (is_keyword(part, "WIDTH") && syntax_count(part->child) <= 1 &&
            !is_keyword(part->next, "TABLEENTRIES") && (width = take_length(&items)) <= 0)
            refuse(reader, items.last, "a width is above zero");
    }
    return width;
}

static void read_layer(Reader *reader, const Syntax *block)
{
    GArray *layers = reader->layout->layers;
    const char *name = block->child->text;
    if (name_table_index(reader->layers, name) < 0) {
        name_table_put_index(reader->layers, name, (int)layers->len);
        g_array_append_val(layers, ((Layer){.name = name, .densities = {1, 1, 1, 1}}));
    }
    if (layers->len > LIMIT_LAYERS)
        refuse(reader, block->where, "this is past the limit of %d layers", LIMIT_LAYERS);
    Layer *layer = layout_layer(reader->layout, name_table_index(reader->layers, name));
    for (const Syntax *part = block->child->next; part; part = part->next)
        if (is_keyword(part, "TYPE"))
            layer->kind = is_keyword(part->child, "ROUTING") ? LAYER_ROUTING
                          : is_keyword(part->child, "CUT")   ? LAYER_CUT
                                                             : LAYER_OTHER;
    if (layer->kind != LAYER_ROUTING)
        return;
    layer->width = width_in(reader, block, layer->width);
    if (layer->width == 0)
        refuse(reader, block->child->where, "this routing layer has no WIDTH");
}

/* The layer and the width that the next shapes have. */
typedef struct {
    int layer;
    Length width;
} Pen;

static void take_path(Items *items, Pen pen, GArray *patches)
{
    const Length extensions[] = {pen.width / 2, pen.width / 2};
    Point ends[2];
    ends[0] = ends[1] = take_point(items);
    do {
        if (has_more(items) && !is_keyword(items->next, "DO"))
            ends[1] = take_point(items);
        const Patch patch = {wire_box(items, ends, extensions, pen.width, &(int){0}), pen.layer};
        g_array_append_val(patches, patch);
        ends[0] = ends[1];
    } while (has_more(items) && !is_keyword(items->next, "DO"));
}

static void read_shape(Reader *reader, const Syntax *part, Pen pen, GArray *patches)
{
    g_autoptr(GArray) one = g_array_new(FALSE, FALSE, sizeof(Patch));
    Items items = items_of(reader, part);
    take_keyword(&items, "ITERATE");
    skip_mask(&items);
    take_keyword(&items, "ITERATE");
    if (is_keyword(part, "VIA")) {
        const Placement placement = {0, take_point(&items)};
        add_patches(&items, one, take_via(&items), placement);
    } else if (pen.layer < 0) {
        refuse(reader, part->where, "no LAYER comes before this shape");
    } else if (is_keyword(part, "PATH")) {
        take_path(&items, pen, one);
    } else {
        (is_keyword(part, "RECT") ? take_rectangle : take_polygon)(&items, pen.layer, one);
    }
    const Repeat repeat = take_repeat(&items);
    if (items.next)
        refuse(reader, items.next->where, "the shape ends before this; is a ';' missing?");
    for (int i = 0; i < repeat_count(repeat) && one->len > 0 && !reader->has_failed; i++)
        add_patches(&items, patches, one, (Placement){0, repeat_point(repeat, (Point){{0, 0}}, i)});
}

/* `rule` is NULL outside a via. */
static void read_shapes(Reader *reader, const Syntax *first, ViaRule *rule, GArray *patches)
{
    Pen pen = {.layer = -1};
    for (const Syntax *part = first; part && !reader->has_failed; part = part->next) {
        Items items = items_of(reader, part);
        if (is_keyword(part, "LAYER")) {
            pen.layer = take_layer(&items);
            pen.width = reader->has_failed ? 0 : layout_layer(reader->layout, pen.layer)->width;
            if (items.next && !is_keyword(items.next, "SPACING") &&
                !is_keyword(items.next, "EXCEPTPGNET") &&
                !is_keyword(items.next, "DESIGNRULEWIDTH"))
                refuse(reader, items.next->where, "LAYER ends before this; is a ';' missing?");
        } else if (is_keyword(part, "WIDTH")) {
            pen.width = take_length(&items);
        } else if (is_keyword(part, "RECT") || is_keyword(part, "POLYGON") ||
                   is_keyword(part, "PATH") || is_keyword(part, "VIA")) {
            read_shape(reader, part, pen, patches);
        } else if (rule) {
            take_via_parameter(&items, part, rule);
        } else if (!is_keyword(part, "CLASS")) {
            refuse(reader, part->where, "'%s' is no shape", part->text);
        }
    }
}

static void read_via(Reader *reader, const Syntax *block)
{
    GArray *patches = new_patches(reader);
    ViaRule rule = {0};
    Items items = items_of(reader, block);
    read_shapes(reader, block->child->next, &rule, patches);
    define_via(&items, block->child, &rule, patches);
}

static void read_rule(Reader *reader, const Syntax *block)
{
    GArray *rule = arena_array(reader->layout->arena, sizeof(Length));
    for (const Syntax *part = block->child->next; part; part = part->next) {
        Items items = items_of(reader, part);
        if (is_keyword(part, "VIA"))
            read_via(reader, part);
        else if (is_keyword(part, "LAYER"))
            set_rule_width(rule, take_layer(&items), width_in(reader, part, 0));
    }
    g_hash_table_insert(reader->rules, (gpointer)block->child->text, rule);
}

static MacroPin read_pin(Reader *reader, const Syntax *block)
{
    MacroPin pin = {block->child->text, new_patches(reader), false};
    for (const Syntax *part = block->child->next; part; part = part->next) {
        if (is_keyword(part, "PORT"))
            read_shapes(reader, part->child, NULL, pin.patches);
        pin.is_supply |= is_keyword(part, "USE") &&
                         (is_keyword(part->child, "POWER") || is_keyword(part->child, "GROUND"));
    }
    return pin;
}

static void read_macro(Reader *reader, const Syntax *block)
{
    Arena *arena = reader->layout->arena;
    Macro *macro = ARENA_NEW(arena, Macro, 1);
    *macro =
        (Macro){.pins = arena_array(arena, sizeof(MacroPin)), .obstructions = new_patches(reader)};
    for (const Syntax *part = block->child->next; part; part = part->next) {
        Items items = items_of(reader, part);
        if (is_keyword(part, "PIN")) {
            const MacroPin pin = read_pin(reader, part);
            g_array_append_val(macro->pins, pin);
        } else if (is_keyword(part, "OBS")) {
            read_shapes(reader, part->child, NULL, macro->obstructions);
        } else if (is_keyword(part, "ORIGIN")) {
            macro->origin = take_point(&items);
        } else if (is_keyword(part, "SIZE")) {
            macro->size.at[0] = take_length(&items);
            take_keyword(&items, "BY");
            macro->size.at[1] = take_length(&items);
        }
    }
    g_hash_table_insert(reader->macros, (gpointer)block->child->text, macro);
}

bool read_lef(Reader *reader, const GPtrArray *statements)
{
    reader->unit = MICRON;
    for (guint i = 0; i < statements->len && !reader->has_failed; i++) {
        const Syntax *block = statements->pdata[i];
        if (is_keyword(block, "LAYER"))
            read_layer(reader, block);
        else if (is_keyword(block, "VIA"))
            read_via(reader, block);
        else if (is_keyword(block, "NONDEFAULTRULE"))
            read_rule(reader, block);
        else if (is_keyword(block, "MACRO"))
            read_macro(reader, block);
    }
    return !reader->has_failed;
}
