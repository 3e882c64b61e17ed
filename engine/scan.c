#include "engine/scan.h"

#include "models/limits.h"

static const double ON_THE_EDGE = 1e-9; /* of the band, as a part of the clock rate */

/* A range of sidebands; doubles, as it is checked against the limits only afterwards. */
typedef struct {
    double first, last;
} Orders;

static Orders orders_between(double frequency, double period, double low, double high)
{
    if (period == 0)
        return (Orders){0, frequency >= low && frequency <= high ? 0 : -1};
    return (Orders){ceil((low - frequency) * period - ON_THE_EDGE),
                    floor((high - frequency) * period + ON_THE_EDGE)};
}

/* The components above zero, merged with those below it, which show as their mirror images. */
static void add_components(const Plan *plan, double frequency, Orders above, Orders below,
                           GArray *points)
{
    int up = (int)above.first;
    int down = (int)below.last;
    while (up <= above.last || down >= below.first) {
        const double rising =
            up <= above.last ? plan_output_frequency(plan, (SweepPoint){frequency, up}) : INFINITY;
        const double falling = down >= below.first
                                   ? -plan_output_frequency(plan, (SweepPoint){frequency, down})
                                   : INFINITY;
        const SweepPoint point = {frequency, rising <= falling ? up++ : down--};
        const bool is_listed_already = rising > falling && falling == 0;
        if (!is_listed_already)
            g_array_append_val(points, point);
    }
}

bool scan_sidebands(Plan *plan, Diagnostics *diagnostics)
{
    const Sweep *sweep = &plan->analysis->sweep;
    const double period = plan->cycle ? plan->cycle->period : 0;
    const double each = 2 * (sweep->highest_output - sweep->lowest_output) * period + 1;
    if (each * (double)plan->point_count > LIMIT_FREQUENCIES ||
        (sweep->highest_output + sweep->last) * period > 1e8)
        return diagnose_error(diagnostics, plan->analysis->where,
                              "the output band takes the sweep past the limit of %d frequencies",
                              LIMIT_FREQUENCIES);
    GArray *points = arena_array(plan->arena, sizeof(SweepPoint));
    for (int64_t i = 0; i < plan->point_count; i++) {
        const double frequency = sweep_frequency(sweep, i);
        Orders below =
            orders_between(frequency, period, -sweep->highest_output, -sweep->lowest_output);
        if (sweep->adds_image && plan_has_image(plan, (SweepPoint){frequency, 0}, &(int){0}))
            below = (Orders){0, -1}; /* these fall on the others, and are added to them */
        add_components(
            plan, frequency,
            orders_between(frequency, period, sweep->lowest_output, sweep->highest_output), below,
            points);
    }
    plan->scan = (const void *)points->data;
    plan->point_count = points->len;
    return points->len > 0 || diagnose_error(diagnostics, plan->analysis->where,
                                             "no output component falls in the band");
}
