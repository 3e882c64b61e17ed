/* What XSPICE does with a digital net as a whole, which shows only once every subcircuit is
 * lowered. A net that nothing drives is 0, and one that analog parts touch gets a bridge for 0 V
 * and vcc.
 *
 * Subcircuits come before their callers. A port that is only digital leaves the matter to the
 * caller, and one that has been bridged inside is analog from then on. */
#include "models/limits.h"
#include "parser/arguments.h"
#include "parser/outline.h"
#include "parser/spice/behavior/logic_blocks.h"

#include <string.h>

typedef struct {
    bool is_xspice, is_analog, is_read;
    const Syntax *supply;    /* the vcc of the subcircuits that it enters, if they have one */
    bool has_unclear_supply; /* they differ, or it cannot be told here */
    GPtrArray *uses;         /* the words that name it as a signal */
    GPtrArray *drivers;      /* those of them that drive it */
} Net;

typedef struct {
    Lowering *lowering;
    GHashTable *blocks; /* the table of nets of each that has been reached */
    GHashTable *shared; /* the names of global nodes and of clocks */
    int depth;
} Joiner;

typedef struct {
    Arena *arena;
    GHashTable *named;
    GPtrArray *names; /* in the order of the text */
} Nets;

static Net *net_of(const Nets *nets, const Syntax *word)
{
    const char *name = word->text + strspn(word->text, "!");
    Net *net = g_hash_table_lookup(nets->named, name);
    if (!net) {
        net = ARENA_NEW(nets->arena, Net, 1);
        name_table_put(nets->named, name, net);
        g_ptr_array_add(nets->names, (gpointer)name);
    }
    return net;
}

static void use_signal(const Nets *nets, Syntax *word, bool drives)
{
    Net *net = net_of(nets, word);
    if (!net->uses) {
        net->uses = arena_list(nets->arena);
        net->drivers = arena_list(nets->arena);
    }
    g_ptr_array_add(net->uses, word);
    if (drives)
        g_ptr_array_add(net->drivers, word);
    net->is_read |= !drives;
}

static void survey_probes(const Nets *nets, const Syntax *item)
{
    for (; item; item = item->next) {
        const bool is_call = item->kind == SYNTAX_CALL;
        if (is_call && item->child && name_equal(item->text, "d"))
            use_signal(nets, item->child, false);
        for (const Syntax *node = item->child; is_call && node && name_equal(item->text, "v");
             node = node->next)
            net_of(nets, node)->is_analog = true;
        survey_probes(nets, item->child);
    }
}

static void survey_element(const Nets *nets, const Syntax *statement)
{
    const char letter = g_ascii_toupper(statement->text[0]);
    const int items = positional_items(statement->next);
    const Syntax *type = letter == 'A' && items > 2 ? instance_subcircuit(statement) : NULL;
    const bool compares = word_is_among(type, "adc comparator");
    const bool is_logic = compares || word_is_among(type, "dff latch and nand or nor xor xnor not");
    const int nodes = strchr("AEGJMQS", letter) ? MAX(items - 1, 2) : letter == 'K' ? 0 : 2;
    Syntax *word = statement->next;
    for (int i = 0; i < MIN(nodes, items); i++, word = word->next) {
        if (is_logic && (i == 0 || !compares))
            use_signal(nets, word, i == 0);
        else
            net_of(nets, word)->is_analog = true;
    }
    survey_probes(nets, statement->next);
}

static GHashTable *join_block(const Joiner *joiner, CardBlock *block);

/* The vcc that an instance has of its own, in its caller's terms. NULL if only the instance could
 * work that out. */
static const Syntax *own_supply(const Syntax *instance, const Definition *vcc)
{
    for (const Syntax *item = instance->next; item; item = item->next)
        if (key_is_among(item, "vcc"))
            return item->child;
    const Syntax *header = vcc->block->statements->pdata[0];
    const Syntax *value = vcc->lowered ? vcc->lowered->next->child : NULL;
    for (const Syntax *item = header->next; item; item = item->next)
        value = key_is_among(item, "vcc") ? item->child : value;
    return value && term_is_number(value, &(double){0}) ? value : NULL;
}

/* As in ngspice, the innermost vcc counts. */
static void take_supply(Net *net, const Net *inside, const Syntax *instance,
                        const CardBlock *callee)
{
    const Definition *vcc = own_definition(callee, DEFINES_PARAMETER, "vcc");
    net->has_unclear_supply |= inside->has_unclear_supply;
    if (!vcc && !inside->supply)
        return;
    const Syntax *supply = !inside->supply ? own_supply(instance, vcc)
                           : term_is_number(inside->supply, &(double){0}) ? inside->supply
                                                                          : NULL;
    g_autofree char *text = supply ? term_key(supply) : NULL;
    g_autofree char *earlier = net->supply ? term_key(net->supply) : NULL;
    net->has_unclear_supply |= !text || (earlier && !name_equal(text, earlier));
    net->supply = supply;
}

static void survey_instance(const Joiner *joiner, const Nets *nets, const CardBlock *block,
                            const Syntax *statement)
{
    const Syntax *name = instance_subcircuit(statement);
    const Definition *callee = name ? find_definition(block, DEFINES_SUBCIRCUIT, name->text) : NULL;
    if (!callee || !callee->body->statements || callee->body->statements->len == 0)
        return;
    GHashTable *inner = join_block(joiner, callee->body);
    const Syntax *port = ((const Syntax *)callee->body->statements->pdata[0])->next;
    for (Syntax *word = statement->next; port && word != name; word = word->next) {
        port = port->next;
        const Net *inside = port ? g_hash_table_lookup(inner, port->text) : NULL;
        if (!inside)
            continue;
        Net *net = net_of(nets, word);
        net->is_analog |= inside->is_analog;
        if (inside->is_analog || !inside->uses)
            continue;
        use_signal(nets, word, inside->drivers->len > 0);
        net->is_xspice |= inside->is_xspice;
        net->is_read |= inside->is_read;
        take_supply(net, inside, statement, callee->body);
    }
}

static void rename_signal(Arena *arena, const Net *net, const char *name)
{
    for (guint i = 0; i < net->uses->len; i++) {
        Syntax *word = net->uses->pdata[i];
        word->text = arena_printf(arena, "%.*s%s", (int)strspn(word->text, "!"), word->text, name);
    }
}

static void write_bridge(const Macro *macro, const Net *net)
{
    Lowering *lowering = macro->lowering;
    if (net->has_unclear_supply)
        refuse_card(
            macro->cursor, macro->cursor->card->where,
            "%s is analog here and digital in subcircuits that show no single vcc; add a bridge",
            macro->name);
    if (net->supply)
        macro_bind(macro, "vcc", net->supply);
    else if (!find_definition(lowering->block, DEFINES_PARAMETER, "vcc"))
        macro_let(macro, "vcc=3.3");
    macro_note(macro,
               "a node that is both analog and digital is bridged as in ngspice, for 0 V and "
               "the parameter vcc, or else 3.3 V");
    if (net->drivers->len == 0) {
        macro_write(macro, "A#bridge #d @ 0 adc vos={-vcc/2} delay=1n");
        return;
    }
    macro_let(macro, "rise=1n fall=1n settling=1p");
    write_edges(macro, "#d");
    macro_write(macro, "B#bridge @ 0 v={vcc*level}");
}

static bool is_port(const CardBlock *block, const char *name)
{
    const Syntax *first = block->header && block->header->next ? block->header->next->next : NULL;
    for (const Syntax *port = first; port && is_positional(port); port = port->next)
        if (name_equal(port->text, name))
            return true;
    return false;
}

/* A path such as X1.q leads into an instance, where its net is dealt with. */
static bool is_local(const Joiner *joiner, const char *name)
{
    const bool is_path = g_ascii_toupper(name[0]) == 'X' && strchr(name, '.');
    return !is_path && !name_is_ground(name) && !g_hash_table_contains(joiner->shared, name);
}

/* Natively 1 is a constant, so a net of that name needs another. */
static void join_net(Lowering *lowering, const char *name, const Net *net)
{
    if (!net->is_analog && is_port(lowering->block, name))
        return;
    const Syntax *card = syntax_word(lowering->arena, name, ((Syntax *)net->uses->pdata[0])->where);
    const Macro macro = macro_new(&(Cursor){lowering, card, NULL, false});
    const bool is_renamed = net->is_analog || g_str_equal(name, "1");
    if (is_renamed)
        rename_signal(lowering->arena, net, arena_printf(lowering->arena, "%s##d", name));
    if (net->is_analog)
        write_bridge(&macro, net);
    else if (net->drivers->len == 0)
        macro_write(&macro, "A#undriven %s 0 and", is_renamed ? "#d" : "@");
    /* Outputs that meet on a net that nothing reads do no harm. */
    for (guint i = 0;
         !net->is_analog && !net->is_read && net->drivers->len > 1 && i < net->drivers->len; i++)
        ((Syntax *)net->drivers->pdata[i])->text = arena_printf(lowering->arena, "%s##%u", name, i);
}

static GHashTable *join_block(const Joiner *joiner, CardBlock *block)
{
    Lowering *lowering = joiner->lowering;
    GHashTable *known = g_hash_table_lookup(joiner->blocks, block);
    if (known)
        return known;
    const Nets nets = {lowering->arena, arena_names(lowering->arena), arena_list(lowering->arena)};
    g_hash_table_insert(joiner->blocks, block, nets.named);
    Joiner deeper = *joiner;
    if (deeper.depth++ > LIMIT_SUBCIRCUIT_DEPTH)
        return nets.named;
    for (guint i = 0; i < block->statements->len; i++) {
        const Syntax *statement = block->statements->pdata[i];
        if (statement_is_instance(statement))
            survey_instance(&deeper, &nets, block, statement);
        else if (statement->text[0] != '.')
            survey_element(&nets, statement);
    }
    lowering->block = block;
    for (guint i = 0; i < nets.names->len; i++) {
        const char *name = nets.names->pdata[i];
        Net *net = g_hash_table_lookup(nets.named, name);
        net->is_xspice |= block->digital_nets && g_hash_table_contains(block->digital_nets, name);
        if (net->is_xspice && net->uses && is_local(joiner, name))
            join_net(lowering, name, net);
    }
    return nets.named;
}

void join_digital_nets(Lowering *lowering)
{
    if (!lowering->has_code_models || lowering->diagnostics->errors > 0)
        return;
    g_autoptr(GHashTable) blocks = g_hash_table_new(NULL, NULL);
    const Joiner joiner = {lowering, blocks, arena_names(lowering->arena), 0};
    for (guint i = 0; i < lowering->top->statements->len; i++) {
        const Syntax *statement = lowering->top->statements->pdata[i];
        for (const Syntax *word = statement->next;
             word_is_among(statement, ".global .clock") && is_positional(word); word = word->next)
            g_hash_table_add(joiner.shared, (gpointer)word->text);
    }
    join_block(&joiner, lowering->top);
}
