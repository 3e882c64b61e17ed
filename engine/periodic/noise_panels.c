#include "engine/periodic/noise_panels.h"

enum {
    NODES = 8,
    MOST_HALF_RATES = 64
};

/* A pole's least distance from a panel's middle, in half-widths of the panel. The rule's error then
 * falls by 2.6 with each degree, to 2e-7. */
static const double CLEARANCE = 1.5;

/* Gauss and Legendre's rule on [-1, 1]; the other four nodes are these mirrored. */
static const double ABSCISSAE[] = {0.1834346424956498, 0.5255324099163290, 0.7966664774136267,
                                   0.9602898564975363};
static const double WEIGHTS[] = {0.3626837833783620, 0.3137066458778873, 0.2223810344533745,
                                 0.1012285362903763};

static double node_at(int index)
{
    return (index % 2 == 0 ? 1 : -1) * ABSCISSAE[index / 2];
}

static double legendre(int degree, double x)
{
    double older = 1;
    double old = x;
    for (int n = 2; n <= degree; n++) {
        const double next = ((2 * n - 1) * x * old - (n - 1) * older) / n;
        older = old;
        old = next;
    }
    return old;
}

/* The error is judged by the last two Legendre coefficients that the nodes determine. */
static void integrate(Panel *panel, const Matrix *values, int first_row)
{
    const double half = (panel->high - panel->low) / 2;
    double factors[2][NODES];
    for (int k = 0; k < 2; k++)
        for (int i = 0; i < NODES; i++)
            factors[k][i] = (2 * NODES - 3 + 2 * k) * legendre(NODES - 2 + k, node_at(i));
    panel->results = matrix_zeros(PANEL_ROWS, values->columns);
    for (int column = 0; column < values->columns; column++) {
        double tails[2] = {0, 0};
        for (int i = 0; i < NODES; i++) {
            const double part = half * WEIGHTS[i / 2] * matrix_row(values, first_row + i)[column];
            matrix_row(panel->results, PANEL_INTEGRAL)[column] += part;
            for (int k = 0; k < 2; k++)
                tails[k] += factors[k][i] * part;
        }
        matrix_row(panel->results, PANEL_ERROR)[column] = fabs(tails[0]) + fabs(tails[1]);
    }
}

bool panels_evaluate(GArray *panels, Density *density, Diagnostics *diagnostics)
{
    g_autoptr(GArray) frequencies = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < panels->len; i++) {
        const Panel *panel = panel_at(panels, i);
        for (int k = 0; k < NODES && !panel->results; k++) {
            const double frequency =
                (panel->low + panel->high + node_at(k) * (panel->high - panel->low)) / 2;
            g_array_append_val(frequencies, frequency);
        }
    }
    g_autoptr(Matrix) values =
        density_at(density, (const void *)frequencies->data, (int)frequencies->len, diagnostics);
    int row = 0;
    for (guint i = 0; values && i < panels->len; i++) {
        if (!panel_at(panels, i)->results) {
            integrate(panel_at(panels, i), values, row);
            row += NODES;
        }
    }
    return values != NULL;
}

Matrix *panels_sum(const GArray *panels, int columns)
{
    Matrix *sums = matrix_zeros(PANEL_ROWS, columns);
    for (guint i = 0; i < panels->len; i++)
        for (int row = 0; panel_at(panels, i)->results && row < PANEL_ROWS; row++)
            for (int column = 0; column < columns; column++)
                matrix_row(sums, row)[column] +=
                    matrix_row(panel_at(panels, i)->results, row)[column];
    return sums;
}

static void clear_panel(gpointer panel)
{
    matrix_free(((Panel *)panel)->results);
}

/* Peaks gather at zero and at the multiples of the clock rate, so panels end there. */
GArray *panels_new(const Cycle *cycle, double low, double high)
{
    GArray *panels = g_array_new(FALSE, FALSE, sizeof(Panel));
    g_array_set_clear_func(panels, clear_panel);
    const double half_rate = cycle ? 0.5 / cycle->period : INFINITY;
    while (low < high) {
        const double next_half = half_rate * (floor(low / half_rate + 1e-9) + 1);
        double end = low > 0 ? 4 * low : fmin(high, half_rate) / 256;
        if (low < MOST_HALF_RATES * half_rate)
            end = fmin(end, next_half);
        const Panel panel = {.low = low, .high = fmin(end, high)};
        g_array_append_val(panels, panel);
        low = end;
    }
    return panels;
}

static void cut(GArray *panels, guint index, double frequency)
{
    Panel *lower = panel_at(panels, index);
    const Panel upper = {.low = frequency, .high = lower->high};
    matrix_replace(&lower->results, NULL);
    lower->high = frequency;
    g_array_insert_val(panels, index + 1, upper);
}

void panels_halve(GArray *panels, guint index)
{
    cut(panels, index, (panel_at(panels, index)->low + panel_at(panels, index)->high) / 2);
}

static bool is_clear_of(const Panel *panel, Peak peak)
{
    return hypot(panel->low + panel->high - 2 * peak.centre, 2 * peak.width) >=
           CLEARANCE * (panel->high - panel->low);
}

/* The first panel that ends at or above the frequency. */
static guint panel_holding(const GArray *panels, double frequency)
{
    guint first = 0;
    guint last = panels->len - 1;
    while (first < last) {
        const guint middle = (first + last) / 2;
        if (panel_at(panels, middle)->high < frequency)
            first = middle + 1;
        else
            last = middle;
    }
    return first;
}

bool panels_resolve(const GArray *panels, Peak peak)
{
    const guint index = panel_holding(panels, peak.centre);
    for (guint i = MAX(index, 1) - 1; i < MIN(index + 2, panels->len); i++)
        if (!is_clear_of(panel_at(panels, i), peak))
            return false;
    return true;
}

/* The panels grow fourfold with the distance, from one that is as long as the peak is wide. */
void panels_grade(GArray *panels, Peak peak)
{
    for (guint i = 0; i < panels->len; i++) {
        while (!is_clear_of(panel_at(panels, i), peak)) {
            const double below = peak.centre - panel_at(panels, i)->low;
            const double above = panel_at(panels, i)->high - peak.centre;
            const double reach = fmax(fmax(below, above) / 4, peak.width / 2);
            cut(panels, i, peak.centre + (below > above ? -reach : reach));
        }
    }
}
