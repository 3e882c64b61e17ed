/* Results as text. Each writer takes a stream, whose errors the caller checks when it closes it. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "engine/waveforms.h"
#include "faults/optimize/optimum.h"

#include <stdio.h>

enum {
    RESULT_FORMAT = 1
}; /* the version of the JSON results */

typedef struct {
    const char *test; /* whose analysis it is, or NULL */
    const Waveforms *waveforms;
} SimulatedAnalysis;

typedef struct {
    const char *title; /* or NULL */
    const char *fault; /* that was injected, or NULL */
    const Circuit *circuit;
    SolverSummary solver;
    const SimulatedAnalysis *analyses;
    int count;
    const char *corner; /* or NULL */
} Simulated;

/* A format writes those results for which it has a function. */
typedef struct {
    const char *name;
    const char *ending; /* of a file's name */
    void (*simulated)(FILE *stream, const Simulated *simulated);
    void (*outcome)(FILE *stream, const Outcome *outcome);
    void (*fault_list)(FILE *stream, const FaultList *list);
    void (*optimum)(FILE *stream, const Optimum *optimum);
} Format;

/* The formats in turn, from index 0, which is the default; NULL after the last. */
const Format *format_at(int index);

extern const Format TABLE_FORMAT, CSV_FORMAT, JSON_FORMAT, LISTING_FORMAT, DECK_FORMAT, RAW_FORMAT;

#endif
