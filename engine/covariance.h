/* The noise that an interval adds to the state, and to the Fourier integral of the output.
 *
 * Over a step so short that nothing moves, white noise acts as a constant of variance S / 2h. From
 * there the covariance doubles exactly: Q(2t) = Q(t) + M(t) Q(t) M(t)'. All frequencies of the
 * noise are in that, so all that the switching folds down is too. */
#ifndef ENGINE_COVARIANCE_H
#define ENGINE_COVARIANCE_H

#include "engine/segments.h"

/* The last two are NULL unless the problem's band integrates. */
typedef struct {
    Matrix *state;    /* E[x x'] */
    Matrix *cross;    /* E[x conj(integral)], in lanes */
    double *integral; /* E[|integral|^2], for each lane */
} Covariance;

void covariance_clear(Covariance *covariance);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Covariance, covariance_clear)

typedef enum {
    SOURCES_TOGETHER,
    SOURCES_APART
} Grouping;

/* Noise that reaches a capacitor or an output with no time constant in between has no finite
 * variance, and high gain can make a time constant far shorter than it looks. Both show when the
 * first step is made shorter, so callers try deeper ones until the result stays. */
enum {
    DEEPENING = 6,
    DEEPEST = 48
};

/* The level of the first step's rung. */
int covariance_level(const Problem *problem, const Interval *interval, int deepening);

/* One covariance, or one for each source. They come in empty. */
bool find_covariances(Segments *segments, Interval *interval, int level, Grouping grouping,
                      Covariance *covariances, Diagnostics *diagnostics);

/* One-sided, in V^2/Hz. */
double noise_density(const System *system, const Setting *setting, int source);

/* The variance that a source would have if it were constant over the first step. */
double step_variance(const System *system, const Interval *interval, int level, int source);

bool refuse_unbounded(const System *system, int source, Diagnostics *diagnostics);

#endif
