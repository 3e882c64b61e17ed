/* The native netlist language. */
#ifndef PARSER_NATIVE_H
#define PARSER_NATIVE_H

#include "parser/syntax.h"

/* Appends the file's statements to parse->statements, and reports those it cannot read. */
void native_read(Parse *parse);

#endif
