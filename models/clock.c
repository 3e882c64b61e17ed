#include "models/clock.h"

#include <math.h>
#include <stdlib.h>

/* Fractions nearer than this differ only by the rounding of the expressions that gave them. */
static const double SAME_PHASE = 1e-14;

static double wrapped(double phase)
{
    const double fraction = phase - floor(phase);
    return fraction > 1 - SAME_PHASE ? 0 : fraction;
}

static int compare_edges(const void *left, const void *right)
{
    const ClockEdge *a = left;
    const ClockEdge *b = right;
    if (fabs(a->phase - b->phase) > SAME_PHASE)
        return a->phase < b->phase ? -1 : 1;
    return (int)a->rising - (int)b->rising;
}

/* Drops each fall that meets the next rise. Returns how many edges are left. */
static int join_touching(ClockEdge *edges, int count)
{
    int kept = 0;
    for (int i = 0; i < count; i++) {
        if (i + 1 < count && edges[i + 1].phase - edges[i].phase <= SAME_PHASE)
            i++;
        else
            edges[kept++] = edges[i];
    }
    return kept;
}

bool clock_set_pulses(Clock *clock, const double *fractions, int count, Arena *arena)
{
    ClockEdge *edges = ARENA_NEW(arena, ClockEdge, count);
    double total = 0;
    for (int i = 0; i + 1 < count; i += 2) {
        const double rise = fractions[i];
        const double fall = fractions[i + 1];
        const double width = fall >= rise ? fall - rise : fall + 1 - rise;
        if (rise < 0 || rise >= 1 || fall < 0 || width <= SAME_PHASE)
            return false;
        total += width;
        edges[i] = (ClockEdge){wrapped(rise), true};
        edges[i + 1] = (ClockEdge){wrapped(fall), false};
    }
    if (count == 0 || count % 2 != 0 || total > 1 + count * SAME_PHASE)
        return false;
    qsort(edges, (size_t)count, sizeof *edges, compare_edges);
    for (int i = 1; i < count; i++)
        if (edges[i].rising == edges[i - 1].rising)
            return false;
    clock->high_before_zero = !edges[0].rising;
    clock->edge_count = join_touching(edges, count);
    clock->edges = edges;
    return true;
}
