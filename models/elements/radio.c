/* Aname out in rfamp [gain=] [s11=] [s22=] [iip2=] [iip3=] [p1db=] [offset=] [z0=]
 * Aname out rf lo mixer, with the same keys and [phase=]
 * Aname out in filter [type=] [order=] fc= [bw=] [gain=] [s11=] [s22=] [z0=]
 *
 * gain is S21 in dB. A port that reflects G is the resistance z0 (1 + G) / (1 - G). */
#include "models/radio.h"

#include "models/network.h"

#include <math.h>

enum {
    KEY_GAIN,
    KEY_S11,
    KEY_S22,
    KEY_Z0,
    KEY_OFFSET,
    KEY_IIP2,
    KEY_IIP3,
    KEY_P1DB,
    KEY_PHASE
};
enum {
    KEY_TYPE = KEY_OFFSET + 1,
    KEY_ORDER,
    KEY_FC,
    KEY_BW
};
enum {
    MOST_ORDER = 40
};

typedef enum {
    LOWPASS,
    HIGHPASS,
    BANDPASS,
    BANDSTOP
} FilterType;

/* A mutant may ask a port to reflect more than all. */
static const double MOST_REFLECTION = 0.999;

static double amplitude_of_db(double decibels)
{
    return exp(decibels * (G_LN10 / 20));
}

double watts_of_dbm(double dbm)
{
    return 1e-3 * amplitude_of_db(2 * dbm);
}

static double reflection(const Element *block, int key)
{
    return fmin(amplitude_of_db(block->keys[key]), MOST_REFLECTION);
}

static double port_resistance(const Element *block, int key)
{
    const double reflected = reflection(block, key);
    return block->keys[KEY_Z0] * (1 + reflected) / (1 - reflected);
}

static double peak_squared(const Element *block, int key)
{
    return 2 * block->keys[KEY_Z0] * watts_of_dbm(block->keys[key]);
}

/* One tone's gain is 1 + cubic u + fifth u^2, with u = A^2. The law holds until the output stops
 * rising, or until the fitted term would make the gain rise again. */
static double saturation_of(double cubic, double fifth, double compression_point)
{
    const double discriminant = 9 * cubic * cubic - 20 * fifth;
    if (cubic == 0 && fifth == 0)
        return INFINITY;
    return sqrt(discriminant >= 0 ? 2 / (sqrt(discriminant) - 3 * cubic)
                                  : fmax(-cubic / (2 * fifth), compression_point));
}

RadioLaw radio_law(const Element *block)
{
    const double *keys = block->keys;
    RadioLaw law = {.incidence = 1 / (1 + reflection(block, KEY_S11)),
                    .drive = 2 / (1 - reflection(block, KEY_S22)),
                    .gain = block->value * amplitude_of_db(keys[KEY_GAIN]),
                    .offset = keys[KEY_OFFSET],
                    .saturation = INFINITY};
    if (block->kind->radio == RADIO_FILTER)
        return law;
    const double point = peak_squared(block, KEY_P1DB);
    const double loss = amplitude_of_db(-1) - 1;
    const bool has_iip3 = isfinite(keys[KEY_IIP3]);
    const double cubic = has_iip3 ? -1 / peak_squared(block, KEY_IIP3) : loss / point;
    law.second = 1 / sqrt(peak_squared(block, KEY_IIP2));
    law.third = 4 * cubic / 3;
    law.fifth = has_iip3 && isfinite(point) ? (loss - cubic * point) / (point * point) : 0;
    law.saturation = saturation_of(cubic, law.fifth, point);
    law.phase = keys[KEY_PHASE] * (G_PI / 180);
    return law;
}

double complex radio_filter_response(const Element *filter, double frequency)
{
    const double *keys = filter->keys;
    const FilterType type = (FilterType)keys[KEY_TYPE];
    const int order = (int)lround(fmin(keys[KEY_ORDER], MOST_ORDER));
    const double ratio = frequency / keys[KEY_FC];
    double x = type >= BANDPASS ? (ratio - 1 / ratio) * keys[KEY_FC] / keys[KEY_BW] : ratio;
    x = type == HIGHPASS || type == BANDSTOP ? -1 / x : x;
    if (isinf(x))
        return 0;
    double complex response = order % 2 == 1 ? 1 / CMPLX(1, x) : 1;
    for (int k = 1; k < order; k += 2)
        response /= CMPLX(1 - x * x, 2 * x * sin(G_PI * k / (2 * order)));
    return response;
}

static int lower(const Element *element, Network *network)
{
    const int *nodes = element->nodes;
    network_add_resistance(network, nodes[RADIO_INPUT], GROUND, port_resistance(element, KEY_S11));
    if (element->kind->radio == RADIO_MIXER)
        network_add_resistance(network, nodes[RADIO_OSCILLATOR], GROUND, element->keys[KEY_Z0]);
    const int inner =
        network_node_behind(network, nodes[RADIO_OUTPUT], port_resistance(element, KEY_S22));
    return network_add_caused(network, BRANCH_VOLTAGE, inner, GROUND, 1, cause_next_input(network));
}

static const char *inconsistency(const Element *element)
{
    const double *keys = element->keys;
    if (keys[KEY_S11] >= 0 || keys[KEY_S22] >= 0)
        return "s11 and s22 are in dB, and must be below 0";
    if (element->kind->radio != RADIO_FILTER)
        return NULL;
    if (isnan(keys[KEY_FC]))
        return "fc is missing";
    if (isnan(keys[KEY_BW]) == (keys[KEY_TYPE] >= BANDPASS))
        return "bw goes with a bandpass or a bandstop, and they need it";
    return keys[KEY_ORDER] > MOST_ORDER ? "the order is at most 40" : NULL;
}

#define PORT_KEYS                                               \
    [KEY_GAIN] = {"gain", QUANTITY_ANY, RANGE_FINITE, 0},       \
    [KEY_S11] = {"s11", QUANTITY_ANY, RANGE_FINITE, -INFINITY}, \
    [KEY_S22] = {"s22", QUANTITY_ANY, RANGE_FINITE, -INFINITY}, \
    [KEY_Z0] = {"z0", QUANTITY_RESISTANCE, RANGE_POSITIVE, 50}, \
    [KEY_OFFSET] = {"offset", QUANTITY_VOLTAGE, RANGE_FINITE, 0}

#define DISTORTION_KEYS                                          \
    [KEY_IIP2] = {"iip2", QUANTITY_ANY, RANGE_FINITE, INFINITY}, \
    [KEY_IIP3] = {"iip3", QUANTITY_ANY, RANGE_FINITE, INFINITY}, \
    [KEY_P1DB] = {"p1db", QUANTITY_ANY, RANGE_FINITE, INFINITY}

#define RADIO_BLOCK                                                                         \
    .letter = 'A', .form = FORM_BLOCK, .value = {"scale", QUANTITY_ANY, RANGE_POSITIVE, 1}, \
    .faults = {[FAULT_SCALE] = true, [FAULT_OFFSET] = true}, .lower = lower,                \
    .inconsistency = inconsistency

const ElementKind RFAMP = {
    RADIO_BLOCK,    .name = "rfamp",          .usage = "Aname out in rfamp [KEY=VALUE]...",
    .terminals = 2, .radio = RADIO_AMPLIFIER, .keys = {PORT_KEYS, DISTORTION_KEYS},
};

const ElementKind MIXER = {
    RADIO_BLOCK,
    .name = "mixer",
    .usage = "Aname out rf lo mixer [KEY=VALUE]...",
    .terminals = 3,
    .radio = RADIO_MIXER,
    .keys = {PORT_KEYS, DISTORTION_KEYS, [KEY_PHASE] = {"phase", QUANTITY_ANGLE, RANGE_FINITE, 0}},
};

static const char *const FILTER_TYPES[] = {"lowpass", "highpass", "bandpass", "bandstop", NULL};

const ElementKind FILTER = {
    RADIO_BLOCK,
    .name = "filter",
    .usage = "Aname out in filter fc=F [KEY=VALUE]...",
    .terminals = 2,
    .radio = RADIO_FILTER,
    .types = FILTER_TYPES,
    .keys = {PORT_KEYS, [KEY_TYPE] = {"type", QUANTITY_ANY, RANGE_INTEGER, LOWPASS},
             [KEY_ORDER] = {"order", QUANTITY_ANY, RANGE_COUNT, 1},
             [KEY_FC] = {"fc", QUANTITY_FREQUENCY, RANGE_POSITIVE, NAN},
             [KEY_BW] = {"bw", QUANTITY_FREQUENCY, RANGE_POSITIVE, NAN}},
};
