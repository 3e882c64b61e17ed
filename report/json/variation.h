/* What corners, Monte Carlo runs and dropping add to a campaign's JSON. */
#ifndef REPORT_JSON_VARIATION_H
#define REPORT_JSON_VARIATION_H

#include "faults/outcome.h"
#include "report/json/stream.h"

void json_write_variation(JsonStream *json, const Outcome *outcome);
void json_add_fault_variation(json_t *object, const Outcome *outcome, const FaultOutcome *fault);

#endif
