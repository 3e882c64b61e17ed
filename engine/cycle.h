/* The common period of a set of tracks, and the steps that fill it. */
#ifndef ENGINE_CYCLE_H
#define ENGINE_CYCLE_H

#include "engine/cursor.h"

/* It begins at an event of its first member, so that it cuts no interval in two. */
typedef struct {
    double period;
    int anchor;           /* the first member */
    int64_t anchor_event; /* the earliest at which a cycle can begin */
    int64_t *events;      /* for each track, its events in one cycle; 0 if it is no member */
    Step *steps;
    int step_count;
    int read_count;
} Cycle;

/* The least common multiple of two periods, or INFINITY if there is none within rounding. */
double common_period(double a, double b);

/* The tracks that follow clocks are members. Other periodic tracks join them if the cycle then
 * still has at most `most_events` events and lasts at most `longest`. NULL if the clocks alone
 * have more events than that, or nothing is periodic. */
const Cycle *cycle_new(const GArray *tracks, const Circuit *circuit, ReadSide side,
                       double most_events, double longest, Arena *arena);

#endif
