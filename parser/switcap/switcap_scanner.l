/* Tokens of SWITCAP's language. Keywords are such only at the start of a statement.
 *
 * A line's last semicolon may be missing, and a statement may go on over lines. So a line break
 * ends a statement just when the next line starts like one: with a keyword, or among elements with
 * a name and a parenthesis. */

%option reentrant bison-bridge bison-locations 8bit never-interactive case-insensitive
%option noyywrap nounput noinput nodefault warn
%option prefix="switcap_" outfile="lex.yy.c"
%option extra-type="Parse *"

%{
#include "parser/languages.h"
#include "parser/switcap/switcap_grammar.h"
#include "parser/switcap/translation.h"
#include "parser/text.h"

#include <string.h>

#define YYSTYPE SWITCAP_STYPE
#define YYLTYPE SWITCAP_LTYPE
#define ERROR_TOKEN TOKEN_SWITCAP_error
#include "parser/scanner.h"

static int counted(Parse *parse, int token)
{
    parse->statement_tokens = token == ';' ? 0 : parse->statement_tokens + 1;
    parse->parentheses = token == ';' ? 0 : parse->parentheses + (token == '(') - (token == ')');
    parse->is_on_new_line = false;
    return token;
}

static bool owes_semicolon(const Parse *parse)
{
    return parse->statement_tokens > 0 && parse->is_on_new_line && parse->parentheses <= 0;
}

#define END_UNFINISHED_STATEMENT() \
    if (owes_semicolon(yyextra)) { \
        KEEP(0); \
        return counted(yyextra, ';'); \
    }
#define KEYWORD(token, holds_elements) \
    END_UNFINISHED_STATEMENT() \
    if (yyextra->statement_tokens > 0) \
        return counted(yyextra, WORD_TOKEN(TOKEN_WORD)); \
    yyextra->reads_elements = (holds_elements); \
    return counted(yyextra, WORD_TOKEN(token))
%}

%x COMMENT TITLE

LETTER [^ \n;:(),#/{}="!*?]
WORD   ([kp]":")?{LETTER}+("/"{LETTER}+)?

%%

[ ]+ {}
\n   { yyextra->is_on_new_line = true; }

"/*" { yyextra->opening = *yylloc; yyextra->nesting = 1; BEGIN(COMMENT); }
<COMMENT>{
    "/*"        { yyextra->nesting++; }
    "*/"        { if (--yyextra->nesting == 0) BEGIN(INITIAL); }
    \n          { yyextra->is_on_new_line = true; }
    [^/*\n]+|.  {}
    <<EOF>>     { BEGIN(INITIAL); return COMPLAIN(yyextra->opening, "this comment is never closed"); }
}

title[ ]*":" { END_UNFINISHED_STATEMENT() BEGIN(TITLE); return counted(yyextra, TOKEN_TITLE); }
<TITLE>{
    [^;\n]+ { return counted(yyextra, STRING_TOKEN(TOKEN_TEXT, 0, 0)); }
    [;\n]   { BEGIN(INITIAL); return counted(yyextra, ';'); }
}

options|timing|analyze  { KEYWORD(TOKEN_BLOCK, false); }
circuit|subckt          { KEYWORD(TOKEN_BLOCK, true); }
end                     { KEYWORD(TOKEN_END, false); }
period|clock|infreq|outfreq|set|sample|print|plot|time |
report|chkclk|width132|grid|nolist|noovrlay|number {
    if (yyextra->reads_elements)
        return counted(yyextra, WORD_TOKEN(TOKEN_WORD));
    KEYWORD(TOKEN_WORD, false);
}

{WORD} {
    const char *after = yyextra->file->text + yyextra->offset;
    if (yyextra->reads_elements && after[strspn(after, " \t")] == '(')
        END_UNFINISHED_STATEMENT()
    return counted(yyextra, WORD_TOKEN(TOKEN_WORD));
}

","    { yylval->separator = comma_separator(*yylloc); return counted(yyextra, ','); }
[;()#] { return counted(yyextra, yytext[0]); }
[{}]   { return counted(yyextra, COMPLAIN(*yylloc, "expressions in braces are not supported in SWITCAP decks")); }
.      { return counted(yyextra, COMPLAIN(*yylloc, "'%s' has no meaning in a SWITCAP deck", yytext)); }

<INITIAL,TITLE><<EOF>> {
    *yylloc = parse_advance(yyextra, 0);
    return yyextra->statement_tokens > 0 ? counted(yyextra, ';') : TOKEN_YYEOF;
}

%%

void switcap_read(Parse *parse)
{
    g_autofree char *text = text_with_plain_blanks(parse->file);
    g_autoptr(GPtrArray) blocks = g_ptr_array_new();
    yyscan_t scanner = NULL;
    switcap_lex_init_extra(parse, &scanner);
    switcap__scan_string(text, scanner);
    switcap_parse(scanner, parse, blocks);
    switcap_lex_destroy(scanner);
    translate_switcap(parse, blocks);
}
