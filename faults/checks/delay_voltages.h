/* A group delay does not tell whether its node is dead, so a test reads that voltage too. */
#ifndef FAULTS_CHECKS_DELAY_VOLTAGES_H
#define FAULTS_CHECKS_DELAY_VOLTAGES_H

#include "models/analysis.h"

bool term_is_delay(const Formula *formula, const Term *term);

/* A copy that has those voltages among its terms, or the analysis itself if it has no delay. */
const Analysis *analysis_with_delayed_voltages(const Analysis *analysis, Arena *arena);

/* The term that holds a delay's voltage, or NO_TERM. */
int voltage_of_delay(const Formula *formula, const Term *delay);

#endif
