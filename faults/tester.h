/* A test made ready: it has the fault-free response, and can judge any circuit against it. */
#ifndef FAULTS_TESTER_H
#define FAULTS_TESTER_H

#include "engine/plan.h"
#include "faults/tally.h"

/* Once made, it is only read, by any number of threads. */
typedef struct {
    const Plan *plan;
    const Circuit *circuit; /* the fault-free one */
    int check_count;
    Gauge *gauges;
    Reading *nominal;
    bool nominal_is_unstable;
    /* The fault-free waveform of each band check, where there was room for it. Otherwise the
     * fault-free circuit runs again beside each faulty one. */
    double **waveforms;
    bool reruns_nominal;
} Tester;

/* Simulates the plan's circuit. *room is the number of values that may still be stored, and is
 * reduced by those that are. The plan must outlive the tester. */
Tester *tester_new(const Plan *plan, const Limits *limits, size_t *room, Diagnostics *diagnostics);
void tester_free(Tester *tester);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Tester, tester_free)

/* Gives a reading for each check. False, with an error, if the circuit cannot be simulated. */
bool tester_judge(const Tester *tester, const Circuit *circuit, Reading *readings,
                  bool *is_unstable, Diagnostics *diagnostics);

#endif
