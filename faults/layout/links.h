/* The routing as a graph: the joints, and the stretches of wire and the vias between them. */
#ifndef FAULTS_LAYOUT_LINKS_H
#define FAULTS_LAYOUT_LINKS_H

#include "faults/layout/survey.h"

typedef struct {
    int joints[2];
    Exposure exposure; /* of no area where two pads touch */
} Link;

/* An array of Link. It adds a joint to the layout wherever two wires meet. */
GArray *find_links(const Survey *survey);

#endif
