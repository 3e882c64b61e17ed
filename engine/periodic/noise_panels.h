/* A band cut into panels, each with the integrals of the noise's density over it. */
#ifndef ENGINE_PERIODIC_NOISE_PANELS_H
#define ENGINE_PERIODIC_NOISE_PANELS_H

#include "engine/density.h"
#include "engine/periodic/noise_peaks.h"

/* The rows of a panel's results, which have the density's columns. */
enum {
    PANEL_INTEGRAL,
    PANEL_ERROR,
    PANEL_ROWS
};

typedef struct {
    double low, high;
    Matrix *results; /* NULL until it has been evaluated */
} Panel;

/* An array of Panel, which stays in rising order. */
GArray *panels_new(const Cycle *cycle, double low, double high);

static inline Panel *panel_at(const GArray *panels, guint index)
{
    return &g_array_index(panels, Panel, index);
}

/* Evaluates those that are new. */
bool panels_evaluate(GArray *panels, Density *density, Diagnostics *diagnostics);

/* The sum of the evaluated panels' results. */
Matrix *panels_sum(const GArray *panels, int columns);

void panels_halve(GArray *panels, guint index);

/* Whether the panel at the peak's centre is short enough to follow it. */
bool panels_resolve(const GArray *panels, Peak peak);

/* Cuts the panels round a peak until each is short beside its distance from the pole. */
void panels_grade(GArray *panels, Peak peak);

#endif
