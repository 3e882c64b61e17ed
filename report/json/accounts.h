/* The parts of a campaign's JSON that account for its faults. */
#ifndef REPORT_JSON_ACCOUNTS_H
#define REPORT_JSON_ACCOUNTS_H

#include "faults/outcome.h"
#include "report/json/stream.h"

void json_write_accounts(JsonStream *json, const Outcome *outcome);
void json_write_excluded(JsonStream *json, const ExcludedFault *excluded, int count);
void json_write_missing(JsonStream *json, const MissingNet *missing, int count);

#endif
