/* The bridges and breaks that spot defects can make in a layout, and how likely each is. The method
 * is that of Yilmaz, Shofner, Winenberg and Ozev. */
#ifndef FAULTS_LAYOUT_EXTRACTION_H
#define FAULTS_LAYOUT_EXTRACTION_H

#include "models/layout.h"

/* All the places where a defect makes one and the same fault. */
typedef struct {
    const char *id;
    int nets[2];                /* the second is NO_NET for a break */
    int first, count;           /* the net's terminals that a break cuts off */
    double areas[MECHANISMS];   /* critical, in square metres */
    double defects[MECHANISMS]; /* the same times the densities */
    double weight;
} Site;

typedef struct {
    const Layout *layout;
    double peak_radius; /* of defects, in metres */
    GPtrArray *sites;   /* the likeliest first */
    double total;       /* of their defects */
} Extraction;

/* It lives in the layout's arena, and leaves each net's terminals in the order of its routing.
 * With a peak radius of 0, that is half the width of the narrowest routing layer. */
const Extraction *extract_faults(Layout *layout, double peak_radius, Diagnostics *diagnostics);

/* The critical area of each metre of a gap, or of a wire, that is so wide. */
double critical_width(double width, double peak_radius);

#endif
