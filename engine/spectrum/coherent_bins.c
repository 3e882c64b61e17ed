#include "engine/spectrum/estimates.h"

enum {
    BLOCK = 16
};

/* Of the unwanted power. Most leakage lies next to its tone, some thirty times what the floor
 * shows, so this keeps a figure within 0.02 dB. */
static const double LEAST_FLOOR = 1e-4;

/* Noise, a transient and a tone without whole cycles all leave something in every bin, so the
 * emptiest bin of each block shows them. */
static double floor_power(const FigureRequest *request)
{
    const Spectrum *spectrum = request->spectrum;
    double sum = 0;
    for (int first = 1; first <= request->last_bin; first += BLOCK) {
        const int end = MIN(first + BLOCK, (spectrum->points + 1) / 2);
        double least = INFINITY;
        for (int k = MAX(end - BLOCK, 1); k < end; k++)
            least = MIN(least, spectrum->unwindowed[k]);
        sum += BLOCK * least;
    }
    return sum;
}

static bool is_harmonic(const int *harmonics, int bin)
{
    for (int order = 2; order <= HIGHEST_HARMONIC; order++)
        if (harmonics[order] == bin)
            return true;
    return false;
}

bool estimate_by_bins(const FigureRequest *request, Estimate *estimate)
{
    const double *power = request->spectrum->unwindowed;
    int signal = 1;
    for (int k = 2; k <= request->last_bin; k++)
        signal = power[k] > power[signal] ? k : signal;
    int harmonics[HIGHEST_HARMONIC + 1] = {0};
    for (int order = 2; order <= HIGHEST_HARMONIC; order++)
        harmonics[order] = (int)spectrum_harmonic(request->spectrum, signal, order);
    const Spectral spectral = request->spectral;
    double unwanted = 0;
    for (int k = 1; k <= request->last_bin; k++) {
        if (k == signal || ((spectral == SPECTRAL_THD || spectral == SPECTRAL_SNR) &&
                            is_harmonic(harmonics, k) != (spectral == SPECTRAL_THD)))
            continue;
        unwanted = spectral == SPECTRAL_SFDR ? fmax(unwanted, power[k]) : unwanted + power[k];
    }
    *estimate = (Estimate){power[signal], unwanted, signal, .first_bin = 1};
    return floor_power(request) <= LEAST_FLOOR * unwanted + ROUNDING_POWER * power[signal];
}
