/* What the grammars' actions share. They have `parse` in scope. */
#ifndef PARSER_GRAMMAR_H
#define PARSER_GRAMMAR_H

#include "parser/syntax.h"

#define YYLLOC_DEFAULT(result, parts, count) \
    ((result) =                              \
         (count) ? location_span(YYRHSLOC(parts, 1), YYRHSLOC(parts, count)) : YYRHSLOC(parts, 0))

/* An expression past the depth limit ends the file, whose rest could be one long line of it. */
#define NODE(result, kind, text, children, where)                     \
    if (!((result) = parse_node(parse, kind, text, children, where))) \
    YYABORT

#define OPERATOR(result, name, left, right, where) \
    (left)->next = (right);                        \
    NODE(result, SYNTAX_CALL, name, left, where)

#define ONE_ITEM(item) syntax_append((SyntaxList){0}, item, SEPARATOR_BLANK)

#define RECOVER()                             \
    if (diagnostics_full(parse->diagnostics)) \
        YYABORT;                              \
    yyerrok

#endif
