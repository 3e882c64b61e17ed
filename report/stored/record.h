/* One fault's result as a line of text, for a journal or for another process. A line is a checksum
 * of eight hexadecimal digits, a blank, and the JSON that it is the checksum of. */
#ifndef REPORT_STORED_RECORD_H
#define REPORT_STORED_RECORD_H

#include "faults/outcome.h"

void record_append(GString *lines, const Outcome *outcome, const FaultOutcome *fault);

/* The outcome's faults, by id. */
GHashTable *record_index_new(const Outcome *outcome);

typedef enum {
    RECORD_TAKEN,
    RECORD_OF_NO_USE, /* its fault has a result already, or needs a response that it lacks */
    RECORD_DAMAGED
} RecordStatus;

/* The line comes without its end. *fault receives the index of one that is taken. */
RecordStatus record_read(const char *line, size_t length, Outcome *outcome, GHashTable *index,
                         int *fault);

#endif
