/* A periodic two-level clock. */
#ifndef MODELS_CLOCK_H
#define MODELS_CLOCK_H

#include "models/arena.h"
#include "models/diagnostics.h"

enum {
    NO_CLOCK = -1
};

/* Whether a value that changes at an edge is taken just before it or just after. */
typedef enum {
    READ_BEFORE,
    READ_AFTER
} ReadSide;

typedef struct {
    double phase; /* in [0, 1) */
    bool rising;
} ClockEdge;

typedef struct {
    const char *name;
    Location where;
    double period;
    const ClockEdge *edges; /* in time order; they alternate */
    int edge_count;
    bool high_before_zero;
} Clock;

/* Sets the edges from rise and fall pairs, in fractions of the period. A pair may wrap past the
 * period's end, and pairs that touch are joined. False if the pairs overlap or make no pulse. */
bool clock_set_pulses(Clock *clock, const double *fractions, int count, Arena *arena);

#endif
