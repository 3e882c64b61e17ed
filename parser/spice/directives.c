/* The cards that start with a dot. One that is not in the table is read as a native statement. */
#include "parser/spice/lowering.h"

static void lower_title(Cursor *cursor)
{
    if (cursor->lowering->block->parent)
        cursor->item = NULL;
    else
        lower_native(cursor);
}

static void lower_global(Cursor *cursor)
{
    Draft draft = begin_statement(cursor->lowering, ".global", cursor->card->where);
    while (cursor->item)
        draft_add(&draft, take_node(cursor));
}

static void take_current(Cursor *cursor)
{
    Lowering *lowering = cursor->lowering;
    CardBlock *block = lowering->block;
    const Syntax *name = take_item(cursor)->child;
    if (syntax_count(name) != 1 || !cursor->item || lowering->is_in_test ||
        block->open_conditions > 0) {
        refuse_card(cursor, cursor->card->where,
                    "the form is .ic i(INDUCTOR)=AMPERES, outside any .test or subcircuit's .if");
        return;
    }
    Syntax *value = lower_value(lowering, take_value_span(cursor));
    block->currents = block->currents ? block->currents : arena_list(lowering->arena);
    g_ptr_array_add(block->currents,
                    syntax_new(lowering->arena, SYNTAX_ASSIGNMENT, name->text, value, name->where));
}

static void take_node_voltage(Cursor *cursor, const char *keyword)
{
    Lowering *lowering = cursor->lowering;
    const Syntax *item = cursor->item;
    const Syntax *node = item;
    if (syntax_is_word(item, "v") && item->next && item->next->kind == SYNTAX_LIST)
        take_item(cursor);
    if (is_positional(item)) {
        const Syntax *names = take_item(cursor);
        node = names->kind == SYNTAX_WORD ? names : names->child;
    }
    if (!node || (node != item && (!name_equal(item->text, "v") ||
                                   (node->next && !syntax_is_word(node->next, "0"))))) {
        refuse_card(cursor, item->where, "%s takes v(NODE)=VOLTS", cursor->card->text);
        return;
    }
    if (!cursor->item) {
        take_value(cursor, "a voltage");
        return;
    }
    Syntax *value = lower_value(lowering, take_value_span(cursor));
    Draft draft = begin_statement(lowering, keyword, cursor->card->where);
    draft_add(&draft, syntax_new(lowering->arena, SYNTAX_ASSIGNMENT,
                                 lower_node_path(lowering, node)->text, value, node->where));
    g_hash_table_add(lowering->optional, draft.items.first);
}

static void lower_initial(Cursor *cursor)
{
    const bool is_guess = syntax_is_word(cursor->card, ".nodeset");
    while (cursor->item)
        if (!is_guess && cursor->item->kind == SYNTAX_CALL && name_equal(cursor->item->text, "i"))
            take_current(cursor);
        else
            take_node_voltage(cursor, is_guess ? ".nodeset" : ".ic");
}

static void lower_condition(Cursor *cursor)
{
    const Syntax *card = cursor->card;
    Draft draft = begin_statement(
        cursor->lowering, syntax_is_word(card, ".elif") ? ".elseif" : card->text, card->where);
    cursor->lowering->block->open_conditions +=
        syntax_is_word(card, ".if") - syntax_is_word(card, ".endif");
    if (!cursor->item)
        return;
    const Location first = cursor->item->where;
    Location last = first;
    while (cursor->item)
        last = take_item(cursor)->where;
    draft_add(&draft, lower_value(cursor->lowering, location_span(first, last)));
}

static void lower_temperatures(Cursor *cursor)
{
    Draft values = {.arena = cursor->lowering->arena};
    if (cursor->item && !is_positional(cursor->item))
        put_back(cursor, take_item(cursor)->child);
    do
        draft_add(&values, take_value(cursor, "a temperature"));
    while (is_positional(cursor->item));
    const Syntax *first = values.items.first;
    Draft draft =
        begin_statement(cursor->lowering, first->next ? ".step" : ".option", cursor->card->where);
    if (first->next) {
        draft_word(&draft, "temp", cursor->card->where);
        draft.items.last->next = values.items.first;
    } else {
        draft_value_key(&draft, "temp", first);
    }
}

static void defer_output(Cursor *cursor)
{
    g_ptr_array_add(cursor->lowering->outputs, (gpointer)cursor->card);
    cursor->item = NULL;
}

/* A .source belongs to the analysis above it, and goes with that to the end. */
static void lower_source_setting(Cursor *cursor)
{
    Lowering *lowering = cursor->lowering;
    GPtrArray *statements = lowering->block->statements;
    lower_native(cursor);
    if (!lowering->is_in_test && last_analysis(lowering))
        g_ptr_array_add(last_analysis(lowering)->sources,
                        g_ptr_array_steal_index(statements, statements->len - 1));
}

static void lower_measure(Cursor *cursor)
{
    take_measure(cursor, NULL);
}

static void skip_harmless(Cursor *cursor)
{
    cursor->item = NULL;
}

static void skip_unsupported(Cursor *cursor)
{
    diagnose_warning(cursor->lowering->diagnostics, cursor->card->where,
                     "SPICE's %s is not supported%s, and is skipped", cursor->card->text,
                     cursor->lowering->block->parent ? " in a subcircuit" : "");
    cursor->item = NULL;
}

static void refuse_unsupported(Cursor *cursor)
{
    refuse_card(cursor, cursor->card->where, "SPICE's %s changes the circuit, and is not supported",
                cursor->card->text);
}

/* SPICE's .pz and .sens are other analyses than the native ones, which sample or sweep. */
static void lower_if_native(Cursor *cursor)
{
    const Syntax *second = cursor->item ? cursor->item->next : NULL;
    if (key_is_among(second, "sample") || word_is_among(second, "lin log dec oct"))
        lower_analysis(cursor);
    else
        skip_unsupported(cursor);
}

typedef enum {
    NEEDED,
    OPTIONAL,   /* the deck can run without it */
    ONLY_RESULT /* likewise, and it has no meaning in a subcircuit */
} Need;

typedef struct {
    const char *names;
    LowerCard *lower;
    Need need;
} Directive;

static const Directive DIRECTIVES[] = {
    {".title", lower_title, NEEDED},
    {".global", lower_global, NEEDED},
    {".ic .dcvolt", lower_initial, NEEDED},
    {".nodeset", lower_initial, OPTIONAL},
    {".if .elseif .elif .else .endif", lower_condition, NEEDED},
    {".option .options .opt", lower_options, NEEDED},
    {".temp", lower_temperatures, NEEDED},
    {".tran .ac .dc .op .tones", lower_analysis, NEEDED},
    {".noise", lower_analysis, ONLY_RESULT},
    {".pz .sens", lower_if_native, ONLY_RESULT},
    {".step", lower_step, ONLY_RESULT},
    {".meas .measure", lower_measure, ONLY_RESULT},
    {".print .plot", defer_output, NEEDED},
    {".probe .save .graph", defer_output, ONLY_RESULT},
    {".source", lower_source_setting, NEEDED},
    {".backanno .endc .width .protect .unprotect .prot .unprot", skip_harmless, NEEDED},
    {".four .fft .tf .disto .pss .sp .net .lin .wave .savebias .biaschk .stim .dout .sample .mc "
     ".wcase .watch .dcmatch .acmatch .lstb",
     skip_unsupported, NEEDED},
    {".connect .loadbias .load .hdl .osdi .vec .del .malias .alias .machine .stimulus .variation",
     refuse_unsupported, NEEDED},
};

void lower_directive(Cursor *cursor)
{
    Lowering *lowering = cursor->lowering;
    const Directive *directive = DIRECTIVES;
    const Directive *end = DIRECTIVES + G_N_ELEMENTS(DIRECTIVES);
    while (directive < end && !is_among(cursor->card->text, directive->names))
        directive++;
    if (directive == end) {
        lower_native(cursor);
    } else if (directive->need == ONLY_RESULT && lowering->block->parent) {
        skip_unsupported(cursor);
    } else if (directive->need == NEEDED || lowering->is_in_test) {
        directive->lower(cursor);
    } else {
        lower_if_possible(lowering, cursor->card, directive->lower);
        cursor->item = NULL;
    }
}
