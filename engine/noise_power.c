#include "engine/noise_power.h"

enum {
    NODES = 8,
    SPLIT_AT_ONCE = 4,
    MOST_PANELS = 1500,
    MOST_FOR_INPUT = 120,
    MOST_HALF_RATES = 64
};

/* On the estimate below, which is far above the true error of a panel that is resolved. */
static const double TOLERANCE = 3e-3;

/* Gauss and Legendre's rule on [-1, 1]; the other four nodes are these mirrored. */
static const double ABSCISSAE[] = {0.1834346424956498, 0.5255324099163290, 0.7966664774136267,
                                   0.9602898564975363};
static const double WEIGHTS[] = {0.3626837833783620, 0.3137066458778873, 0.2223810344533745,
                                 0.1012285362903763};

typedef struct {
    double low, high;
    Matrix *integrals;              /* one row; NULL until it has been evaluated */
    double errors[DENSITY_SOURCES]; /* of the total and of the input's */
} Panel;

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
    panel->integrals = matrix_zeros(1, values->columns);
    for (int column = 0; column < values->columns; column++) {
        double tails[2] = {0, 0};
        for (int i = 0; i < NODES; i++) {
            const double part = half * WEIGHTS[i / 2] * matrix_row(values, first_row + i)[column];
            panel->integrals->values[column] += part;
            for (int k = 0; k < 2 && column < DENSITY_SOURCES; k++)
                tails[k] += (2 * NODES - 3 + 2 * k) * part * legendre(NODES - 2 + k, node_at(i));
        }
        if (column < DENSITY_SOURCES)
            panel->errors[column] = fabs(tails[0]) + fabs(tails[1]);
    }
}

static Panel *panel_at(const GArray *panels, guint index)
{
    return &g_array_index(panels, Panel, index);
}

static bool evaluate_new(Density *density, GArray *panels, Diagnostics *diagnostics)
{
    g_autoptr(GArray) frequencies = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < panels->len; i++) {
        const Panel *panel = panel_at(panels, i);
        for (int k = 0; k < NODES && !panel->integrals; k++) {
            const double frequency =
                (panel->low + panel->high + node_at(k) * (panel->high - panel->low)) / 2;
            g_array_append_val(frequencies, frequency);
        }
    }
    g_autoptr(Matrix) values =
        density_at(density, (const void *)frequencies->data, (int)frequencies->len, diagnostics);
    int row = 0;
    for (guint i = 0; values && i < panels->len; i++) {
        if (!panel_at(panels, i)->integrals) {
            integrate(panel_at(panels, i), values, row);
            row += NODES;
        }
    }
    return values != NULL;
}

static void add_panel(GArray *panels, double low, double high)
{
    const Panel panel = {.low = low, .high = high};
    g_array_append_val(panels, panel);
}

/* Peaks gather at zero and at the multiples of the clock rate, so panels end there. */
static void lay_out_panels(GArray *panels, const Cycle *cycle, double low, double high)
{
    const double half_rate = cycle ? 0.5 / cycle->period : INFINITY;
    while (low < high) {
        const double next_half = half_rate * (floor(low / half_rate + 1e-9) + 1);
        double end = low > 0 ? 4 * low : fmin(high, half_rate) / 256;
        if (low < MOST_HALF_RATES * half_rate)
            end = fmin(end, next_half);
        add_panel(panels, low, fmin(end, high));
        low = end;
    }
}

/* Splits the worst panels. False once the column has converged. */
static bool split_worst(GArray *panels, int column)
{
    double total = 0;
    double error = 0;
    for (guint i = 0; i < panels->len; i++) {
        total += panel_at(panels, i)->integrals->values[column];
        error += panel_at(panels, i)->errors[column];
    }
    for (int split = 0; split < SPLIT_AT_ONCE; split++) {
        if (!(error > TOLERANCE * total))
            return split > 0;
        Panel *worst = panel_at(panels, 0);
        for (guint i = 1; i < panels->len; i++)
            worst = panel_at(panels, i)->errors[column] > worst->errors[column]
                        ? panel_at(panels, i)
                        : worst;
        const Panel whole = *worst;
        error -= whole.errors[column];
        matrix_free(whole.integrals);
        *worst = (Panel){.low = whole.low, .high = (whole.low + whole.high) / 2};
        add_panel(panels, worst->high, whole.high);
    }
    return true;
}

static void clear_panel(gpointer panel)
{
    matrix_free(((Panel *)panel)->integrals);
}

Matrix *noise_power(Density *density, double low, double high, Diagnostics *diagnostics)
{
    g_autoptr(GArray) panels = g_array_new(FALSE, FALSE, sizeof(Panel));
    g_array_set_clear_func(panels, clear_panel);
    lay_out_panels(panels, density->run.plan->cycle, low, high);
    if (!evaluate_new(density, panels, diagnostics))
        return NULL;
    bool diverges[DENSITY_SOURCES] = {false};
    for (int column = 0; column < DENSITY_SOURCES; column++) {
        const guint most = panels->len + (column == DENSITY_TOTAL ? MOST_PANELS : MOST_FOR_INPUT);
        while (!diverges[column] && split_worst(panels, column)) {
            if (!evaluate_new(density, panels, diagnostics))
                return NULL;
            diverges[column] = panels->len > most;
        }
    }
    Matrix *sums = matrix_zeros(1, density_columns(density));
    for (guint i = 0; i < panels->len; i++)
        for (int column = 0; column < sums->columns; column++)
            sums->values[column] += panel_at(panels, i)->integrals->values[column];
    for (int column = 0; column < DENSITY_SOURCES; column++)
        sums->values[column] =
            diverges[column] || isnan(sums->values[column]) ? INFINITY : sums->values[column];
    return sums;
}
