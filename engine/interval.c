#include "engine/interval.h"

#include "engine/exponential.h"

/* With more half-cycles than this, the bilinear map is the exponential to within rounding. */
static const double MOST_HALF_CYCLES = 1 << 20;

/* A half-cycle multiplies a mode by 1 - 2K, so it rings if K is above 1/2. K^32 is below the
 * tolerance just when it is not. A chosen f' is allowed the ringing that it brings (K^128). */
enum {
    SQUARINGS_FOR_NO_RINGING = 6,
    SQUARINGS_FOR_CHOSEN_RATE = 8
};
static const double SETTLED = 5e-10;

/* Raises *k to the power 2^squarings, and multiplies *read by the sum of its lower powers, which
 * is F^-1 on the modes that are not instant. Returns whether the last squaring changed nothing. */
static bool sort_modes(const Problem *problem, int squarings, Map *k, Map *read)
{
    bool is_settled = false;
    for (int i = 0; i < squarings; i++) {
        g_auto(Map) term = map_product(read, k);
        map_replace(read, map_combination(1, read, 1, &term));
        const Map square = map_product(k, k);
        matrix_thin(square.state); /* as it is only ever added to I */
        if (i == squarings - 1)
            is_settled =
                matrix_agrees(square.state, k->state, problem->system->state_count, SETTLED);
        map_replace(k, square);
    }
    return is_settled;
}

/* (2F - I)^count P, where P = I - K^infinity carries out the instant changes, so that each bilinear
 * resistor enters the interval charged to its resistor's voltage. False if some mode is too fast
 * for the half-cycles: it would ring, and the answer would be wrong. Also if the step draws a
 * warning, as the exact solution then rounds less, and repeats it. */
static bool bilinear_segment(const Problem *problem, const Setting *setting, int count,
                             Segment *segment)
{
    g_auto(Diagnostics) ignored = {0};
    g_auto(Segment) resolvent = {0};
    if (!resolvent_new(problem, setting, setting->duration / (2 * count), ADVANCE_BILINEAR,
                       &resolvent, &ignored) ||
        ignored.count > 0)
        return false;
    g_auto(Map) k = map_shifted(-1, &resolvent.advance, 1);
    if (!sort_modes(problem,
                    problem->method.is_automatic ? SQUARINGS_FOR_NO_RINGING
                                                 : SQUARINGS_FOR_CHOSEN_RATE,
                    &k, &resolvent.read))
        return false;
    g_auto(Map) projector = map_shifted(-1, &k, 1);
    g_auto(Map) bilinear = map_shifted(2, &resolvent.advance, -1);
    g_auto(Map) half_cycle = map_product(&bilinear, &projector);
    *segment = (Segment){map_power(&half_cycle, count), resolvent.read};
    resolvent.read = (Map){0};
    return true;
}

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
    sort_modes(problem, 3, &k, &segment->read);
    g_auto(Map) projector = map_shifted(-1, &k, 1);
    map_replace(&segment->advance, map_product(&projector, &projector));
    return true;
}

bool interval_segment(const Problem *problem, const Setting *setting, Segment *segment,
                      Diagnostics *diagnostics)
{
    const Method *method = &problem->method;
    const double count =
        fmax(ceil(2 * method->fprime * setting->duration - 1e-6), method->fewest_half_cycles);
    bool good = false;
    if (setting->duration == 0)
        good = instant_segment(problem, setting, segment, diagnostics);
    else if (method->fprime > 0 && count <= MOST_HALF_CYCLES)
        good = bilinear_segment(problem, setting, (int)count, segment);
    if (!good && setting->duration > 0)
        good = exponential_segment(problem, setting, NULL, segment, diagnostics);
    if (good)
        map_set_exact_sources(problem, setting->duration, &segment->advance);
    return good;
}
