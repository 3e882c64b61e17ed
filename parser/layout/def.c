/* DEF: its sections, and the components and pins that its nets connect. */
#include "models/name.h"
#include "parser/layout/wiring.h"

#include <string.h>

static const double MICRON = 1e6;

typedef struct {
    const Syntax *name;
    const Macro *macro;
    Placement placement;
    bool is_placed;
    int *nets; /* of its pins */
} Component;

typedef struct {
    Reader *reader;
    Layout *layout;
    char divider;
    GPtrArray *components;
    GHashTable *component_index, *net_index, *pin_index;
    GHashTable *deck_names; /* of the nets, ignoring case */
} Design;

/* Hierarchy joins with dots, and what a deck would take for syntax becomes '_'. */
static const char *deck_name(const Design *design, const char *name)
{
    char *copy = arena_text(design->layout->arena, name, strlen(name));
    char *end = copy;
    for (; *name; name++)
        if (*name != '\\')
            *end++ = (char)(*name == design->divider               ? '.'
                            : strchr(" \t\n\f;=(){},\"*?:", *name) ? '_'
                                                                   : *name);
    *end = '\0';
    return *copy ? copy : "_";
}

static int net_named(const Design *design, const Syntax *name)
{
    Layout *layout = design->layout;
    if (name_table_index(design->net_index, name->text) >= 0)
        return name_table_index(design->net_index, name->text);
    Net net = {deck_name(design, name->text), name->where,
               arena_array(layout->arena, sizeof(NetTerminal))};
    if (g_hash_table_contains(design->deck_names, net.name)) {
        net.name = arena_printf(layout->arena, "%s#%u", net.name, layout->nets->len);
        diagnose_warning(design->reader->diagnostics, name->where,
                         "a deck ignores case, and could not tell this net from an earlier one; it "
                         "is written %s",
                         net.name);
    }
    g_hash_table_add(design->deck_names, (gpointer)net.name);
    name_table_put_index(design->net_index, name->text, (int)layout->nets->len);
    g_array_append_val(layout->nets, net);
    return (int)layout->nets->len - 1;
}

/* Returns its joint. With no component, it is one of the design's own. */
static int add_terminal(const Design *design, int net, const Component *component, const char *pin)
{
    Layout *layout = design->layout;
    const NetTerminal terminal = {
        arena_printf(layout->arena, "%s:%s",
                     component ? deck_name(design, component->name->text) : "PIN",
                     deck_name(design, pin)),
        layout->joint_count++, !component};
    g_array_append_val(layout_net(layout, net)->terminals, terminal);
    return terminal.joint;
}

static const Syntax *next_option(Items *items)
{
    if (has_more(items) && !take_keyword(items, "+"))
        refuse(items->reader, items->next->where, "expected '+' or ';' here");
    return take_word(items, "an option");
}

static void read_via(Design *design, Items *items)
{
    const Syntax *name = take_word(items, "the via's name");
    GArray *patches = arena_array(design->layout->arena, sizeof(Patch));
    ViaRule rule = {0};
    while (has_more(items)) {
        const Syntax *keyword = next_option(items);
        if (is_keyword(keyword, "RECT") || is_keyword(keyword, "POLYGON")) {
            const int layer = take_layer(items);
            skip_mask(items);
            (is_keyword(keyword, "RECT") ? take_rectangle : take_polygon)(items, layer, patches);
        } else if (!take_via_parameter(items, keyword, &rule)) {
            skip_option(items);
        }
    }
    define_via(items, name, &rule, patches);
}

static void read_rule(Design *design, Items *items)
{
    GArray *rule = arena_array(design->layout->arena, sizeof(Length));
    g_hash_table_insert(design->reader->rules, (gpointer)take_word(items, "the rule's name")->text,
                        rule);
    for (; has_more(items); skip_option(items)) {
        if (!is_keyword(next_option(items), "LAYER"))
            continue;
        const int layer = take_layer(items);
        const Length width = take_keyword(items, "WIDTH") ? take_length(items) : 0;
        if (width <= 0)
            refuse(items->reader, items->last, "a rule's layer needs a WIDTH above zero");
        set_rule_width(rule, layer, width);
    }
}

static bool is_placing(const Syntax *keyword)
{
    return is_keyword(keyword, "PLACED") || is_keyword(keyword, "FIXED") ||
           is_keyword(keyword, "COVER");
}

static Placement take_placement(Items *items)
{
    const Point point = take_point(items);
    const int orientation = take_orientation(items);
    if (orientation < 0)
        refuse(items->reader, items->last, "an orientation such as N or FS is missing after this");
    return (Placement){MAX(orientation, 0), point};
}

/* A component's point is where the lower left corner of its turned outline lies. */
static Placement cell_placement(const Macro *macro, Placement placement)
{
    const Length *origin = macro->origin.at;
    const Box outline = {{-origin[0], -origin[1]},
                         {macro->size.at[0] - origin[0], macro->size.at[1] - origin[1]}};
    const Box turned = box_placed(&outline, (Placement){.orientation = placement.orientation});
    for (int axis = 0; axis < 2; axis++)
        placement.shift.at[axis] -= turned.low[axis];
    return placement;
}

static void read_component(Design *design, Items *items)
{
    Component *component = ARENA_NEW(design->layout->arena, Component, 1);
    component->name = take_word(items, "the component's name");
    const Syntax *cell = take_word(items, "its cell");
    const Macro *macro = component->macro = g_hash_table_lookup(design->reader->macros, cell->text);
    if (!macro) {
        refuse(items->reader, cell->where, "no LEF defines the cell '%s'; give each one with --lef",
               cell->text);
        return;
    }
    if (!g_hash_table_insert(design->component_index, (gpointer)component->name->text, component))
        refuse(items->reader, component->name->where, "this component is listed twice");
    component->nets = ARENA_NEW(design->layout->arena, int, macro->pins->len);
    memset(component->nets, NO_NET, macro->pins->len * sizeof(int));
    g_ptr_array_add(design->components, component);
    for (skip_option(items); has_more(items); skip_option(items)) {
        if (is_placing(next_option(items))) {
            component->placement = cell_placement(macro, take_placement(items));
            component->is_placed = true;
        }
    }
}

static void take_pin_shape(Items *items, const Syntax *keyword, GArray *patches)
{
    if (is_keyword(keyword, "VIA")) {
        const GArray *via = take_via(items);
        skip_mask(items);
        add_patches(items, patches, via, (Placement){0, take_point(items)});
        return;
    }
    const int layer = take_layer(items);
    skip_mask(items);
    if (take_keyword(items, "SPACING") || take_keyword(items, "DESIGNRULEWIDTH"))
        take_length(items);
    (is_keyword(keyword, "LAYER") ? take_rectangle : take_polygon)(items, layer, patches);
}

static void read_pin(Design *design, Items *items)
{
    const Syntax *name = take_word(items, "the pin's name");
    if (!is_keyword(next_option(items), "NET"))
        refuse(items->reader, items->last, "a pin starts with its '+ NET'");
    const int net = net_named(design, take_word(items, "a net"));
    const int joint = add_terminal(design, net, NULL, name->text);
    g_hash_table_add(design->pin_index, (gpointer)name->text);
    do {
        g_autoptr(GArray) patches = g_array_new(FALSE, FALSE, sizeof(Patch));
        Placement placement = {.orientation = -1};
        for (const Syntax *keyword;
             has_more(items) && !is_keyword(keyword = next_option(items), "PORT");
             skip_option(items)) {
            if (is_placing(keyword))
                placement = take_placement(items);
            else if (is_keyword(keyword, "LAYER") || is_keyword(keyword, "POLYGON") ||
                     is_keyword(keyword, "VIA"))
                take_pin_shape(items, keyword, patches);
        }
        if (placement.orientation >= 0)
            place_pads(items, patches, placement, net, joint);
    } while (has_more(items));
}

static void connect_pin(const Design *design, Items *items, Component *component, guint index,
                        int net)
{
    const MacroPin *pin = &g_array_index(component->macro->pins, MacroPin, index);
    if (component->nets[index] != NO_NET && component->nets[index] != net)
        refuse(items->reader, items->last, "this pin is on the net '%s' already",
               layout_net(design->layout, component->nets[index])->name);
    if (component->nets[index] != NO_NET)
        return;
    component->nets[index] = net;
    const int joint = add_terminal(design, net, component, pin->name);
    if (component->is_placed)
        place_pads(items, pin->patches, component->placement, net, joint);
}

/* False if its cell has no such pin. */
static bool connect_by_name(const Design *design, Items *items, Component *component,
                            const char *pin, int net)
{
    for (guint i = 0; i < component->macro->pins->len; i++) {
        if (strcmp(g_array_index(component->macro->pins, MacroPin, i).name, pin) == 0) {
            connect_pin(design, items, component, i, net);
            return true;
        }
    }
    return false;
}

static void read_connection(const Design *design, Items *items, int net)
{
    const Syntax *name = take_word(items, "a component");
    const Syntax *pin = take_word(items, "its pin");
    Component *component = g_hash_table_lookup(design->component_index, name->text);
    if (is_keyword(name, "*")) {
        for (guint i = 0; i < design->components->len; i++)
            connect_by_name(design, items, design->components->pdata[i], pin->text, net);
    } else if (!component && is_keyword(name, "PIN")) {
        if (g_hash_table_add(design->pin_index, (gpointer)pin->text))
            add_terminal(design, net, NULL, pin->text);
    } else if (!component) {
        refuse(items->reader, name->where, "no component '%s' is listed", name->text);
    } else if (!connect_by_name(design, items, component, pin->text, net)) {
        refuse(items->reader, pin->where, "the cell of %s has no pin '%s'", name->text, pin->text);
    }
}

static void read_net(const Design *design, Items *items, WiringKind kind)
{
    if (take_keyword(items, "MUSTJOIN"))
        return;
    const int net = net_named(design, take_word(items, "the net's name"));
    while (has_more(items) && items->next->kind == SYNTAX_LIST) {
        Items connection = items_of(items->reader, items->next);
        take_keyword(items, "(");
        read_connection(design, &connection, net);
    }
    take_wiring(items, net, kind);
}

static void read_regular_net(Design *design, Items *items)
{
    read_net(design, items, WIRING_REGULAR);
}

static void read_special_net(Design *design, Items *items)
{
    read_net(design, items, WIRING_SPECIAL);
}

/* Routers often leave the supplies to be joined by name. Other loose metal belongs to no net. */
static void place_the_rest(const Design *design, Component *component)
{
    Items items = {design->reader, NULL, component->name->where};
    for (guint i = 0; i < component->macro->pins->len; i++) {
        const MacroPin *pin = &g_array_index(component->macro->pins, MacroPin, i);
        const int net = pin->is_supply ? name_table_index(design->net_index, pin->name) : NO_NET;
        if (component->nets[i] == NO_NET && net != NO_NET)
            connect_pin(design, &items, component, i, net);
        else if (component->nets[i] == NO_NET && component->is_placed)
            place_pads(&items, pin->patches, component->placement, NO_NET, -1);
    }
    if (component->is_placed)
        place_pads(&items, component->macro->obstructions, component->placement, NO_NET, -1);
}

typedef struct {
    const char *name;
    void (*read)(Design *design, Items *items); /* NULL skips its records */
} Section;

static const Section *section_of(const Syntax *statement)
{
    static const Section sections[] = {{"VIAS", read_via},
                                       {"NONDEFAULTRULES", read_rule},
                                       {"COMPONENTS", read_component},
                                       {"PINS", read_pin},
                                       {"NETS", read_regular_net},
                                       {"SPECIALNETS", read_special_net},
                                       {"STYLES", NULL},
                                       {"REGIONS", NULL},
                                       {"PINPROPERTIES", NULL},
                                       {"BLOCKAGES", NULL},
                                       {"SLOTS", NULL},
                                       {"FILLS", NULL},
                                       {"SCANCHAINS", NULL},
                                       {"GROUPS", NULL}};
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++)
        if (is_keyword(statement, sections[i].name))
            return &sections[i];
    return NULL;
}

/* Returns the index of its END. */
static guint read_section(Design *design, const GPtrArray *statements, guint first)
{
    Reader *reader = design->reader;
    const Syntax *heading = statements->pdata[first];
    const Section *section = section_of(heading);
    Items count = items_of(reader, heading);
    const int expected = take_count(&count, "the number of records");
    if (reader->unit == 0 && section->read)
        refuse(reader, heading->where, "no UNITS DISTANCE MICRONS comes before this");
    guint i = first + 1;
    for (; i < statements->len && is_keyword(statements->pdata[i], "-") && !reader->has_failed;
         i++) {
        Items items = items_of(reader, statements->pdata[i]);
        if (section->read)
            section->read(design, &items);
    }
    const Syntax *end = i < statements->len ? statements->pdata[i] : NULL;
    if (!end || !is_keyword(end, "END") || !is_keyword(end->child, section->name))
        refuse(reader, end ? end->where : heading->where, "%s has no END %s", section->name,
               end ? "before this" : "before the file ends");
    if (!reader->has_failed && section->read && expected != (int)(i - first - 1))
        diagnose_warning(reader->diagnostics, count.last, "%s has %u records, not %d",
                         section->name, i - first - 1, expected);
    return i;
}

static void read_setting(Design *design, const Syntax *statement)
{
    Reader *reader = design->reader;
    Items items = items_of(reader, statement);
    if (is_keyword(statement, "UNITS")) {
        const bool is_right = take_keyword(&items, "DISTANCE") && take_keyword(&items, "MICRONS");
        const double units = is_right ? take_number(&items, "a number") : 0;
        if (units < 1 || units > MICRON)
            refuse(reader, items.last, "expected UNITS DISTANCE MICRONS and a number such as 1000");
        reader->unit = MICRON / MAX(units, 1);
    } else if (is_keyword(statement, "DESIGN")) {
        design->layout->design = deck_name(design, take_word(&items, "the design's name")->text);
    } else if (is_keyword(statement, "DIVIDERCHAR")) {
        design->divider = (char)(take_word(&items, "a character")->text[0] & 0x7f);
    } else if (is_keyword(statement, "-") || is_keyword(statement, "END")) {
        refuse(reader, statement->where, "this stands outside any section");
    }
    for (const Syntax *item = statement->child; item && statement->kind == SYNTAX_CALL;
         item = item->next)
        if (item != statement->child && item->next && !item->next->next && section_of(item))
            refuse(reader, item->where, "a ';' is missing before this");
}

bool read_def(Reader *reader, const GPtrArray *statements, Location end)
{
    g_autoptr(GHashTable) components = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) nets = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) pins = g_hash_table_new(g_str_hash, g_str_equal);
    Arena *arena = reader->layout->arena;
    Design design = {reader,     reader->layout, '/',  arena_list(arena),
                     components, nets,           pins, arena_names(arena)};
    reader->unit = 0;
    for (guint i = 0; i < statements->len && !reader->has_failed; i++) {
        const Syntax *statement = statements->pdata[i];
        if (is_keyword(statement, "END") && is_keyword(statement->child, "DESIGN")) {
            for (guint k = 0; k < design.components->len && !reader->has_failed; k++)
                place_the_rest(&design, design.components->pdata[k]);
            return !reader->has_failed;
        }
        if (section_of(statement))
            i = read_section(&design, statements, i);
        else
            read_setting(&design, statement);
    }
    refuse(reader, end, "the file ends with no END DESIGN");
    return false;
}
