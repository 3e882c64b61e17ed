#include "engine/spectrum/estimates.h"

enum {
    NEIGHBOURS = 4
};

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

double peak_offset(SpectrumWindow window, const double *powers)
{
    const double below = sqrt(powers[0]);
    const double at = sqrt(powers[1]);
    const double above = sqrt(powers[2]);
    if (at == 0)
        return 0;
    if (window == WINDOW_HANN)
        return 2 * (above - below) / (below + 2 * at + above);
    if (window == WINDOW_RECTANGLE)
        return above > below ? above / (at + above) : -below / (at + below);
    /* Kaiser's main lobe is nearly a Gaussian. */
    const double offset = log(above / below) / (2 * log(at * at / (above * below)));
    return fabs(offset) <= 1 ? offset : 0;
}

static double claim_harmonics(const Band *band, double position)
{
    double power = 0;
    for (int order = 2; order <= HIGHEST_HARMONIC; order++) {
        const int bin = (int)lround(spectrum_harmonic(band->spectrum, position, order));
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

Estimate estimate_by_lobes(const Spectrum *spectrum, SpectralMethod *method)
{
    g_autofree unsigned char *uses = g_new0(unsigned char, (size_t)spectrum->bin_count);
    const Band band = {spectrum, method, uses};
    const int peak = method->signal_bin = largest_unclaimed(&band);
    const double *power = spectrum->power + peak;
    const double powers[] = {power[-1], power[0], power[peak + 1 < spectrum->bin_count ? 1 : -1]};
    Estimate estimate = {.signal = claim(&band, peak, BIN_SIGNAL),
                         .position = peak + peak_offset(method->window, powers),
                         .first_bin = method->first_bin};
    estimate.unwanted = unwanted_power(&band, method->spectral, estimate.position);
    return estimate;
}
