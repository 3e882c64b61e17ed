/* What an independent source puts out. */
#ifndef MODELS_SOURCE_H
#define MODELS_SOURCE_H

#include "models/clock.h"
#include "models/quantity.h"

typedef enum {
    WAVE_NONE,
    WAVE_SIN,
    WAVE_PULSE,
    WAVE_PWL,
    WAVE_EXP,
    WAVE_KINDS
} WaveKind;

/* The places of each wave's arguments, which are SPICE's. */
enum {
    SIN_OFFSET,
    SIN_AMPLITUDE,
    SIN_FREQUENCY,
    SIN_DELAY,
    SIN_DAMPING,
    SIN_PHASE
};
enum {
    PULSE_LOW,
    PULSE_HIGH,
    PULSE_DELAY,
    PULSE_RISE,
    PULSE_FALL,
    PULSE_WIDTH,
    PULSE_PERIOD
};
enum {
    EXP_LOW,
    EXP_HIGH,
    EXP_RISE_DELAY,
    EXP_RISE_TAU,
    EXP_FALL_DELAY,
    EXP_FALL_TAU
};

typedef struct {
    const char *name;
    const char *usage;
    const Key *arguments; /* for pwl, the pair that repeats */
    int required;
    int count;
} WaveForm;

const WaveForm *wave_form(WaveKind kind);

typedef struct Tone {
    double frequency, dbm, degrees;
    const struct Tone *next;
} Tone;

typedef struct {
    bool has_dc;
    const Tone *tones; /* or NULL */
    double dc;         /* the value in a transient when there is no wave */
    double ac_magnitude;
    double ac_degrees;
    WaveKind wave;
    const double *arguments; /* all of them, with defaults filled in; for pwl, time-value pairs */
    int argument_count;
    int hold;           /* a control, as a switch has, whose rising edges sample it; or NO_CLOCK */
    ReadSide hold_side; /* which value is held if the wave steps at that very edge */
} Source;

/* Why the wave's arguments do not go together, or NULL if they do. */
const char *source_inconsistency(const Source *source);

/* As in SPICE: the dc value if one is given, and otherwise the wave's first. */
double source_operating_value(const Source *source);

#endif
