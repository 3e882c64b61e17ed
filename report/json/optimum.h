/* The members of the JSON result of scfault optimize. */
#ifndef REPORT_JSON_OPTIMUM_H
#define REPORT_JSON_OPTIMUM_H

#include "faults/optimize/optimum.h"
#include "report/json/stream.h"

void json_write_optimum(JsonStream *json, const Optimum *optimum);

#endif
