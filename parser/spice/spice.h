/* SPICE decks. Their text is near enough to the native one to share its grammar: it is first
 * tidied line by line, and its statements are then rewritten. */
#ifndef PARSER_SPICE_SPICE_H
#define PARSER_SPICE_SPICE_H

#include "parser/syntax.h"

/* By its ending. A deck's first line is its title, and a library's is not. */
bool is_spice_deck(const char *path);
bool is_spice_library(const char *path);

typedef struct {
    bool has_title;
    const char *section; /* of a library, or NULL for what is outside them all */
} SpicePart;

/* Replaces the file's text. Every line keeps its number. */
void spice_tidy(SourceFile *file, SpicePart part, Arena *arena, Diagnostics *diagnostics);

/* The statements of a whole deck, with those from SPICE files made native. */
GPtrArray *spice_translate(GPtrArray *statements, Arena *arena, Diagnostics *diagnostics);

#endif
