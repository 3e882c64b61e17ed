/* Statistics of a campaign's outcome. */
#ifndef FAULTS_COVERAGE_H
#define FAULTS_COVERAGE_H

#include "faults/outcome.h"

typedef struct {
    const char *name; /* of a group; in one by kind, the class of part */
    FaultKind kind;
    int faults;
    int by_status[STATUSES];
    int unstable;
    double weight, weights[STATUSES];
} Coverage;

void coverage_count(Coverage *coverage, const FaultOutcome *fault);

Coverage coverage_total(const Outcome *outcome);

/* An array of Coverage: one for each class of part and kind of fault. */
GArray *coverage_by_kind(const Outcome *outcome);

double coverage_share(const Coverage *coverage);
double coverage_weighted_share(const Coverage *coverage);

typedef struct {
    int detected;
    int alone; /* of those, the faults that no other test detects */
} TestCoverage;

/* An array with an entry for each test. */
TestCoverage *coverage_by_test(const Outcome *outcome);

/* The factors on the checks' allowances for which coverage is reported, in rising order. */
enum {
    THRESHOLD_FACTORS = 7
};
double threshold_factor(int index);

/* The share of the faults that the checks would detect with their allowances times the factor.
 * NAN if faults were dropped, as their whole responses are not known. */
double coverage_at(const Outcome *outcome, CheckRange range, double factor);

double weighted_coverage_at(const Outcome *outcome, double factor);

/* Any factor below this one detects every fault. NAN if none does. */
double factor_catching_all(const Outcome *outcome, CheckRange range);

/* A check's limit or tolerance, when one number sets it. */
typedef struct {
    const char *key; /* "max", "min", "abstol", "reltol" or "sigma"; NULL if several do */
    double value;
} Threshold;

Threshold threshold_at(const CheckOutcome *check, double factor);

/* Whether some faults weigh more than others. */
bool has_weights(const Outcome *outcome);

/* The work of a campaign, and what it would have been with no dropping and every corner. */
typedef struct {
    double points, points_in_full;
    double corner_runs, corner_runs_in_full; /* the nominal runs among them */
    double mean_detection;                   /* the probability, over the faults */
} Effort;

Effort outcome_effort(const Outcome *outcome);

#endif
