#include "engine/guards.h"

#include "engine/transient/crossing_search.h"

static bool fire_logic(Search *search)
{
    Logic *logic = search->stepper->logic;
    const Interval *before = search->interval;
    Search after = *search;
    logic->now = logic_next_due(logic);
    if (!logic_fire(logic, search->diagnostics))
        return false;
    search_restart(&after);
    if (after.interval != before)
        *search = after;
    return true;
}

static bool walk_across(Search *search)
{
    bool good = true;
    while (good && search->left > 0) {
        const int64_t goal = search_next_change(search->grid, search->stepper->logic, search->left);
        good = goal == search->left ? fire_logic(search) : search_step(search, goal);
        if (good && search->crossed != NO_GUARD)
            good = search_cross(search, NULL);
    }
    return good;
}

Interval *guards_cross(Stepper *stepper, const Setting *clocks, Diagnostics *diagnostics)
{
    const SearchGrid grid = search_grid(stepper, clocks);
    Search search = search_new(stepper, &grid, diagnostics);
    bool is_clear = false;
    const bool good = segments_complete(&stepper->segments, search.interval, diagnostics) &&
                      (logic_next_due(stepper->logic) < clocks->start + clocks->duration ||
                       search_preview(&search, &is_clear)) &&
                      (is_clear ? search_skip(&search, 0) : walk_across(&search)) &&
                      segments_complete(&stepper->segments, search.interval, diagnostics);
    return good ? search.interval : NULL;
}
