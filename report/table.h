/* The parts of the table format, which is for people to read. */
#ifndef REPORT_TABLE_H
#define REPORT_TABLE_H

#include "report/report.h"

void table_write_solver(FILE *stream, SolverSummary solver);
void table_write_details(FILE *stream, const Waveforms *waveforms);
void table_write_outcome(FILE *stream, const Outcome *outcome);

void table_write_optimum(FILE *stream, const Optimum *optimum);

void table_write_variation(FILE *stream, const Outcome *outcome);
void table_write_probabilities(FILE *stream, const Outcome *outcome);
void table_write_detections(FILE *stream, const Outcome *outcome);

#endif
