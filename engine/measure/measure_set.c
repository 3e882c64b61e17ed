#include "engine/measure/measure_set.h"

#include <math.h>

/* A window's end is typed as a round number, and is meant to fall on a point that is this near. */
static const double ON_THE_POINT = 1e-12;

/* As in SPICE, nothing is measured over the times that a transient drops. */
static RunningMeasure running_measure(const MeasureSet *set, int term)
{
    const Analysis *analysis = set->plan->analysis;
    const Measure *measure = &formula_term(measure_set_formula(set), term)->measure;
    const PhaseFollower follower =
        phase_follower(&analysis->formula, formula_term(&analysis->formula, term));
    double from = measure->from == NO_TERM ? -INFINITY : creal(set->values[measure->from]);
    double to = measure->to == NO_TERM ? INFINITY : creal(set->values[measure->to]);
    if (isnan(from) || isnan(to)) {
        from = INFINITY;
        to = -INFINITY;
    } else if (analysis->kind == ANALYSIS_TRAN) {
        const double stop = analysis->transient.stop;
        from = fmax(from, measure_is_at_one_point(measure) ? 0 : fmax(analysis->transient.from, 0));
        from = from <= stop * (1 + ON_THE_POINT) ? fmin(from, stop) : from;
        to = fmin(to, stop);
    } else if (from > to) {
        return (RunningMeasure){term, to, from, false, accumulator_new(measure), follower};
    }
    return (RunningMeasure){term, from, to, false, accumulator_new(measure), follower};
}

static void list_waveforms(MeasureSet *set)
{
    const Formula *formula = measure_set_formula(set);
    const int terms = (int)formula->terms->len;
    g_autofree bool *is_needed = g_new0(bool, (size_t)terms);
    for (int i = 0; i < set->count; i++) {
        const Measure *measure = set->measures[i].accumulator.measure;
        is_needed[measure->signal] = true;
        is_needed[measure->trigger == NO_TERM ? measure->signal : measure->trigger] = true;
    }
    for (int i = terms - 1; i >= 0; i--) {
        const Term *term = formula_term(formula, i);
        is_needed[i] &= term->is_waveform;
        for (int k = 0; is_needed[i] && term->function && k < term->function->arity; k++)
            is_needed[term->arguments[k]] = true;
    }
    for (int i = 0; i < terms; i++) {
        const Term *term = formula_term(formula, i);
        set->sizes[i] = term->is_waveform ? 0 : cabs(set->values[i]);
        if (is_needed[i])
            set->waveforms[set->waveform_count++] = i;
        set->reads_current |= is_needed[i] && term->kind == TERM_PROBE &&
                              formula_probes(formula)[term->probe].kind == PROBE_CURRENT;
    }
}

MeasureSet *measure_set_new(const Plan *plan, int pass, const double complex *scalars)
{
    const Formula *formula = &plan->analysis->formula;
    const size_t terms = formula->terms->len;
    g_autoptr(MeasureSet) set = g_new(MeasureSet, 1);
    *set = (MeasureSet){.plan = plan,
                        .measures = g_new0(RunningMeasure, terms),
                        .waveforms = g_new(int, terms),
                        .values = g_memdup2(scalars, terms * sizeof(double complex)),
                        .sizes = g_new(double, terms),
                        .samples = g_new0(double, 4 * terms),
                        .abscissa = NAN};
    for (int i = 0; i < (int)terms; i++)
        if (formula_term(formula, i)->kind == TERM_MEASURE &&
            formula_term(formula, i)->pass == pass)
            set->measures[set->count++] = running_measure(set, i);
    list_waveforms(set);
    return set->count > 0 ? g_steal_pointer(&set) : NULL;
}

void measure_set_free(MeasureSet *set)
{
    if (!set)
        return;
    g_free(set->measures);
    g_free(set->waveforms);
    g_free(set->values);
    g_free(set->sizes);
    g_free(set->samples);
    g_free(set);
}

void measure_set_restart(MeasureSet *set)
{
    for (int i = 0; i < set->count; i++)
        set->measures[i].accumulator = accumulator_new(set->measures[i].accumulator.measure);
}

static double between(double first, double last, double fraction)
{
    return fraction == 0 ? first : fraction == 1 ? last : first + (last - first) * fraction;
}

/* The part of a line between two fractions of its width. */
static Arc part_of_line(double start, double width, const double *first, const double *last,
                        double low, double high)
{
    Arc arc = {.start = start + low * width, .width = (high - low) * width};
    for (int k = 0; k < 3; k++) {
        arc.signal[k] = between(first[0], last[0], between(low, high, k / 2.0));
        arc.trigger[k] = between(first[1], last[1], between(low, high, k / 2.0));
    }
    return arc;
}

static double fraction_at(double place, double start, double end)
{
    return fabs(place - end) <= ON_THE_POINT * fmax(fabs(start), fabs(end)) ? 1
           : fabs(place - start) <= ON_THE_POINT * fabs(start)              ? 0
                                                               : (place - start) / (end - start);
}

/* A value is read on one line, so it needs no more than that line to be continuous. */
static void follow_line(RunningMeasure *running, double *first, double *last)
{
    if (running->accumulator.measure->kind >= MEASURE_VALUE)
        running->follower = (PhaseFollower){running->follower.turn, NAN, false};
    *first = phase_follow(&running->follower, *first);
    *last = phase_follow(&running->follower, *last);
}

static void add_line(MeasureSet *set, double start, double end, const double *first,
                     const double *last)
{
    for (int i = 0; i < set->count; i++, first += 2, last += 2) {
        Accumulator *accumulator = &set->measures[i].accumulator;
        const double from = fraction_at(set->measures[i].from, start, end);
        const double to = fraction_at(set->measures[i].to, start, end);
        const double low = fmax(fmin(from, to), 0);
        const double high = fmin(fmax(from, to), 1);
        if (low > high || set->measures[i].from > set->measures[i].to)
            continue;
        double ends[2][2] = {{first[0], first[1]}, {last[0], last[1]}};
        follow_line(&set->measures[i], &ends[0][0], &ends[1][0]);
        const Arc part = part_of_line(start, end - start, ends[0], ends[1], low, high);
        const Arc whole = part_of_line(start, end - start, ends[0], ends[1], 0, 1);
        const double found = accumulator->found;
        accumulator_add(accumulator, &part);
        if (measure_is_at_one_point(accumulator->measure) &&
            (!accumulator->is_found || isnan(accumulator->found)))
            accumulator_read(accumulator, &whole, low);
        if (accumulator->found != found)
            accumulator->found = phase_result(
                &set->measures[i].follower,
                formula_term(measure_set_formula(set), set->measures[i].term), accumulator->found);
    }
}

Measured measure_set_result(const MeasureSet *set, int index)
{
    const RunningMeasure *running = &set->measures[index];
    Measured measured = accumulator_result(&running->accumulator);
    if (running->accumulator.measure->kind < MEASURE_VALUE)
        measured.value =
            phase_result(&running->follower, formula_term(measure_set_formula(set), running->term),
                         measured.value);
    return measured;
}

void measure_set_read(const MeasureSet *set, double *sample)
{
    for (int i = 0; i < set->count; i++, sample += 2) {
        const Measure *measure = set->measures[i].accumulator.measure;
        sample[0] = creal(set->values[measure->signal]);
        sample[1] = measure->trigger == NO_TERM ? 0 : creal(set->values[measure->trigger]);
    }
}

void measure_set_add_point(MeasureSet *set, double abscissa)
{
    double *sample = set->samples + measure_set_channels(set);
    const bool is_first = isnan(set->abscissa);
    measure_set_read(set, sample);
    add_line(set, is_first ? abscissa : set->abscissa, abscissa, is_first ? sample : set->samples,
             sample);
    measure_set_read(set, set->samples);
    set->abscissa = abscissa;
}
