#include "models/quantity.h"

#include <glib.h>
#include <math.h>

enum {
    LOWEST_PREFIX = -5,
    HIGHEST_PREFIX = 4
};

/* The power of 1000 to show, judged after rounding so that 999.97 becomes 1k. */
static int prefix_power(double value)
{
    if (value == 0 || !isfinite(value))
        return 0;
    const int power = (int)floor(log10(fabs(value) * 1.00005) / 3);
    return power < LOWEST_PREFIX || power > HIGHEST_PREFIX ? 0 : power;
}

NumberText quantity_text(double value, const char *unit)
{
    static const char *const prefixes[] = {"f", "p", "n", "u", "m", "", "k", "M", "G", "T"};
    const int power = prefix_power(value);
    NumberText number;
    g_snprintf(number.text, sizeof number.text, "%.4g %s%s", value / pow(1000, power),
               prefixes[power - LOWEST_PREFIX], unit);
    return number;
}

NumberText suffixed_text(double value)
{
    static const char *const suffixes[] = {"f", "p", "n", "u", "m", "", "k", "meg", "g", "t"};
    const int power = prefix_power(value);
    NumberText number;
    g_snprintf(number.text, sizeof number.text, "%.4g%s", value / pow(1000, power),
               suffixes[power - LOWEST_PREFIX]);
    return number;
}

NumberText exact_text(double value)
{
    NumberText number;
    for (int digits = 15; digits <= 17; digits++) {
        g_snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (g_ascii_strtod(number.text, NULL) == value)
            break;
    }
    return number;
}

/* By continued fractions. */
Ratio ratio_near(double value, double tolerance)
{
    Ratio older = {0, 1};
    Ratio old = {1, 0};
    for (double rest = value; old.denominator < 1e12;) {
        const double whole = floor(rest);
        const Ratio next = {whole * old.numerator + older.numerator,
                            whole * old.denominator + older.denominator};
        if (fabs(next.numerator / next.denominator - value) <= tolerance * value)
            return next;
        older = old;
        old = next;
        rest = 1 / (rest - whole);
    }
    return (Ratio){0, 0};
}
