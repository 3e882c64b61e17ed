/* The intervals' maps, each computed once for its switch setting and its length. */
#ifndef ENGINE_SEGMENTS_H
#define ENGINE_SEGMENTS_H

#include "engine/interval.h"
#include "engine/plan.h"
#include "engine/propagator/modes.h"

typedef struct {
    Problem problem;
    const Precedent *precedent; /* or NULL */
    GHashTable *table;
    double resolution; /* lengths nearer than this are the same */
    size_t bytes;
    bool locates; /* crossings within intervals */
    size_t controls, limiters;
} Segments;

/* `latest` is the end of the run, whose rounding limits how well a length is known. */
Segments segments_new(Problem problem, double latest);
void segments_clear(Segments *segments);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Segments, segments_clear)

enum {
    RUNGS = 128
};

/* What a search for crossings needs of a much used segment, stored as it is fastest to apply. */
typedef struct {
    int uses;
    Matrix *advance;
    Matrix *guarded; /* the rows of the probes after the asked-for ones */
} SearchStep;

/* All that is known of an interval. The parts after `setting` are filled in as they are needed. */
typedef struct {
    Setting setting;
    Segment whole;
    Segment **rungs;
    SearchStep *search_steps; /* of each rung */
    Modes *modes;
    Matrix *watch; /* see crossing_search.c */
    Matrix *noise; /* see thermal.c */
} Interval;

/* Valid until the next call, as the table is emptied when it gets large. NULL on an error. */
Interval *segments_interval(Segments *segments, const Setting *setting, Diagnostics *diagnostics);

/* The same without its whole segment, which a setting that lasts only for a part never needs. */
Interval *segments_part(Segments *segments, const Setting *setting);

/* Adds the whole segment if it is missing. */
bool segments_complete(Segments *segments, Interval *interval, Diagnostics *diagnostics);

/* An interval's whole segment if it has been computed, and otherwise NULL. */
const Segment *segments_known(const Segments *segments, const Setting *setting);

/* NULL on an error. */
const Modes *segments_modes(const Segments *segments, Interval *interval, Diagnostics *diagnostics);

/* The exact map over 2^-level of an interval. NULL on an error. */
const Segment *segments_rung(Segments *segments, Interval *interval, int level,
                             Diagnostics *diagnostics);

/* Applies that map to a state, and unless `probes` is NULL reads those after the asked-for ones. In
 * an interval of no length, every level is the whole. */
bool segments_advance(Segments *segments, Interval *interval, int level, const double *state,
                      double *later, double *probes, Diagnostics *diagnostics);

void segments_forget_rungs(Segments *segments, Interval *interval);

/* An interval's whole segment, valid as long as the interval. */
const Segment *segments_get(Segments *segments, const Setting *setting, Diagnostics *diagnostics);

/* Follows *map, which may be empty, by a step's resets and interval. Returns that interval's
 * segment, as segments_get() does. */
const Segment *segments_follow(Segments *segments, const Step *step, Map *map,
                               Diagnostics *diagnostics);

#endif
