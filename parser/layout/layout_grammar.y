/* The shape of LEF and DEF. A statement becomes a call of its first word on the others, and a point
 * a list. A LEF block becomes braces with its keyword, around its name, if it has one, and its
 * statements. What they mean is decided later. The first error ends the file, as all after a lost
 * END would be misread. */

%require "3.6"
%define api.pure full
%define api.prefix {lefdef_}
%define api.token.prefix {TOKEN_}
%define api.location.type {Location}
%define parse.error detailed
%define parse.lac full
%locations
%expect 0
%param {void *scanner}
%parse-param {Parse *parse}

%code requires {
#include "parser/syntax.h"
}

%code provides {
int lefdef_lex(LEFDEF_STYPE *value, LEFDEF_LTYPE *where, void *scanner);
}

%code {
#include "parser/grammar.h"

#include <string.h>

static void lefdef_error(const Location *where, void *scanner, Parse *parse, const char *message)
{
    (void)scanner;
    if (strstr(message, "unexpected end of file"))
        diagnose_error(parse->diagnostics, *where, "the file ends inside a statement or a block");
    else
        parse_syntax_error(parse, *where, message);
}

#define APPEND(list, item) syntax_append(list, item, SEPARATOR_BLANK)
#define STATEMENT(word, items) syntax_new(parse->arena, SYNTAX_CALL, (word)->text, (items).first, (word)->where)
#define BLOCK(word, first) syntax_new(parse->arena, SYNTAX_BRACES, (word)->text, first, (word)->where)

#define CLOSE(opening, closing)                                                                  \
    if (g_ascii_strcasecmp((opening)->text, (closing)->text) != 0 &&                             \
        !diagnose_error(parse->diagnostics, (closing)->where, "this END closes '%s', not '%s'", \
                        (opening)->text, (closing)->text))                                       \
    YYABORT

#define NAMED(result, word, name, body, closing) \
    CLOSE(name, closing);                        \
    (name)->next = (body).first;                 \
    (result) = BLOCK(word, name)
}

%union {
    Syntax *item;
    SyntaxList list;
}

%token LEF_FILE DEF_FILE END_LIBRARY "END LIBRARY"
%token <item> WORD "word" END DASH "'-'" LAYER VIA VIARULE SITE MACRO PIN TIMING
%token <item> SHAPES "PORT or OBS" RULE "NONDEFAULTRULE" TABLE "UNITS or SPACING" FLAG "DEFAULT"
%type <item> library_part layer via table name keyword item statement macro_part pin_part rule_part
%type <item> shapes timing design_part
%type <list> items words statements macro_parts pin_parts rule_parts

%%

file
    : LEF_FILE library
    | LEF_FILE library END_LIBRARY
    | DEF_FILE design
    ;

library
    : %empty
    | library library_part { g_ptr_array_add(parse->statements, $2); }
    ;

library_part
    : WORD items ';'                           { $$ = STATEMENT($1, $2); }
    | layer
    | via
    | table
    | VIARULE name flags statements END name   { NAMED($$, $1, $2, $4, $6); }
    | SITE name statements END name            { NAMED($$, $1, $2, $3, $5); }
    | MACRO name macro_parts END name          { NAMED($$, $1, $2, $3, $5); }
    | RULE name rule_parts END name            { NAMED($$, $1, $2, $3, $5); }
    ;

layer:  LAYER name statements END name         { NAMED($$, $1, $2, $3, $5); };
via:    VIA name flags statements END name     { NAMED($$, $1, $2, $4, $6); };
table:  TABLE statements END TABLE             { CLOSE($1, $4); $$ = BLOCK($1, $2.first); };
shapes: SHAPES statements END                  { $$ = BLOCK($1, $2.first); };
timing: TIMING statements END TIMING           { $$ = BLOCK($1, $2.first); };

flags: %empty | flags FLAG;

macro_parts: %empty { $$ = (SyntaxList){0}; } | macro_parts macro_part { $$ = APPEND($1, $2); };
pin_parts:   %empty { $$ = (SyntaxList){0}; } | pin_parts pin_part     { $$ = APPEND($1, $2); };
rule_parts:  %empty { $$ = (SyntaxList){0}; } | rule_parts rule_part   { $$ = APPEND($1, $2); };
statements:  %empty { $$ = (SyntaxList){0}; } | statements statement   { $$ = APPEND($1, $2); };

macro_part
    : WORD items ';'               { $$ = STATEMENT($1, $2); }
    | SITE items ';'               { $$ = STATEMENT($1, $2); }
    | PIN name pin_parts END name  { NAMED($$, $1, $2, $3, $5); }
    | shapes
    | timing
    ;

pin_part
    : WORD items ';' { $$ = STATEMENT($1, $2); }
    | shapes
    ;

rule_part
    : WORD items ';' { $$ = STATEMENT($1, $2); }
    | layer
    | via
    | table
    ;

statement: keyword items ';' { $$ = STATEMENT($1, $2); };

design
    : %empty
    | design design_part { g_ptr_array_add(parse->statements, $2); }
    ;

design_part
    : WORD items ';' { $$ = STATEMENT($1, $2); }
    | DASH items ';' { $$ = STATEMENT($1, $2); }
    | END WORD       { $$ = STATEMENT($1, ONE_ITEM($2)); }
    | table
    ;

items: %empty { $$ = (SyntaxList){0}; } | items item { $$ = APPEND($1, $2); };

item
    : name
    | '(' words ')' { $$ = syntax_new(parse->arena, SYNTAX_LIST, "(", $2.first, @$); }
    ;

words
    : name       { $$ = ONE_ITEM($1); }
    | words name { $$ = APPEND($1, $2); }
    | words END  { $$ = APPEND($1, $2); }
    ;

name: keyword | FLAG;
keyword: WORD | LAYER | VIA | VIARULE | SITE | MACRO | PIN | SHAPES | TIMING | RULE | TABLE;
