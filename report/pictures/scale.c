#include "report/pictures/scale.h"

#include <math.h>
#include <string.h>

static const double LARGEST = 1e100;
static const double DECIBELS_SHOWN = 180; /* a perfect null would flatten all the rest */
static const double DECADES_SHOWN = 24;
static const double PIXELS_PER_TICK = 75;

static double transformed(const Scale *scale, double value)
{
    if (!(fabs(value) < LARGEST) || (scale->axis.is_logarithmic && value <= 0))
        return NAN;
    return scale->axis.is_logarithmic ? log10(value) : value;
}

Scale scale_new(Axis axis, double from, double to)
{
    return (Scale){.axis = axis, .low = INFINITY, .high = -INFINITY, .from = from, .to = to};
}

void scale_cover(Scale *scale, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        scale->low = fmin(scale->low, transformed(scale, values[i]));
        scale->high = fmax(scale->high, transformed(scale, values[i]));
    }
}

/* 1, 2 or 5 times a power of ten. */
static double round_step(double least)
{
    const double power = pow(10, floor(log10(least)));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

static void settle_range(Scale *scale)
{
    if (scale->low > scale->high)
        scale->low = scale->high = 0;
    if (strcmp(scale->axis.unit, "%") == 0) {
        scale->low = 0;
        scale->high = 100;
    }
    if (scale->axis.is_logarithmic || strcmp(scale->axis.unit, "dB") == 0)
        scale->low = fmax(scale->low, scale->high - (scale->axis.is_logarithmic ? DECADES_SHOWN
                                                                                : DECIBELS_SHOWN));
    const double size = fmax(fabs(scale->low), fabs(scale->high));
    if (scale->high - scale->low > 1e-9 * size + 1 / LARGEST)
        return;
    scale->low -= size > 1 / LARGEST ? size / 10 : 1;
    scale->high += size > 1 / LARGEST ? size / 10 : 1;
}

void scale_finish(Scale *scale, Ends ends)
{
    settle_range(scale);
    if (scale->axis.is_logarithmic && scale->high - scale->low < 1) {
        scale->axis.is_logarithmic = false;
        scale->low = pow(10, scale->low);
        scale->high = pow(10, scale->high);
    }
    const double wanted = CLAMP(fabs(scale->to - scale->from) / PIXELS_PER_TICK, 6, MOST_TICKS - 4);
    const double least = (scale->high - scale->low) / wanted;
    scale->step = scale->axis.is_logarithmic ? ceil(least)
                  : strcmp(scale->axis.unit, "degrees") == 0 && least > 30 && least < 90
                      ? 45 * ceil(least / 45)
                      : round_step(least);
    const double slack = 1e-6;
    if (ends == ENDS_AT_TICKS) {
        scale->low = floor(scale->low / scale->step + slack) * scale->step;
        scale->high = ceil(scale->high / scale->step - slack) * scale->step;
    }
    const double first = ceil(scale->low / scale->step - slack);
    for (int i = 0; i < MOST_TICKS && first + i <= scale->high / scale->step + slack; i++) {
        const double tick = (first + i) * scale->step;
        scale->ticks[scale->tick_count++] = scale->axis.is_logarithmic ? pow(10, tick) : tick + 0.0;
    }
}

double scale_place(const Scale *scale, double value)
{
    const double part = (transformed(scale, value) - scale->low) / (scale->high - scale->low);
    return isnan(part) ? NAN : scale->from + CLAMP(part, 0, 1) * (scale->to - scale->from);
}

/* With an SI prefix, and on a linear scale the same one for all. */
NumberText scale_label(const Scale *scale, double value)
{
    static const char *const prefixes[] = {"a", "f", "p", "n", "\xc2\xb5", "m",
                                           "",  "k", "M", "G", "T"};
    const double size =
        scale->axis.is_logarithmic ? value : fmax(fabs(scale->low), fabs(scale->high));
    const double power = size >= 0.01 && size < 1000 ? 0 : floor(log10(size * 1.000001) / 3);
    const bool has_prefix =
        value != 0 && power >= -6 && power <= 4 && strcmp(scale->axis.unit, "dB") != 0;
    NumberText number;
    g_snprintf(number.text, sizeof number.text, "%.10g%s",
               has_prefix ? value / pow(1000, power) : value,
               has_prefix ? prefixes[(int)power + 6] : "");
    return number;
}
