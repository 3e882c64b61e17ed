/* The circuit's backward Euler step as a Map, with its sources and its Fourier integrals. */
#ifndef ENGINE_RESOLVENT_H
#define ENGINE_RESOLVENT_H

#include "engine/map.h"
#include "engine/method.h"
#include "engine/nodal.h"

/* A batch of .ac frequencies. */
typedef struct {
    int lanes;            /* padded; the spare lanes repeat a frequency */
    const double *inputs; /* in rad/s */
    double shift;         /* from an input's frequency to its output's */
    bool integrates;      /* the outputs are continuous waveforms */
} FrequencyBatch;

/* What the intervals of one simulation have in common. */
typedef struct {
    const System *system;
    const Stimulus *stimulus;
    const FrequencyBatch *band; /* NULL in a transient */
    Method method;
    double highest_frequency; /* of any signal, in rad/s */
} Problem;

/* An interval's map, and the map from the state at its end to the probes there. */
typedef struct {
    Map advance;
    Map read;
    double fprime; /* of its half-cycles; 0 if it is exact */
} Segment;

void segment_clear(Segment *segment);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Segment, segment_clear)

/* The length of the state vector: the circuit's states, then the generators or held values. */
int problem_order(const Problem *problem);

/* F = (I - length A)^-1 for circuit and sources together. Here `read` is not yet as a Segment
 * has it: it takes the state before the step to the probes after it. */
bool resolvent_new(const Problem *problem, const Setting *setting, double length, Advance advance,
                   Segment *resolvent, Diagnostics *diagnostics);

/* Puts in the sources' exact map over the time, so that their phases never drift. */
void map_set_exact_sources(const Problem *problem, double time, Map *map);

/* The map that applies some resets. */
Map map_of_resets(const Problem *problem, const Reset *resets, int count);

/* For each lane, what `advance` makes of exp(j (input + shift) time). */
Matrix *band_phases(const FrequencyBatch *band, double shift, Advance advance, double time);

#endif
