/* Making native items. */
#include "models/quantity.h"
#include "parser/number.h"
#include "parser/spice/lowering.h"

static const Syntax *without_braces(const Syntax *term)
{
    return term->kind == SYNTAX_BRACES ? term->child : term;
}

Syntax *term_number(const Lowering *lowering, double value, Location where)
{
    return syntax_word(lowering->arena, arena_printf(lowering->arena, "%s", exact_text(value).text),
                       where);
}

Syntax *term_call(const Lowering *lowering, const char *name, const Syntax *first,
                  const Syntax *second, const Syntax *third)
{
    const Syntax *const operands[] = {first, second, third};
    SyntaxList list = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(operands) && operands[i]; i++)
        list = syntax_append(list, syntax_alone(lowering->arena, without_braces(operands[i])),
                             SEPARATOR_COMMA);
    g_assert(first);
    return syntax_new(lowering->arena, SYNTAX_CALL, name, list.first, first->where);
}

Syntax *term_item(const Lowering *lowering, const Syntax *term)
{
    Syntax *copy = syntax_alone(lowering->arena, term);
    return term->kind == SYNTAX_CALL
               ? syntax_new(lowering->arena, SYNTAX_BRACES, "", copy, term->where)
               : copy;
}

bool term_is_number(const Syntax *term, double *value)
{
    term = without_braces(term);
    if (term->kind == SYNTAX_CALL && g_str_equal(term->text, "-") && !term->child->next) {
        const bool is_number = term_is_number(term->child, value);
        *value = -*value;
        return is_number;
    }
    const Number number = number_read(term->text);
    *value = number.value;
    return term->kind == SYNTAX_WORD && number.status == NUMBER_GOOD;
}

bool terms_are_equal(const Syntax *a, const Syntax *b)
{
    for (; a && b; a = a->next, b = b->next)
        if (a->kind != b->kind || !name_equal(a->text, b->text) ||
            !terms_are_equal(a->child, b->child))
            return false;
    return a == b;
}

bool term_is_zero(const Syntax *term)
{
    double value = 0;
    return term_is_number(term, &value) && value == 0;
}

bool term_has_probe(const Syntax *term)
{
    if (syntax_is_word(term, "time") ||
        (term->kind == SYNTAX_CALL && is_among(term->text, "v i d")))
        return true;
    for (const Syntax *part = term->child; part; part = part->next)
        if (term_has_probe(part))
            return true;
    return false;
}

static void append_term(GString *text, const Syntax *term)
{
    g_string_append_printf(text, "%s(", term->text);
    for (const Syntax *part = term->child; part; part = part->next)
        append_term(text, part);
    g_string_append_c(text, ')');
}

char *term_key(const Syntax *term)
{
    GString *text = g_string_new(NULL);
    append_term(text, term);
    return g_string_free(text, FALSE);
}

void draft_copy(Draft *draft, const Syntax *item)
{
    draft_add(draft, syntax_alone(draft->arena, item));
}

void draft_value_key(Draft *draft, const char *key, const Syntax *value)
{
    draft_add(draft, syntax_assignment(draft->arena, key, syntax_alone(draft->arena, value)));
}
