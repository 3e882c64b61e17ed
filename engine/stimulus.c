#include "engine/stimulus.h"

#include <math.h>

enum {
    UNITY = 0
};

typedef struct {
    Stimulus *stimulus;
    const Circuit *circuit;
    Arena *arena;
    GArray *holds; /* of Track */
} Builder;

static void mix_add(Mix *mix, int generator, double weight)
{
    mix->generators[mix->count] = generator;
    mix->weights[mix->count++] = weight;
}

static Reset reset_to(int generator, double value)
{
    return (Reset){generator, {1, {UNITY}, {value}}};
}

static void start_at(const Builder *builder, Reset reset)
{
    g_array_append_val(builder->stimulus->initial, reset);
}

static void add_track(const Builder *builder, double delay, double period, const Event *events,
                      int count)
{
    const Track track = {TRACK_SOURCE, NO_CLOCK, delay, period, events, count};
    g_array_append_val(builder->stimulus->tracks, track);
}

static void reset_once(const Builder *builder, double time, Reset reset)
{
    Event *event = ARENA_NEW(builder->arena, Event, 1);
    *event = (Event){.reset_count = 1, .resets = {reset}};
    add_track(builder, time, 0, event, 1);
}

static int add_mode(const Builder *builder, Mode mode)
{
    mode.first = builder->stimulus->size;
    builder->stimulus->size += 2;
    g_array_append_val(builder->stimulus->modes, mode);
    return mode.first;
}

/* exp(exponent (t - delay)) from the delay on, and zero before it. Sources share equal ones. */
static int spiral(const Builder *builder, double complex exponent, double delay)
{
    Stimulus *stimulus = builder->stimulus;
    for (guint i = 0; i < stimulus->modes->len; i++) {
        const Mode *mode = &g_array_index(stimulus->modes, Mode, i);
        if (mode->kind == MODE_SPIRAL && mode->exponent == exponent && mode->delay == delay)
            return mode->first;
    }
    const int first = add_mode(builder, (Mode){MODE_SPIRAL, 0, exponent, delay});
    if (delay > 0)
        reset_once(builder, delay, reset_to(first, 1));
    else
        start_at(builder, reset_to(first, 1));
    stimulus->highest_frequency =
        fmax(stimulus->highest_frequency, fmax(cimag(exponent), creal(exponent)));
    stimulus->fastest_decay = fmax(stimulus->fastest_decay, -creal(exponent));
    return first;
}

static Mix sine_mix(const Builder *builder, const double *a)
{
    const double phase = a[SIN_PHASE] * (G_PI / 180);
    const int first =
        spiral(builder, CMPLX(-a[SIN_DAMPING], 2 * G_PI * a[SIN_FREQUENCY]), a[SIN_DELAY]);
    Mix mix = {0};
    mix_add(&mix, UNITY, a[SIN_OFFSET]);
    mix_add(&mix, first, a[SIN_AMPLITUDE] * sin(phase));
    mix_add(&mix, first + 1, a[SIN_AMPLITUDE] * cos(phase));
    if (a[SIN_DELAY] > 0 && phase != 0) {
        /* Until its delay, the wave waits at the value that it will start from. */
        const int waiting = builder->stimulus->size++;
        start_at(builder, reset_to(waiting, 1));
        reset_once(builder, a[SIN_DELAY], reset_to(waiting, 0));
        mix_add(&mix, waiting, a[SIN_AMPLITUDE] * sin(phase));
    }
    return mix;
}

static Mix exponential_mix(const Builder *builder, const double *a)
{
    const double swing = a[EXP_HIGH] - a[EXP_LOW];
    const int level = builder->stimulus->size++;
    Mix mix = {0};
    mix_add(&mix, level, 1);
    start_at(builder, reset_to(level, a[EXP_RISE_DELAY] > 0 ? a[EXP_LOW] : a[EXP_HIGH]));
    reset_once(builder, a[EXP_RISE_DELAY], reset_to(level, a[EXP_HIGH]));
    mix_add(&mix, spiral(builder, -1 / a[EXP_RISE_TAU], a[EXP_RISE_DELAY]), -swing);
    if (isfinite(a[EXP_FALL_DELAY])) {
        if (a[EXP_FALL_DELAY] == 0)
            start_at(builder, reset_to(level, a[EXP_LOW]));
        reset_once(builder, a[EXP_FALL_DELAY], reset_to(level, a[EXP_LOW]));
        mix_add(&mix, spiral(builder, -1 / a[EXP_FALL_TAU], a[EXP_FALL_DELAY]), swing);
    }
    return mix;
}

/* Straight lines through time-value pairs, flat before the first and after the last. */
static Mix polyline_mix(const Builder *builder, const double *pairs, int corners, double delay,
                        double period)
{
    const int level = add_mode(builder, (Mode){.kind = MODE_RAMP});
    Event *events = ARENA_NEW(builder->arena, Event, corners);
    start_at(builder, reset_to(level, pairs[1]));
    for (int i = 0; i < corners; i++, pairs += 2) {
        const bool moves = i + 1 < corners && pairs[2] > pairs[0];
        const double slope = moves ? (pairs[3] - pairs[1]) / (pairs[2] - pairs[0]) : 0;
        events[i] = (Event){.time = pairs[0],
                            .reset_count = 2,
                            .resets = {reset_to(level, pairs[1]), reset_to(level + 1, slope)}};
    }
    add_track(builder, delay, period, events, corners);
    return (Mix){1, {level}, {1}};
}

static Mix pulse_mix(const Builder *builder, const double *a)
{
    const double end_of_top = a[PULSE_RISE] + a[PULSE_WIDTH];
    const double pairs[] = {0,
                            a[PULSE_LOW],
                            a[PULSE_RISE],
                            a[PULSE_HIGH],
                            end_of_top,
                            a[PULSE_HIGH],
                            end_of_top + a[PULSE_FALL],
                            a[PULSE_LOW]};
    return polyline_mix(builder, pairs, isinf(end_of_top) ? 2 : 4, a[PULSE_DELAY], a[PULSE_PERIOD]);
}

static Mix wave_mix(const Builder *builder, const Source *source)
{
    switch (source->wave) {
    case WAVE_SIN:
        return sine_mix(builder, source->arguments);
    case WAVE_PULSE:
        return pulse_mix(builder, source->arguments);
    case WAVE_PWL:
        return polyline_mix(builder, source->arguments, source->argument_count / 2, 0, 0);
    case WAVE_EXP:
        return exponential_mix(builder, source->arguments);
    default:
        return (Mix){1, {UNITY}, {source->dc}};
    }
}

static double wave_amplitude(const Source *source)
{
    if (source->wave == WAVE_NONE)
        return fabs(source->dc);
    double amplitude = fabs(source->arguments[1]);
    for (int i = 0; i < source->argument_count; i++)
        if (source->wave == WAVE_PWL ? i % 2 == 1 : i == 0)
            amplitude = fmax(amplitude, fabs(source->arguments[i]));
    return amplitude;
}

/* Samples `value` into a generator at each rising edge of a control. */
static void hold(const Builder *builder, const Source *source, Reset sample)
{
    const int control = source->hold;
    const Track track =
        track_of_clock(TRACK_SOURCE, builder->circuit->clocks, control / 2,
                       control % 2 == 0 ? EDGES_RISING : EDGES_FALLING,
                       (Event){.reset_count = 1, .resets = {sample}}, builder->arena);
    if (source->hold_side == READ_BEFORE)
        g_array_prepend_val(builder->stimulus->tracks, track);
    else
        g_array_append_val(builder->holds, track);
}

static Mix transient_input(const Builder *builder, const Source *source)
{
    Stimulus *stimulus = builder->stimulus;
    stimulus->amplitude = fmax(stimulus->amplitude, wave_amplitude(source));
    const Mix mix = wave_mix(builder, source);
    if (source->hold == NO_CLOCK)
        return mix;
    const Reset sample = {stimulus->size++, mix};
    start_at(builder, sample);
    if (source->hold_side == READ_AFTER)
        reset_once(builder, 0, sample);
    hold(builder, source, sample);
    return (Mix){1, {sample.generator}, {1}};
}

static Mix phasor_input(const Builder *builder, const Source *source, int *held)
{
    Stimulus *stimulus = builder->stimulus;
    const double angle = source->ac_degrees * (G_PI / 180);
    stimulus->amplitude = fmax(stimulus->amplitude, fabs(source->ac_magnitude));
    Mix mix = {0};
    mix_add(&mix, stimulus_phasor(stimulus), source->ac_magnitude * cos(angle));
    mix_add(&mix, stimulus_phasor(stimulus) + 1, source->ac_magnitude * sin(angle));
    if (source->hold == NO_CLOCK)
        return mix;
    hold(builder, source, (Reset){*held, mix});
    return (Mix){1, {(*held)++}, {1}};
}

Stimulus stimulus_new(const Circuit *circuit, AnalysisKind kind, Arena *arena)
{
    int sources = 0;
    int holds = 0;
    for (int i = 0; i < circuit->element_count; i++) {
        const Source *source = circuit->elements[i].source;
        sources += source != NULL;
        holds += source && source->hold != NO_CLOCK;
    }
    Stimulus stimulus = {.size = kind == ANALYSIS_AC ? holds + 2 : UNITY + 1,
                         .inputs = ARENA_NEW(arena, Mix, sources + 1),
                         .modes = arena_array(arena, sizeof(Mode)),
                         .initial = arena_array(arena, sizeof(Reset)),
                         .tracks = arena_array(arena, sizeof(Track))};
    const Builder builder = {&stimulus, circuit, arena, arena_array(arena, sizeof(Track))};
    if (kind != ANALYSIS_AC)
        mix_add(&stimulus.inputs[0], UNITY, 1);
    int input = 1;
    int held = 0;
    for (int i = 0; i < circuit->element_count; i++) {
        const Source *source = circuit->elements[i].source;
        if (source)
            stimulus.inputs[input++] = kind == ANALYSIS_AC ? phasor_input(&builder, source, &held)
                                                           : transient_input(&builder, source);
    }
    g_array_append_vals(stimulus.tracks, builder.holds->data, builder.holds->len);
    return stimulus;
}

double complex advance_exponential(Advance advance, double complex exponent, double time)
{
    switch (advance) {
    case ADVANCE_EXACT:
        return cexp(exponent * time);
    case ADVANCE_EULER:
        return 1 / (1 - exponent * time);
    default:
        return (1 + cexp(2 * exponent * time)) / 2;
    }
}

void stimulus_stamp(const Stimulus *stimulus, Advance advance, double time, MatrixBuilder *matrix,
                    int row, int column)
{
    guint next = 0; /* the modes are in the order of their generators */
    for (int i = 0; i < stimulus->size; i++) {
        const Mode *mode =
            next < stimulus->modes->len ? &g_array_index(stimulus->modes, Mode, next) : NULL;
        if (!mode || mode->first != i) {
            matrix_add(matrix, row + i, column + i, 1);
            continue;
        }
        const double complex factor = advance_exponential(advance, mode->exponent, time);
        const double real = MIN(creal(factor), SATURATION);
        matrix_add(matrix, row + i, column + i, real);
        matrix_add(matrix, row + i, column + i + 1,
                   mode->kind == MODE_RAMP ? time : -cimag(factor));
        matrix_add(matrix, row + i + 1, column + i, cimag(factor));
        matrix_add(matrix, row + i + 1, column + i + 1, real);
        next++;
        i++;
    }
}

void resets_apply(const Reset *resets, int count, double *generators)
{
    for (int i = 0; i < count; i++) {
        const Mix *mix = &resets[i].value;
        double value = 0;
        for (int k = 0; k < mix->count; k++)
            value += mix->weights[k] * generators[mix->generators[k]];
        generators[resets[i].generator] = value;
    }
}

void stimulus_start(const Stimulus *stimulus, double *generators)
{
    generators[UNITY] = 1;
    resets_apply((const void *)stimulus->initial->data, (int)stimulus->initial->len, generators);
}
