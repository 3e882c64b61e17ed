/* A table of relative defect densities. Each line is LAYER MECHANISM DENSITY, between blanks or
 * commas; the first two may be patterns, and a later line overrides an earlier one. */
#ifndef PARSER_LAYOUT_DENSITIES_H
#define PARSER_LAYOUT_DENSITIES_H

#include "models/layout.h"

bool read_densities(const SourceFile *file, Layout *layout, Diagnostics *diagnostics);

#endif
