/* A file that is replaced whole or not at all. */
#ifndef CLI_SINK_H
#define CLI_SINK_H

#include "models/diagnostics.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    const char *name;
    char *target;    /* the file that the temporary one will replace */
    char *temporary; /* NULL for standard output, a device or a pipe, which are written directly */
} Sink;

/* Tells beforehand whether a path could be written, so that a long run is not wasted. It must not
 * be one of the inputs. "-" is standard output. */
bool sink_check(const char *path, const GPtrArray *inputs, Diagnostics *diagnostics);

bool sink_open(Sink *sink, const char *path, Diagnostics *diagnostics);

/* False, with an error, unless everything arrived. An old file is then left as it was. */
bool sink_close(Sink *sink, Diagnostics *diagnostics);

/* Opens, writes and closes. */
bool sink_write(const char *path, const char *text, Diagnostics *diagnostics);

#endif
