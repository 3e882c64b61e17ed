/* Tokens of a SWITTEST command file, whose clauses are Prolog terms. */

%option reentrant bison-bridge bison-locations 8bit never-interactive
%option noyywrap nounput noinput nodefault warn
%option prefix="swittest_" outfile="lex.yy.c"
%option extra-type="Parse *"

%{
#include "parser/languages.h"
#include "parser/swittest/commands.h"
#include "parser/swittest/swittest_grammar.h"
#include "parser/text.h"

#define YYSTYPE SWITTEST_STYPE
#define YYLTYPE SWITTEST_LTYPE
#define ERROR_TOKEN TOKEN_SWITTEST_error
#include "parser/scanner.h"
%}

%x COMMENT

MINUS  "-"|\xe2\x88\x92|\xe2\x80[\x90-\x93]
TAIL   [\x80-\xbf]
LETTER [A-Za-z0-9_#]|[\xc2-\xdf]{TAIL}|(\xe2\x84|[\xe0\xe1\xe3-\xef]{TAIL}){TAIL}
NAME   {LETTER}+("."{LETTER}+)*
SCALED [0-9]+("."[0-9]+)?[eE]("+"|{MINUS})[0-9]+{LETTER}*

%%

[ \n]+|"%"[^\n]* {}

"/*" { yyextra->opening = *yylloc; BEGIN(COMMENT); }
<COMMENT>{
    "*/"      { BEGIN(INITIAL); }
    [^*]+|"*" {}
    <<EOF>>   { BEGIN(INITIAL); return COMPLAIN(yyextra->opening, "this comment is never closed"); }
}

{NAME}|{SCALED} { return WORD_TOKEN(TOKEN_WORD); }
'[^' \n;=(){},"]+' {
    const Location name = {yylloc->file, yylloc->offset + 1, yylloc->length - 2};
    return (yylval->item = parse_word(yyextra, name)) ? TOKEN_WORD : ERROR_TOKEN;
}

","      { yylval->separator = comma_separator(*yylloc); return ','; }
":-"     { return TOKEN_IF; }
"=<"|"<=" { return TOKEN_AT_MOST; }
">="     { return TOKEN_AT_LEAST; }
{MINUS}  { return '-'; }
[+*/=<>;.()\[\]] { return yytext[0]; }
.{TAIL}* { return COMPLAIN(*yylloc, "'%s' has no meaning in a SWITTEST command", yytext); }

<<EOF>> { *yylloc = parse_advance(yyextra, 0); return TOKEN_YYEOF; }

%%

void swittest_read(Parse *parse)
{
    g_autofree char *text = text_with_plain_blanks(parse->file);
    g_autoptr(GPtrArray) clauses = g_ptr_array_new();
    const int errors = parse->diagnostics->errors;
    yyscan_t scanner = NULL;
    swittest_lex_init_extra(parse, &scanner);
    swittest__scan_string(text, scanner);
    swittest_parse(scanner, parse, clauses);
    swittest_lex_destroy(scanner);
    if (parse->diagnostics->errors == errors)
        translate_swittest(parse, clauses);
}
