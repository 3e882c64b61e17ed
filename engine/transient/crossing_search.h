/* The search of an interval for the instants at which an amplifier reaches a limit, or a comparator
 * with no clock turns over. These bounds are the guards.
 *
 * Between crossings the circuit is linear. The interval is walked in steps of a half, a quarter...
 * of its length, whose maps are kept. Steps double while they succeed and halve when they fail. A
 * failure of the finest, which is a billionth of the interval or less, is a crossing. That step is
 * then tried again from the same state under the new law, so a jump at a clock edge is never taken
 * under the wrong one. */
#ifndef ENGINE_TRANSIENT_CROSSING_SEARCH_H
#define ENGINE_TRANSIENT_CROSSING_SEARCH_H

#include "engine/stepper.h"

enum {
    NO_GUARD = -1
};

/* A step of level k is 2^-k of the interval. Time is counted in steps of the finest level. */
typedef struct {
    const Setting *clocks;
    int coarsest, finest;
    int earliest; /* of the first look after an edge */
    int patience; /* the crossings at one instant after which a step is forced */
    int64_t length;
} SearchGrid;

typedef struct {
    Stepper *stepper;
    const SearchGrid *grid;
    Diagnostics *diagnostics;
    Interval *interval; /* under the present law */
    int64_t left;       /* from the stepper's state to the interval's end */
    int64_t restarted;  /* what was left when the law last changed */
    int level;          /* of the next step */
    int crossed;        /* the guard that has been reached: the limiters, then the comparators */
    struct {
        int guard;
        int64_t left; /* at its end */
        double difference;
        Regime regime;  /* that a limiter then wanted */
    } failure;          /* the last step that failed */
    int crossings_here; /* since the last step that was taken */
    int crossings;
    int forced_steps; /* taken out of bounds, as no law held */
} Search;

SearchGrid search_grid(const Stepper *stepper, const Setting *clocks);
double search_time(const SearchGrid *grid, int64_t left);

/* The time left at the logic's next delayed change, and at most `left`. 0 if there is none in the
 * interval; one at its very end belongs to the next. */
int64_t search_next_change(const SearchGrid *grid, const Logic *logic, int64_t left);

/* At the start of the interval. */
Search search_new(Stepper *stepper, const SearchGrid *grid, Diagnostics *diagnostics);

/* Goes on from the finest step, under the stepper's present law. */
void search_restart(Search *search);

/* All that follow return false on an error. */

/* Looks at the guards some forty times across the whole interval, in one product. *is_clear is set
 * if that shows that no search is needed. */
bool search_preview(Search *search, bool *is_clear);

/* Tries one step that ends with at least `goal` left. It may set `crossed`. */
bool search_step(Search *search, int64_t goal);

/* Moves on to `goal` with no look at the guards. */
bool search_skip(Search *search, int64_t goal);

/* Reads the guards into the stepper's probes, the finest step ahead. */
bool search_read_guards(Search *search);

/* Changes the law for the guard that was crossed, and restarts. `companions` lists the comparators
 * that may turn over with it; NULL is all. */
bool search_cross(Search *search, const GArray *companions);

#endif
