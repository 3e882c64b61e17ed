/* The measures that one pass over an analysis takes, and the waveforms that they need. */
#ifndef ENGINE_MEASURE_MEASURE_SET_H
#define ENGINE_MEASURE_MEASURE_SET_H

#include "engine/measure/accumulator.h"
#include "engine/plan.h"
#include "models/phase.h"

typedef struct {
    int term;
    double from, to; /* its window; they are equal for a value at one point */
    bool is_open;    /* the present interval of a transient lies in the window */
    Accumulator accumulator;
    PhaseFollower follower; /* of a sweep, from the start of the window */
} RunningMeasure;

/* A sample has two channels for each measure: its signal, and then its trigger. */
typedef struct {
    const Plan *plan;
    RunningMeasure *measures;
    int count;
    int *waveforms; /* the terms that the channels are made of, in order */
    int waveform_count;
    double complex *values; /* for each term */
    double *sizes;          /* for each term, what its rounding is relative to */
    bool reads_current;
    double *samples; /* of a sweep's last point, and then of its present one */
    double abscissa; /* of that last point; NAN before the first */
} MeasureSet;

/* Takes the measures that become known after that many passes. `scalars` has a value for each term
 * that is known before. NULL if there is no such measure. */
MeasureSet *measure_set_new(const Plan *plan, int pass, const double complex *scalars);
void measure_set_free(MeasureSet *set);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeasureSet, measure_set_free)

static inline size_t measure_set_channels(const MeasureSet *set)
{
    return 2 * (size_t)set->count;
}

static inline const Formula *measure_set_formula(const MeasureSet *set)
{
    return &set->plan->analysis->formula;
}

static inline bool measure_is_at_one_point(const Measure *measure)
{
    return measure->kind >= MEASURE_VALUE && measure->trigger == NO_TERM;
}

/* The channels, from the present values of the waveforms. */
void measure_set_read(const MeasureSet *set, double *sample);

Measured measure_set_result(const MeasureSet *set, int index);

/* Forgets the waveform, for another run. */
void measure_set_restart(MeasureSet *set);

/* In a sweep: adds the straight line from the last point to this one, at which the caller has put
 * the waveforms' values. */
void measure_set_add_point(MeasureSet *set, double abscissa);

#endif
