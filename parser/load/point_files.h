/* The files of LTspice's pwl file=NAME. */
#ifndef PARSER_LOAD_POINT_FILES_H
#define PARSER_LOAD_POINT_FILES_H

#include "parser/syntax.h"

/* Adds to the list the name after each file= among these items, inside their brackets too. */
void find_point_files(Syntax *first, GPtrArray *names);

/* Its words, between blanks, commas and comments. */
Syntax *read_points(const SourceFile *file, Arena *arena);

#endif
