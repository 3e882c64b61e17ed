/* Responses that are kept to be drawn: a check's waveform, or those that it sums up. */
#ifndef FAULTS_TRACE_H
#define FAULTS_TRACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A response is an array of float that holds every trace's values in turn. NAN is a gap. */
typedef struct {
    int check;
    const char *name;
    const char *axis; /* the abscissa's name */
    bool is_envelope; /* each place has the least and the greatest of several points */
    int places;
    size_t offset;
    double *abscissae;
    float *low, *high; /* the limits at each place; NAN where there is none */
    int term;          /* these two are known while the campaign runs */
    int64_t points;
} Trace;

static inline size_t trace_size(const Trace *trace)
{
    return (size_t)trace->places * (trace->is_envelope ? 2 : 1);
}

void trace_record(const Trace *trace, float *response, int64_t first, const double *values,
                  size_t count);

#endif
