/* From values to places along one axis of a plot, and its ticks. */
#ifndef REPORT_PICTURES_SCALE_H
#define REPORT_PICTURES_SCALE_H

#include "models/quantity.h"
#include "report/chart.h"

enum {
    MOST_TICKS = 16
};

typedef struct {
    Axis axis;
    double low, high;         /* values, or their logarithms */
    double from, to;          /* their places */
    double ticks[MOST_TICKS]; /* as values */
    int tick_count;
    double step; /* between them; in decades if it is logarithmic */
} Scale;

/* It covers nothing yet. */
Scale scale_new(Axis axis, double from, double to);
void scale_cover(Scale *scale, const double *values, size_t count);

typedef enum {
    ENDS_AT_DATA,
    ENDS_AT_TICKS
} Ends;

/* Settles the range, and chooses the ticks. */
void scale_finish(Scale *scale, Ends ends);

/* NAN for a value that cannot be drawn. One that is off the scale stops at its end. */
double scale_place(const Scale *scale, double value);

NumberText scale_label(const Scale *scale, double value);

#endif
