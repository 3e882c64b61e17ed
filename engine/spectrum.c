#include "engine/spectrum.h"

#include "engine/algebra/library.h"

#include <complex.h>
#include <fftw3.h>
#include <string.h>

/* Its side lobes are below -200 dB, and its main lobe is 8.3 bins to each side. */
static const double KAISER_BETA = 26;

static const double HANN_NOISE_BINS = 1.5;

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

double kaiser_transform(double bins)
{
    const double square = KAISER_BETA * KAISER_BETA - G_PI * G_PI * bins * bins;
    if (!(square > 1))
        return 0;
    const double root = sqrt(square);
    return exp(root - KAISER_BETA) * KAISER_BETA / root;
}

/* Takes out the mean, so that it cannot leak into the first bins, and applies Kaiser's window.
 * Returns the sum of its weights. */
static double apply_kaiser(Spectrum *spectrum, double *values)
{
    const int count = spectrum->points;
    double *weights = (double *)spectrum->bins;
    double sum = 0;
    double squares = 0;
    spectrum->mean = 0;
    for (int i = 0; i < count; i++) {
        const double place = (double)i / count;
        weights[i] = 2 * i > count ? weights[count - i]
                                   : bessel_i0(2 * KAISER_BETA * sqrt(place * (1 - place)));
        sum += weights[i];
        squares += weights[i] * weights[i];
        spectrum->mean += weights[i] * values[i];
    }
    spectrum->mean /= sum;
    spectrum->noise_bins = count * squares / (sum * sum);
    for (int i = 0; i < count; i++)
        values[i] = weights[i] * (values[i] - spectrum->mean);
    return sum;
}

/* Hann's window, 1 - cos, is a sum of three neighbouring bins. Returns the mean that it gives to a
 * record whose plain mean is zero, and takes that out too. */
static double apply_hann(Spectrum *spectrum)
{
    double complex *bins = spectrum->bins;
    const int last = spectrum->bin_count - 1;
    const double complex beyond = conj(bins[spectrum->points - last - 1]);
    const double sum = creal(bins[0] - bins[1]);
    bins[0] -= sum;
    double complex below = conj(bins[1]);
    for (int k = 0; k <= last; k++) {
        const double complex own = bins[k];
        bins[k] -= (below + (k < last ? bins[k + 1] : beyond)) / 2;
        below = own;
    }
    return sum / spectrum->points;
}

static double take_out_mean(double *values, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += values[i];
    for (int i = 0; i < count; i++)
        values[i] -= sum / count;
    return sum / count;
}

static void put_powers(Spectrum *spectrum, double scale, double *powers)
{
    spectrum->bin_scale = scale;
    for (int k = 0; k < spectrum->bin_count; k++)
        powers[k] = spectrum_power_of(spectrum, k, spectrum->bins[k]);
}

/* Returns the sum of the window's weights. */
static double transform(Spectrum *spectrum, double *values)
{
    const int count = spectrum->points;
    /* Only FFTW's planner is not thread-safe. Told that nothing is aligned, it takes the same steps
     * wherever the arrays lie, and so gives the same bits on every thread. */
    fftw_plan fft = NULL;
#pragma omp critical(fftw)
    fft = FFTW(fftw_plan_dft_r2c_1d)(count, values, spectrum->bins, FFTW_ESTIMATE | FFTW_UNALIGNED);
    const double mean = take_out_mean(values, count);
    FFTW(fftw_execute)(fft);
    put_powers(spectrum, 1 / ((double)count * count), spectrum->unwindowed);
    double sum = count;
    if (spectrum->window == WINDOW_KAISER) {
        sum = apply_kaiser(spectrum, values);
        FFTW(fftw_execute)(fft);
    } else {
        const double shift = apply_hann(spectrum);
        spectrum->mean = spectrum->plan->analysis->transient.window == WINDOW_HANN ? shift : 0;
    }
    spectrum->mean += mean;
#pragma omp critical(fftw)
    FFTW(fftw_destroy_plan)(fft);
    return sum;
}

Spectrum *spectrum_new(const Plan *plan, double *record)
{
    const int count = (int)plan->point_count - skipped_points(plan);
    const size_t bin_count = (size_t)count / 2 + 1;
    const SpectrumWindow window = plan->analysis->transient.window;
    Spectrum *spectrum = g_new(Spectrum, 1);
    *spectrum = (Spectrum){.plan = plan,
                           .points = count,
                           .bin_count = (int)bin_count,
                           .bin_width = 1 / (count * spacing(plan)),
                           .power = record,
                           .noise_bins = HANN_NOISE_BINS,
                           .window = window == WINDOW_KAISER ? window : WINDOW_HANN,
                           .bins = g_new0(double complex, bin_count),
                           .unwindowed = g_new(double, bin_count)};
    const double scale = 1 / transform(spectrum, record + skipped_points(plan));
    for (size_t k = 0; k < bin_count; k++)
        spectrum->bins[k] *= k % 2 == 0 ? scale : -scale;
    put_powers(spectrum, 1 / spectrum->noise_bins, spectrum->power);
    if (window == WINDOW_RECTANGLE) {
        memcpy(spectrum->power, spectrum->unwindowed, bin_count * sizeof(double));
        spectrum->noise_bins = 1;
    }
    return spectrum;
}

void spectrum_free(Spectrum *spectrum)
{
    if (!spectrum)
        return;
    g_free(spectrum->power);
    g_free(spectrum->bins);
    g_free(spectrum->unwindowed);
    g_free(spectrum);
}

double spectrum_amplitude(const Spectrum *spectrum, int bin)
{
    if (bin == 0)
        return fabs(spectrum->mean);
    return sqrt((2 * bin == spectrum->points ? 1 : 2) * spectrum->power[bin] *
                spectrum->noise_bins);
}
