/* A file to which each finished fault is added at once. Its first line tells its format and whose
 * it is, and each other line is a record. */
#ifndef CLI_JOURNAL_H
#define CLI_JOURNAL_H

#include "faults/runner.h"

typedef struct {
    Recorder base;
    const char *path;
    int descriptor; /* or -1 */
    GString *text;  /* what it held, and later the record being written */
    size_t first_record;
    gint64 next_sync;
    int problem; /* the errno of a failed write, or 0 */
} Journal;

/* Creates or opens it, and holds it against other runs. False, with an error, if it is not this
 * campaign's; it is then left as it was. */
bool journal_open(Journal *journal, const char *path, Identity identity, Diagnostics *diagnostics);

/* Gives the work the results that it holds, and has it record the rest. */
void journal_resume(Journal *journal, Work *work, Diagnostics *diagnostics);

/* False, with an error, unless all that was recorded is on the disk. */
bool journal_flush(Journal *journal, Diagnostics *diagnostics);

void journal_clear(Journal *journal);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Journal, journal_clear)

#endif
