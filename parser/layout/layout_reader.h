/* LEF, DEF and defect densities to a layout. */
#ifndef PARSER_LAYOUT_LAYOUT_READER_H
#define PARSER_LAYOUT_LAYOUT_READER_H

#include "models/layout.h"
#include "parser/loader.h"

typedef struct {
    const Input *libraries; /* the LEF files, the technology first */
    int library_count;
    Input design;
    Input densities; /* its path may be NULL */
} LayoutSource;

/* Into a new layout, in whose arena the messages' files then live. */
bool read_layout(const LayoutSource *source, Layout *layout, Diagnostics *diagnostics);

#endif
