/* The input languages. Each is read into native statements, which point back into its own text. */
#ifndef PARSER_LANGUAGES_H
#define PARSER_LANGUAGES_H

#include "parser/syntax.h"

/* By its content. */
Language recognize_language(const SourceFile *file);

/* Each of these appends the file's statements to parse->statements, and reports those that it
 * cannot read. The first goes by the file's language. */
void read_statements(Parse *parse);
void native_read(Parse *parse);
void switcap_read(Parse *parse);
void swittest_read(Parse *parse);

#endif
