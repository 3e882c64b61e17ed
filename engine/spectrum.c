#include "engine/spectrum.h"

#include "engine/algebra/library.h"

#include <complex.h>
#include <fftw3.h>

/* Its side lobes are below -200 dB, and its main lobe is 8.3 bins to each side. */
static const double KAISER_BETA = 26;

enum {
    FEWEST_BINS = 8
};

int window_half_width(SpectrumWindow window)
{
    static const int widths[] = {[WINDOW_HANN] = 2, [WINDOW_KAISER] = 9, [WINDOW_RECTANGLE] = 0};
    return widths[window];
}

/* Steps from 0 to the stop have a point at both ends, and a whole number of cycles only without
 * the first. */
static int skipped_points(const Plan *plan)
{
    return plan->analysis->clock == NO_CLOCK && plan->first_read == 0;
}

static double spacing(const Plan *plan)
{
    const Track *reads = &g_array_index(plan->tracks, Track, plan->read_track);
    return reads->period / reads->count;
}

bool spectrum_is_possible(const Plan *plan, const Term *term, Diagnostics *diagnostics)
{
    const Location where = plan->analysis->where;
    const Track *reads = &g_array_index(plan->tracks, Track, plan->read_track);
    for (int i = 1; i < reads->count; i++)
        if (fabs(reads->events[i].time - reads->events[i - 1].time - spacing(plan)) >
            1e-9 * spacing(plan))
            return diagnose_error(diagnostics, where, "%s needs evenly spaced points",
                                  spectral_name(term->spectral));
    const double nyquist = 0.5 / spacing(plan);
    if (isfinite(term->bandwidth) && term->bandwidth > nyquist * (1 + 1e-9))
        return diagnose_error(diagnostics, where,
                              "the bandwidth of %s is above half the sampling rate, which is %s",
                              spectral_name(term->spectral), quantity_text(nyquist, "Hz").text);
    const double bins = fmin(term->bandwidth, nyquist) * spacing(plan) *
                        (double)(plan->point_count - skipped_points(plan));
    const int needed = FEWEST_BINS + 3 * window_half_width(plan->analysis->transient.window);
    return bins >= needed ||
           diagnose_error(diagnostics, where,
                          "%s has only %.0f bins in its band, and needs %d; run for longer",
                          spectral_name(term->spectral), floor(bins), needed);
}

static double bessel_i0(double x)
{
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-17 * sum; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

static double window_at(SpectrumWindow window, double place)
{
    if (window == WINDOW_KAISER)
        return bessel_i0(2 * KAISER_BETA * sqrt(place * (1 - place)));
    return window == WINDOW_HANN ? 1 - cos(2 * G_PI * place) : 1;
}

/* Takes out the mean, so that it cannot leak into the first bins, and applies the window. Returns
 * the sum of the window's squares. */
static double apply_window(Spectrum *spectrum, double *values, double *weights)
{
    const int count = spectrum->points;
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < count; i++) {
        weights[i] = 2 * i > count
                         ? weights[count - i]
                         : window_at(spectrum->plan->analysis->transient.window, (double)i / count);
        sum += weights[i];
        squares += weights[i] * weights[i];
        spectrum->mean += weights[i] * values[i];
    }
    spectrum->mean /= sum;
    spectrum->noise_bins = count * squares / (sum * sum);
    for (int i = 0; i < count; i++)
        values[i] = weights[i] * (values[i] - spectrum->mean);
    return squares;
}

Spectrum *spectrum_new(const Plan *plan, double *record)
{
    const int count = (int)plan->point_count - skipped_points(plan);
    double *values = record + skipped_points(plan);
    Spectrum *spectrum = g_new(Spectrum, 1);
    *spectrum = (Spectrum){.plan = plan,
                           .points = count,
                           .bin_count = count / 2 + 1,
                           .bin_width = 1 / (count * spacing(plan)),
                           .power = record};
    g_autofree double complex *bins = g_new0(double complex, (size_t)spectrum->bin_count);
    const double squares = apply_window(spectrum, values, (double *)bins);
    /* Only FFTW's planner is not thread-safe. Told that nothing is aligned, it takes the same steps
     * wherever the arrays lie, and so gives the same bits on every thread. */
    fftw_plan transform = NULL;
#pragma omp critical(fftw)
    transform = FFTW(fftw_plan_dft_r2c_1d)(count, values, bins, FFTW_ESTIMATE | FFTW_UNALIGNED);
    FFTW(fftw_execute)(transform);
#pragma omp critical(fftw)
    FFTW(fftw_destroy_plan)(transform);
    for (int k = 0; k < spectrum->bin_count; k++)
        spectrum->power[k] =
            (k == 0 || 2 * k == count ? 1 : 2) * creal(bins[k] * conj(bins[k])) / (count * squares);
    return spectrum;
}

void spectrum_free(Spectrum *spectrum)
{
    if (spectrum)
        g_free(spectrum->power);
    g_free(spectrum);
}

double spectrum_amplitude(const Spectrum *spectrum, int bin)
{
    if (bin == 0)
        return fabs(spectrum->mean);
    return sqrt((2 * bin == spectrum->points ? 1 : 2) * spectrum->power[bin] *
                spectrum->noise_bins);
}
