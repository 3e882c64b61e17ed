/* Writes native statements on behalf of another language. Each item keeps the place of the text
 * that it stands for, so that later messages point there. */
#ifndef PARSER_DRAFT_H
#define PARSER_DRAFT_H

#include "parser/syntax.h"

typedef struct {
    Arena *arena;
    SyntaxList items;
} Draft;

/* Begins a statement at the end of a list; the items that are added later become part of it. */
Draft draft_statement(GPtrArray *statements, Arena *arena, const char *keyword, Location where);

void draft_add(Draft *draft, Syntax *item);
void draft_word(Draft *draft, const char *text, Location where);
void draft_number(Draft *draft, double value, Location where);
void draft_key(Draft *draft, const char *key, const char *text, Location where);
void draft_number_key(Draft *draft, const char *key, double value, Location where);
void draft_pair_key(Draft *draft, const char *key, double first, double second, Location where);

/* A copy of an item that can join another list. It shares the item's children. */
Syntax *syntax_alone(Arena *arena, const Syntax *item);

#endif
