/* What the scanners' actions share. Each defines ERROR_TOKEN first. */
#ifndef PARSER_SCANNER_H
#define PARSER_SCANNER_H

#include "parser/syntax.h"

#define YY_USER_ACTION *yylloc = parse_advance(yyextra, (int)yyleng);

#define WORD_TOKEN(token) ((yylval->item = parse_word(yyextra, *yylloc)) ? (token) : ERROR_TOKEN)
#define STRING_TOKEN(token, opening, closing) \
    (yylval->item = parse_string(yyextra, *yylloc, opening, closing), (token))
#define COMPLAIN(where, ...) (diagnose_error(yyextra->diagnostics, where, __VA_ARGS__), ERROR_TOKEN)

/* Puts back all of the match but its first bytes. */
#define KEEP(bytes)                               \
    do {                                          \
        yyextra->offset -= (int)yyleng - (bytes); \
        yylloc->length = (bytes);                 \
        yyless(bytes);                            \
    } while (0)

#endif
