#include "engine/exponential.h"

/* The generating function of the Laguerre polynomials gives, with a = h / 4,
 *
 *     exp(h A) = F (L0(4) + L1(4) K + L2(4) K^2 + ...).
 *
 * Eight terms are exact to rounding for modes that are slow against h, and the leading F makes
 * every fast mode vanish. The interval is then 2^level such steps, by squaring. Squaring doubles
 * the rounding each time, so the level is kept as low as it can be: the usual choice, from the
 * norm of A, would lose eight digits to a 1 mOhm switch and all of them to a gain of 1e20. */
static const double LAGUERRE[] = {1, -3, 1, 7.0 / 3, 1, -13.0 / 15, -83.0 / 45, -57.0 / 35};
static const double STEP_OVER_LENGTH = 4;

static const double SLOW = 0.06;     /* a rate times h, for which the series is exact */
static const double RESOLVED = 3e-7; /* K^4 for a mode a little faster than that */

/* An estimate has been squared a few times more than the result, and has that much more rounding.
 */
static const double ESTIMATE_TOLERANCE = 1e-9;

enum {
    DECAY_LEVEL = 10, /* from here on a decaying mode is right, however fast it is */
    LEVEL_STRIDE = 4,
    REFERENCE_LEVEL = 24,
    HIGHEST_LEVEL = 40
};

typedef struct {
    const Problem *problem;
    const Setting *setting;
    Diagnostics *diagnostics;
} Crossing;

static int level_for(double rate, double duration)
{
    const double level = ceil(log2(rate * duration / SLOW));
    return (int)CLAMP(level, 2, HIGHEST_LEVEL);
}

static Map laguerre_series(const Map *k, const Map *k_squared)
{
    int i = G_N_ELEMENTS(LAGUERRE) - 2;
    Map sum = map_shifted(LAGUERRE[i + 1], k, LAGUERRE[i]);
    while ((i -= 2) >= 0) {
        g_auto(Map) higher = map_product(&sum, k_squared);
        g_auto(Map) pair = map_shifted(LAGUERRE[i + 1], k, LAGUERRE[i]);
        map_replace(&sum, map_combination(1, &higher, 1, &pair));
    }
    return sum;
}

typedef struct {
    bool is_resolved; /* every mode was either slow or instant, which makes the result certain */
    bool wants_hump;
    double hump; /* how many times larger than at its end the map gets on the way; at least 1 */
} Findings;

static bool segment_at_level(const Crossing *interval, int level, Segment *segment,
                             Findings *findings)
{
    const double length = ldexp(interval->setting->duration, -level) / STEP_OVER_LENGTH;
    if (!resolvent_new(interval->problem, interval->setting, length, ADVANCE_EULER, segment,
                       interval->diagnostics))
        return false;
    Map powers[4] = {map_shifted(-1, &segment->advance, 1)}; /* K, K^2, K^4, K^8 */
    for (int i = 0; i < 3; i++) {
        g_auto(Map) term = map_product(&segment->read, &powers[i]);
        map_replace(&segment->read, map_combination(1, &segment->read, 1, &term));
        powers[i + 1] = map_product(&powers[i], &powers[i]);
    }
    findings->is_resolved = matrix_agrees(powers[2].state, powers[3].state,
                                          interval->problem->system->state_count, RESOLVED);
    g_auto(Map) series = laguerre_series(&powers[0], &powers[1]);
    for (int i = 0; i < 4; i++)
        map_clear(&powers[i]);
    map_replace(&segment->advance, map_product(&segment->advance, &series));
    double largest = 1;
    for (int i = 0; i < level; i++) {
        largest = findings->wants_hump ? fmax(largest, matrix_norm(segment->advance.state)) : 1;
        map_replace(&segment->advance, map_product(&segment->advance, &segment->advance));
    }
    findings->hump =
        largest > 1 ? fmax(1, largest / fmax(1, matrix_norm(segment->advance.state))) : 1;
    return true;
}

static bool segments_agree(const Crossing *interval, const Segment *a, const Segment *b,
                           double tolerance)
{
    return matrix_agrees(a->advance.state, b->advance.state, interval->problem->system->state_count,
                         tolerance);
}

static void segment_move(Segment *to, Segment *from)
{
    segment_clear(to);
    *to = *from;
    *from = (Segment){0};
}

/* A mode too fast for the level has been damped away. That is right if it decays, but not if it
 * rings or grows. A far finer reference, though itself less precise, shows which. The result is
 * the lowest level that the reference and the next level both confirm. Rounding grows with the
 * level and with the hump, and must not pass for a disagreement, or the least precise result would
 * win. */
static bool confirm(const Crossing *interval, int level, Segment *segment)
{
    const int resonance =
        level_for(system_resonance(interval->problem->system), interval->setting->duration);
    const int top = MAX(MAX(REFERENCE_LEVEL, level + LEVEL_STRIDE), resonance);
    g_auto(Segment) reference = {0};
    Findings findings = {.wants_hump = true};
    if (!segment_at_level(interval, top, &reference, &findings))
        return false;
    const double loose = fmax(1e-2, ldexp(1e-15 * findings.hump, top));
    for (level += LEVEL_STRIDE; level < top; level += LEVEL_STRIDE) {
        g_auto(Segment) finer = {0};
        if (!segment_at_level(interval, level, &finer, &(Findings){0}))
            return false;
        if (segments_agree(interval, segment, &finer,
                           ldexp(1e-14 + 1e-16 * findings.hump, level)) &&
            segments_agree(interval, segment, &reference, loose))
            return true;
        segment_move(segment, &finer);
    }
    if (!segments_agree(interval, segment, &reference, ldexp(1e-13, top)))
        segment_move(segment, &reference);
    return true;
}

bool exponential_segment(const Problem *problem, const Setting *setting, const Matrix *estimate,
                         Segment *segment, Diagnostics *diagnostics)
{
    const Crossing interval = {problem, setting, diagnostics};
    const int for_decay =
        level_for(fmax(system_natural_rate(problem->system), problem->stimulus->fastest_decay),
                  setting->duration);
    const int for_signal = level_for(problem->highest_frequency, setting->duration);
    const int level = MAX(MIN(for_decay, DECAY_LEVEL), for_signal);
    Findings findings = {0};
    if (!segment_at_level(&interval, level, segment, &findings))
        return false;
    return findings.is_resolved ||
           (estimate && matrix_agrees(segment->advance.state, estimate,
                                      problem->system->state_count, ESTIMATE_TOLERANCE)) ||
           confirm(&interval, level, segment);
}
