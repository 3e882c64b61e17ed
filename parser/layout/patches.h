/* The geometry that LEF and DEF write alike, as arrays of Patch. */
#ifndef PARSER_LAYOUT_PATCHES_H
#define PARSER_LAYOUT_PATCHES_H

#include "parser/layout/reading.h"

/* A turn, as from take_orientation(), and then a shift. */
typedef struct {
    int orientation;
    Point shift;
} Placement;

Box box_between(Point a, Point b);
Box box_placed(const Box *box, Placement placement);

/* A piece of wire between two points, which goes on past each by its extension. *axis receives the
 * one that it runs along. */
Box wire_box(Items *items, const Point *ends, const Length *extensions, Length width, int *axis);

void add_patches(Items *items, GArray *patches, const GArray *more, Placement placement);
void take_rectangle(Items *items, int layer, GArray *patches);
void take_polygon(Items *items, int layer, GArray *patches);

/* The numbers from which a via is generated. */
typedef struct {
    bool is_given;
    int layers[3]; /* from the bottom */
    Point cut, spacing, enclosures[2], origin, offsets[2];
    int counts[2];
} ViaRule;

/* False if the keyword is not one of a rule's. */
bool take_via_parameter(Items *items, const Syntax *keyword, ViaRule *rule);

/* Ends a via's definition. */
void define_via(Items *items, const Syntax *name, const ViaRule *rule, GArray *patches);

#endif
