/* Integrals are by Simpson's rule, which is exact on a parabola. Extremes and crossings are those
 * of the parabola itself. */
#include "engine/measure/accumulator.h"

#include <math.h>

enum {
    BISECTIONS = 52
};

/* y(u) = y0 + linear u + quadratic u^2, for u from 0 to 1. */
static double linear_part(const double *y)
{
    return 4 * (y[1] - y[0]) - (y[2] - y[0]);
}

static double quadratic_part(const double *y)
{
    return 2 * ((y[2] - y[1]) - (y[1] - y[0]));
}

static double value_at(const double *y, double u)
{
    return u == 0 ? y[0] : u == 1 ? y[2] : y[0] + u * (linear_part(y) + u * quadratic_part(y));
}

/* Where the parabola turns, or 1 if it does not inside the arc. */
static double vertex(const double *y)
{
    const double u = -linear_part(y) / (2 * quadratic_part(y));
    return u > 0 && u < 1 ? u : 1;
}

Accumulator accumulator_new(const Measure *measure)
{
    return (Accumulator){.measure = measure, .low = INFINITY, .high = -INFINITY, .side = 1};
}

/* Of equal extremes the last counts, as in SPICE. */
static void offer_extreme(Accumulator *accumulator, const Arc *arc, double u)
{
    const double value = value_at(arc->signal, u);
    if (value <= accumulator->low) {
        accumulator->low = value;
        accumulator->low_at = arc->start + u * arc->width;
    }
    if (value >= accumulator->high) {
        accumulator->high = value;
        accumulator->high_at = arc->start + u * arc->width;
    }
}

/* The square is a quartic, which Gauss's rule of three points integrates exactly. */
static double mean_square(const double *y)
{
    const double offset = sqrt(0.15);
    const double left = value_at(y, 0.5 - offset);
    const double right = value_at(y, 0.5 + offset);
    return (5 * (left * left + right * right) + 8 * y[1] * y[1]) / 18;
}

void accumulator_read(Accumulator *accumulator, const Arc *arc, double fraction)
{
    const double *y = arc->signal;
    accumulator->is_found = true;
    accumulator->found = accumulator->measure->kind == MEASURE_SLOPE
                             ? (linear_part(y) + 2 * fraction * quadratic_part(y)) / arc->width
                             : value_at(y, fraction);
    accumulator->delay = arc->start + fraction * arc->width - accumulator->corner;
}

/* Where the trigger reaches its level from `side`, on a stretch in which it is monotonic. */
static double root(const double *y, int side, double low, double high)
{
    if (side * value_at(y, low) <= 0)
        return low;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (low + high) / 2;
        *(side * value_at(y, middle) > 0 ? &low : &high) = middle;
    }
    return high;
}

/* To reach the level is to cross it, as in SPICE. But a trigger that then stays on the level
 * crosses again only by leaving it backwards. Across a jump, the signal is read just before. */
static void follow_trigger(Accumulator *accumulator, const Arc *arc, double low, double high)
{
    const Measure *measure = accumulator->measure;
    const int side = accumulator->side;
    const double height = side * value_at(arc->trigger, high);
    if (accumulator->has_left_level ? height > 0 : height >= -accumulator->deadband) {
        accumulator->has_left_level |= height > accumulator->deadband;
        return;
    }
    accumulator->side = -side;
    accumulator->has_left_level = height < -accumulator->deadband;
    if (measure->direction == (side > 0 ? CROSSING_RISE : CROSSING_FALL) ||
        (++accumulator->crossings != measure->count && measure->count != LAST_CROSSING))
        return;
    if (high == 0)
        accumulator_read(accumulator, &accumulator->last, 1);
    else
        accumulator_read(accumulator, arc, root(arc->trigger, side, low, high));
}

static void add_trigger(Accumulator *accumulator, const Arc *arc)
{
    const double turn = vertex(arc->trigger);
    accumulator->has_nan |= isnan(arc->trigger[0]) || isnan(arc->trigger[2]);
    if (!accumulator->has_points) {
        accumulator->side = arc->trigger[0] < -accumulator->deadband ? -1 : 1;
        accumulator->has_left_level = fabs(arc->trigger[0]) > accumulator->deadband;
    }
    follow_trigger(accumulator, arc, 0, 0);
    follow_trigger(accumulator, arc, 0, turn);
    if (turn < 1)
        follow_trigger(accumulator, arc, turn, 1);
    accumulator->last = *arc;
}

void accumulator_add(Accumulator *accumulator, const Arc *arc)
{
    const Measure *measure = accumulator->measure;
    const double *y = arc->signal;
    if (accumulator_is_done(accumulator))
        return;
    offer_extreme(accumulator, arc, 0);
    if (measure->kind >= MEASURE_MIN && measure->kind <= MEASURE_MAX_AT)
        offer_extreme(accumulator, arc, vertex(y));
    offer_extreme(accumulator, arc, 1);
    if (measure->trigger != NO_TERM) {
        add_trigger(accumulator, arc);
    } else if (measure->kind < MEASURE_VALUE) {
        accumulator->has_nan |= isnan(y[0]) || isnan(y[1]) || isnan(y[2]);
        accumulator->width += arc->width;
        accumulator->area += arc->width * (y[0] + 4 * y[1] + y[2]) / 6;
        accumulator->absolute_area += arc->width * (fabs(y[0]) + 4 * fabs(y[1]) + fabs(y[2])) / 6;
        if (measure->kind == MEASURE_RMS)
            accumulator->squared_area += arc->width * mean_square(y);
    }
    accumulator->has_points = true;
}

void accumulator_add_mean(Accumulator *accumulator, double width, double mean)
{
    accumulator->has_points = true;
    accumulator->has_nan |= isnan(mean);
    accumulator->width += width;
    accumulator->area += width * mean;
    accumulator->absolute_area += width * fabs(mean);
}

bool accumulator_is_done(const Accumulator *accumulator)
{
    const Measure *measure = accumulator->measure;
    return accumulator->is_found && measure->trigger != NO_TERM && measure->count != LAST_CROSSING;
}

static Measured summary(const Accumulator *a, double peak)
{
    const bool is_point = a->width == 0;
    switch (a->measure->kind) {
    case MEASURE_AVG:
        return is_point
                   ? (Measured){.value = a->high, .scale = peak}
                   : (Measured){.value = a->area / a->width, .scale = a->absolute_area / a->width};
    case MEASURE_INTEG:
        return (Measured){.value = a->area, .scale = fabs(a->absolute_area)};
    case MEASURE_RMS:
        return (Measured){.value = is_point ? peak : sqrt(a->squared_area / a->width)};
    case MEASURE_MIN:
        return (Measured){.value = a->low, .scale = peak};
    case MEASURE_MAX:
        return (Measured){.value = a->high, .scale = peak};
    case MEASURE_PP:
        return (Measured){.value = a->high - a->low};
    default:
        return (Measured){.value = a->measure->kind == MEASURE_MIN_AT ? a->low_at : a->high_at};
    }
}

Measured accumulator_result(const Accumulator *accumulator)
{
    const Accumulator *a = accumulator;
    const MeasureKind kind = a->measure->kind;
    const double peak = a->has_points ? fmax(fabs(a->low), fabs(a->high)) : 0;
    if (a->has_nan)
        return (Measured){.value = NAN};
    if (!(kind < MEASURE_VALUE ? a->has_points : a->is_found))
        return (Measured){.value = NAN, .is_missing = true};
    if (kind < MEASURE_VALUE)
        return summary(a, peak);
    return (Measured){.value = a->found,
                      .scale = kind == MEASURE_VALUE  ? peak
                               : kind == MEASURE_WHEN ? fabs(a->delay)
                                                      : 0};
}
