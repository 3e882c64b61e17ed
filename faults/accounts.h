/* The figures with which a coverage is signed off. */
#ifndef FAULTS_ACCOUNTS_H
#define FAULTS_ACCOUNTS_H

#include "faults/coverage.h"

/* These give arrays of Coverage, of the groups that have faults. The categories are shorts, opens,
 * parametric and logic. An instance counts all that is inside it, and "(top level)" the rest. */
GArray *coverage_by_category(const Outcome *outcome);
GArray *coverage_by_subcircuit(const Outcome *outcome);

/* The indices of the undetected faults, the likeliest first and then the nearest to a limit. */
GArray *escapes_in_order(const Outcome *outcome);

/* Defective parts in a million made, if all that are lost in making have one of the listed faults.
 */
typedef struct {
    double undetected;
    double ungraded; /* at most, from the unknown and the unsimulated faults */
} DefectLevel;

DefectLevel defect_level(const Outcome *outcome);

/* The weighted coverage that a sample shows. */
Proportion sampled_coverage(const Outcome *outcome);

/* With Clopper and Pearson's 95% interval, which holds at least that level for every share. */
Proportion exact_proportion(int count, int trials);

#endif
