#include "engine/stimulus.h"

#include "engine/timing/random_waves.h"

#include <math.h>
#include <string.h>

/* Samples `value` into a generator at each rising edge of a control. */
static void hold(const StimulusBuilder *builder, const Source *source, Reset sample)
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

static Mix transient_input(const StimulusBuilder *builder, const Element *element, Start start)
{
    const Source *source = element->source;
    Stimulus *stimulus = builder->stimulus;
    stimulus->amplitude = fmax(stimulus->amplitude, wave_amplitude(source));
    const Mix mix = wave_mix(builder, element);
    if (source->hold == NO_CLOCK)
        return mix;
    const Reset sample = {stimulus->size++, mix};
    wave_start_at(builder, sample);
    /* A steady start holds what the last edge before zero sampled. */
    if (source->hold_side == READ_AFTER && start != START_STEADY)
        wave_reset_once(builder, 0, sample);
    hold(builder, source, sample);
    return (Mix){1, {sample.generator}, {1}};
}

static Mix phasor_input(const StimulusBuilder *builder, const Source *source, int *held)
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

Stimulus stimulus_new(const Circuit *circuit, AnalysisKind kind, const Transient *transient,
                      Arena *arena)
{
    const double stop = transient->stop;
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
    const StimulusBuilder builder = {&stimulus, circuit, arena, arena_array(arena, sizeof(Track)),
                                     circuit_draw_count(circuit, stop) <= LIMIT_RANDOM_VALUES ? stop
                                                                                              : 0};
    if (kind != ANALYSIS_AC)
        mix_add(&stimulus.inputs[0], UNITY, 1);
    int input = 1;
    int held = 0;
    for (int i = 0; i < circuit->element_count; i++) {
        const Source *source = circuit->elements[i].source;
        if (source)
            stimulus.inputs[input++] =
                kind == ANALYSIS_AC
                    ? phasor_input(&builder, source, &held)
                    : transient_input(&builder, &circuit->elements[i], transient->start);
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
        if (mode->sum != UNITY) {
            matrix_add(matrix, row + mode->sum, column + i, real - 1);
            matrix_add(matrix, row + mode->sum, column + i + 1, -cimag(factor));
        }
        next++;
        i++;
    }
}

void stimulus_advance(const Stimulus *stimulus, const double *generators, double time,
                      double *later)
{
    memcpy(later, generators, (size_t)stimulus->size * sizeof(double));
    for (guint i = 0; i < stimulus->modes->len; i++) {
        const Mode *mode = &g_array_index(stimulus->modes, Mode, i);
        double *pair = later + mode->first;
        const double complex turned = mode->kind == MODE_RAMP
                                          ? CMPLX(pair[0] + pair[1] * time, pair[1])
                                          : CMPLX(pair[0], pair[1]) * cexp(mode->exponent * time);
        if (mode->sum != UNITY)
            later[mode->sum] += creal(turned) - pair[0];
        pair[0] = creal(turned);
        pair[1] = cimag(turned);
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
