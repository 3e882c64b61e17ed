#include "engine/cursor.h"

#include <string.h>

static void set_clock(bool *controls, int clock, bool is_high)
{
    bool *pair = controls + 2 * (size_t)clock;
    pair[0] = is_high;
    pair[1] = !is_high;
}

Cursor cursor_new(const GArray *tracks, const Circuit *circuit, ReadSide side, double time)
{
    Cursor cursor = {.tracks = (const void *)tracks->data,
                     .track_count = (int)tracks->len,
                     .side = side,
                     .read_delay = circuit->options.read_delay,
                     .time = time,
                     .next = g_new0(int64_t, tracks->len + 1),
                     .next_at = g_new0(double, tracks->len + 1),
                     .controls = circuit_control_count(circuit),
                     .is_high = g_new0(bool, circuit_control_count(circuit) + 1),
                     .resets = g_array_new(FALSE, FALSE, sizeof(Reset))};
    if (circuit->signal_count > circuit->clock_count)
        cursor.next_high = g_new0(bool, cursor.controls);
    for (int i = 0; i < circuit->clock_count; i++)
        set_clock(cursor.is_high, i, circuit->clocks[i].high_before_zero);
    for (int i = 0; i < cursor.track_count; i++) {
        const Track *track = &cursor.tracks[i];
        cursor_skip(&cursor, i, track_count_before(track, time * (1 - SAME_TIME)));
        if (track->kind == TRACK_CLOCK && cursor.next[i] > 0)
            set_clock(cursor.is_high, track->clock,
                      track->events[(cursor.next[i] - 1) % track->count].rises);
    }
    return cursor;
}

void cursor_clear(Cursor *cursor)
{
    g_clear_pointer(&cursor->next, g_free);
    g_clear_pointer(&cursor->next_at, g_free);
    g_clear_pointer(&cursor->is_high, g_free);
    g_clear_pointer(&cursor->next_high, g_free);
    g_clear_pointer(&cursor->resets, g_array_unref);
}

void cursor_skip(Cursor *cursor, int track, int64_t events)
{
    cursor->next[track] += events;
    cursor->next_at[track] = track_time(&cursor->tracks[track], cursor->next[track]);
}

/* Returns whether a point is read at this instant. */
static bool fire_events(Cursor *cursor)
{
    const double now = cursor->time * (1 + SAME_TIME);
    bool reads = false;
    if (cursor->resets->len > 0)
        g_array_set_size(cursor->resets, 0);
    for (int i = 0; i < cursor->track_count; i++) {
        const Track *track = &cursor->tracks[i];
        for (; cursor->next_at[i] <= now; cursor_skip(cursor, i, 1)) {
            const Event *event = &track->events[cursor->next[i] % track->count];
            if (track->kind == TRACK_CLOCK)
                set_clock(cursor->is_high, track->clock, event->rises);
            else if (track->kind == TRACK_SOURCE)
                g_array_append_vals(cursor->resets, event->resets, (guint)event->reset_count);
            reads |= track->kind == TRACK_READ;
        }
    }
    return reads;
}

static const bool *look_ahead(const Cursor *cursor)
{
    memcpy(cursor->next_high, cursor->is_high, cursor->controls);
    for (int i = 0; i < cursor->track_count; i++) {
        const Track *track = &cursor->tracks[i];
        if (track->kind == TRACK_CLOCK && cursor->next_at[i] <= cursor->time * (1 + SAME_TIME))
            set_clock(cursor->next_high, track->clock,
                      track->events[cursor->next[i] % track->count].rises);
    }
    return cursor->next_high;
}

Step cursor_next(Cursor *cursor)
{
    const bool reads_now = fire_events(cursor);
    Step step = {.resets = (const void *)cursor->resets->data,
                 .reset_count = (int)cursor->resets->len,
                 .setting = {.is_high = cursor->is_high, .start = cursor->time},
                 .next_high = cursor->is_high,
                 .reads = reads_now && cursor->side == READ_AFTER};
    if (step.reads && cursor->read_delay == 0)
        return step;
    double end = INFINITY;
    for (int i = 0; i < cursor->track_count; i++)
        end = MIN(end, cursor->next_at[i]);
    if (step.reads)
        end = cursor->time + MIN(cursor->read_delay, (end - cursor->time) / 2);
    for (int i = 0; i < cursor->track_count && cursor->side == READ_BEFORE; i++)
        step.reads |=
            cursor->tracks[i].kind == TRACK_READ && cursor->next_at[i] <= end * (1 + SAME_TIME);
    step.setting.duration = end - cursor->time;
    cursor->time = end;
    if (cursor->next_high)
        step.next_high = look_ahead(cursor);
    return step;
}
