/* .model cards. Their keys go to the native reader, which knows what each device obeys. */
#include "parser/arguments.h"
#include "parser/spice/lowering.h"

enum {
    MOST_ANCESTORS = 100
};

static bool is_stray_bracket(const Syntax *item)
{
    return word_is_among(item, ") ]");
}

/* A model's brackets mean nothing to SPICE, and are often left unbalanced. */
static void take_flat(Cursor *cursor, Draft *items)
{
    while (cursor->item) {
        const Syntax *last = items->items.last;
        const bool continues_value =
            last && last->kind == SYNTAX_ASSIGNMENT &&
            last->where.offset + last->where.length == cursor->item->where.offset;
        if (!continues_value)
            open_brackets(cursor);
        const Syntax *item = take_item(cursor);
        if (item && !is_stray_bracket(item))
            draft_copy(items, item);
    }
}

static ModelCard read_card(Lowering *lowering, const Definition *definition, int depth)
{
    Cursor cursor = {lowering, definition->name, definition->name, false};
    Draft items = {.arena = lowering->arena};
    take_flat(&cursor, &items);
    Syntax *type = items.items.first ? items.items.first->next : NULL;
    if (!type || g_ascii_strncasecmp(type->text, "ako:", 4) != 0)
        return (ModelCard){type, type ? type->next : NULL};

    /* NAME ako: OTHER [TYPE] KEYS is that model with some keys changed. */
    const Syntax *other = type->text[4] ? type : type->next;
    const Definition *base = other ? find_definition(definition->block, DEFINES_MODEL,
                                                     other->text + (other == type ? 4 : 0))
                                   : NULL;
    if (!base || depth == MOST_ANCESTORS) {
        diagnose_error(lowering->diagnostics, type->where, "ako: needs the name of another model");
        return (ModelCard){0};
    }
    const ModelCard inherited = read_card(lowering, base, depth + 1);
    Syntax *own = is_positional(other->next) ? other->next->next : other->next;
    Draft keys = {.arena = lowering->arena};
    for (const Syntax *key = inherited.keys; key; key = key->next)
        if (!has_key(own, key->text))
            draft_copy(&keys, key);
    if (keys.items.last)
        keys.items.last->next = own;
    return (ModelCard){inherited.type, keys.items.first ? keys.items.first : own};
}

ModelCard find_model_card(Lowering *lowering, const char *name)
{
    Definition *definition = find_definition(lowering->block, DEFINES_MODEL, name);
    if (definition && definition->repeat)
        report_repeat(lowering, definition);
    return definition ? read_card(lowering, definition, 0) : (ModelCard){0};
}

/* A word that is no expression, as in mfg=On-Semi or version=3.2.4, stays as it is: it is an error
 * only if the key is one that has a value. */
static Syntax *lower_key_value(Lowering *lowering, const Syntax *first, Location span)
{
    if (first->kind != SYNTAX_BRACES && first->where.length == span.length) {
        Diagnostics *diagnostics = lowering->diagnostics;
        g_auto(Diagnostics) trial = {0};
        lowering->diagnostics = &trial;
        lower_value(lowering, span);
        lowering->diagnostics = diagnostics;
        if (trial.errors > 0 && first->kind <= SYNTAX_STRING)
            return syntax_alone(lowering->arena, first);
    }
    return lower_value(lowering, span);
}

/* Any other than 0 may be the rest of the value before it. */
static void skip_stray_number(Cursor *cursor)
{
    const Syntax *number = take_item(cursor);
    if (term_is_zero(number))
        diagnose_warning(cursor->lowering->diagnostics, number->where,
                         "this %s belongs to no key, and is skipped", number->text);
    else
        refuse_card(cursor, number->where, "this %s belongs to no key", number->text);
}

static void take_model_key(Cursor *cursor, Draft *draft)
{
    const Syntax *key = cursor->item;
    if (key->kind == SYNTAX_WORD && starts_like_number(key->text) && draft->items.last &&
        draft->items.last->kind == SYNTAX_ASSIGNMENT) {
        skip_stray_number(cursor);
        return;
    }
    if (key->kind == SYNTAX_WORD) {
        take_item(cursor);
        /* SPICE lets the sign be left out, and a word alone is a flag. */
        if (!is_positional(cursor->item) ||
            (cursor->item->kind == SYNTAX_WORD && !starts_like_number(cursor->item->text))) {
            draft_key(draft, key->text, "1", key->where);
            return;
        }
    } else if (key->kind != SYNTAX_ASSIGNMENT || !key->text[0]) {
        refuse_card(cursor, key->where, "expected KEY=VALUE here");
        return;
    }
    const Syntax *first = key->kind == SYNTAX_ASSIGNMENT ? key->child : cursor->item;
    Syntax *value = lower_key_value(cursor->lowering, first, take_value_span(cursor));
    draft_add(draft, syntax_new(draft->arena, SYNTAX_ASSIGNMENT, key->text, value, key->where));
}

static bool is_series_voltage(ModelCard card, const Syntax *key)
{
    return key && syntax_is_word(card.type, "sw") && key_is_among(key, "vser") &&
           !(key->child->kind == SYNTAX_WORD && term_is_zero(key->child));
}

const Syntax *series_voltage(Lowering *lowering, const char *name)
{
    const ModelCard card = find_model_card(lowering, name);
    const Syntax *last = NULL;
    for (const Syntax *key = card.keys; key; key = key->next)
        last = key_is_among(key, "vser") ? key : last;
    return is_series_voltage(card, last) ? take_key(&(Cursor){lowering, last, last, false})->child
                                         : NULL;
}

static void skip_series_voltage(Cursor *cursor)
{
    diagnose_warning(cursor->lowering->diagnostics, cursor->item->where,
                     "Vser is read as a source in series that puts the switch's second node above "
                     "its first, whichever way the current flows; LTspice's manual gives no sign");
    take_value_span(cursor);
}

Syntax *lower_model(Lowering *lowering, const Definition *definition)
{
    const Syntax *name = definition->name;
    const ModelCard card = read_card(lowering, definition, 0);
    Draft draft = {.arena = lowering->arena};
    lowering->card = NULL;
    draft_word(&draft, ".model", name->where);
    draft_word(&draft, name->text, name->where);
    if (card.type)
        draft_copy(&draft, card.type);
    Cursor cursor = {lowering, name, card.keys, false};
    while (cursor.item)
        if (is_series_voltage(card, cursor.item))
            skip_series_voltage(&cursor);
        else
            take_model_key(&cursor, &draft);
    /* LTspice's pnp is vertical, where the others' is lateral. */
    if (lowering->dialect == DIALECT_LTSPICE && syntax_is_word(card.type, "pnp") &&
        !has_key(card.keys, "subs"))
        draft_key(&draft, "subs", "1", name->where);
    return draft.items.first;
}
