/* A campaign's tests made ready: their limits are settled on the good parts, and any specimen can
 * be put through them. Once made, a rig is only read, by any number of threads. */
#ifndef FAULTS_RIG_H
#define FAULTS_RIG_H

#include "faults/campaign.h"
#include "faults/outcome.h"
#include "faults/tester.h"
#include "models/meter.h"

typedef struct {
    int jobs;
    bool drops;         /* ends each fault at its detection */
    Progress *progress; /* or NULL; it is called from the calling thread alone */
    Selection selection;
    double yield;
    bool keeps_responses;
    bool skips_corners; /* for a fault that is clearly caught in the nominal part */
    int64_t
        most_steps; /* of each run of a test; 0 for a limit that follows from the fault-free one */
    StopQuery should_stop; /* or NULL */
} RunOptions;

typedef struct NominalRounding NominalRounding;

typedef struct {
    const Campaign *campaign;
    RunOptions options;
    Tester **testers;
    Outcome *outcome;          /* with the fault-free results; the faults are left unsimulated */
    GArray *corners;           /* of Condition: those that are the worst case for some check */
    double *corner_spread;     /* for each check, how far the corners move it, as an excursion */
    Meter *meter;              /* in one thread's own copy of the rig; otherwise NULL */
    NominalRounding *rounding; /* for each test */
    double comparator_offset;  /* of them all, in a copy that breaks their ties */
} Rig;

/* NULL, with an error, if a fault-free circuit cannot be simulated. If one only fails its checks,
 * that is an error too, but the rig is returned. */
Rig *rig_new(const Campaign *campaign, RunOptions options, Diagnostics *diagnostics);
void rig_free(Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rig, rig_free)

/* One test on one specimen. The judgement's readings are that test's. */
bool rig_test(const Rig *rig, int test, Condition condition, Judgement *judgement,
              Diagnostics *diagnostics);

/* All the tests, into a result that has room for its readings. */
void rig_judge(const Rig *rig, Condition condition, bool drops, FaultOutcome *result);

/* A result to be used again and again, and then released. */
FaultOutcome rig_scratch(const Rig *rig);
void scratch_clear(FaultOutcome *scratch);

#endif
