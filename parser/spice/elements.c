/* Element cards, by their first letter. Keys that need no rewriting go to the native reader, which
 * obeys each or refuses it by name. */
#include "parser/spice/elements.h"

#include "parser/spice/behavior/forms.h"
#include "parser/spice/behavior/macro.h"

#include <string.h>

enum {
    MOST_COMPARED_ITEMS = 100
};

/* The place of the model's name, which shows how many nodes there are. */
static int count_nodes(const Cursor *cursor, int fewest, int otherwise)
{
    int place = 0;
    int found = -1;
    for (const Syntax *item = cursor->item; is_positional(item); item = item->next, place++)
        if (place >= fewest && place <= fewest + 2 && names_model(cursor, item) &&
            (found < 0 || !starts_like_number(item->text)))
            found = place;
    return found < 0 ? otherwise : found;
}

static void take_model(Cursor *cursor, Draft *draft)
{
    Syntax *name = take_name(cursor, "a model's name");
    g_autofree char *first_bin = g_strconcat(name->text, ".1", NULL);
    const Definition *bin = find_definition(cursor->lowering->block, DEFINES_MODEL, first_bin);
    if (bin && !names_model(cursor, name))
        refuse_card(cursor, name->where,
                    "model '%s' is binned by size, as BSIM models are, which is not supported; "
                    ".map can put a block in place of its subcircuit",
                    name->text);
    draft_add(draft, name);
}

static void lower_junction_device(Cursor *cursor)
{
    static const char *const area[] = {"area", NULL};
    open_brackets(cursor);
    const int bipolar_nodes = CLAMP(positional_items(cursor->item) - 1, 3, 4);
    const char letter = letter_of(cursor);
    Draft draft = begin_element(cursor, letter == 'Q'   ? count_nodes(cursor, 3, bipolar_nodes)
                                        : letter == 'J' ? 3
                                                        : 2);
    take_model(cursor, &draft);
    take_values_as(cursor, &draft, area);
    take_attributes(cursor, &draft);
}

static void lower_mosfet(Cursor *cursor)
{
    static const char *const sizes[] = {"l", "w", NULL};
    open_brackets(cursor);
    const int nodes = count_nodes(cursor, 3, 4);
    Draft draft = begin_element(cursor, nodes);
    /* A power MOSFET has its bulk at the source. */
    if (nodes == 3 && cursor->item &&
        syntax_is_word(find_model_card(cursor->lowering, cursor->item->text).type, "vdmos"))
        draft_copy(&draft, draft.items.last);
    take_model(cursor, &draft);
    take_values_as(cursor, &draft, sizes);
    take_attributes(cursor, &draft);
}

/* LTspice's Vser, as a source between the switch and its second node. */
static void add_series_voltage(Cursor *cursor, Syntax *second_node, const char *model)
{
    Lowering *lowering = cursor->lowering;
    const Syntax *voltage = series_voltage(lowering, model);
    if (!voltage)
        return;
    if (!term_is_number(voltage, &(double){0}) &&
        !own_definition(lowering->block, DEFINES_MODEL, model)) {
        refuse_card(cursor, voltage->where,
                    "Vser must be a plain number, unless the model stands beside its switch");
        return;
    }
    const Macro macro = macro_new(cursor);
    macro_bind(&macro, "outer", second_node);
    macro_bind(&macro, "voltage", voltage);
    macro_write(&macro, "V#series outer #series dc voltage");
    macro_let(&macro, "inner=#series");
    second_node->text = macro_value(&macro, "inner")->text;
}

static void lower_switch(Cursor *cursor)
{
    const bool senses_current = letter_of(cursor) == 'W';
    if (!senses_current && positional_items(cursor->item) <= 3 && cursor->item &&
        cursor->item->kind == SYNTAX_WORD) {
        lower_native(cursor);
        return;
    }
    Draft draft = begin_element(cursor, senses_current ? 2 : 4);
    if (senses_current)
        draft_add(&draft, take_name(cursor, "a voltage source's name"));
    take_model(cursor, &draft);
    if (!senses_current && !cursor->has_failed)
        add_series_voltage(cursor, draft.items.first->next->next, draft.items.last->text);
    take_attributes(cursor, &draft);
}

static void lower_controlled(Cursor *cursor)
{
    const char letter = letter_of(cursor);
    const bool senses_current = letter == 'F' || letter == 'H';
    Draft draft = begin_element(cursor, 2);
    const Syntax *item = cursor->item;
    if (positional_items(item) != (senses_current ? 2 : 3))
        accept_word(cursor, "vcvs vccs cccs ccvs");
    for (int i = 0; i < (senses_current ? 1 : 2); i++)
        draft_add(&draft, senses_current ? take_name(cursor, "a voltage source's name")
                                         : take_node(cursor));
    draft_add(&draft, key_is_among(cursor->item, "gain") ? take_expression(cursor)
                                                         : take_value(cursor, "its gain"));
    take_attributes(cursor, &draft);
}

static void lower_coupling(Cursor *cursor)
{
    Draft draft = begin_element(cursor, 0);
    while (is_positional(cursor->item) && cursor->item->next)
        draft_add(&draft, take_name(cursor, "an inductor's name"));
    draft_add(&draft, take_expression(cursor));
}

typedef struct {
    const char *letters;
    LowerCard *lower;
    const char *what; /* if there is no function */
} ElementForm;

static const ElementForm FORMS[] = {
    {"RC", lower_passive, NULL},
    {"L", lower_inductor, NULL},
    {"VI", lower_source, NULL},
    {"X", lower_instance, NULL},
    {"M", lower_mosfet, NULL},
    {"DQJ", lower_junction_device, NULL},
    {"SW", lower_switch, NULL},
    {"EFGH", lower_controlled, NULL},
    {"K", lower_coupling, NULL},
    {"A", lower_native, NULL},
    {"Z", NULL, "a MESFET"},
    {"T", NULL, "a transmission line"},
    {"OPY", NULL, "a lossy or coupled line"},
    {"U", NULL, "a distributed or digital part"},
    {"N", NULL, "a compiled Verilog-A device"},
};

/* Of a key that is given twice, the last value counts. */
static void drop_repeated_keys(const Lowering *lowering, Syntax *statement)
{
    for (Syntax *before = statement; before->next;) {
        const Syntax *key = before->next;
        if (key->kind == SYNTAX_ASSIGNMENT && has_key(key->next, key->text)) {
            diagnose_warning(lowering->diagnostics, key->where,
                             "%s is given again, and the last value is used", key->text);
            before->next = key->next;
        } else {
            before = before->next;
        }
    }
}

static void lower_by(Cursor *cursor, LowerCard *lower)
{
    const GPtrArray *statements = cursor->lowering->block->statements;
    const guint first = statements->len;
    lower(cursor);
    if (statements->len > first && syntax_count(statements->pdata[first]) <= MOST_COMPARED_ITEMS)
        drop_repeated_keys(cursor->lowering, statements->pdata[first]);
    replace_random_functions(cursor, first);
}

void lower_element(Cursor *cursor)
{
    const Syntax *card = cursor->card;
    LowerCard *extension = find_extension(cursor->lowering, card);
    const ElementForm *form = FORMS;
    while (form < FORMS + G_N_ELEMENTS(FORMS) && !strchr(form->letters, letter_of(cursor)))
        form++;
    if (extension)
        lower_by(cursor, extension);
    else if (form == FORMS + G_N_ELEMENTS(FORMS))
        refuse_card(cursor, card->where, "no kind of element starts with '%.*s'",
                    (int)(g_utf8_next_char(card->text) - card->text), card->text);
    else if (form->lower)
        lower_by(cursor, form->lower);
    else
        refuse_card(cursor, card->where, "%s is %s, which is not supported", card->text,
                    form->what);
}
