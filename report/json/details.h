/* The JSON keys for what an analysis finds beside its outputs. */
#ifndef REPORT_JSON_DETAILS_H
#define REPORT_JSON_DETAILS_H

#include "engine/waveforms.h"
#include "report/json/stream.h"

/* Adds members to the analysis's open object. */
void json_write_details(JsonStream *json, const Waveforms *waveforms);

#endif
