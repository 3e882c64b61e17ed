/* Whether an analysis suits its circuit, and what it has to leave out. */
#ifndef ENGINE_REVIEW_H
#define ENGINE_REVIEW_H

#include "engine/plan.h"

/* The first switch that a logic signal drives, or NULL. */
const Element *signal_driven_switch(const Circuit *circuit);

/* False, with an error, if there is one. */
bool refuse_signal_driven(const Plan *plan, Diagnostics *diagnostics);

/* False, with an error, if the analysis has no model of some part. */
bool review_parts(const Plan *plan, Diagnostics *diagnostics);

bool review_plan(const Plan *plan, Diagnostics *diagnostics);

#endif
