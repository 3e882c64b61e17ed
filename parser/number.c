#include "parser/number.h"

#include "models/limits.h"
#include "models/name.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *text;
    int exponent;
} Scale;

/* The longest first. The last two are the micro sign and the Greek mu. */
static const Scale SCALES[] = {
    {"meg", 6}, {"f", -15}, {"p", -12}, {"n", -9}, {"u", -6},      {"m", -3},
    {"k", 3},   {"g", 9},   {"t", 12},  {"%", -2}, {"\u00b5", -6}, {"\u03bc", -6},
};

typedef struct {
    const char *text;
    Quantity quantity;
} Unit;

/* Only known units may follow a number, so that 10O or 80dB is never taken for 10 or 80. */
static const Unit UNITS[] = {
    {"", QUANTITY_ANY},
    {"f", QUANTITY_CAPACITANCE},
    {"farad", QUANTITY_CAPACITANCE},
    {"farads", QUANTITY_CAPACITANCE},
    {"h", QUANTITY_INDUCTANCE},
    {"henry", QUANTITY_INDUCTANCE},
    {"ohm", QUANTITY_RESISTANCE},
    {"ohms", QUANTITY_RESISTANCE},
    {"\u03a9", QUANTITY_RESISTANCE},
    {"\u2126", QUANTITY_RESISTANCE},
    {"r", QUANTITY_RESISTANCE},
    {"siemens", QUANTITY_CONDUCTANCE},
    {"mho", QUANTITY_CONDUCTANCE},
    {"v", QUANTITY_VOLTAGE},
    {"volt", QUANTITY_VOLTAGE},
    {"volts", QUANTITY_VOLTAGE},
    {"a", QUANTITY_CURRENT},
    {"amp", QUANTITY_CURRENT},
    {"amps", QUANTITY_CURRENT},
    {"s", QUANTITY_ANY}, /* seconds or siemens */
    {"sec", QUANTITY_TIME},
    {"hz", QUANTITY_FREQUENCY},
    {"hertz", QUANTITY_FREQUENCY},
    {"deg", QUANTITY_ANGLE},
    {"\u00b0", QUANTITY_ANGLE},
};

const char *quantity_name(Quantity quantity)
{
    static const char *const names[] = {
        "a plain number", "a voltage",     "a current", "a resistance", "a conductance",
        "a capacitance",  "an inductance", "a time",    "a frequency",  "an angle"};
    return names[quantity];
}

/* Moves past a sign, which may be one of the dashes that word processors put for a minus. */
static int take_sign(const char **text)
{
    const gunichar character = g_utf8_get_char(*text);
    const bool is_minus =
        character == '-' || character == 0x2212 || (character >= 0x2010 && character <= 0x2013);
    if (is_minus || character == '+')
        *text = g_utf8_next_char(*text);
    return is_minus ? -1 : 1;
}

static size_t digits_at(const char *text)
{
    return strspn(text, "0123456789");
}

static int take_exponent(const char **text)
{
    if (g_ascii_tolower(**text) != 'e')
        return 0;
    const char *after = *text + 1;
    const int sign = take_sign(&after);
    if (digits_at(after) == 0)
        return 0;
    *text = after + digits_at(after);
    return sign * (int)MIN(g_ascii_strtoull(after, NULL, 10), 9999);
}

static int take_scale(const char **text, Number *number)
{
    for (size_t i = 0; i < G_N_ELEMENTS(SCALES); i++) {
        const size_t length = strlen(SCALES[i].text);
        if (g_ascii_strncasecmp(*text, SCALES[i].text, length) == 0 && !name_equal(*text, "mho")) {
            if (length == 1)
                number->scale = **text;
            *text += length;
            return SCALES[i].exponent;
        }
    }
    if (g_ascii_tolower(**text) == 'r' && digits_at(*text + 1) > 0)
        *text += 1;
    return 0;
}

static bool find_unit(Number *number)
{
    for (size_t i = 0; i < G_N_ELEMENTS(UNITS); i++) {
        if (name_equal(number->ending, UNITS[i].text)) {
            number->unit = UNITS[i].quantity;
            return true;
        }
    }
    return false;
}

Number number_read(const char *text)
{
    Number number = {.status = NUMBER_ABSENT};
    const int sign = take_sign(&text);
    const char *digits = text;
    const size_t whole = digits_at(text);
    const bool has_point = text[whole] == '.';
    const size_t length = has_point ? whole + 1 + digits_at(text + whole + 1) : whole;
    if (length == (has_point ? 1 : 0))
        return number;
    text += length;
    int exponent = take_exponent(&text);
    const bool is_integer = text == digits + whole;
    exponent += take_scale(&text, &number);
    /* In 4k7 the scale stands for the point. */
    const size_t decimals = is_integer && number.scale != '%' ? digits_at(text) : 0;
    number.ending = text + decimals;

    /* The scale joins the exponent, so that 4.7p is the very number that 4.7e-12 is. */
    char plain[LIMIT_NAME_BYTES + 16];
    g_snprintf(plain, sizeof plain, "%.*s%s%.*se%d", (int)length, digits, decimals ? "." : "",
               (int)decimals, text, exponent);
    number.value = sign * g_ascii_strtod(plain, NULL);
    const bool is_zero = plain[strspn(plain, "0.")] == 'e';
    if (!find_unit(&number))
        number.status = NUMBER_BAD_ENDING;
    else
        number.status = is_zero || isnormal(number.value) ? NUMBER_GOOD : NUMBER_OUT_OF_RANGE;
    return number;
}
