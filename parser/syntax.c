#include "parser/syntax.h"

#include "models/limits.h"
#include "models/name.h"

#include <string.h>

Syntax *syntax_new(Arena *arena, SyntaxKind kind, const char *text, Syntax *children,
                   Location where)
{
    Syntax *item = ARENA_NEW(arena, Syntax, 1);
    *item = (Syntax){.kind = kind, .text = text, .child = children, .where = where};
    for (const Syntax *child = children; child; child = child->next)
        item->depth = MAX(item->depth, child->depth + 1);
    return item;
}

SyntaxList syntax_append(SyntaxList list, Syntax *item, Separator separator)
{
    item->separator = separator;
    if (list.last)
        list.last->next = item;
    return (SyntaxList){list.first ? list.first : item, item};
}

int syntax_count(const Syntax *first)
{
    int count = 0;
    for (; first; first = first->next)
        count++;
    return count;
}

bool syntax_is_word(const Syntax *item, const char *word)
{
    return item && item->kind == SYNTAX_WORD && name_equal(item->text, word);
}

const char *syntax_as_typed(const Syntax *item, Arena *arena)
{
    const Location where = item->where;
    return arena_text(arena, where.file->text + where.offset, (size_t)where.length);
}

Location location_span(Location first, Location last)
{
    return (Location){first.file, first.offset, last.offset + last.length - first.offset};
}

Location parse_advance(Parse *parse, int length)
{
    const Location where = {parse->file, parse->offset, length};
    parse->offset += length;
    return where;
}

Syntax *parse_string(Parse *parse, Location where, int opening, int closing)
{
    const char *text = arena_text(parse->arena, parse->file->text + where.offset + opening,
                                  (size_t)(where.length - opening - closing));
    return syntax_new(parse->arena, SYNTAX_STRING, text, NULL, where);
}

Syntax *parse_word(Parse *parse, Location where)
{
    if (where.length > LIMIT_NAME_BYTES) {
        diagnose_error(parse->diagnostics, where, "this word is longer than the limit of %d bytes",
                       LIMIT_NAME_BYTES);
        return NULL;
    }
    Syntax *word = parse_string(parse, where, 0, 0);
    word->kind = SYNTAX_WORD;
    return word;
}

Syntax *parse_node(Parse *parse, SyntaxKind kind, const char *text, Syntax *children,
                   Location where)
{
    Syntax *item = syntax_new(parse->arena, kind, text, children, where);
    if (item->depth <= LIMIT_EXPRESSION_DEPTH)
        return item;
    diagnose_error(parse->diagnostics, where, "this expression is deeper than the limit of %d",
                   LIMIT_EXPRESSION_DEPTH);
    return NULL;
}

void parse_syntax_error(Parse *parse, Location where, const char *message)
{
    static const char prefix[] = "syntax error, ";
    if (strcmp(message, "memory exhausted") == 0)
        diagnose_error(parse->diagnostics, where, "this expression is deeper than the limit of %d",
                       LIMIT_EXPRESSION_DEPTH);
    else
        diagnose_error(parse->diagnostics, where, "%s",
                       g_str_has_prefix(message, prefix) ? message + strlen(prefix) : message);
}
