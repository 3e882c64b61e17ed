/* Files to one list of statements, with their includes in place. */
#ifndef PARSER_LOADER_H
#define PARSER_LOADER_H

#include "models/deck.h"
#include "parser/syntax.h"

/* A file to read, or text that stands for one. */
typedef struct {
    const char *path;
    const char *bytes; /* NULL to read the path */
    size_t size;
} Input;

/* Returns a list of Syntax in the deck's arena, and notes the files' paths in the deck. */
GPtrArray *load_statements(const Input *inputs, int count, Deck *deck, Diagnostics *diagnostics);

#endif
