#include "parser/weight_reader.h"

#include "models/limits.h"

#include <string.h>

static const char PREFIX[] = "part.";

/* The key that a word stands for, or NULL. */
static const char *key_of(const Syntax *item, const Scope *scope)
{
    if (item->kind != SYNTAX_WORD || !g_ascii_isalpha(item->text[0]) ||
        scope_defines(scope, item->text))
        return NULL;
    if (g_ascii_strncasecmp(item->text, PREFIX, strlen(PREFIX)) == 0)
        return item->text + strlen(PREFIX);
    for (int i = 0; element_kind_at(i); i++) {
        const ElementKind *kind = element_kind_at(i);
        if (element_key(kind, item->text) >= 0 ||
            (kind->value.name && name_equal(kind->value.name, item->text)))
            return item->text;
    }
    return name_equal(item->text, "value") ? item->text : NULL;
}

static bool needs_part(const Syntax *item, const Scope *scope)
{
    for (const Syntax *child = item->child; child; child = child->next)
        if (needs_part(child, scope))
            return true;
    return key_of(item, scope) != NULL;
}

static Weight *weight_at(const Syntax *item, Arena *arena)
{
    Weight *weight = ARENA_NEW(arena, Weight, 1);
    *weight = (Weight){.where = item->where, .constant = 1};
    return weight;
}

/* max and min of several are a chain of those of two. */
static const Weight *read_call(const Syntax *call, Scope *scope, Arena *arena)
{
    Weight *weight = weight_at(call, arena);
    weight->function = call_function(call, scope_diagnostics(scope));
    int count = 0;
    for (const Syntax *child = call->child; child && weight->function; child = child->next) {
        if (count == weight->function->arity) {
            Weight *so_far = weight_at(call, arena);
            *so_far = *weight;
            weight->arguments[0] = so_far;
            count = 1;
        }
        weight->arguments[count++] = read_weight(child, scope, arena);
    }
    return weight;
}

const Weight *read_weight(const Syntax *item, Scope *scope, Arena *arena)
{
    static const Key number = {"weight", QUANTITY_ANY, RANGE_FINITE, 1};
    const bool is_constant =
        !needs_part(item, scope) || item->kind == SYNTAX_LIST || item->kind == SYNTAX_ASSIGNMENT;
    if (!is_constant && item->kind == SYNTAX_BRACES)
        return read_weight(item->child, scope, arena);
    if (!is_constant && item->kind == SYNTAX_CALL &&
        syntax_count(item->child) <= LIMIT_EXPRESSION_DEPTH)
        return read_call(item, scope, arena);
    Weight *weight = weight_at(item, arena);
    weight->key = key_of(item, scope);
    if (!weight->key)
        scope_value(scope, item, &number, &weight->constant);
    return weight;
}
