/* Whether a voltage can leap to many times what a capacitor holds or a source gives. That takes one
 * solution for each switch setting, and no run. */
#ifndef FAULTS_CHECKS_STEP_GAIN_H
#define FAULTS_CHECKS_STEP_GAIN_H

#include "engine/plan.h"

/* The circuit is a variant of the plan's design, and linear. `probes` holds those voltages. Where
 * it cannot tell, it is true. */
bool has_high_step_gain(const Plan *plan, const Circuit *circuit, const GArray *probes);

#endif
