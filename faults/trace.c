#include "faults/trace.h"

#include <float.h>
#include <glib.h>
#include <math.h>

void trace_record(const Trace *trace, float *response, int64_t first, const double *values,
                  size_t count)
{
    for (size_t i = 0; i < count;) {
        const int64_t place = (first + (int64_t)i) * trace->places / trace->points;
        const int64_t next = ((place + 1) * trace->points + trace->places - 1) / trace->places;
        float *low = response + trace->offset + (trace->is_envelope ? 2 * place : place);
        float *high = low + trace->is_envelope;
        for (const size_t end = MIN(count, (size_t)(next - first)); i < end; i++) {
            const float value = fabs(values[i]) < FLT_MAX ? (float)values[i] : NAN;
            *low = value < *low || isnan(*low) ? value : *low;
            *high = value > *high || isnan(*high) ? value : *high;
        }
    }
}
