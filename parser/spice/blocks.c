/* Sorts a deck's cards into subcircuits and definitions. */
#include "models/limits.h"
#include "parser/arguments.h"
#include "parser/spice/gatherer.h"

static CardBlock *new_card_block(Arena *arena, const Syntax *header, CardBlock *parent)
{
    CardBlock *block = ARENA_NEW(arena, CardBlock, 1);
    *block = (CardBlock){.header = header,
                         .parent = parent,
                         .cards = arena_list(arena),
                         .definitions = arena_list(arena)};
    return block;
}

Definition *own_definition(const CardBlock *block, DefinitionKind kind, const char *name)
{
    return block->named[kind] ? g_hash_table_lookup(block->named[kind], name) : NULL;
}

Definition *find_definition(const CardBlock *block, DefinitionKind kind, const char *name)
{
    Definition *found = NULL;
    for (; block && !found; block = block->parent)
        found = own_definition(block, kind, name);
    return found;
}

Definition *add_definition(Lowering *lowering, CardBlock *block, DefinitionKind kind,
                           const Syntax *name)
{
    Definition *definition = ARENA_NEW(lowering->arena, Definition, 1);
    *definition = (Definition){.kind = kind,
                               .name = name,
                               .block = block,
                               .order = (int)block->definitions->len,
                               .earlier = own_definition(block, kind, name->text)};
    if (kind == DEFINES_PARAMETER)
        g_hash_table_add(lowering->parameter_names, (gpointer)name->text);
    if (!block->named[kind])
        block->named[kind] = arena_names(lowering->arena);
    name_table_put(block->named[kind], name->text, definition);
    g_ptr_array_add(block->definitions, definition);
    return definition;
}

/* As in ngspice, the first of two models or subcircuits counts. NULL for the second. */
static Definition *define_once(const Gatherer *gatherer, DefinitionKind kind, const Syntax *card)
{
    Diagnostics *diagnostics = gatherer->lowering->diagnostics;
    const char *what = kind == DEFINES_MODEL ? "model" : "subcircuit";
    const Syntax *name = card->next;
    if (!name || (name->kind != SYNTAX_CALL && name->kind != SYNTAX_WORD)) {
        expect_word(name, card, "a name", diagnostics);
        return NULL;
    }
    Definition *first = own_definition(gatherer->block, kind, name->text);
    if (!first)
        return add_definition(gatherer->lowering, gatherer->block, kind, name);
    if (!is_spice_card(card) || !is_spice_card(first->name) ||
        (gatherer->block->parent && open_branch(gatherer)))
        refuse_repeat(what, name, first->name->where, diagnostics);
    else if (first->name != name && !first->repeat)
        first->repeat = name;
    return NULL;
}

void report_repeat(const Lowering *lowering, Definition *definition)
{
    const Location first = definition->name->where;
    if (lowering->diagnostics->dropped == 0)
        diagnose_warning(lowering->diagnostics, definition->repeat->where,
                         "'%s' is already defined at %s:%d, and that definition is used",
                         definition->name->text, first.file->name, location_line(first).line);
    definition->repeat = NULL;
}

static void open_subcircuit(Gatherer *gatherer, const Syntax *card)
{
    Lowering *lowering = gatherer->lowering;
    Definition *definition = define_once(gatherer, DEFINES_SUBCIRCUIT, card);
    CardBlock *body = new_card_block(lowering->arena, card, gatherer->block);
    if (++gatherer->depth > LIMIT_SUBCIRCUIT_DEPTH)
        diagnose_error(lowering->diagnostics, card->where,
                       "subcircuits are nested deeper than the limit of %d",
                       LIMIT_SUBCIRCUIT_DEPTH);
    if (definition)
        definition->body = body;
    const Syntax *item = card->next;
    while (is_positional(item) && !word_is_among(item, "params: param:"))
        item = item->next;
    define_parameters(lowering, body, card, item, NULL);
    gatherer->block = body;
}

static void gather_directive(Gatherer *gatherer, const Syntax *card)
{
    Lowering *lowering = gatherer->lowering;
    CardBlock *block = gatherer->block;
    const Branch *branch = open_branch(gatherer);
    const bool is_spice = is_spice_card(card);
    if (syntax_is_word(card, ".subckt") || (is_spice && syntax_is_word(card, ".macro"))) {
        open_subcircuit(gatherer, card);
    } else if (block->parent && word_is_among(card, is_spice ? ".ends .eom" : ".ends")) {
        close_branches(gatherer);
        block->closing = card;
        gatherer->block = block->parent;
        gatherer->depth--;
    } else if (word_is_among(card, is_spice
                                       ? ".param .params .parameter .parameters .func .function"
                                       : ".param")) {
        define_parameters(lowering, block, card, card->next, branch ? branch->holds : NULL);
        if (!is_spice)
            g_ptr_array_add(block->cards, (gpointer)card);
    } else if (is_spice && syntax_is_word(card, ".csparam")) {
        g_ptr_array_insert(lowering->control, (gint)gatherer->constants++, (gpointer)card);
    } else if (syntax_is_word(card, ".model")) {
        Definition *model = define_once(gatherer, DEFINES_MODEL, card);
        if (model && (model->is_native = !is_spice))
            g_ptr_array_add(block->cards, (gpointer)card);
    } else {
        const bool is_of_whole_deck =
            is_spice &&
            word_is_among(card,
                          ".global .option .options .opt .temp .tran .ac .dc .op .print .plot");
        g_ptr_array_add(is_of_whole_deck ? lowering->top->cards : block->cards, (gpointer)card);
    }
}

bool is_input(const Lowering *lowering, const Syntax *card)
{
    return g_ptr_array_find((GPtrArray *)lowering->settings.inputs, card->where.file, NULL);
}

/* True if the card is part of a block that holds no circuit. As in ngspice, the end of the deck
 * closes a .control. */
static bool set_aside(Gatherer *gatherer, const Syntax *card, bool is_live)
{
    Lowering *lowering = gatherer->lowering;
    const Syntax *opening = gatherer->skipping;
    if (opening && syntax_is_word(opening, ".alter")) {
        if (card->where.file != opening->where.file && is_input(lowering, card))
            gatherer->skipping = NULL;
        return gatherer->skipping != NULL;
    }
    if (opening && syntax_is_word(opening, ".control") &&
        (!is_spice_card(card) ||
         (card->where.file != opening->where.file && is_input(lowering, card))))
        opening = gatherer->skipping = NULL;
    if (opening && word_is_among(card, ".endc .endcontrol .enddata")) {
        gatherer->skipping = NULL;
    } else if (opening) {
        if (is_live && syntax_is_word(opening, ".control"))
            g_ptr_array_add(lowering->control, (gpointer)card);
    } else if (card->text[0] == '.' && is_spice_card(card) &&
               word_is_among(card, ".control .data .alter")) {
        gatherer->skipping = card;
        if (!syntax_is_word(card, ".control"))
            diagnose_warning(lowering->diagnostics, card->where,
                             "SPICE's %s is not supported, so %s skipped", card->text,
                             syntax_is_word(card, ".data") ? "its table is"
                                                           : "the runs from here on are");
    }
    return opening || gatherer->skipping;
}

static void gather_card(Gatherer *gatherer, const Syntax *card)
{
    const Branch *branch = open_branch(gatherer);
    const bool is_live = !branch || branch->is_live;
    if (set_aside(gatherer, card, is_live))
        return;
    if (card->text[0] == '.' && is_spice_card(card) &&
        word_is_among(card, ".if .elseif .elif .else .endif")) {
        gather_condition(gatherer, card);
    } else if (is_live && card->text[0] == '.') {
        gather_directive(gatherer, card);
    } else if (is_live) {
        gatherer->lowering->has_own_ground |= ties_ground_alias(card);
        g_ptr_array_add(gatherer->block->cards, (gpointer)card);
    }
}

/* A top-level .if may use a parameter that is defined below it. */
static CardBlock *unconditional_parameters(Lowering *lowering, const GPtrArray *statements)
{
    CardBlock *block = new_card_block(lowering->arena, NULL, NULL);
    g_auto(Diagnostics) repeated = {0};
    Diagnostics *diagnostics = lowering->diagnostics;
    lowering->diagnostics = &repeated;
    int depth = 0;
    for (guint i = 0; i < statements->len; i++) {
        const Syntax *card = statements->pdata[i];
        if (card->text[0] != '.')
            continue;
        depth += word_is_among(card, ".subckt .macro .if .alter");
        depth -= word_is_among(card, ".ends .eom .endif");
        if (depth == 0 && word_is_among(card, ".param .func"))
            define_parameters(lowering, block, card, card->next, NULL);
    }
    lowering->diagnostics = diagnostics;
    return block;
}

void gather_blocks(Lowering *lowering, const GPtrArray *statements)
{
    g_autoptr(GArray) branches = g_array_new(FALSE, FALSE, sizeof(Branch));
    lowering->top = new_card_block(lowering->arena, NULL, NULL);
    Gatherer gatherer = {.lowering = lowering,
                         .statements = statements,
                         .block = lowering->top,
                         .branches = branches};
    for (guint i = 0; i < statements->len && !diagnostics_full(lowering->diagnostics); i++) {
        if (!lowering->ahead && !gatherer.block->parent &&
            syntax_is_word(statements->pdata[i], ".if"))
            lowering->ahead = unconditional_parameters(lowering, statements);
        gatherer.position = i;
        gather_card(&gatherer, statements->pdata[i]);
    }
    close_branches(&gatherer);
    if (gatherer.block->header)
        diagnose_error(lowering->diagnostics, gatherer.block->header->where,
                       "this subcircuit has no .ends");
    if (gatherer.skipping && syntax_is_word(gatherer.skipping, ".data"))
        diagnose_error(lowering->diagnostics, gatherer.skipping->where,
                       "this .data has no .enddata");
}
