/* What the parts of the SPICE export share. */
#ifndef REPORT_SPICE_WRITER_H
#define REPORT_SPICE_WRITER_H

#include "models/network.h"
#include "report/export.h"

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    GString *text;
    const Network *network;
    GHashTable *taken;
    const char **nodes;     /* their names */
    const char **branches;  /* likewise */
    const Source **sources; /* for each input */
    double edge;            /* the time that stands for none */
} SpiceWriter;

void spice_write_analyses(const SpiceWriter *writer, const Deck *deck);

#endif
