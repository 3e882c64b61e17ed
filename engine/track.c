#include "engine/track.h"

#include <math.h>

double track_time(const Track *track, int64_t index)
{
    if (track->period == 0 || track->count == 0)
        return index < track->count ? track->delay + track->events[index].time : INFINITY;
    const int64_t periods = index / track->count;
    return track->delay + (double)periods * track->period +
           track->events[index % track->count].time;
}

int64_t track_count_before(const Track *track, double time)
{
    int64_t index = 0;
    if (track->period > 0)
        index = track->count * (int64_t)fmax(0, floor((time - track->delay) / track->period) - 1);
    while (track_time(track, index) < time)
        index++;
    return index;
}

Track track_of_clock(TrackKind kind, const Clock *clocks, int clock, Edges edges, Event pattern,
                     Arena *arena)
{
    const Clock *source = &clocks[clock];
    Event *events = ARENA_NEW(arena, Event, source->edge_count);
    int count = 0;
    /* Nothing has been sampled by time zero, so a read there moves to the period's end. */
    const int first = kind == TRACK_READ && source->edge_count > 0 && source->edges[0].phase == 0;
    for (int i = first; i < first + source->edge_count; i++) {
        const ClockEdge *edge = &source->edges[i % source->edge_count];
        if (edges != EDGES_ALL && edge->rising != (edges == EDGES_RISING))
            continue;
        events[count] = pattern;
        events[count].time = (i < source->edge_count ? edge->phase : 1) * source->period;
        events[count++].rises = edge->rising;
    }
    return (Track){kind, clock, 0, source->period, events, count};
}
