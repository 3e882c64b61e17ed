/* A fault whose size or resistance is written with parameters takes their values in each test, at
 * each corner and in each draw, as a part does. */
#ifndef FAULTS_FAULT_VALUE_H
#define FAULTS_FAULT_VALUE_H

#include "faults/fault_list.h"
#include "faults/specimen.h"

/* fault_apply() for the condition's fault, with its value in the subject's test, at the condition's
 * corner and after `changes` to the parameters, which may be NULL. False, with an error, if the
 * value is out of range there. */
bool fault_apply_at(Circuit *faulty, const Subject *subject, Condition condition,
                    const GArray *changes, Diagnostics *diagnostics);

/* Whether the corner gives some fault of the list another value in the subject's test. */
bool corner_changes_faults(const Subject *subject, const Corner *corner, const FaultList *list);

#endif
