/* Runs an analysis and evaluates its prints or checks over blocks of points. No waveform is kept,
 * so memory does not grow with the run. */
#ifndef ENGINE_MEASUREMENT_H
#define ENGINE_MEASUREMENT_H

#include "engine/bound.h"
#include "engine/details.h"
#include "engine/measure/accumulator.h"
#include "engine/plan.h"

enum {
    BLOCK_POINTS = 512
};

typedef struct Measurement Measurement;

/* The circuit is the plan's, or that circuit with a fault in it. Both must outlive the result. */
Measurement *measurement_new(const Plan *plan, const Circuit *circuit, Detail detail);
void measurement_free(Measurement *measurement);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Measurement, measurement_free)

/* A transient whose outputs are all measures gives no blocks, unless this is called first. */
void measurement_keep_points(Measurement *measurement);

/* Moves to the next block, of at most `most` points. The count is 0 after the last. */
bool measurement_next(Measurement *measurement, size_t most, size_t *count,
                      Diagnostics *diagnostics);

/* A waveform output over the present block. */
const double *measurement_block(const Measurement *measurement, int output);

/* The same for any term that is a real waveform. */
const double *measurement_term(const Measurement *measurement, int term);

/* A complex waveform term at a point of the present block. */
double complex measurement_phasor(const Measurement *measurement, int term, size_t point);

/* A term that is no waveform, once the passes that it needs have ended. */
double complex measurement_value(const Measurement *measurement, int term);

/* The one that it runs, whose formula has those terms. */
const Plan *measurement_plan(const Measurement *measurement);

/* After that many points of the present block, or all of them for 0. */
Bound measurement_bound(const Measurement *measurement, int output, size_t points);

/* These three are known after the last block. The growth is the factor by which the circuit's free
 * response can grow in a period, or 1 if it cannot. */
double measurement_scalar(const Measurement *measurement, int output);
Measured measurement_measured(const Measurement *measurement, int output);
bool measurement_growth(Measurement *measurement, double *growth, Diagnostics *diagnostics);

/* Of the discrete solver's half-cycles so far, or 0. */
double measurement_highest_fprime(const Measurement *measurement);

/* Adds what the outputs do not hold, printed spectra among it. */
void measurement_describe(Measurement *measurement, Details *details);

#endif
