#include "engine/nonlinear/crossings.h"

CrossingPath crossing_path_from(const Logic *logic)
{
    return (CrossingPath){
        logic, g_memdup2(logic->differences, (size_t)logic->comparator_count * sizeof(double))};
}

void crossing_path_clear(CrossingPath *path)
{
    g_clear_pointer(&path->reached, g_free);
}

/* The part of the way at which that comparator turns over. */
static double crossing(const CrossingPath *path, int comparator)
{
    const Logic *logic = path->logic;
    const double from = path->reached[comparator];
    const double to = logic->differences[comparator];
    if (!logic_wants_flip(logic, comparator, to))
        return INFINITY;
    return logic_wants_flip(logic, comparator, from)
               ? 0
               : (logic_threshold(logic, comparator) - from) / (to - from);
}

int crossing_path_next(CrossingPath *path)
{
    const Logic *logic = path->logic;
    int first = 0;
    for (int i = 1; i < logic->comparator_count; i++)
        first = crossing(path, i) < crossing(path, first) ? i : first;
    const double part = crossing(path, first);
    for (int i = 0; i < logic->comparator_count; i++)
        path->reached[i] += part * (logic->differences[i] - path->reached[i]);
    return first;
}
