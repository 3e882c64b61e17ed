/* The part of Prolog that SWITTEST's command files use. An operator becomes a call on its operands,
 * and a tuple (a, b) a call named ",". */

%require "3.6"
%define api.pure full
%define api.prefix {swittest_}
%define api.token.prefix {TOKEN_}
%define api.location.type {Location}
%define parse.error detailed
%define parse.lac full
%locations
%expect 0
%param {void *scanner}
%parse-param {Parse *parse} {GPtrArray *clauses}

%code requires {
#include "parser/syntax.h"
}

%code provides {
int swittest_lex(SWITTEST_STYPE *value, SWITTEST_LTYPE *where, void *scanner);
}

%code {
#include "parser/grammar.h"

static void swittest_error(const Location *where, void *scanner, Parse *parse, GPtrArray *clauses,
                           const char *message)
{
    (void)scanner;
    (void)clauses;
    parse_syntax_error(parse, *where, message);
}
}

%union {
    Syntax *item;
    SyntaxList list;
    Separator separator;
}

%token <item> WORD "word"
%token <separator> ','
%token IF "':-'" AT_MOST "'=<'" AT_LEAST "'>='"
%type <item> clause alternatives tuple term
%type <list> terms

%nonassoc '=' '<' '>' AT_MOST AT_LEAST
%left '+' '-'
%left '*' '/'
%precedence SIGN

%%

file
    : %empty
    | file clause '.' { g_ptr_array_add(clauses, $2); }
    | file error '.'  { RECOVER(); }
    ;

clause
    : alternatives
    | term IF alternatives { OPERATOR($$, ":-", $1, $3, @$); }
    ;

alternatives
    : tuple
    | alternatives ';' tuple { OPERATOR($$, ";", $1, $3, @$); }
    ;

tuple
    : terms {
        $$ = $1.first;
        if ($1.first->next)
            NODE($$, SYNTAX_CALL, ",", $1.first, @$);
    }
    ;

terms
    : term           { $$ = ONE_ITEM($1); }
    | terms ',' term { $$ = syntax_append($1, $3, $2); }
    ;

term
    : WORD
    | WORD '(' terms ')'    { NODE($$, SYNTAX_CALL, $1->text, $3.first, @$); }
    | '(' clause ')'        { $$ = $2; }
    | '[' ']'               { NODE($$, SYNTAX_LIST, "[", NULL, @$); }
    | '[' terms ']'         { NODE($$, SYNTAX_LIST, "[", $2.first, @$); }
    | '+' term %prec SIGN   { $$ = $2; }
    | '-' term %prec SIGN   { NODE($$, SYNTAX_CALL, "-", $2, @$); }
    | term '*' term         { OPERATOR($$, "*", $1, $3, @$); }
    | term '/' term         { OPERATOR($$, "/", $1, $3, @$); }
    | term '+' term         { OPERATOR($$, "+", $1, $3, @$); }
    | term '-' term         { OPERATOR($$, "-", $1, $3, @$); }
    | term '=' term         { OPERATOR($$, "=", $1, $3, @$); }
    | term '<' term         { OPERATOR($$, "<", $1, $3, @$); }
    | term '>' term         { OPERATOR($$, ">", $1, $3, @$); }
    | term AT_MOST term     { OPERATOR($$, "<=", $1, $3, @$); }
    | term AT_LEAST term    { OPERATOR($$, ">=", $1, $3, @$); }
    ;
