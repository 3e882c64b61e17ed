/* The averages and integrals of sums of probes, which need no samples: over any stretch, the mean
 * of such a sum is that sum of the probes' means. */
#ifndef ENGINE_MEASURE_EXACT_INTEGRALS_H
#define ENGINE_MEASURE_EXACT_INTEGRALS_H

#include "engine/measure/time_windows.h"
#include "engine/stepper.h"

typedef struct {
    MeasureSet *set;
    Stepper *stepper;
    bool *is_exact; /* for each measure */
    bool *is_open;  /* likewise */
    bool is_any_open;
    GHashTable *rows;
    Matrix *vectors;
} ExactIntegrals;

ExactIntegrals exact_integrals_new(MeasureSet *set, Stepper *stepper);
void exact_integrals_clear(ExactIntegrals *integrals);

/* Takes over those of the set's open windows that it can. Returns whether another is still open. */
bool exact_integrals_open(ExactIntegrals *integrals);

/* Adds 2^-level of the interval, from that time and the stepper's present state. */
bool exact_integrals_add(ExactIntegrals *integrals, Interval *interval, int level, double time,
                         Diagnostics *diagnostics);

/* Adds a stretch over which the probes' integrals are those rows times that state. */
void exact_integrals_add_rows(ExactIntegrals *integrals, const Matrix *rows, const double *state,
                              double start, double width);

#endif
