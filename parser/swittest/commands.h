/* A SWITTEST command file's clauses to native statements: options, faults and one test. */
#ifndef PARSER_SWITTEST_COMMANDS_H
#define PARSER_SWITTEST_COMMANDS_H

#include "parser/draft.h"

void translate_swittest(Parse *parse, const GPtrArray *clauses);

/* The rest is shared by the files of the translation. */

/* The clauses that make the test. */
typedef struct {
    const Syntax *analysis; /* its value, or NULL */
    GPtrArray *definitions; /* tm(i)=..., tv(i)=... */
    GPtrArray *thresholds;  /* th(i)=... */
    const Syntax *time;     /* time(T) :- ..., or NULL */
} TestClauses;

void translate_test(const Parse *parse, const TestClauses *clauses);

bool is_call(const Syntax *term, const char *name, int arity);

/* Refuses a term, as a misplaced decimal comma if it has one, and otherwise with the message. */
bool refuse_term(const Syntax *term, const char *message, Diagnostics *diagnostics);

/* The term as a native value: a word, or an expression in braces. */
Syntax *as_value(Arena *arena, const Syntax *term);

#endif
