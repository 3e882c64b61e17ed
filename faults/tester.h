/* A test made ready: it has the fault-free response, and can judge any circuit against it. */
#ifndef FAULTS_TESTER_H
#define FAULTS_TESTER_H

#include "engine/measurement.h"
#include "faults/tally.h"
#include "faults/trace.h"

/* Once made, it is only read, by any number of threads. */
typedef struct {
    const Plan *plan;
    const Circuit *circuit; /* the fault-free one */
    int check_count;
    Gauge *gauges;
    Reading *nominal;
    bool *is_missing; /* for each check: a band, whose event the good circuit lacks */
    bool nominal_is_unstable;
    double highest_fprime; /* of the fault-free run, or 0 */
    int64_t nominal_steps;
    /* The fault-free waveform of each band check, where there was room for it. Otherwise the
     * fault-free circuit runs again beside each faulty one. */
    double **waveforms;
    bool reruns_nominal;
    double **widths; /* of each sigma check at each point; its waveform is then the mean */
} Tester;

/* Simulates the plan's circuit. *room is the number of values that may still be stored, and is
 * reduced by those that are. The plan must outlive the tester. */
Tester *tester_new(const Plan *plan, const Limits *limits, int64_t most_steps, size_t *room,
                   Diagnostics *diagnostics);
void tester_free(Tester *tester);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Tester, tester_free)

/* The steps after which a changed circuit is given up, unless the user says otherwise. */
int64_t tester_step_limit(const Tester *tester);

/* Settles a sigma check on the moments of the good parts at each of its points. */
void tester_set_spread(Tester *tester, int check, const double *means, const double *sigmas,
                       Diagnostics *diagnostics);

/* Is shown each block of a run, and then a count of 0 if the run came to its end. */
typedef struct BlockObserver {
    void (*see)(struct BlockObserver *observer, const Measurement *measurement, size_t count);
} BlockObserver;

typedef struct {
    /* Ends at the first failure. The check that fails is then read there, and no other is read. */
    bool drops;
    bool *marks;         /* set for each point at which some waveform is outside, unless NULL */
    Reading *readings;   /* room for one for each check */
    const Trace *traces; /* to be recorded in the response */
    int trace_count;
    float *response;
    bool is_unstable;
    int64_t points;          /* that were simulated */
    BlockObserver *observer; /* or NULL */
} Judgement;

/* The plan is the tester's, or that for other parameter values. False, with an error, if the
 * circuit cannot be simulated to the end; only the checks that had failed by then are read. */
bool tester_judge(const Tester *tester, const Plan *plan, const Circuit *circuit,
                  Judgement *judgement, Diagnostics *diagnostics);

#endif
