/* A converter's figures of merit, from a spectrum. The signal is the largest peak in the band, and
 * the distortion is its harmonics, wherever the sampling folds them. */
#include "engine/spectrum.h"

enum {
    HIGHEST_HARMONIC = 10,
    NEIGHBOURS = 4
};

/* Leakage above this part of what is measured moves the figure by 0.4 dB. */
static const double TOLERATED_LEAKAGE = 0.1;

typedef enum {
    BIN_NOISE,
    BIN_SIGNAL,
    BIN_HARMONIC
} BinUse;

typedef struct {
    const Spectrum *spectrum;
    const SpectralMethod *method;
    unsigned char *uses; /* a BinUse for each bin */
} Band;

/* Returns the power of the bins round a peak that nothing else has claimed. */
static double claim(const Band *band, int peak, BinUse use)
{
    const SpectralMethod *method = band->method;
    double power = 0;
    for (int k = MAX(peak - method->half_width, 1);
         k <= MIN(peak + method->half_width, method->last_bin); k++) {
        if (band->uses[k] == BIN_NOISE) {
            band->uses[k] = (unsigned char)use;
            power += band->spectrum->power[k];
        }
    }
    return power;
}

static int largest_unclaimed(const Band *band)
{
    int largest = -1;
    for (int k = band->method->first_bin; k <= band->method->last_bin; k++)
        if (band->uses[k] == BIN_NOISE &&
            (largest < 0 || band->spectrum->power[k] > band->spectrum->power[largest]))
            largest = k;
    return MAX(largest, band->method->first_bin);
}

/* The noise under a tone is taken to be that beside it. */
static double noise_in(const Band *band, int bin)
{
    if (band->uses[bin] == BIN_NOISE)
        return band->spectrum->power[bin];
    double sum = 0;
    int count = 0;
    for (int side = -1; side <= 1; side += 2) {
        int found = 0;
        for (int k = bin;
             k >= band->method->first_bin && k <= band->method->last_bin && found < NEIGHBOURS;
             k += side) {
            found += band->uses[k] == BIN_NOISE;
            sum += band->uses[k] == BIN_NOISE ? band->spectrum->power[k] : 0;
        }
        count += found;
    }
    return count > 0 ? sum / count : 0;
}

static double band_noise(const Band *band)
{
    double noise = 0;
    for (int k = band->method->first_bin; k <= band->method->last_bin; k++)
        noise += noise_in(band, k);
    return noise;
}

/* The tone's place in bins, from the shape of its peak. */
static double tone_position(const Band *band)
{
    const int peak = band->method->signal_bin;
    const double *power = band->spectrum->power;
    const double below = sqrt(power[peak - 1]);
    const double at = sqrt(power[peak]);
    const double above = peak + 1 < band->spectrum->bin_count ? sqrt(power[peak + 1]) : below;
    if (at == 0)
        return peak;
    if (band->method->window == WINDOW_HANN)
        return peak + 2 * (above - below) / (below + 2 * at + above);
    if (band->method->window == WINDOW_RECTANGLE)
        return peak + (above > below ? above / (at + above) : -below / (at + below));
    /* Kaiser's main lobe is nearly a Gaussian. */
    const double offset = log(above / below) / (2 * log(at * at / (above * below)));
    return peak + (fabs(offset) <= 1 ? offset : 0);
}

/* The part of a tone's power that falls outside its own bins. */
static double leakage(SpectrumWindow window, double offset)
{
    if (window == WINDOW_KAISER)
        return 0;
    double sum = 0;
    for (int k = window_half_width(window) + 1; k < 1000; k++) {
        for (int side = -1; side <= 1; side += 2) {
            const double x = side * k - offset;
            sum +=
                pow(sin(G_PI * offset) / (G_PI * x * (window == WINDOW_HANN ? 1 - x * x : 1)), 2);
        }
    }
    return sum / (window == WINDOW_HANN ? 1.5 : 1);
}

static double claim_harmonics(const Band *band, double position)
{
    double power = 0;
    for (int order = 2; order <= HIGHEST_HARMONIC; order++) {
        const int bin = (int)lround(fabs(remainder(order * position, band->spectrum->points)));
        if (bin >= band->method->first_bin && bin <= band->method->last_bin)
            power += claim(band, bin, BIN_HARMONIC);
    }
    return power;
}

/* What the figure compares the signal with. */
static double unwanted_power(const Band *band, Spectral spectral, double position)
{
    if (spectral == SPECTRAL_SFDR)
        return claim(band, largest_unclaimed(band), BIN_HARMONIC);
    const double distortion =
        spectral == SPECTRAL_SNR || spectral == SPECTRAL_THD ? claim_harmonics(band, position) : 0;
    return spectral == SPECTRAL_THD ? distortion : band_noise(band);
}

static void review_figure(const Band *band, double position, double unwanted_part,
                          Diagnostics *diagnostics)
{
    const SpectralMethod *method = band->method;
    const Location where = band->spectrum->plan->analysis->where;
    const char *name = spectral_name(method->spectral);
    const double offset = position - method->signal_bin;
    /* The second test keeps rounding from passing for leakage in a pure tone. */
    if (leakage(method->window, offset) > TOLERATED_LEAKAGE * unwanted_part &&
        offset * offset > 1e-20)
        diagnose_warning(diagnostics, where,
                         "leakage spoils %s: the signal has %.4f cycles in the record, not a whole "
                         "number, or has not settled; "
                         "mend that, or set window=kaiser",
                         name, position);
    if (method->signal_bin < method->first_bin + method->half_width ||
        method->signal_bin + method->half_width > method->last_bin)
        diagnose_warning(
            diagnostics, where,
            "leakage spoils %s: the largest peak, in bin %d, is too near an end of the band", name,
            method->signal_bin);
    diagnose_note(
        diagnostics, where,
        "%s: %s window, %d points, band %s to %s (bins %d to %d), signal at %s (bin %d +- %d)",
        name, window_name(method->window), method->points,
        quantity_text(method->first_bin * method->bin_width, "Hz").text,
        quantity_text(method->last_bin * method->bin_width, "Hz").text, method->first_bin,
        method->last_bin, quantity_text(method->signal_bin * method->bin_width, "Hz").text,
        method->signal_bin, method->half_width);
}

double spectrum_figure(const Spectrum *spectrum, const Term *term, SpectralMethod *method,
                       Diagnostics *diagnostics)
{
    const SpectrumWindow window = spectrum->plan->analysis->transient.window;
    *method = (SpectralMethod){.spectral = term->spectral,
                               .window = window,
                               .points = spectrum->points,
                               .bin_width = spectrum->bin_width,
                               .last_bin = (int)fmin(term->bandwidth / spectrum->bin_width + 1e-6,
                                                     spectrum->bin_count - 1)};
    if (term->spectral == SPECTRAL_AMPLITUDES)
        return NAN;
    g_autofree unsigned char *uses = g_new0(unsigned char, (size_t)spectrum->bin_count);
    const Band band = {spectrum, method, uses};
    method->half_width = window_half_width(window);
    method->first_bin = MAX(method->half_width, 1);
    method->signal_bin = largest_unclaimed(&band);
    const double position = tone_position(&band);
    const double signal = claim(&band, method->signal_bin, BIN_SIGNAL);
    /* A waveform with nothing in it has the worst figure, not none. */
    const double unwanted_part =
        signal == 0 ? INFINITY : unwanted_power(&band, term->spectral, position) / signal;
    review_figure(&band, position, unwanted_part, diagnostics);
    const double decibels = -10 * log10(unwanted_part);
    if (term->spectral == SPECTRAL_ENOB)
        return (decibels - 10 * log10(1.5)) / (20 * log10(2));
    return term->spectral == SPECTRAL_THD ? -decibels : decibels;
}
