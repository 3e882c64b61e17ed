/* The shape of a SWITCAP deck: blocks of statements, each block closed by END.
 *
 * A statement becomes a list of its items, and a block a list of its heading and its statements. */

%require "3.6"
%define api.pure full
%define api.prefix {switcap_}
%define api.token.prefix {TOKEN_}
%define api.location.type {Location}
%define parse.error detailed
%define parse.lac full
%locations
%expect 0
%param {void *scanner}
%parse-param {Parse *parse} {GPtrArray *blocks}

%code requires {
#include "parser/syntax.h"
}

%code provides {
int switcap_lex(SWITCAP_STYPE *value, SWITCAP_LTYPE *where, void *scanner);
}

%code {
#include "parser/grammar.h"

static void switcap_error(const Location *where, void *scanner, Parse *parse, GPtrArray *blocks,
                          const char *message)
{
    (void)scanner;
    (void)blocks;
    parse_syntax_error(parse, *where, message);
}
}

%union {
    Syntax *item;
    SyntaxList list;
    Separator separator;
}

%token <item> WORD "word" TEXT "title text" BLOCK "the start of a block" END "END"
%token <separator> ','
%token TITLE "TITLE:"
%type <item> item statement heading
%type <list> items body

%%

deck
    : parts END ';' ending
    | parts {
        if (parse->diagnostics->errors == 0)
            diagnose_warning(parse->diagnostics, parse_advance(parse, 0),
                             "the deck's last END; is missing, so the file may be cut short");
    }
    ;

ending
    : %empty
    | ending ';'
    | ending after_end {
        diagnose_warning(parse->diagnostics, @2, "the text after the deck's last END; is not read");
        YYACCEPT;
    }
    ;

after_end: WORD {} | BLOCK {} | END {} | TITLE ;

parts
    : %empty
    | parts ';'
    | parts TITLE ';'
    | parts TITLE TEXT ';'  { g_ptr_array_add(blocks, $3); }
    | parts body END ';'    { g_ptr_array_add(blocks, syntax_new(parse->arena, SYNTAX_LIST, "", $2.first, @2)); }
    | parts statement {
        diagnose_error(parse->diagnostics, $2->child->where,
                       "'%s' is not supported here; a block starts with OPTIONS, TIMING, SUBCKT, "
                       "CIRCUIT or ANALYZE", $2->child->text);
        RECOVER();
    }
    | parts error ';'       { RECOVER(); }
    ;

body
    : heading        { $$ = ONE_ITEM($1); }
    | body statement { $$ = syntax_append($1, $2, SEPARATOR_BLANK); }
    | body ';'
    | body error ';' { $$ = $1; RECOVER(); }
    ;

heading
    : BLOCK items ';' { $1->next = $2.first; NODE($$, SYNTAX_LIST, "", $1, @$); }
    ;

statement
    : WORD items ';' { $1->next = $2.first; NODE($$, SYNTAX_LIST, "", $1, @$); }
    ;

items
    : %empty         { $$ = (SyntaxList){0}; }
    | items item     { $$ = syntax_append($1, $2, SEPARATOR_BLANK); }
    | items ',' item { $$ = syntax_append($1, $3, $2); }
    ;

item
    : WORD
    | '#' WORD      { NODE($$, SYNTAX_CALL, "#", $2, @$); }
    | '(' items ')' { NODE($$, SYNTAX_LIST, "(", $2.first, @$); }
    ;
