/* The statements .print and .check. */
#ifndef PARSER_OUTPUT_READER_H
#define PARSER_OUTPUT_READER_H

#include "models/deck.h"
#include "parser/formula_reader.h"

/* With no statement, the voltages of the top level's nodes are printed. */
void read_prints(const FormulaReader *reader, const GPtrArray *statements, Arena *arena);

/* Returns the limits of the outputs that it adds. */
const Limits *read_checks(const FormulaReader *reader, const GPtrArray *statements, Arena *arena);

#endif
