#include "parser/spice/lowering.h"

#include "models/limits.h"
#include "parser/arguments.h"
#include "parser/outline.h"

#include <string.h>

bool is_spice_card(const Syntax *statement)
{
    return statement->where.file->language == LANGUAGE_SPICE;
}

bool is_first_mention(Lowering *lowering, Topic topic)
{
    const bool is_first = !lowering->has_said[topic];
    lowering->has_said[topic] = true;
    return is_first;
}

Draft begin_statement(Lowering *lowering, const char *keyword, Location where)
{
    return draft_statement(lowering->block->statements, lowering->arena, keyword, where);
}

void want_definition(Lowering *lowering, Definition *definition)
{
    if (!definition->is_wanted)
        g_ptr_array_add(lowering->queue, definition);
    definition->is_wanted = true;
}

void want(Lowering *lowering, DefinitionKind kind, const char *name)
{
    if (!g_hash_table_add(lowering->wanted[kind], (gpointer)name))
        return;
    for (Definition *definition = g_hash_table_lookup(lowering->waiting[kind], name); definition;
         definition = definition->namesake)
        want_definition(lowering, definition);
}

static void want_parameters(Lowering *lowering, const Syntax *item)
{
    for (; item; item = item->next) {
        if (item->kind == SYNTAX_WORD && !g_ascii_isdigit(item->text[0]))
            want(lowering, DEFINES_PARAMETER, item->text);
        want_parameters(lowering, item->child);
    }
}

void want_names(Lowering *lowering, const Syntax *statement)
{
    const bool is_element = statement->text[0] != '.';
    const bool sets = is_element ? statement_is_instance(statement) && !is_spice_card(statement)
                                 : word_is_among(statement, ".set .corner");
    const Syntax *last = is_element ? instance_subcircuit(statement) : NULL;
    if (last)
        want(lowering, statement_is_instance(statement) ? DEFINES_SUBCIRCUIT : DEFINES_MODEL,
             last->text);
    for (const Syntax *item = statement->next; item; item = item->next) {
        if (sets)
            want(lowering, DEFINES_PARAMETER, item->text);
        else if (!is_element && syntax_is_word(statement, ".map"))
            want(lowering, DEFINES_SUBCIRCUIT, item->text);
        else if (key_is_among(item, "model"))
            want(lowering, DEFINES_MODEL, item->child->text);
    }
    want_parameters(lowering, statement->next);
}

void lower_with(Lowering *lowering, const Syntax *card, LowerCard *lower)
{
    const int errors = lowering->diagnostics->errors;
    Cursor cursor = {lowering, card, card->next, false};
    lowering->card = card;
    lower(&cursor);
    if (lowering->diagnostics->errors == errors)
        expect_end(cursor.item, lowering->diagnostics);
}

bool lower_if_possible(Lowering *lowering, const Syntax *card, LowerCard *lower)
{
    GPtrArray *statements = lowering->block->statements;
    const guint written = statements->len;
    const guint analyses = lowering->analyses->len;
    Diagnostics *outer = lowering->diagnostics;
    g_auto(Diagnostics) own = {0};
    lowering->diagnostics = &own;
    lower_with(lowering, card, lower);
    lowering->diagnostics = outer;
    diagnostics_demote(&own, card->text, outer);
    if (own.errors > 0) {
        g_ptr_array_set_size(statements, (gint)written);
        g_ptr_array_set_size(lowering->analyses, (gint)analyses);
    }
    for (guint i = written; i < statements->len; i++)
        g_hash_table_add(lowering->optional, statements->pdata[i]);
    for (guint i = analyses; i < lowering->analyses->len; i++)
        ((PendingAnalysis *)lowering->analyses->pdata[i])->is_optional = true;
    return own.errors == 0;
}

/* The user's own top-level parameters are all kept, so that a misspelt one can be suggested. */
static bool is_always_wanted(const Lowering *lowering, const Definition *definition)
{
    if (definition->kind == DEFINES_SUBCIRCUIT)
        return !is_spice_card(definition->body->header);
    return definition->kind == DEFINES_PARAMETER && definition->block == lowering->top &&
           is_input(lowering, definition->name);
}

static void offer_definitions(Lowering *lowering, const CardBlock *block)
{
    for (guint i = 0; i < block->definitions->len; i++) {
        Definition *definition = block->definitions->pdata[i];
        const DefinitionKind kind = definition->kind;
        const char *name = definition->name->text;
        if (kind == DEFINES_FUNCTION || definition->is_native ||
            (kind == DEFINES_PARAMETER && own_definition(block, kind, name) != definition))
            continue;
        if (g_hash_table_contains(lowering->wanted[kind], name) ||
            is_always_wanted(lowering, definition)) {
            want_definition(lowering, definition);
        } else {
            definition->namesake = g_hash_table_lookup(lowering->waiting[kind], name);
            name_table_put(lowering->waiting[kind], name, definition);
        }
    }
}

/* What .map replaces is often what we could not read. */
static bool is_replaced(const Lowering *lowering, const CardBlock *block)
{
    return block->parent == lowering->top && is_spice_card(block->header) &&
           g_hash_table_contains(lowering->mapped, block->header->next->text) &&
           !g_hash_table_contains(lowering->replacements, block->header->next->text);
}

static void lower_block(Lowering *lowering, CardBlock *block)
{
    lowering->block = block;
    block->statements = arena_list(lowering->arena);
    offer_definitions(lowering, block);
    if (block->header)
        lower_subcircuit_header(lowering, block);
    else
        survey_deck(lowering);
    const guint count = is_replaced(lowering, block) ? 0 : block->cards->len;
    for (guint i = 0; i < count && !diagnostics_full(lowering->diagnostics); i++) {
        const Syntax *card = block->cards->pdata[i];
        if (card->text[0] == '.' && word_is_among(card, ".test .endtest"))
            lowering->is_in_test = syntax_is_word(card, ".test");
        /* The .require of a top-level .if is lowered already. */
        if (!is_spice_card(card) ||
            (card->next && card->next->kind == SYNTAX_BRACES && card->next->child))
            g_ptr_array_add(block->statements, (gpointer)card);
        else
            lower_with(lowering, card, card->text[0] == '.' ? lower_directive : lower_element);
    }
    if (!block->header) {
        lower_control(lowering);
        distribute_outputs(lowering);
        write_analyses(lowering);
    }
    give_initial_currents(lowering);
    for (guint i = 0; i < block->statements->len; i++)
        want_names(lowering, block->statements->pdata[i]);
}

static void lower_definition(Lowering *lowering, Definition *definition)
{
    if (definition->repeat)
        report_repeat(lowering, definition);
    lowering->block = definition->block;
    if (definition->kind == DEFINES_SUBCIRCUIT) {
        lower_block(lowering, definition->body);
        return;
    }
    if (definition->kind == DEFINES_PARAMETER && parameter_has_probe(lowering, definition, 0))
        return;
    if (definition->kind == DEFINES_MODEL) {
        definition->lowered = lower_model(lowering, definition);
    } else {
        definition->lowered = syntax_word(lowering->arena, ".param", definition->name->where);
        definition->lowered->next = lower_parameter(lowering, definition);
    }
    /* A parameter with no value only hands its own name on, which is no use of it. */
    if (definition->kind == DEFINES_MODEL || definition->value.file)
        want_names(lowering, definition->lowered);
}

static void keep_statement(const Lowering *lowering, Syntax *statement, GPtrArray *all)
{
    for (const Syntax *item = statement; item; item = item->next)
        if (item->kind != SYNTAX_STRING && item->where.length > LIMIT_NAME_BYTES &&
            strlen(item->text) > LIMIT_NAME_BYTES && !syntax_is_word(statement, ".print"))
            diagnose_error(lowering->diagnostics, item->where,
                           "this word is longer than the limit of %d bytes", LIMIT_NAME_BYTES);
    g_ptr_array_add(all, statement);
}

static void assemble(const Lowering *lowering, const CardBlock *block, GPtrArray *all)
{
    const GPtrArray *statements = block->statements;
    const guint opening =
        statements->len > 0 && word_is_among(statements->pdata[0], ".subckt .title");
    if (opening)
        keep_statement(lowering, statements->pdata[0], all);
    for (guint i = 0; i < block->definitions->len; i++) {
        const Definition *definition = block->definitions->pdata[i];
        if (definition->lowered)
            keep_statement(lowering, definition->lowered, all);
        else if (definition->body && definition->body->statements)
            assemble(lowering, definition->body, all);
    }
    for (guint i = opening; i < statements->len; i++)
        keep_statement(lowering, statements->pdata[i], all);
    if (block->closing)
        g_ptr_array_add(all, is_spice_card(block->closing)
                                 ? syntax_word(lowering->arena, ".ends", block->closing->where)
                                 : (gpointer)block->closing);
}

GPtrArray *spice_lower(GPtrArray *statements, SpiceSettings settings, GHashTable *optional,
                       Arena *arena, Diagnostics *diagnostics)
{
    Lowering lowering = {
        .arena = arena,
        .diagnostics = diagnostics,
        .settings = settings,
        .dialect = settings.dialect ? settings.dialect
                                    : recognize_dialect(statements, settings.inputs, diagnostics),
        .queue = arena_list(arena),
        .undeclared = arena_list(arena),
        .optional = optional,
        .templates = arena_names(arena),
        .analyses = arena_list(arena),
        .outputs = arena_list(arena),
        .control = arena_list(arena),
        .sources = arena_list(arena),
        .lets = arena_names(arena),
        .mapped = arena_names(arena),
        .replacements = arena_names(arena),
        .parameter_names = arena_names(arena),
        .globals = arena_names(arena)};
    for (DefinitionKind kind = 0; kind < DEFINITION_KINDS; kind++) {
        lowering.wanted[kind] = arena_names(arena);
        lowering.waiting[kind] = arena_names(arena);
    }
    gather_blocks(&lowering, statements);
    want(&lowering, DEFINES_PARAMETER, "temp");
    for (guint i = 0; i < settings.definitions->len; i++) {
        const Syntax *definition = settings.definitions->pdata[i];
        want(&lowering, DEFINES_PARAMETER, definition->text);
        want_parameters(&lowering, definition->child);
    }
    lower_block(&lowering, lowering.top);
    for (guint i = 0; i < lowering.queue->len && !diagnostics_full(diagnostics); i++)
        lower_definition(&lowering, lowering.queue->pdata[i]);
    join_digital_nets(&lowering);
    report_undeclared(&lowering);
    GPtrArray *all = arena_list(arena);
    assemble(&lowering, lowering.top, all);
    write_named_globals(&lowering, all);
    return all;
}
