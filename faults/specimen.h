/* One part as it is made: the design at a corner, with one run's draws, and perhaps a fault. */
#ifndef FAULTS_SPECIMEN_H
#define FAULTS_SPECIMEN_H

#include "engine/plan.h"
#include "faults/fault.h"
#include "models/deck.h"

/* An analysis or a test of the nominal design. */
typedef struct {
    const Deck *deck;
    const Experiment *experiment;
    const Plan *plan;
    bool has_resistive_switches;
} Subject;

/* All zero is the nominal, fault-free part. */
typedef struct {
    const Corner *corner;
    int run; /* from 1 */
    const Fault *fault;
} Condition;

typedef struct {
    const Plan *plan; /* the subject's, unless a parameter has changed */
    Circuit *circuit;
    Arena *arena; /* these three are NULL unless one has */
    Circuit *fault_free;
    Plan *own_plan;
} Specimen;

/* It starts as {0}, and is to be cleared even if this fails. */
bool specimen_make(Specimen *specimen, const Subject *subject, Condition condition,
                   Diagnostics *diagnostics);
void specimen_clear(Specimen *specimen);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Specimen, specimen_clear)

#endif
