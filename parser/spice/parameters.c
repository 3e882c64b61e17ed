/* .param and .func. The last definition of a name counts, wherever it is used. */
#include "models/limits.h"
#include "parser/arguments.h"
#include "parser/scope.h"
#include "parser/spice/rewriting.h"

#include <string.h>

bool spend_terms(Lowering *lowering, long count, Location where)
{
    const bool had_room = lowering->expanded_terms <= LIMIT_EXPANDED_TERMS;
    lowering->expanded_terms += count;
    if (lowering->expanded_terms <= LIMIT_EXPANDED_TERMS)
        return true;
    if (had_room || lowering->diagnostics->errors == 0)
        diagnose_error(lowering->diagnostics, where,
                       "written out, the deck's functions are past the limit of %d terms",
                       LIMIT_EXPANDED_TERMS);
    return false;
}

/* f(x)=BODY or f(x) BODY, with or without a blank after the name. */
static void define_function(Cursor *cursor, CardBlock *block)
{
    Lowering *lowering = cursor->lowering;
    const Syntax *name = take_item(cursor);
    if (name->kind == SYNTAX_WORD)
        name = syntax_new(lowering->arena, SYNTAX_CALL, name->text, take_item(cursor)->child,
                          name->where);
    if (!cursor->item) {
        refuse_card(cursor, name->where, "function '%s' has no body", name->text);
        return;
    }
    add_definition(lowering, block, DEFINES_FUNCTION, name)->value = take_expression_span(cursor);
}

static bool opens_function(const Syntax *item)
{
    return item->kind == SYNTAX_CALL ||
           (item->kind == SYNTAX_WORD && item->next && item->next->kind == SYNTAX_LIST);
}

static bool mentions_probe(Location value)
{
    const char *text = value.file->text + value.offset;
    for (int i = 0; i < value.length; i++)
        if ((i == 0 || !(g_ascii_isalnum(text[i - 1]) || text[i - 1] == '_')) &&
            ((strchr("vViI", text[i]) && text[i + 1] == '(') ||
             g_ascii_strncasecmp(text + i, "time", 4) == 0))
            return true;
    return false;
}

/* NAME=VALUE. In a .param, LTspice lets the sign be left out. */
static Definition *define_parameter(Cursor *cursor, CardBlock *block)
{
    Lowering *lowering = cursor->lowering;
    const Syntax *name = cursor->item;
    Location value = NOWHERE;
    if (name->kind == SYNTAX_ASSIGNMENT)
        value = take_expression_span(cursor);
    else if (is_positional(take_item(cursor)->next) && cursor->card != block->header)
        value = take_value_span(cursor);
    if (g_ascii_strncasecmp(name->text, "params:", 7) == 0)
        name = syntax_word(lowering->arena, name->text + 7, name->where);
    Definition *definition = add_definition(lowering, block, DEFINES_PARAMETER, name);
    definition->value = value;
    return definition;
}

void define_parameters(Lowering *lowering, CardBlock *block, const Syntax *card,
                       const Syntax *first, const Syntax *condition)
{
    Cursor cursor = {lowering, card, first, false};
    if (first && is_spice_card(card))
        lowering->may_have_probe_parameters |=
            mentions_probe(location_span(first->where, statement_end(card)));
    for (const Syntax *name; (name = cursor.item);) {
        if (!is_spice_card(card))
            add_definition(lowering, block, DEFINES_PARAMETER, take_item(&cursor))->is_native =
                true;
        else if (accept_word(&cursor, "params: param:"))
            continue;
        else if (opens_function(name) && !condition)
            define_function(&cursor, block);
        else if (name->kind == SYNTAX_WORD || (name->kind == SYNTAX_ASSIGNMENT && *name->text))
            define_parameter(&cursor, block)->condition = condition;
        else
            refuse_card(&cursor, name->where, "expected NAME=VALUE here%s",
                        condition ? "; a function cannot depend on this .if" : "");
    }
}

bool parameter_has_probe(Lowering *lowering, Definition *definition, int depth)
{
    if (!lowering->may_have_probe_parameters || definition->is_examined ||
        !definition->value.file || definition->condition)
        return definition->has_probe;
    Diagnostics *diagnostics = lowering->diagnostics;
    g_auto(Diagnostics) repeated = {0};
    lowering->diagnostics = &repeated;
    definition->is_examined = true;
    const Syntax *value =
        rewrite_span((Rewriter){.lowering = lowering, .depth = depth}, definition->value);
    lowering->diagnostics = diagnostics;
    definition->has_probe =
        term_has_probe(value) && !g_hash_table_contains(lowering->parameter_names, "time");
    return definition->has_probe;
}

static Syntax *lower_condition(Lowering *lowering, const Syntax *condition)
{
    if (!spend_terms(lowering, 1, condition->where) || condition->kind == SYNTAX_WORD)
        return term_number(lowering, 0, condition->where);
    if (condition->kind == SYNTAX_STRING)
        return lower_value(lowering, condition->where);
    const Syntax *operands[3] = {0};
    int count = 0;
    for (const Syntax *item = condition->child; item; item = item->next)
        operands[count++] = lower_condition(lowering, item);
    return term_call(lowering, condition->text, operands[0], operands[1], operands[2]);
}

/* Where no definition holds, the name means the parameter outside. */
static Syntax *defined_value(Lowering *lowering, const Definition *definition, int depth)
{
    const Syntax *name = definition->name;
    if (!definition->value.file || depth > LIMIT_EXPRESSION_DEPTH) {
        if (definition->value.file)
            diagnose_error(lowering->diagnostics, name->where,
                           "these conditions are deeper than the limit of %d",
                           LIMIT_EXPRESSION_DEPTH);
        else if (!definition->block->parent)
            diagnose_error(lowering->diagnostics, name->where, "expected NAME=VALUE, not '%s'",
                           name->text);
        return syntax_word(lowering->arena, name->text, name->where);
    }
    Syntax *value = lower_value(lowering, definition->value);
    if (!definition->condition)
        return value;
    return term_call(lowering, "if", lower_condition(lowering, definition->condition), value,
                     definition->earlier ? defined_value(lowering, definition->earlier, depth + 1)
                                         : syntax_word(lowering->arena, name->text, name->where));
}

Syntax *lower_parameter(Lowering *lowering, Definition *definition)
{
    const Syntax *name = definition->name;
    if (definition->is_native)
        return syntax_alone(lowering->arena, name);
    lowering->card = NULL;
    return syntax_new(lowering->arena, SYNTAX_ASSIGNMENT, name->text,
                      term_item(lowering, defined_value(lowering, definition, 0)), name->where);
}

static const Syntax *top_assignment(Lowering *lowering, const char *name)
{
    const GPtrArray *given = lowering->settings.definitions;
    for (guint i = given->len; i-- > 0;)
        if (name_equal(((const Syntax *)given->pdata[i])->text, name))
            return given->pdata[i];
    Definition *definition = own_definition(lowering->top, DEFINES_PARAMETER, name);
    if (!definition && lowering->ahead)
        definition = own_definition(lowering->ahead, DEFINES_PARAMETER, name);
    if (definition)
        spend_terms(lowering, 1 + definition->value.length, definition->name->where);
    return definition ? lower_parameter(lowering, definition) : NULL;
}

static void add_used_parameters(Lowering *lowering, const Syntax *term, Block *block)
{
    for (; term && lowering->expanded_terms <= LIMIT_EXPANDED_TERMS; term = term->next) {
        const Syntax *assignment =
            term->kind == SYNTAX_WORD && !g_hash_table_contains(block->parameter_index, term->text)
                ? top_assignment(lowering, term->text)
                : NULL;
        if (assignment) {
            name_table_put_index(block->parameter_index, term->text, (int)block->parameters->len);
            g_ptr_array_add(block->parameters, (gpointer)assignment);
        }
        add_used_parameters(lowering, term->child, block);
    }
}

bool evaluate_condition(Lowering *lowering, const Syntax *condition)
{
    static const Key truth = {"the condition", QUANTITY_ANY, RANGE_FINITE, 0};
    g_autoptr(GPtrArray) parameters = g_ptr_array_new();
    g_autoptr(GHashTable) index = name_table_new();
    Block block = {.parameters = parameters, .parameter_index = index};
    add_used_parameters(lowering, condition, &block);
    for (guint i = 0; i < parameters->len; i++)
        add_used_parameters(lowering, ((const Syntax *)parameters->pdata[i])->child, &block);
    g_autoptr(Scope) scope = scope_new(&block, NULL, lowering->diagnostics);
    double value = 0;
    return scope_value(scope, condition, &truth, &value) && value != 0;
}
