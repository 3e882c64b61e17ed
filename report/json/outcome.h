/* A campaign as JSON. All that its outcome holds is written, so that it can be read back whole. */
#ifndef REPORT_JSON_OUTCOME_H
#define REPORT_JSON_OUTCOME_H

#include "faults/outcome.h"
#include "report/json/stream.h"

/* All that does not depend on the run. The document is left open. */
JsonStream json_write_outcome(FILE *stream, const Outcome *outcome);

json_t *solver_json(SolverSummary solver);
json_t *fault_json(const Outcome *outcome, const FaultOutcome *fault);

#endif
