/* The parts of the table format, which is for people to read. */
#ifndef REPORT_TABLE_H
#define REPORT_TABLE_H

#include "report/report.h"

void table_write_details(FILE *stream, const Waveforms *waveforms);
void table_write_document(FILE *stream, const Document *document);

void table_write_optimum(FILE *stream, const Optimum *optimum);

#endif
