/* The gates, flip-flops and comparators of a circuit. After each change, those with no delay settle
 * before time goes on, and the others have their changes pending. */
#ifndef ENGINE_LOGIC_H
#define ENGINE_LOGIC_H

#include "models/circuit.h"

#include <math.h>

typedef struct {
    double time;
    int part;
    bool level;
} PendingChange;

/* Once settled and with no delays, `is_high` is the whole state, so it may be saved and put back.
 */
typedef struct {
    const Circuit *circuit;
    const Element **parts; /* the comparators first, in the circuit's order */
    int part_count;
    int comparator_count;
    size_t controls;
    bool *is_high;             /* for each control */
    bool *before;              /* as it was when this instant began */
    bool *seen;                /* as the clocked parts last saw it */
    const double *differences; /* at each comparator's inputs, as the caller keeps them */

    GArray *pending; /* of PendingChange, in time order; NULL if no part has a delay */
    bool *targets;   /* for each part, its level once those have happened */
    double now;      /* which the caller keeps, for the delays */
    /* From logic_start() until the caller clears it: nothing is delayed, and a level detector finds
     * its first level without clocking anything. */
    bool is_starting;
    /* Once a start has found no rest without them, the delays count after all: it is an oscillator.
     */
    bool oscillates;
    int starting_flips;
} Logic;

Logic *logic_new(const Circuit *circuit, const double *differences);
void logic_free(Logic *logic);

/* Each of these settles the logic, and fails if it never comes to rest. `clocks` holds the
 * controls of the clocks. */

/* Every part at its initial value. */
bool logic_start(Logic *logic, const bool *clocks, Diagnostics *diagnostics);
bool logic_set_clocks(Logic *logic, const bool *clocks, Diagnostics *diagnostics);
/* As if no comparator or flip-flop were clocked. */
bool logic_hold_with_clocks(Logic *logic, const bool *clocks, Diagnostics *diagnostics);
/* Latches the comparators whose clocks are about to fall. */
bool logic_latch(Logic *logic, const bool *next_clocks, Diagnostics *diagnostics);
/* Turns over a comparator that has no clock, and with it those at the same threshold. */
bool logic_flip(Logic *logic, int comparator, Diagnostics *diagnostics);
/* The same, where `companions` lists the only ones whose differences are up to date; NULL is all.
 */
bool logic_flip_among(Logic *logic, int comparator, const GArray *companions,
                      Diagnostics *diagnostics);

/* Makes the changes that are due by now. */
bool logic_fire(Logic *logic, Diagnostics *diagnostics);

/* The time of the next pending change, or INFINITY. */
static inline double logic_next_due(const Logic *logic)
{
    return logic && logic->pending && logic->pending->len > 0
               ? g_array_index(logic->pending, PendingChange, 0).time
               : INFINITY;
}

static inline bool control_level(const bool *is_high, int control)
{
    return control >= 0 ? is_high[control] : control == CONTROL_ALWAYS_ON;
}

/* More flips than this at one instant go round in a circle. */
static inline int logic_flip_limit(const Logic *logic)
{
    return 8 + 6 * logic->comparator_count;
}

/* Starts where another logic of the same circuit has come to rest. */
void logic_copy_levels(Logic *logic, const Logic *other);

/* The levels and the pending changes, with their times from now in whole units. */
GBytes *logic_state(const Logic *logic, double unit);

bool logic_will_latch(const Logic *logic, int comparator, const bool *next_clocks);

/* The difference above which a comparator is high, given its present level. */
double logic_threshold(const Logic *logic, int comparator);

/* Whether a comparator with no clock should turn over at that difference. */
bool logic_wants_flip(const Logic *logic, int comparator, double difference);

/* The first that should at the present differences, or -1. */
int logic_first_to_flip(const Logic *logic);

bool logic_has_unclocked_comparator(const Logic *logic);
bool logic_samples_only_on_clocks(const Logic *logic);

#endif
