#include "models/source.h"

#include <glib.h>
#include <math.h>

static const Key SIN_ARGUMENTS[] = {
    {"offset", QUANTITY_ANY, RANGE_FINITE, 0},
    {"amplitude", QUANTITY_ANY, RANGE_FINITE, 0},
    {"frequency", QUANTITY_FREQUENCY, RANGE_NOT_NEGATIVE, 0},
    {"delay", QUANTITY_TIME, RANGE_NOT_NEGATIVE, 0},
    {"damping", QUANTITY_ANY, RANGE_FINITE, 0},
    {"phase", QUANTITY_ANGLE, RANGE_FINITE, 0},
};

static const Key PULSE_ARGUMENTS[] = {
    {"first value", QUANTITY_ANY, RANGE_FINITE, 0},
    {"second value", QUANTITY_ANY, RANGE_FINITE, 0},
    {"delay", QUANTITY_TIME, RANGE_NOT_NEGATIVE, 0},
    {"rise time", QUANTITY_TIME, RANGE_NOT_NEGATIVE, 0},
    {"fall time", QUANTITY_TIME, RANGE_NOT_NEGATIVE, 0},
    {"width", QUANTITY_TIME, RANGE_NOT_NEGATIVE, INFINITY},
    {"period", QUANTITY_TIME, RANGE_NOT_NEGATIVE, 0},
};

static const Key PWL_ARGUMENTS[] = {
    {"time", QUANTITY_TIME, RANGE_NOT_NEGATIVE, 0},
    {"value", QUANTITY_ANY, RANGE_FINITE, 0},
};

static const Key EXP_ARGUMENTS[] = {
    {"first value", QUANTITY_ANY, RANGE_FINITE, 0},
    {"second value", QUANTITY_ANY, RANGE_FINITE, 0},
    {"rise delay", QUANTITY_TIME, RANGE_NOT_NEGATIVE, 0},
    {"rise time constant", QUANTITY_TIME, RANGE_POSITIVE, 0},
    {"fall delay", QUANTITY_TIME, RANGE_NOT_NEGATIVE, INFINITY},
    {"fall time constant", QUANTITY_TIME, RANGE_POSITIVE, NAN},
};

static const WaveForm FORMS[WAVE_KINDS] = {
    [WAVE_SIN] = {"sin", "sin(OFFSET AMPLITUDE FREQ [DELAY [DAMPING [DEGREES]]])", SIN_ARGUMENTS, 3,
                  G_N_ELEMENTS(SIN_ARGUMENTS)},
    [WAVE_PULSE] = {"pulse", "pulse(V1 V2 [DELAY [RISE [FALL [WIDTH [PERIOD]]]]])", PULSE_ARGUMENTS,
                    2, G_N_ELEMENTS(PULSE_ARGUMENTS)},
    [WAVE_PWL] = {"pwl", "pwl(TIME VALUE TIME VALUE...)", PWL_ARGUMENTS, 2,
                  G_N_ELEMENTS(PWL_ARGUMENTS)},
    [WAVE_EXP] = {"exp", "exp(V1 V2 DELAY1 TAU1 [DELAY2 TAU2])", EXP_ARGUMENTS, 4,
                  G_N_ELEMENTS(EXP_ARGUMENTS)},
};

const WaveForm *wave_form(WaveKind kind)
{
    return &FORMS[kind];
}

static const char *pwl_inconsistency(const double *pairs, int count)
{
    if (count % 2 != 0)
        return "each time needs its value";
    for (int i = 2; i < count; i += 2)
        if (pairs[i] < pairs[i - 2])
            return "the times must not decrease";
    return NULL;
}

const char *source_inconsistency(const Source *source)
{
    const double *a = source->arguments;
    switch (source->wave) {
    case WAVE_PULSE:
        if (a[PULSE_PERIOD] > 0 &&
            a[PULSE_RISE] + a[PULSE_WIDTH] + a[PULSE_FALL] > a[PULSE_PERIOD] * (1 + 1e-12))
            return "rise, width and fall together are longer than the period";
        return NULL;
    case WAVE_PWL:
        return pwl_inconsistency(a, source->argument_count);
    case WAVE_EXP:
        if (isfinite(a[EXP_FALL_DELAY]) && isnan(a[EXP_FALL_TAU]))
            return "the fall needs its time constant";
        return a[EXP_FALL_DELAY] < a[EXP_RISE_DELAY] ? "the fall starts before the rise" : NULL;
    default:
        return NULL;
    }
}

double source_operating_value(const Source *source)
{
    const double *a = source->arguments;
    if (source->has_dc || source->wave == WAVE_NONE)
        return source->dc;
    if (source->wave == WAVE_SIN)
        return a[SIN_OFFSET] + a[SIN_AMPLITUDE] * sin(a[SIN_PHASE] * (G_PI / 180));
    return a[source->wave == WAVE_PWL ? 1 : 0];
}
