/* Verdicts that rest on rounding: on a value read from a dead output, or on a comparator whose
 * input is at its threshold when it decides. */
#ifndef FAULTS_CAMPAIGN_ROUNDING_VERDICTS_H
#define FAULTS_CAMPAIGN_ROUNDING_VERDICTS_H

#include "faults/rig.h"

/* What each test's fault-free run has of those, with a warning where it decides a
 * check. The rig's testers must be ready. */
NominalRounding *nominal_rounding_new(const Rig *rig, Diagnostics *diagnostics);
void nominal_rounding_free(NominalRounding *tests, int count);

/* The warning for such a verdict ends so. */
#define RESTS_ON_ROUNDING ", so the verdict rests on rounding"

/* rig_test(), which also sets *doubt if the test's verdict rests on rounding. The caller frees that
 * text. */
bool rig_test_for_rounding(const Rig *rig, int test, Condition condition, Judgement *judgement,
                           char **doubt, Diagnostics *diagnostics);

#endif
