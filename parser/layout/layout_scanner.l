/* Tokens of LEF and DEF. Both are words between blanks; LEF's blocks need some as keywords. */

%option reentrant bison-bridge bison-locations 8bit never-interactive caseless
%option noyywrap nounput noinput nodefault warn
%option prefix="lefdef_" outfile="lex.yy.c"
%option extra-type="Parse *"

%{
#include "parser/layout/layout_grammar.h"
#include "parser/layout/reading.h"
#include "parser/text.h"

#define YYSTYPE LEFDEF_STYPE
#define YYLTYPE LEFDEF_LTYPE
#define ERROR_TOKEN TOKEN_LEFDEF_error
#include "parser/scanner.h"
%}

%x LEF_START DEF_START LEF DEF EXTENSION

PLAIN [^ \n();\\]|\\[^ \n]?
WORD  ([^ \n();#"\\]|\\[^ \n]?)({PLAIN}|"("[^ \n();]*")")*

%%

%{
    if (YY_START == LEF_START || YY_START == DEF_START) {
        const bool is_lef = YY_START == LEF_START;
        BEGIN(is_lef ? LEF : DEF);
        *yylloc = parse_advance(yyextra, 0);
        return is_lef ? TOKEN_LEF_FILE : TOKEN_DEF_FILE;
    }
%}

<LEF,DEF>{
    [ \n]+                 |
    "#"[^\n]*              |
    HISTORY[ \n][^;]*";"   {}
    BEGINEXT               { yyextra->opening = *yylloc; yyextra->nesting = YY_START; BEGIN(EXTENSION); }
    END[ \n]+LIBRARY       { return TOKEN_END_LIBRARY; }
    END                    { return WORD_TOKEN(TOKEN_END); }
    \"([^"\\]|\\(.|\n))*\" { return STRING_TOKEN(TOKEN_WORD, 1, 1); }
    \"                     { return COMPLAIN(*yylloc, "this quotation is never closed"); }
    [();]                  { return yytext[0]; }
}

<LEF>{
    LAYER                  { return WORD_TOKEN(TOKEN_LAYER); }
    VIA                    { return WORD_TOKEN(TOKEN_VIA); }
    VIARULE                { return WORD_TOKEN(TOKEN_VIARULE); }
    SITE                   { return WORD_TOKEN(TOKEN_SITE); }
    MACRO                  { return WORD_TOKEN(TOKEN_MACRO); }
    PIN                    { return WORD_TOKEN(TOKEN_PIN); }
    PORT|OBS|DENSITY       { return WORD_TOKEN(TOKEN_SHAPES); }
    TIMING                 { return WORD_TOKEN(TOKEN_TIMING); }
    NONDEFAULTRULE         { return WORD_TOKEN(TOKEN_RULE); }
    UNITS|PROPERTYDEFINITIONS|SPACING|IRDROP|NOISETABLE|CORRECTIONTABLE { return WORD_TOKEN(TOKEN_TABLE); }
    DEFAULT|GENERATE|GENERATED|TOPOFSTACKONLY { return WORD_TOKEN(TOKEN_FLAG); }
}

<DEF>{
    "-"                    { return WORD_TOKEN(TOKEN_DASH); }
    PROPERTYDEFINITIONS    { return WORD_TOKEN(TOKEN_TABLE); }
}

<LEF,DEF>{WORD}            { return WORD_TOKEN(TOKEN_WORD); }

<EXTENSION>{
    ENDEXT                 { BEGIN(yyextra->nesting); }
    <<EOF>>                { BEGIN(DEF); return COMPLAIN(yyextra->opening, "this has no ENDEXT"); }
}

<INITIAL,LEF_START,DEF_START,EXTENSION>.|\n {}

<<EOF>> { *yylloc = parse_advance(yyextra, 0); return TOKEN_YYEOF; }

%%

bool layout_parse_file(Parse *parse, LayoutLanguage language)
{
    g_autofree char *text = text_with_plain_blanks(parse->file);
    yyscan_t scanner = NULL;
    lefdef_lex_init_extra(parse, &scanner);
    lefdef__scan_string(text, scanner);
    struct yyguts_t *yyg = scanner;
    BEGIN(language == LAYOUT_LEF ? LEF_START : DEF_START);
    const bool good = lefdef_parse(scanner, parse) == 0;
    lefdef_lex_destroy(scanner);
    return good;
}
