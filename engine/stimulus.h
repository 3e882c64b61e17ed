/* The independent sources as the solution of a small linear system.
 *
 * Between its corners every wave is a sum of constants, ramps and complex exponentials. These
 * generators join the circuit's states, so one matrix carries both across an interval, exactly and
 * with no time step. A corner resets some generators. */
#ifndef ENGINE_STIMULUS_H
#define ENGINE_STIMULUS_H

#include "engine/algebra/matrix.h"
#include "engine/track.h"
#include "models/analysis.h"

typedef enum {
    MODE_RAMP,  /* a level and its slope */
    MODE_SPIRAL /* the real and imaginary parts of exp(exponent t) */
} ModeKind;

/* A pair of generators that change with time. All others are constant between resets. */
typedef struct {
    ModeKind kind;
    int first;
    double complex exponent;
    double delay;
    bool is_private; /* to one wave, which may stop it */
    int sum; /* a generator that takes every change of the real part, as of other modes; or 0 */
} Mode;

/* In a transient, generator 0 is the constant 1. In .ac the held values come first, and the last
 * two stand for the real and imaginary parts of the sources' phasors. */
typedef struct {
    int size;
    Mix *inputs;              /* for each input of the network */
    GArray *modes;            /* of Mode */
    GArray *initial;          /* of Reset, to be applied in order once generator 0 is set */
    GArray *tracks;           /* of Track; at one instant their resets apply in this order */
    double highest_frequency; /* in rad/s */
    double fastest_decay;     /* in 1/s */
    double amplitude;         /* the largest level or phasor of any source */
} Stimulus;

/* Random waves are drawn until the transient stops. */
Stimulus stimulus_new(const Circuit *circuit, AnalysisKind kind, const Transient *transient,
                      Arena *arena);

static inline int stimulus_phasor(const Stimulus *stimulus)
{
    return stimulus->size - 2;
}

/* The fastest that any wave turns or decays, in rad/s. */
static inline double stimulus_rate(const Stimulus *stimulus)
{
    return MAX(stimulus->highest_frequency, stimulus->fastest_decay);
}

typedef enum {
    ADVANCE_EXACT,   /* exp(W t) */
    ADVANCE_EULER,   /* (I - t W)^-1 */
    ADVANCE_BILINEAR /* the same for a warped W, such that twice it less I is exp(2 W t) */
} Advance;

double complex advance_exponential(Advance advance, double complex exponent, double time);

/* Adds the generators' map over a time, at a row and a column of a matrix. */
void stimulus_stamp(const Stimulus *stimulus, Advance advance, double time, MatrixBuilder *matrix,
                    int row, int column);

/* The generators a time later, with no reset between. */
void stimulus_advance(const Stimulus *stimulus, const double *generators, double time,
                      double *later);

/* The generators at the start of a transient, from all zero. */
void stimulus_start(const Stimulus *stimulus, double *generators);

void resets_apply(const Reset *resets, int count, double *generators);

#endif
