/* The Monte Carlo runs of some analyses, and the moments of all that they give. */
#ifndef FAULTS_POPULATION_H
#define FAULTS_POPULATION_H

#include "engine/waveforms.h"
#include "faults/specimen.h"

/* One analysis. Its values are its outputs in turn, each a scalar or all its points. */
typedef struct {
    const Subject *subject;
    size_t *starts; /* of each output among the values, and then their count */
    double *means;
    double *sigmas;
    GArray *rows; /* every run's values, if they are kept */
} Moments;

typedef enum {
    KEEP_MOMENTS,
    KEEP_ROWS
} Keep;

typedef struct {
    Condition condition; /* all but its run */
    Keep keep;
    int jobs;
    Progress *progress; /* or NULL */
    int64_t most_steps; /* of each run, or 0 */
} Sampling;

typedef struct {
    Arena *arena;
    int runs;
    int count;
    Moments *moments;
} Population;

/* The values that one run of an analysis gives. */
double population_width(const Plan *plan);

/* The subjects are of one deck, and must outlive the result. NULL, with an error, if a run fails.
 * Runs are added up in their order, so the number of threads changes nothing. */
Population *population_new(const Subject *const *subjects, int count, Sampling sampling,
                           Diagnostics *diagnostics);
void population_free(Population *population);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Population, population_free)

/* Every run of one analysis as a row. It borrows from the population. */
Waveforms *population_table(const Population *population, int index);

/* A count among the runs, with its 95% confidence interval. */
typedef struct {
    double share, low, high;
} Proportion;

Proportion proportion_of(int count, int runs);

#endif
