/* The parts of stored_outcome() that need its checks to be known. */
#ifndef REPORT_STORED_FAULTS_H
#define REPORT_STORED_FAULTS_H

#include "report/stored/stored.h"

void stored_faults(Stored *stored, Outcome *outcome);
void stored_responses(Stored *stored, Outcome *outcome);

double stored_weight(Stored *stored, const json_t *object);
float *stored_floats(Stored *stored, const json_t *object, const char *key, size_t count,
                     Arena *arena);

#endif
