/* Files as people save them, to UTF-8 text with LF line ends. Every language is read through here.
 */
#ifndef PARSER_TEXT_H
#define PARSER_TEXT_H

#include "models/arena.h"
#include "models/diagnostics.h"

/* "-" is standard input. `asked` is where the file was named. NULL, with an error, on failure. */
SourceFile *text_read(const char *path, size_t most_bytes, Location asked, Arena *arena,
                      Diagnostics *diagnostics);

SourceFile *text_decode(const char *name, const char *bytes, size_t size, Arena *arena,
                        Diagnostics *diagnostics);

/* A copy for a scanner, in which every kind of blank is a run of spaces of the same length, so
 * that offsets still point into the file. */
char *text_with_plain_blanks(const SourceFile *file);

#endif
