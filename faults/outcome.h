/* What a fault campaign found. It is plain data, which the reports and the statistics read. */
#ifndef FAULTS_OUTCOME_H
#define FAULTS_OUTCOME_H

#include "engine/method.h"
#include "faults/fault_list.h"
#include "faults/population.h"
#include "faults/tally.h"

typedef enum {
    STATUS_UNSIMULATED,
    STATUS_DETECTED,
    STATUS_UNDETECTED,
    STATUS_UNKNOWN,
    STATUSES
} Status;

const char *status_name(Status status);

typedef struct {
    const char *name;
    int first_check;
    int check_count;
} TestOutcome;

typedef struct {
    const char *name; /* TEST.LABEL */
    Gauge gauge;
    Reading nominal;
    const char *unit; /* of its points */
} CheckOutcome;

typedef struct {
    const char *id;
    FaultKind kind;
    const char *part_class; /* "net" for a bridge */
    double weight;
    Status status;
    bool is_unstable;
    char *cause;       /* why some test could not judge it, or NULL */
    Reading *readings; /* for each check */
    /* Under variation the readings are those of the condition that decides the status. */
    const char *corner; /* or NULL */
    int run;            /* or 0 */
    Proportion detection;
    int corners_run;
    double points, points_in_full; /* that were simulated, and would be without dropping */
} FaultOutcome;

typedef struct {
    const char *name;
    bool is_kept;
} CornerOutcome;

typedef struct {
    Arena *arena;
    const char *title; /* or NULL */
    SolverSummary solver;
    TestOutcome *tests;
    int test_count;
    CheckOutcome *checks;
    int check_count;
    FaultOutcome *faults;
    int fault_count;
    const ExcludedFault *excluded;
    int excluded_count;
    bool nominal_passes;
    bool drops;
    CornerOutcome *corners;
    int corner_count;
    int runs; /* of Monte Carlo, or 0 */
    uint32_t seed;
    double required;
    Proportion yield_loss;
    int jobs;
    double seconds;
} Outcome;

void outcome_free(Outcome *outcome);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Outcome, outcome_free)

/* Some of a campaign's checks: one, one test's, or all. */
typedef struct {
    int first;
    int count;
} CheckRange;

CheckRange all_checks(const Outcome *outcome);
CheckRange checks_of(const TestOutcome *test);

/* The check in the range that the fault comes nearest to failing, or fails the most; -1 if none
 * could judge it. */
int closest_check(const FaultOutcome *fault, CheckRange range);

/* That check's excursion, or NAN. */
double fault_excursion(const FaultOutcome *fault, CheckRange range);

#endif
