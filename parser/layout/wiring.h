/* A DEF net's wires and vias, into the layout. */
#ifndef PARSER_LAYOUT_WIRING_H
#define PARSER_LAYOUT_WIRING_H

#include "parser/layout/patches.h"

typedef enum {
    WIRING_REGULAR,
    WIRING_SPECIAL
} WiringKind;

/* All that follows a net's connections. */
void take_wiring(Items *items, int net, WiringKind kind);

/* Puts down patches that are all one joint. */
void place_pads(Items *items, const GArray *patches, Placement placement, int net, int joint);

#endif
