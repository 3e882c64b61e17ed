/* What a fault campaign found. It is plain data, which the reports and the statistics read. */
#ifndef FAULTS_OUTCOME_H
#define FAULTS_OUTCOME_H

#include "engine/method.h"
#include "faults/fault_list.h"
#include "faults/identity.h"
#include "faults/population.h"
#include "faults/tally.h"
#include "faults/trace.h"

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
    const char *statement; /* of its analysis */
    int first_check;
    int check_count;
} TestOutcome;

typedef struct {
    const char *name; /* TEST.LABEL */
    const char *expression;
    Gauge gauge;
    Reading nominal;
    const char *unit; /* of its points */
} CheckOutcome;

typedef struct {
    const char *id;
    FaultKind kind;
    const char *part_class; /* "net" for a bridge or a break */
    const char *subcircuit; /* the instance that it is in, or NULL */
    double weight;
    bool needs_missing_net;
    int draws; /* of it in a sample */
    const char
        *same_as; /* the fault that makes the same circuit and is simulated for it, or NULL */

    Status status;
    bool is_unstable;
    char *cause;       /* why some test could not judge it, or NULL */
    char *warning;     /* the first that its simulation drew, or NULL */
    Reading *readings; /* for each check */
    float *response;   /* for the outcome's traces, or NULL */
    /* Under variation the readings are those of the condition that decides the status. */
    const char *corner; /* or NULL */
    int run;            /* or 0 */
    Proportion detection;
    int corners_run;
    double points, points_in_full; /* that were simulated, and would be without dropping */
} FaultOutcome;

typedef struct {
    const char *name;
    const char *settings;
    bool is_kept;
} CornerOutcome;

/* How some faults are put into the circuit. */
typedef struct {
    const char *kind, *text;
    int faults;
} FaultModel;

/* Which faults are simulated. All zero is every one. */
typedef struct {
    double cumulative; /* the likeliest, up to this share of the weight */
    int draws;         /* a sample by weight */
    uint32_t seed;
    int shard, shard_count; /* of those, one part, from 1 */
} Selection;

typedef struct {
    Arena *arena;
    const char *title;       /* or NULL */
    const char *version;     /* of the program that found it */
    const char *definitions; /* from the command line */
    SolverSummary solver;
    TestOutcome *tests;
    CheckOutcome *checks;
    FaultOutcome *faults;
    const ExcludedFault *excluded;
    const MissingNet *missing;
    FaultModel *models;
    int test_count, check_count, fault_count, excluded_count, missing_count, model_count;
    Selection selection;
    Identity identity; /* of a shard */
    double yield;      /* that defect levels are for */
    Trace *traces;
    int trace_count;
    size_t response_size;
    float *nominal_response;
    bool nominal_passes;
    bool drops;
    bool is_interrupted;
    CornerOutcome *corners;
    int corner_count;
    bool skips_corners; /* as was asked for; the results of release 0.1.0 did so unasked */
    int runs;           /* of Monte Carlo, or 0 */
    uint32_t seed;
    double required;
    Proportion yield_loss;
    int jobs;
    double seconds;
    const char *instructions;
} Outcome;

void outcome_free(Outcome *outcome);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Outcome, outcome_free)

Reading *outcome_blank_readings(const Outcome *outcome);

/* All from the status on. The two then share their readings and their response. */
void fault_take_result(FaultOutcome *fault, const FaultOutcome *other);
void fault_forget_result(FaultOutcome *fault, const Outcome *outcome);

/* Whether the fault counts as detected without a run at each kept corner. */
bool fault_is_estimate(const Outcome *outcome, const FaultOutcome *fault);
int count_estimates(const Outcome *outcome);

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
