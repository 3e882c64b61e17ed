#include "engine/interval.h"

#include "engine/exponential.h"
#include "engine/propagator/half_cycles.h"

enum {
    INSTANT_SQUARINGS = 3
};

/* Only the instant changes, from a step so short that every other mode stands still. */
static bool instant_segment(const Problem *problem, const Setting *setting, Segment *segment,
                            Diagnostics *diagnostics)
{
    const double rate = fmax(system_natural_rate(problem->system),
                             fmax(problem->highest_frequency, problem->stimulus->fastest_decay));
    const double clock = circuit_fastest_clock(problem->system->network->circuit);
    if (!resolvent_new(problem, setting, rate > 0 ? 1e-4 / rate : 1 / fmax(clock, 1), ADVANCE_EULER,
                       segment, diagnostics))
        return false;
    g_auto(Map) k = map_shifted(-1, &segment->advance, 1);
    for (int i = 0; i < INSTANT_SQUARINGS; i++) {
        g_auto(Map) term = map_product(&segment->read, &k);
        map_replace(&segment->read, map_combination(1, &segment->read, 1, &term));
        map_replace(&k, map_product(&k, &k));
        matrix_thin(k.state);
    }
    g_auto(Map) projector = map_shifted(-1, &k, 1);
    map_replace(&segment->advance, map_product(&projector, &projector));
    return true;
}

bool interval_segment(const Problem *problem, const Setting *setting, Segment *segment,
                      Diagnostics *diagnostics)
{
    const bool good =
        setting->duration == 0
            ? instant_segment(problem, setting, segment, diagnostics)
            : (problem->method.fprime > 0 && half_cycle_segment(problem, setting, segment)) ||
                  exponential_segment(problem, setting, NULL, segment, diagnostics);
    if (good)
        map_set_exact_sources(problem, setting->duration, &segment->advance);
    return good;
}
