#include "faults/tally.h"

#include "engine/algebra/kernels.h"
#include "engine/measurement.h"
#include "models/phase.h"

#include <math.h>

typedef struct {
    int64_t point;
    double excursion;
} WindowEntry;

/* A point inside the limit `edge`, on the side of the limit `other`. */
static double inner_point(double edge, double other)
{
    if (isfinite(other) && other != edge)
        return edge / 2 + other / 2;
    const double inward = other == edge ? 0 : copysign(1, other);
    return edge + inward * (edge == 0 ? 1 : fabs(edge));
}

/* Two limits make an arc. One alone does not part a circle, so its arc ends at the far side of the
 * fault-free response. An arc of a whole turn or more can only mean the numbers as they are. */
static double middle_of(const Limits *limits, double turn, double low, double high)
{
    low = isfinite(limits->min) ? limits->min : low;
    high = isfinite(limits->max) ? limits->max : high;
    return high >= low && high - low < turn ? low / 2 + high / 2 : NAN;
}

Gauge gauge_fixed(const Limits *limits, double turn, double low, double high)
{
    const bool low_is_inside = isfinite(low) && low > limits->min;
    const bool high_is_inside = isfinite(high) && high < limits->max;
    return (Gauge){*limits,
                   low_is_inside ? low : inner_point(limits->min, limits->max),
                   high_is_inside ? high : inner_point(limits->max, limits->min),
                   NAN,
                   NAN,
                   turn,
                   middle_of(limits, turn, low, high)};
}

double gauge_place(const Gauge *gauge, double value, Band band)
{
    const bool is_band = gauge->limits.kind != LIMITS_FIXED && band.centres;
    return phase_near(value, is_band ? band.centres[0] : gauge->middle, gauge->turn);
}

/* The comparison decides the side of 1, so that no rounding can turn a verdict. */
static double excursion_towards(double excess, double allowance)
{
    const double excursion = excess == 0 ? 1 : 1 + excess / allowance;
    return excess > 0 ? fmax(excursion, nextafter(1, 2)) : excursion;
}

static double fixed_excursion(const Gauge *gauge, double value)
{
    const Limits *limits = &gauge->limits;
    double excursion = -INFINITY;
    if (isfinite(limits->max))
        excursion = excursion_towards(value - limits->max, limits->max - gauge->high_centre);
    if (isfinite(limits->min))
        excursion = fmax(excursion,
                         excursion_towards(limits->min - value, gauge->low_centre - limits->min));
    return excursion;
}

static double deviation_of(const Gauge *gauge, double value, double centre)
{
    const Limits *limits = &gauge->limits;
    if (limits->kind != LIMITS_FIXED)
        return phase_near(value, centre, gauge->turn) - centre;
    value = phase_near(value, gauge->middle, gauge->turn);
    return value - (value - limits->max > limits->min - value ? limits->max : limits->min);
}

static void band_excursions(const Gauge *gauge, const double *values, Band band, size_t count,
                            double *excursions)
{
    if (!band.widths)
        kernels()->band_ratio(excursions, values, band.centres, gauge->limits.abstol,
                              gauge->limits.reltol, count);
    for (size_t i = 0; band.widths && i < count; i++)
        excursions[i] =
            values[i] == band.centres[i] ? 0 : fabs(values[i] - band.centres[i]) / band.widths[i];
}

Reading gauge_read(const Gauge *gauge, double value, Band band)
{
    const double placed = gauge_place(gauge, value, band);
    if (gauge->limits.kind == LIMITS_FIXED)
        return (Reading){value, NAN, fixed_excursion(gauge, placed), deviation_of(gauge, value, 0)};
    double excursion = 0;
    g_assert(band.centres);
    band_excursions(gauge, &placed, band, 1, &excursion);
    return (Reading){value, NAN, excursion, placed - band.centres[0]};
}

Tally tally_new(const Gauge *gauge)
{
    return (Tally){
        .gauge = gauge,
        .worst_score = NAN,
        .worst_value = NAN,
        .highest = -INFINITY,
        .largest = gauge->limits.hits > 1 ? g_array_new(FALSE, FALSE, sizeof(double)) : NULL,
        .least_large = -INFINITY,
        .window = gauge->limits.run > 1 ? g_array_new(FALSE, FALSE, sizeof(WindowEntry)) : NULL,
        .longest = -INFINITY,
        .failure_point = -1};
}

static gint compare_descending(gconstpointer left, gconstpointer right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a < b) - (a > b);
}

static void prune_largest(Tally *tally)
{
    const guint hits = (guint)tally->gauge->limits.hits;
    if (tally->largest->len < hits)
        return;
    g_array_sort(tally->largest, compare_descending);
    g_array_set_size(tally->largest, hits);
    tally->least_large = g_array_index(tally->largest, double, hits - 1);
}

static void count_hit(Tally *tally, double excursion)
{
    if (excursion > tally->least_large)
        g_array_append_val(tally->largest, excursion);
    if (tally->largest->len >= 2 * (guint)tally->gauge->limits.hits)
        prune_largest(tally);
}

/* The window's first entry is the least of the last `run` excursions. */
static void count_run(Tally *tally, WindowEntry entry)
{
    GArray *window = tally->window;
    const int run = tally->gauge->limits.run;
    guint end = window->len;
    while (end > tally->window_start &&
           g_array_index(window, WindowEntry, end - 1).excursion >= entry.excursion)
        end--;
    g_array_set_size(window, end);
    g_array_append_val(window, entry);
    if (g_array_index(window, WindowEntry, tally->window_start).point <= entry.point - run)
        tally->window_start++;
    if (tally->window_start > (guint)run) {
        g_array_remove_range(window, 0, tally->window_start);
        tally->window_start = 0;
    }
    if (entry.point >= run - 1)
        tally->longest =
            fmax(tally->longest, g_array_index(window, WindowEntry, tally->window_start).excursion);
}

static void count_points(Tally *tally, const double *excursions, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const double excursion = isnan(excursions[i]) ? -INFINITY : excursions[i];
        if (tally->largest)
            count_hit(tally, excursion);
        if (tally->window)
            count_run(tally, (WindowEntry){tally->count + (int64_t)i, excursion});
    }
}

/* Makes the first point at which keys[i] is `key` the worst one, if its score is the highest yet.
 */
static void offer_worst(Tally *tally, double score, const double *keys, double key,
                        const double *values, size_t count)
{
    if (score <= tally->worst_score)
        return;
    for (size_t i = 0; i < count; i++) {
        if (keys[i] == key) {
            tally->worst_score = score;
            tally->worst_value = values[i];
            tally->worst_point = tally->count + (int64_t)i;
            return;
        }
    }
}

/* In these two, `placed` has the values as they are judged. */
static void add_to_fixed(Tally *tally, const double *values, const double *placed, size_t count,
                         double *excursions)
{
    const Gauge *gauge = tally->gauge;
    Summary summary = summary_empty();
    kernels()->summarize(&summary, placed, count);
    tally->has_nan |= isnan(summary.squares);
    if (isfinite(gauge->limits.max))
        offer_worst(tally, summary.max - gauge->limits.max, placed, summary.max, values, count);
    if (isfinite(gauge->limits.min))
        offer_worst(tally, gauge->limits.min - summary.min, placed, summary.min, values, count);
    if (summary.min <= summary.max)
        tally->highest = fmax(tally->highest, fmax(fixed_excursion(gauge, summary.min),
                                                   fixed_excursion(gauge, summary.max)));
    for (size_t i = 0; (tally->largest || tally->window) && i < count; i++)
        excursions[i] = fixed_excursion(gauge, placed[i]);
}

static void add_to_band(Tally *tally, const double *values, const double *placed, Band band,
                        size_t count, double *excursions)
{
    Summary summary = summary_empty();
    band_excursions(tally->gauge, placed, band, count, excursions);
    kernels()->summarize(&summary, excursions, count);
    tally->has_nan |= isnan(summary.squares);
    offer_worst(tally, summary.max, excursions, summary.max, values, count);
    if (tally->worst_point >= tally->count)
        tally->worst_centre = band.centres[tally->worst_point - tally->count];
    tally->highest = fmax(tally->highest, summary.max);
}

/* Goes point by point, so it is called only once some point is outside. */
static void find_failure(Tally *tally, const double *values, Band band, size_t count)
{
    const Limits *limits = &tally->gauge->limits;
    for (size_t i = 0; i < count && (tally->failure_point < 0 || tally->marks); i++) {
        const Reading reading = gauge_read(tally->gauge, values[i], band_from(band, i));
        const bool is_outside = reading.excursion > 1;
        if (tally->marks)
            tally->marks[(size_t)tally->count + i] |= is_outside;
        tally->outside += is_outside;
        tally->streak = is_outside ? tally->streak + 1 : 0;
        tally->longest_streak = MAX(tally->longest_streak, tally->streak);
        if (tally->failure_point < 0 && tally->outside >= limits->hits &&
            tally->longest_streak >= limits->run) {
            tally->failure_point = tally->count + (int64_t)i;
            tally->failure = reading;
        }
    }
}

void tally_add(Tally *tally, const double *values, Band band, size_t count)
{
    double excursions[BLOCK_POINTS];
    double turned[BLOCK_POINTS];
    g_assert(count <= BLOCK_POINTS);
    const double *placed = tally->gauge->turn > 0 ? turned : values;
    for (size_t i = 0; placed == turned && i < count; i++)
        turned[i] = gauge_place(tally->gauge, values[i], band_from(band, i));
    if (tally->gauge->limits.kind == LIMITS_FIXED)
        add_to_fixed(tally, values, placed, count, excursions);
    else
        add_to_band(tally, values, placed, band, count, excursions);
    if (tally->largest || tally->window)
        count_points(tally, excursions, count);
    if (tally->highest > 1)
        find_failure(tally, values, band, count);
    tally->count += (int64_t)count;
}

Reading tally_finish(Tally *tally)
{
    double excursion = tally->highest;
    if (tally->largest) {
        prune_largest(tally);
        excursion = fmin(excursion, tally->least_large);
        g_clear_pointer(&tally->largest, g_array_unref);
    }
    if (tally->window) {
        excursion = fmin(excursion, tally->longest);
        g_clear_pointer(&tally->window, g_array_unref);
    }
    if (tally->has_nan && excursion <= 1)
        return NO_READING;
    return (Reading){tally->worst_value, NAN, fmax(excursion, 0),
                     deviation_of(tally->gauge, tally->worst_value, tally->worst_centre)};
}
