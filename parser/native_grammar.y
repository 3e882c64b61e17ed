/* The shape of native statements: a word, then items. What the items of each statement mean is
 * decided later, where a wrong one can be explained better than a grammar could. */

%require "3.6"
%define api.pure full
%define api.prefix {native_}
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
int native_lex(NATIVE_STYPE *value, NATIVE_LTYPE *where, void *scanner);
}

%code {
#define YYLLOC_DEFAULT(result, parts, count) \
    ((result) = (count) ? location_span(YYRHSLOC(parts, 1), YYRHSLOC(parts, count)) \
                        : YYRHSLOC(parts, 0))
#define NODE(result, kind, text, children, where) \
    if (!((result) = parse_node(parse, kind, text, children, where))) \
        YYERROR
#define OPERATOR(result, name, left, right, where) \
    (left)->next = (right); \
    NODE(result, SYNTAX_CALL, name, left, where)

static void native_error(const Location *where, void *scanner, Parse *parse, const char *message)
{
    (void)scanner;
    parse_syntax_error(parse, *where, message);
}

static bool refuse_decimal_comma(Parse *parse, Location after)
{
    const Location comma = {after.file, after.offset - 1, 1};
    return diagnose_error(parse->diagnostics, comma,
                          "a comma between digits is ambiguous: write a decimal point, "
                          "or put a blank after the comma to separate two numbers");
}

/* In sin(0 1,5 1k) the comma may be a decimal point. In sin(0,1,5k) and pwl(0,0 1u,5) the other
 * commas show that it is not. */
static bool commas_are_clear(Parse *parse, const Syntax *first)
{
    const Syntax *doubtful = NULL;
    bool has_blank = false;
    for (const Syntax *item = first ? first->next : NULL; item; item = item->next) {
        if (item->separator == SEPARATOR_COMMA)
            return true;
        has_blank |= item->separator == SEPARATOR_BLANK;
        if (!doubtful && item->separator == SEPARATOR_COMMA_IN_DIGITS)
            doubtful = item;
    }
    return !doubtful || !has_blank || refuse_decimal_comma(parse, doubtful->where);
}
}

%union {
    Syntax *item;
    SyntaxList list;
    Separator separator;
}

%token <item> WORD "word" STRING "quoted text"
%token <separator> ','
%token NEWLINE "end of line"
%token AT_MOST "'<='" AT_LEAST "'>='" EQUAL "'=='" DIFFER "'!='" AND "'&&'" OR "'||'"
%type <item> item value expression
%type <list> statement items some_items arguments

%right '?' ':'
%left OR
%left AND
%nonassoc EQUAL DIFFER
%nonassoc '<' '>' AT_MOST AT_LEAST
%left '+' '-'
%left '*' '/'
%precedence SIGN
%right '^'

%%

file
    : %empty
    | file NEWLINE
    | file statement NEWLINE { g_ptr_array_add(parse->statements, $2.first); }
    | file error NEWLINE {
        if (diagnostics_full(parse->diagnostics))
            YYABORT;
        yyerrok;
    }
    ;

statement
    : WORD               { $$ = syntax_append((SyntaxList){0}, $1, SEPARATOR_BLANK); }
    | statement item     { $$ = syntax_append($1, $2, SEPARATOR_BLANK); }
    | statement ',' item {
        if ($2 == SEPARATOR_COMMA_IN_DIGITS && !refuse_decimal_comma(parse, @3))
            YYERROR;
        $$ = syntax_append($1, $3, $2);
    }
    ;

items
    : %empty { $$ = (SyntaxList){0}; }
    | some_items {
        if (!commas_are_clear(parse, $1.first))
            YYERROR;
        $$ = $1;
    }
    ;

some_items
    : item                { $$ = syntax_append((SyntaxList){0}, $1, SEPARATOR_BLANK); }
    | some_items item     { $$ = syntax_append($1, $2, SEPARATOR_BLANK); }
    | some_items ',' item { $$ = syntax_append($1, $3, $2); }
    ;

item
    : value
    | WORD '=' value { NODE($$, SYNTAX_ASSIGNMENT, $1->text, $3, @$); }
    | WORD '=' '(' items ')' {
        NODE($$, SYNTAX_LIST, "", $4.first, location_span(@3, @5));
        NODE($$, SYNTAX_ASSIGNMENT, $1->text, $$, @$);
    }
    ;

value
    : WORD
    | STRING
    | WORD '(' items ')' { NODE($$, SYNTAX_CALL, $1->text, $3.first, @$); }
    | '{' expression '}' { NODE($$, SYNTAX_BRACES, "", $2, @$); }
    | '{' expression ',' {
        if ($3 == SEPARATOR_COMMA_IN_DIGITS)
            refuse_decimal_comma(parse, (Location){@3.file, @3.offset + 1, 0});
        else
            parse_syntax_error(parse, @3, "unexpected ',' outside a function's parentheses");
        $$ = NULL;
        YYERROR;
    }
    ;

expression
    : WORD
    | WORD '(' arguments ')'          { NODE($$, SYNTAX_CALL, $1->text, $3.first, @$); }
    | '(' expression ')'              { $$ = $2; }
    | '+' expression %prec SIGN       { $$ = $2; }
    | '-' expression %prec SIGN       { NODE($$, SYNTAX_CALL, "-", $2, @$); }
    | expression '^' expression       { OPERATOR($$, "pow", $1, $3, @$); }
    | expression '*' expression       { OPERATOR($$, "*", $1, $3, @$); }
    | expression '/' expression       { OPERATOR($$, "/", $1, $3, @$); }
    | expression '+' expression       { OPERATOR($$, "+", $1, $3, @$); }
    | expression '-' expression       { OPERATOR($$, "-", $1, $3, @$); }
    | expression '<' expression       { OPERATOR($$, "<", $1, $3, @$); }
    | expression '>' expression       { OPERATOR($$, ">", $1, $3, @$); }
    | expression AT_MOST expression   { OPERATOR($$, "<=", $1, $3, @$); }
    | expression AT_LEAST expression  { OPERATOR($$, ">=", $1, $3, @$); }
    | expression EQUAL expression     { OPERATOR($$, "==", $1, $3, @$); }
    | expression DIFFER expression    { OPERATOR($$, "!=", $1, $3, @$); }
    | expression AND expression       { OPERATOR($$, "&&", $1, $3, @$); }
    | expression OR expression        { OPERATOR($$, "||", $1, $3, @$); }
    | expression '?' expression ':' expression { $3->next = $5; OPERATOR($$, "if", $1, $3, @$); }
    ;

arguments
    : expression               { $$ = syntax_append((SyntaxList){0}, $1, SEPARATOR_BLANK); }
    | arguments ',' expression { $$ = syntax_append($1, $3, $2); }
    ;
