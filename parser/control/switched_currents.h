/* A switched current flows in spikes at the edges, which the printed points miss or overrate. */
#ifndef PARSER_CONTROL_SWITCHED_CURRENTS_H
#define PARSER_CONTROL_SWITCHED_CURRENTS_H

#include "parser/formula_reader.h"

/* Each warns if the term is made of such a current, and its result comes from the points alone. */
void review_reduced_current(const FormulaReader *reader, Reduction reduction, int term,
                            Location where);
void review_measured_current(const FormulaReader *reader, const Measure *measure);

#endif
