/* The statements .tran, .ac, .noise, .sens and .pz. */
#ifndef PARSER_ANALYSIS_READER_H
#define PARSER_ANALYSIS_READER_H

#include "models/analysis.h"
#include "parser/scope.h"

/* Of the statement's kind, with nothing read. */
Analysis *analysis_new(const Syntax *statement, Arena *arena);

/* An analysis with no outputs yet. After an error it serves only to check those. */
Analysis *read_analysis(const Syntax *statement, const Circuit *circuit, Scope *scope,
                        Arena *arena);

/* Applies the keys of a .use, which can only shorten a transient. */
void narrow_analysis(const Syntax *first_key, Scope *scope, Analysis *analysis);

#endif
