/* What the stages of an extraction share. */
#ifndef FAULTS_LAYOUT_SURVEY_H
#define FAULTS_LAYOUT_SURVEY_H

#include "faults/layout/extraction.h"
#include "faults/layout/overlaps.h"

/* Two shapes of a net that touch on their layer. */
typedef struct {
    int shapes[2];
} Contact;

typedef struct {
    Layout *layout;
    Extraction *extraction;
    Diagnostics *diagnostics;
    GHashTable *sites;
    GArray *contacts;
} Survey;

/* Where some defects fall. */
typedef struct {
    Mechanism mechanism;
    int layer;
    double area;
} Exposure;

/* The key has the site's nets and terminals. False once there are too many sites. */
bool survey_add(const Survey *survey, Site key, Exposure exposure);

/* Of a gap or a wire. */
double survey_area(const Survey *survey, Length length, Length width);

/* Each takes an array of Tile: a layer's shapes, or for the crossings the pieces of two layers. */
void find_neighbours(const Survey *survey, GArray *tiles, int axis);
GArray *disjoint_pieces(const Survey *survey, const GArray *tiles, guint first_contact);
bool find_crossings(const Survey *survey, const GArray *lower, const GArray *upper);

void find_breaks(const Survey *survey);

#endif
