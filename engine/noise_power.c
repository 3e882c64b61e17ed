/* Adaptive Gaussian quadrature. The density is first read on the flanks of each peak that the
 * panels would miss, and they are graded towards those peaks that hold any power. Then the panels
 * with the largest errors are halved. */
#include "engine/noise_power.h"

#include "engine/periodic/noise_panels.h"
#include "models/meter.h"

enum {
    SPLIT_AT_ONCE = 4,
    MOST_HALVINGS = 1500, /* for each column */
    MOST_PANELS = 12000,  /* up to which peaks are graded */
    MOST_PEAKS = 40000,
    MOST_PEAKS_FOR_INPUT = 150
};

/* Where a peak is read, in widths from its centre. The centre itself may be singular. */
enum {
    TOP,
    LOWER_FLANK,
    UPPER_FLANK,
    FOOT,
    READINGS
};
static const double READ_AT[READINGS] = {1e-3, -1, 1, 3};

/* On a panel's estimate, which is far above the true error of one that is resolved. */
static const double TOLERANCE = 3e-3;
static const double ROUGH = 0.05; /* the same, of the panel's own integral */

/* These are parts of a column's integral. */
static const double SKIPPED_POWER = 1e-4; /* in all the peaks that are not graded */
static const double TOLERATED_DOUBT = 1e-2;
static const double LEAST_CONTRIBUTION = 1e-10; /* of the total; a smaller one may be rounding */

/* A pole is known to this part of its frequency, or of the clock rate if that is higher. */
static const double RESOLUTION = 1e-13;
static const double TRUSTED_WIDTH = 100; /* in resolutions */

typedef struct {
    Peak peak;
    int first_reading;
    double share; /* the largest that it has in any column; 0 once it is graded */
} Candidate;

typedef struct {
    Density *density;
    double low, high;
    GArray *panels;
    GArray *candidates; /* of Candidate */
    Matrix *readings;
    bool *diverges; /* for each column */
    const char *doubt;
    Diagnostics *diagnostics;
} Quadrature;

static double resolution(const Quadrature *q, double frequency)
{
    const Cycle *cycle = q->density->run.plan->cycle;
    return RESOLUTION * fmax(frequency, cycle ? 1 / cycle->period : 1e-7 * q->high);
}

static Candidate *candidate_at(const Quadrature *q, guint index)
{
    return &g_array_index(q->candidates, Candidate, index);
}

/* Frequencies are kept from a conserved charge's pole, but must still reach into a slow one's. */
static void approach_slow_poles(Quadrature *q, const GArray *peaks)
{
    AdjointRun *run = &q->density->run;
    for (guint i = 0; run->conserves && i < peaks->len; i++) {
        const Peak *peak = &g_array_index(peaks, Peak, i);
        const double distance = hypot(peak->centre, peak->width);
        if (distance > TRUSTED_WIDTH * resolution(q, 0))
            run->nearness = fmin(run->nearness, 2e-2 * G_PI * distance * run->plan->cycle->period);
    }
}

static bool find_candidates(Quadrature *q)
{
    const AdjointRun *run = &q->density->run;
    g_autoptr(GArray) poles = noise_peaks(run, q->low, q->high, q->diagnostics);
    if (!poles)
        return false;
    approach_slow_poles(q, poles);
    g_autoptr(GArray) peaks = peaks_in_band(poles, run->plan->cycle, q->low, q->high, MOST_PEAKS);
    if (!peaks)
        q->doubt = "the band holds too many images of the circuit's poles; end the sweep lower";
    g_autoptr(GArray) frequencies = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; peaks && i < peaks->len; i++) {
        Candidate candidate = {g_array_index(peaks, Peak, i), (int)frequencies->len, 1};
        Peak *peak = &candidate.peak;
        peak->width = fmax(peak->width, resolution(q, peak->centre));
        if (panels_resolve(q->panels, *peak))
            continue;
        g_array_append_val(q->candidates, candidate);
        for (int k = 0; k < READINGS; k++) {
            const double frequency = fabs(peak->centre + READ_AT[k] * peak->width);
            g_array_append_val(frequencies, frequency);
        }
    }
    q->readings = density_at(q->density, (const void *)frequencies->data, (int)frequencies->len,
                             q->diagnostics);
    return q->readings != NULL;
}

static double reading(const Quadrature *q, const Candidate *candidate, int place, int column)
{
    return matrix_row(q->readings, candidate->first_reading + place)[column];
}

static double least_integral(const Matrix *sums, int column)
{
    const double *integrals = matrix_row(sums, PANEL_INTEGRAL);
    return column < DENSITY_SOURCES
               ? integrals[column]
               : fmax(integrals[column], LEAST_CONTRIBUTION * integrals[DENSITY_TOTAL]);
}

/* At x widths from a pole the density is floor + (height + skew x) / (1 + x^2), and the area above
 * the floor is pi times the height and the width.
 *
 * The input's density also peaks at the response's zeros. A zero hides from the panels only if a
 * pole nearly cancels it, and the readings round that pole then do not have this shape. */
static double share_in(const Quadrature *q, const Candidate *candidate, const Matrix *sums,
                       int column)
{
    const double top = reading(q, candidate, TOP, column);
    const double lower = reading(q, candidate, LOWER_FLANK, column);
    const double upper = reading(q, candidate, UPPER_FLANK, column);
    if (q->diverges[column] || lower + upper == 0)
        return 0;
    const double height = 2 * top - lower - upper;
    const double skew = upper - lower;
    if (column == DENSITY_INPUT) {
        const double x = READ_AT[FOOT];
        const double expected = top - height + (height + skew * x) / (1 + x * x);
        const double foot = reading(q, candidate, FOOT, column);
        if (fabs(foot - expected) > TOLERATED_DOUBT * (lower + upper))
            return 1;
    }
    return G_PI * candidate->peak.width * (fabs(height) + fabs(skew)) /
           least_integral(sums, column);
}

/* A peak with no width that rounding can tell is a pole on the axis. It is harmless if no noise
 * excites it, as with a conserved charge, or if the output does not see it. */
static void weigh_undamped(Quadrature *q)
{
    g_autoptr(Matrix) sums = panels_sum(q->panels, density_columns(q->density));
    for (guint i = 0; i < q->candidates->len; i++) {
        const Candidate *candidate = candidate_at(q, i);
        const Peak peak = candidate->peak;
        for (int k = 0; peak.width <= resolution(q, peak.centre) && k < sums->columns; k++) {
            const double flank = reading(q, candidate, UPPER_FLANK, k);
            const bool rises = flank > 2 * reading(q, candidate, FOOT, k);
            if (k != DENSITY_INPUT &&
                G_PI * peak.width * flank >
                    (rises ? SKIPPED_POWER : TOLERATED_DOUBT) * least_integral(sums, k))
                q->diverges[k] = q->diverges[DENSITY_TOTAL] = true;
        }
    }
}

static void weigh(Quadrature *q, Candidate *candidate, const Matrix *sums)
{
    const double width = candidate->peak.width / resolution(q, candidate->peak.centre);
    candidate->share = 0;
    for (int column = 0; width > 1 && column < sums->columns; column++) {
        const double share = share_in(q, candidate, sums, column);
        if (column != DENSITY_INPUT || q->candidates->len <= MOST_PEAKS_FOR_INPUT)
            candidate->share = fmax(candidate->share, share);
        else if (share > TOLERATED_DOUBT)
            q->doubt =
                "input_rms may lack narrow peaks at the response's nulls; end the sweep lower";
        if (width < TRUSTED_WIDTH && share > TOLERATED_DOUBT && column != DENSITY_INPUT)
            q->doubt = "a peak is so narrow that rounding changes its width";
    }
}

static gint by_falling_share(gconstpointer left, gconstpointer right)
{
    const double a = ((const Candidate *)left)->share;
    const double b = ((const Candidate *)right)->share;
    return (a < b) - (a > b);
}

/* Grades the panels towards the largest peaks, until those that are left add up to nothing, or the
 * integrals have grown so much that they should be weighed again. Returns whether it graded any. */
static bool grade_largest(Quadrature *q)
{
    g_autoptr(Matrix) sums = panels_sum(q->panels, density_columns(q->density));
    for (guint i = 0; i < q->candidates->len; i++)
        if (candidate_at(q, i)->share > 0)
            weigh(q, candidate_at(q, i), sums);
    g_array_sort(q->candidates, by_falling_share);
    guint count = q->candidates->len;
    double rest = 0;
    while (count > 0 && rest + candidate_at(q, count - 1)->share <= SKIPPED_POWER)
        rest += candidate_at(q, --count)->share;
    const guint before = q->panels->len;
    guint done = 0;
    for (; done < count && q->panels->len < MIN(2 * before + 100, MOST_PANELS); done++) {
        panels_grade(q->panels, candidate_at(q, done)->peak);
        candidate_at(q, done)->share = 0;
    }
    for (guint i = 0; done == 0 && i < count; i++)
        rest += candidate_at(q, i)->share;
    if (rest > TOLERATED_DOUBT)
        q->doubt = "the band holds too many narrow peaks; end the sweep lower";
    return done > 0;
}

static double panel_error(const Quadrature *q, guint index, int column)
{
    const Matrix *results = panel_at(q->panels, index)->results;
    return results ? matrix_row(results, PANEL_ERROR)[column] : -1;
}

/* Returns how many panels it halved: none once the column has converged, or is seen to diverge. */
static int halve_worst(Quadrature *q, const Matrix *sums, int column)
{
    double error = matrix_row(sums, PANEL_ERROR)[column];
    int count = 0;
    for (; count < SPLIT_AT_ONCE && error > TOLERANCE * least_integral(sums, column); count++) {
        guint worst = 0;
        for (guint i = 1; i < q->panels->len; i++)
            worst = panel_error(q, i, column) > panel_error(q, worst, column) ? i : worst;
        const Panel *panel = panel_at(q->panels, worst);
        if (panel->high - panel->low < TRUSTED_WIDTH * resolution(q, panel->high)) {
            q->diverges[column] |= count == 0 && error > TOLERATED_DOUBT * sums->values[column];
            break;
        }
        error -= panel_error(q, worst, column);
        panels_halve(q->panels, worst);
    }
    return count;
}

static bool refine(Quadrature *q, int column)
{
    for (int halvings = 0; !q->diverges[column];) {
        g_autoptr(Matrix) sums = panels_sum(q->panels, density_columns(q->density));
        const int count = halvings < MOST_HALVINGS ? halve_worst(q, sums, column) : 0;
        if (count == 0) {
            q->diverges[column] |= !isfinite(sums->values[column]);
            if (!q->diverges[column] && matrix_row(sums, PANEL_ERROR)[column] >
                                            TOLERATED_DOUBT * least_integral(sums, column))
                q->doubt = "the density has more detail than can be followed; narrow the sweep";
            break;
        }
        halvings += count;
        if (!meter_step(q->diagnostics) || !panels_evaluate(q->panels, q->density, q->diagnostics))
            return false;
    }
    return true;
}

/* Near a zero of the response, the input's density rises as the inverse square of the distance. A
 * panel that is rough on its own scale may therefore hide any power, however little it shows. */
static bool follow_zeros(Quadrature *q)
{
    const guint most = q->panels->len + MOST_HALVINGS;
    const Cycle *cycle = q->density->run.plan->cycle;
    const double widest = cycle ? 1 / cycle->period : INFINITY;
    for (guint before = 0; before < q->panels->len && q->panels->len < most;) {
        before = q->panels->len;
        for (guint i = before; !q->diverges[DENSITY_INPUT] && i-- > 0;) {
            const Panel *panel = panel_at(q->panels, i);
            const double width = panel->high - panel->low;
            if (width < widest && width > TRUSTED_WIDTH * resolution(q, panel->high) &&
                panel_error(q, i, DENSITY_INPUT) > ROUGH * panel->results->values[DENSITY_INPUT])
                panels_halve(q->panels, i);
        }
        if (!meter_step(q->diagnostics) || !panels_evaluate(q->panels, q->density, q->diagnostics))
            return false;
    }
    return true;
}

static bool integrate(Quadrature *q)
{
    if (!find_candidates(q) || !panels_evaluate(q->panels, q->density, q->diagnostics) ||
        !refine(q, DENSITY_INPUT))
        return false;
    while (grade_largest(q))
        if (!meter_step(q->diagnostics) || !panels_evaluate(q->panels, q->density, q->diagnostics))
            return false;
    weigh_undamped(q);
    if (!follow_zeros(q))
        return false;
    for (int column = 0; column < density_columns(q->density); column++)
        if (!refine(q, column))
            return false;
    return true;
}

Matrix *noise_power(const Density *density, double low, double high, Diagnostics *diagnostics)
{
    const int columns = density_columns(density);
    if (!(low < high))
        return matrix_zeros(1, columns);
    Density own = *density;
    g_autoptr(GArray) panels = panels_new(own.run.plan->cycle, low, high);
    g_autoptr(GArray) candidates = g_array_new(FALSE, FALSE, sizeof(Candidate));
    g_autofree bool *diverges = g_new0(bool, (size_t)columns);
    Quadrature q = {&own, low, high, panels, candidates, NULL, diverges, NULL, diagnostics};
    const bool good = integrate(&q);
    matrix_free(q.readings);
    if (!good)
        return NULL;
    if (q.doubt)
        diagnose_warning(diagnostics, own.run.plan->analysis->where,
                         "the integrated noise is not confirmed: %s", q.doubt);
    g_autoptr(Matrix) sums = panels_sum(panels, columns);
    for (int column = 0; column < columns; column++)
        sums->values[column] = diverges[column] ? INFINITY : sums->values[column];
    return matrix_block(sums, PANEL_INTEGRAL, 0, 1, columns);
}
