#include "engine/measure/time_windows.h"

#include <math.h>

static const double ROUNDING = 1e-9;

/* A current is a difference of voltages over a resistance, and has their rounding. */
static const double LEAST_CURRENT_SIZE = 1e-5;

static const double LEAST_IMPULSE = 1e-6; /* of the smallest capacitor's charge */

static gint compare_events(gconstpointer left, gconstpointer right)
{
    const double a = ((const Event *)left)->time;
    const double b = ((const Event *)right)->time;
    return (a > b) - (a < b);
}

GArray *measure_set_tracks(const MeasureSet *set, Arena *arena)
{
    const Plan *plan = set->plan;
    const double stop = plan->analysis->transient.stop;
    GArray *ends = arena_array(arena, sizeof(Event));
    for (int i = 0; i <= 2 * set->count; i++) {
        const Event end = {.time = i == 2 * set->count ? stop
                                   : i % 2 == 0        ? set->measures[i / 2].from
                                                       : set->measures[i / 2].to};
        if (end.time > 0 && end.time <= stop)
            g_array_append_val(ends, end);
    }
    g_array_sort(ends, compare_events);
    GArray *tracks = g_array_new(FALSE, FALSE, sizeof(Track));
    g_array_append_vals(tracks, plan->tracks->data, plan->tracks->len);
    g_array_index(tracks, Track, plan->read_track) = (Track){.kind = TRACK_READ,
                                                             .clock = NO_CLOCK,
                                                             .events = (const void *)ends->data,
                                                             .count = (int)ends->len};
    return tracks;
}

/* A value at one point is read at the end of the interval before it. */
static bool holds(const RunningMeasure *running, double start, double duration)
{
    const Accumulator *accumulator = &running->accumulator;
    if (running->from == running->to && running->to > 0)
        return duration > 0 && start * (1 + SAME_TIME) < running->to &&
               running->to <= (start + duration) * (1 + SAME_TIME);
    if (running->from == running->to)
        return start == 0 && (duration == 0 || accumulator->measure->kind == MEASURE_SLOPE);
    return running->from <= start + duration / 2 && start + duration / 2 < running->to &&
           !accumulator_is_done(accumulator);
}

bool measure_set_open(MeasureSet *set, double start, double duration)
{
    bool is_any_open = false;
    for (RunningMeasure *running = set->measures; running < set->measures + set->count; running++) {
        running->is_open = holds(running, start, duration) &&
                           (running->from < running->to || running->to == 0 ||
                            measure_is_at_one_point(running->accumulator.measure));
        running->accumulator.corner = start;
        is_any_open |= running->is_open;
    }
    return is_any_open;
}

bool measure_set_is_done(const MeasureSet *set, double time)
{
    for (int i = 0; i < set->count; i++) {
        const RunningMeasure *running = &set->measures[i];
        if (time * (1 + SAME_TIME) < running->to && running->from <= running->to &&
            !accumulator_is_done(&running->accumulator))
            return false;
    }
    return time > 0;
}

static double complex function_value(const MeasureSet *set, const Term *term)
{
    const double complex *values = set->values;
    if (term->function->arithmetic == ARITHMETIC_SUBTRACT) /* as every trigger is */
        return values[term->arguments[0]] - values[term->arguments[1]];
    double complex arguments[MAX_ARITY] = {0};
    bool is_complex[MAX_ARITY] = {false};
    for (int k = 0; k < term->function->arity; k++) {
        arguments[k] = set->values[term->arguments[k]];
        is_complex[k] = formula_term(measure_set_formula(set), term->arguments[k])->is_complex;
    }
    return function_apply(term->function, arguments, is_complex);
}

void measure_set_sample(MeasureSet *set, double time, const double *probes, double *sample)
{
    for (int i = 0; i < set->waveform_count; i++) {
        const Term *term = formula_term(measure_set_formula(set), set->waveforms[i]);
        set->values[set->waveforms[i]] = term->kind == TERM_PROBE      ? probes[term->probe]
                                         : term->kind == TERM_FUNCTION ? function_value(set, term)
                                                                       : time;
    }
    measure_set_read(set, sample);
}

/* A difference keeps the rounding of its larger part. */
static double size_of(const MeasureSet *set, const Term *term, const Network *network)
{
    const double amplitude = set->plan->stimulus.amplitude;
    if (term->kind == TERM_PROBE) {
        const ProbeKind kind = formula_probes(measure_set_formula(set))[term->probe].kind;
        return kind == PROBE_VOLTAGE ? amplitude
               : kind == PROBE_CURRENT
                   ? LEAST_CURRENT_SIZE * amplitude / network->smallest_resistance
                   : 0;
    }
    if (term->kind != TERM_FUNCTION)
        return 0;
    const double first = set->sizes[term->arguments[0]];
    switch (term->function->arithmetic) {
    case ARITHMETIC_NONE:
        return name_equal(term->function->name, "-") || name_equal(term->function->name, "abs")
                   ? first
                   : 0;
    case ARITHMETIC_MULTIPLY:
        return first * set->sizes[term->arguments[1]];
    case ARITHMETIC_DIVIDE:
        return first / set->sizes[term->arguments[1]];
    case ARITHMETIC_MAX: /* a bound that is far away leaves no rounding */
    case ARITHMETIC_MIN:
        return fmax(formula_term(measure_set_formula(set), term->arguments[0])->is_waveform ? first
                                                                                            : 0,
                    formula_term(measure_set_formula(set), term->arguments[1])->is_waveform
                        ? set->sizes[term->arguments[1]]
                        : 0);
    default:
        return fmax(first, set->sizes[term->arguments[1]]);
    }
}

void measure_set_floors(MeasureSet *set, const Network *network, double *floors)
{
    for (int i = 0; i < set->waveform_count; i++) {
        const int index = set->waveforms[i];
        const double size =
            fmax(fabs(creal(set->values[index])),
                 size_of(set, formula_term(measure_set_formula(set), index), network));
        set->sizes[index] = isfinite(size) ? fmax(set->sizes[index], size) : set->sizes[index];
    }
    for (int i = 0; i < set->count; i++, floors += 2) {
        Accumulator *accumulator = &set->measures[i].accumulator;
        const Measure *measure = accumulator->measure;
        floors[0] = fmax(floors[0], ROUNDING * set->sizes[measure->signal]);
        if (measure->trigger == NO_TERM)
            continue;
        accumulator->deadband = ROUNDING * set->sizes[measure->trigger];
        floors[1] = fmax(floors[1], accumulator->deadband);
    }
}

void measure_set_add_arc(MeasureSet *set, double start, double width, const double *first,
                         const double *middle, const double *last)
{
    for (size_t i = 0; i < (size_t)set->count; i++) {
        Accumulator *accumulator = &set->measures[i].accumulator;
        if (!set->measures[i].is_open)
            continue;
        const Arc arc = {start,
                         width,
                         {first[2 * i], middle[2 * i], last[2 * i]},
                         {first[2 * i + 1], middle[2 * i + 1], last[2 * i + 1]}};
        accumulator_add(accumulator, &arc);
        const bool is_at_zero = set->measures[i].to == 0;
        if (measure_is_at_one_point(accumulator->measure) &&
            !(is_at_zero && accumulator->is_found && !isnan(accumulator->found)))
            accumulator_read(accumulator, &arc, is_at_zero ? 0 : 1);
    }
}

/* The channels are sampled with no impulse, with it, and with twice it. An expression that grows
 * faster than the current, such as its square, has no finite integral over an impulse. */
void measure_set_add_impulse(MeasureSet *set, const Impulse *impulse, const Network *network,
                             Diagnostics *diagnostics)
{
    const size_t count = measure_set_formula(set)->probes->len;
    const size_t channels = measure_set_channels(set);
    const double least = LEAST_IMPULSE * network->smallest_capacitance *
                         fmax(set->plan->stimulus.amplitude, 1) / impulse->length;
    g_autofree double *probes = g_new(double, count + 3 * channels);
    double *samples = probes + count;
    bool is_true_impulse = false;
    for (size_t k = 0; k < 3; k++) {
        for (size_t i = 0; i < count; i++) {
            const bool is_current =
                formula_probes(measure_set_formula(set))[i].kind == PROBE_CURRENT;
            const double excess = is_current ? impulse->during[i] - impulse->after[i] : 0;
            probes[i] = impulse->after[i] + (double)k * excess;
            is_true_impulse |= fabs(excess) > fmax(least, fabs(impulse->after[i]));
        }
        measure_set_sample(set, impulse->time, probes, samples + k * channels);
    }
    for (size_t i = 0; i < channels; i += 2) {
        Accumulator *accumulator = &set->measures[i / 2].accumulator;
        const MeasureKind kind = accumulator->measure->kind;
        const double height = samples[channels + i] - samples[i];
        const double doubled = samples[2 * channels + i] - samples[i];
        if (!set->measures[i / 2].is_open || kind >= MEASURE_VALUE)
            continue;
        if (kind <= MEASURE_INTEG && fabs(doubled) <= 2.5 * fabs(height)) {
            accumulator->area += height * impulse->length;
            accumulator->absolute_area += fabs(height) * impulse->length;
        } else if (is_true_impulse && fabs(height) > fabs(samples[i])) {
            diagnose_warning(diagnostics, accumulator->measure->where,
                             "this leaves out the impulses of current that ideal switches or steps "
                             "put into capacitors; give them a resistance or a rise time");
        }
    }
}
