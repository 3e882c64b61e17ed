/* The gates, flip-flops and comparators of a circuit. They have no delay: after each change, all
 * settle before time goes on. */
#ifndef ENGINE_LOGIC_H
#define ENGINE_LOGIC_H

#include "models/circuit.h"

/* Once settled, `is_high` is the whole state, so it may be saved and put back. */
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
/* Turns over a comparator that has no clock. */
bool logic_flip(Logic *logic, int comparator, Diagnostics *diagnostics);

bool logic_will_latch(const Logic *logic, int comparator, const bool *next_clocks);

/* The difference above which a comparator is high, given its present level. */
double logic_threshold(const Logic *logic, int comparator);

/* Whether a comparator with no clock should turn over at that difference. */
bool logic_wants_flip(const Logic *logic, int comparator, double difference);

bool logic_has_unclocked_comparator(const Logic *logic);
bool logic_samples_only_on_clocks(const Logic *logic);

#endif
