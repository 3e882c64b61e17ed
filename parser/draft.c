#include "parser/draft.h"

#include "models/quantity.h"

Draft draft_statement(GPtrArray *statements, Arena *arena, const char *keyword, Location where)
{
    Draft draft = {.arena = arena};
    draft_word(&draft, keyword, where);
    g_ptr_array_add(statements, draft.items.first);
    return draft;
}

void draft_add(Draft *draft, Syntax *item)
{
    draft->items = syntax_append(draft->items, item, SEPARATOR_BLANK);
}

void draft_word(Draft *draft, const char *text, Location where)
{
    draft_add(draft, syntax_word(draft->arena, text, where));
}

static const char *number_text(const Draft *draft, double value)
{
    return arena_printf(draft->arena, "%s", exact_text(value).text);
}

void draft_number(Draft *draft, double value, Location where)
{
    draft_word(draft, number_text(draft, value), where);
}

void draft_key(Draft *draft, const char *key, const char *text, Location where)
{
    draft_add(draft, syntax_assignment(draft->arena, key, syntax_word(draft->arena, text, where)));
}

void draft_number_key(Draft *draft, const char *key, double value, Location where)
{
    draft_key(draft, key, number_text(draft, value), where);
}

void draft_pair_key(Draft *draft, const char *key, double first, double second, Location where)
{
    Draft pair = {.arena = draft->arena};
    draft_number(&pair, first, where);
    draft_number(&pair, second, where);
    draft_add(draft, syntax_assignment(
                         draft->arena, key,
                         syntax_new(draft->arena, SYNTAX_LIST, "", pair.items.first, where)));
}

Syntax *syntax_alone(Arena *arena, const Syntax *item)
{
    return syntax_new(arena, item->kind, item->text, item->child, item->where);
}
