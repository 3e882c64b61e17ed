/* Layouts given as text, for the tests of extraction. */
#ifndef TESTS_EXTRACTING_H
#define TESTS_EXTRACTING_H

#include "tests/unit/harness.h"

/* Three metals of 0.2 um, a via of one cut and one of two, and a cell with the pins A and B. */
extern const char TECHNOLOGY[];

typedef struct {
    Layout *layout;
    const Extraction *extraction; /* or NULL */
    char *messages;
} Extracted;

void extracted_clear(Extracted *extracted);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Extracted, extracted_clear)

/* The densities may be NULL. */
Extracted try_extracting(const char *lef, const char *def, const char *densities,
                         double peak_radius);

/* The sections of a design in nanometres, in that technology. It ends the tests if it fails. */
Extracted extract(const char *sections, double peak_radius);

/* In square micrometres; 0 if there is no such fault. */
double area_of(const Extracted *extracted, const char *id, Mechanism mechanism);

#endif
