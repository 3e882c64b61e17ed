#include "engine/periodic/noise_peaks.h"

#include "engine/algebra/radius.h"

/* As a part of the clock rate. A wider peak merges with its own images into a ripple, which the
 * quadrature sees by itself. */
static const double WIDEST_PEAK = 0.1;

/* A step of length a gives the rates from 1 / REACH to REACH times 1 / a to nearly all digits. */
static const double REACH = 100;
static const double OVERLAP = 1.01;

static const double LOWEST_FREQUENCY = 1e-19; /* as a part of the band's highest */

/* Conjugates, and the poles of like stages, are one peak. */
static void add_peak(GArray *peaks, Peak peak)
{
    for (guint i = 0; i < peaks->len; i++) {
        const Peak *known = &g_array_index(peaks, Peak, i);
        if (hypot(known->centre - peak.centre, known->width - peak.width) <= peak.width / 4)
            return;
    }
    g_array_append_val(peaks, peak);
}

static double complex *poles_of(const AdjointRun *run, const Matrix *map, Diagnostics *diagnostics)
{
    double complex *values = eigenvalues_by_stages(map, run->system->dynamic_count);
    if (!values)
        diagnose_error(diagnostics, run->plan->analysis->where,
                       "the noise cannot be integrated, as the circuit's poles cannot be found");
    return values;
}

/* An eigenvalue z of the cycle's map is the pole ln(z) / T. */
static bool add_switched_peaks(const AdjointRun *run, GArray *peaks, Diagnostics *diagnostics)
{
    const Cycle *cycle = run->plan->cycle;
    const double zero = 0;
    const PeriodicBatch batch = {
        .plan = run->plan, .cycle = cycle, .system = run->system, .count = 1, .omegas = &zero};
    g_auto(Period) period = {0};
    g_autofree double complex *values = period_open(&period, &batch, diagnostics)
                                            ? poles_of(run, period.whole.state, diagnostics)
                                            : NULL;
    for (int i = 0; values && i < run->system->dynamic_count; i++) {
        const double complex pole = clog(values[i]) / (2 * G_PI * cycle->period);
        if (fabs(creal(pole)) * cycle->period < WIDEST_PEAK)
            add_peak(peaks, (Peak){fabs(cimag(pole)), fabs(creal(pole))});
    }
    return values != NULL;
}

/* A pole s gives the backward Euler step (I - a A)^-1 the eigenvalue 1 / (1 - a s). */
static bool add_peaks_near(const AdjointRun *run, const Setting *setting, double frequency,
                           GArray *peaks, Diagnostics *diagnostics)
{
    g_autoptr(Matrix) step = nodal_step(run->system, &run->plan->stimulus, setting,
                                        1 / (2 * G_PI * frequency), diagnostics);
    g_autofree double complex *values = step ? poles_of(run, step, diagnostics) : NULL;
    for (int i = 0; values && i < run->system->dynamic_count; i++) {
        const double complex ratio = 1 - 1 / values[i];
        if (cabs(ratio) <= REACH * OVERLAP && cabs(ratio) * REACH * OVERLAP >= 1)
            add_peak(peaks, (Peak){fabs(cimag(ratio)) * frequency, fabs(creal(ratio)) * frequency});
    }
    return values != NULL;
}

static bool add_unswitched_peaks(const AdjointRun *run, double low, double high, GArray *peaks,
                                 Diagnostics *diagnostics)
{
    g_auto(Cursor) cursor = cursor_new(run->plan->tracks, run->plan->circuit, READ_BEFORE, 0);
    const Setting setting = {.is_high = cursor.is_high};
    double top = 2 * high;
    while (top > fmax(low / 2, LOWEST_FREQUENCY * high)) {
        if (!add_peaks_near(run, &setting, top / REACH, peaks, diagnostics))
            return false;
        top /= REACH * REACH;
    }
    return true;
}

GArray *noise_peaks(const AdjointRun *run, double low, double high, Diagnostics *diagnostics)
{
    g_autoptr(GArray) peaks = g_array_new(FALSE, FALSE, sizeof(Peak));
    const bool good = run->system->dynamic_count == 0 ||
                      (run->plan->cycle ? add_switched_peaks(run, peaks, diagnostics)
                                        : add_unswitched_peaks(run, low, high, peaks, diagnostics));
    return good ? g_steal_pointer(&peaks) : NULL;
}

static void add_image(GArray *images, double centre, double width, double low, double high)
{
    const double inside = CLAMP(centre, low, high);
    const Peak image = {inside, hypot(width, centre - inside)};
    if (image.width < high - low)
        g_array_append_val(images, image);
}

GArray *peaks_in_band(const GArray *peaks, const Cycle *cycle, double low, double high, guint most)
{
    const double rate = cycle ? 1 / cycle->period : 0;
    const double first = cycle ? floor(low / rate) : 0;
    const double multiples = cycle ? ceil(high / rate) - first + 1 : 1;
    if (2 * multiples * peaks->len > most)
        return NULL;
    GArray *images = g_array_new(FALSE, FALSE, sizeof(Peak));
    for (guint i = 0; i < peaks->len; i++) {
        const Peak *peak = &g_array_index(peaks, Peak, i);
        for (int k = 0; k < (int)multiples; k++) {
            const double multiple = (first + k) * rate;
            add_image(images, multiple + peak->centre, peak->width, low, high);
            if (multiple > 0 && peak->centre > 0 && 2 * peak->centre < rate)
                add_image(images, multiple - peak->centre, peak->width, low, high);
        }
    }
    return images;
}
