/* The probes' integrals over a stretch of an interval, as rows that multiply the state at its
 * start. They hold the impulses of what happens at once there. */
#ifndef ENGINE_MEASURE_PROBE_INTEGRALS_H
#define ENGINE_MEASURE_PROBE_INTEGRALS_H

#include "engine/segments.h"

/* A table for the function below to keep its rows in. */
GHashTable *probe_integrals_new(void);

/* Over 2^-level of an interval that has some length. Valid until the next call; NULL on an error.
 */
const Matrix *probe_integrals(GHashTable *table, Segments *segments, Interval *interval, int level,
                              Diagnostics *diagnostics);

#endif
