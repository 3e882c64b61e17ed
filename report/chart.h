/* A plot, as data. */
#ifndef REPORT_CHART_H
#define REPORT_CHART_H

#include "models/arena.h"

#include <stdbool.h>

typedef enum {
    SERIES_LINE,
    SERIES_DOTS,
    SERIES_CROSSES,
    SERIES_CIRCLES
} SeriesStyle;

/* A value that is not finite leaves a gap. */
typedef struct {
    const char *name;
    SeriesStyle style;
    const double *x, *y;
    size_t count;
} Series;

typedef enum {
    CHART_CURVES,
    CHART_Z_PLANE, /* with the unit circle, and both axes to one scale */
    CHART_BARS     /* a row for each label, whose bars are the series' y */
} ChartKind;

typedef struct {
    const char *name, *unit; /* the unit may be "" */
    bool is_logarithmic;
} Axis;

typedef struct {
    ChartKind kind;
    const char *title;
    Axis x, y;
    GArray *series;
    const char *const *labels;
    const char *absent; /* what a bar with no value means, or NULL */
    const char *mark;   /* the name of a line across it at mark_x, or NULL */
    double mark_x;
} Chart;

static inline Series *chart_series(const Chart *chart, guint index)
{
    return &g_array_index(chart->series, Series, index);
}

#endif
