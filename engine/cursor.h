/* Walks a set of tracks in time order, one interval between events at a time. */
#ifndef ENGINE_CURSOR_H
#define ENGINE_CURSOR_H

#include "engine/setting.h"
#include "engine/track.h"
#include "models/analysis.h"

/* Apply the resets, cross the interval, and then read the probes if asked. An interval of no
 * length, or of the circuit's read delay, reads them just after an edge. */
typedef struct {
    const Reset *resets;
    int reset_count;
    Setting setting;       /* of the clocks; it has every logic signal and its inverse low */
    const bool *next_high; /* the same just after its end; only a circuit with logic has this */
    bool reads;
} Step;

typedef struct {
    const Track *tracks;
    int track_count;
    ReadSide side;
    double read_delay;
    double time;     /* the events at this time are still to come */
    int64_t *next;   /* for each track, its next event */
    double *next_at; /* and that event's time */
    size_t controls;
    bool *is_high;
    bool *next_high;
    GArray *resets;
} Cursor;

/* Starts just before the events at `time`. The tracks must outlive the cursor. */
Cursor cursor_new(const GArray *tracks, const Circuit *circuit, ReadSide side, double time);
void cursor_clear(Cursor *cursor);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Cursor, cursor_clear)

/* The step points into the cursor, until the next call. */
Step cursor_next(Cursor *cursor);

/* Passes over events of one track without applying them. */
void cursor_skip(Cursor *cursor, int track, int64_t events);

#endif
