/* The smallest set of tests that does what all of them do. */
#ifndef FAULTS_OPTIMIZE_OPTIMUM_H
#define FAULTS_OPTIMIZE_OPTIMUM_H

#include "faults/optimize/mutant.h"

typedef struct {
    bool is_kept;
    /* Of a swept .ac test: the fewest of its frequencies that catch all that it catches. NULL if
     * its checks need the whole sweep. */
    GArray *frequencies;
    bool frequencies_are_fewest;
} TestChoice;

/* A part's detection limit, found directly and by way of the behavioral limits. */
typedef struct {
    Mutant direct, translated;
} Translation;

typedef struct {
    Arena *arena;
    Rig *rig;
    GArray *mutants; /* of Mutant */
    int hard_faults, hard_detected, hard_unknown;
    TestChoice *tests;
    bool is_fewest;       /* proved so, and not the greedy choice */
    GPtrArray *groups;    /* each a list of the ids of detected faults that fail the same checks */
    GArray *translations; /* of Translation */
} Optimum;

/* NULL, with an error, as from rig_new(). The campaign must outlive the result. */
Optimum *optimum_new(const Campaign *campaign, RunOptions options, Diagnostics *diagnostics);
void optimum_free(Optimum *optimum);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Optimum, optimum_free)

/* These are NAN with no mutant. One that is never detected has an RPC of 0. */
double optimum_mutation_score(const Optimum *optimum);
double optimum_mean_rpc(const Optimum *optimum);

#endif
