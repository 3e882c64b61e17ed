/* The signal and its harmonics are fitted first. A peak in what is left is then fitted as a spur if
 * the window would mix it with one of them, with dc, or with the other side of the band's edge. */
#include "engine/spectrum/estimates.h"
#include "engine/spectrum/tone_fit.h"

#include <stdlib.h>
#include <string.h>

enum {
    FLOOR_REACH = 8, /* in bins, beyond three half-widths of a lobe */
    MOST_FLOOR_BINS = 2 * (FLOOR_REACH + 3 * 9) + 1,
    NO_BIN = -1
};

static const double LEAST_DISTANCE = 0.6; /* in bins, at which two tones are told apart */
static const double ABOVE_FLOOR = 30;     /* no bin of noise is that far above its neighbours */
static const double LEAST_EFFECT = 1e-3;  /* of a spur on the unwanted power */
static const double PURE_TONE = 1e-8;     /* the part of a steady spur that its fit may leave */
static const double MOST_INFLATION = 10;
static const double MOST_SCATTER = 0.4; /* of the unwanted power, where lobes fill the band */
static const double HIDDEN = 3; /* times what shows of a spur, as its neighbour's fit takes some */

/* Fitting a tone takes this many of the window's noise bandwidths of noise with it. */
static const double ABSORBED = 1.4;
static const double LEAST_LEFT = 0.2;

typedef struct {
    const FigureRequest *request;
    ToneFit fit;
    int half_width;
    int first_bin;
} Separation;

static double absorbed_bins(const Separation *s)
{
    return ABSORBED / s->fit.spectrum->bin_scale;
}

static int compare_powers(const void *left, const void *right)
{
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

/* The mean noise in a bin near there, from the median of its exponential distribution. Where spurs
 * fill half the bins, the lower quartile bounds it. The tones there have taken a part of it. */
static double noise_floor(const Separation *s, double position)
{
    const int reach = FLOOR_REACH + 3 * s->half_width;
    const int last = MIN((int)position + reach, s->fit.spectrum->bin_count - 1);
    double powers[MOST_FLOOR_BINS] = {0};
    size_t count = 0;
    for (int k = MAX((int)position - reach, 1); k <= last; k++)
        powers[count++] = residual_power(&s->fit, k);
    qsort(powers, count, sizeof(double), compare_powers);
    double absorbed = 0;
    for (const FittedTone *tone = s->fit.tones; tone < s->fit.tones + s->fit.count; tone++)
        absorbed += fabs(tone->position - position) <= reach ? absorbed_bins(s) : 0;
    return fmin(powers[count / 2] / G_LN2, 20 * powers[count / 4]) /
           fmax(1 - absorbed / (double)count, LEAST_LEFT);
}

static bool is_in_band(const Separation *s, const FittedTone *tone)
{
    return tone->order != 0 && tone->position <= s->request->edge + 0.05;
}

static int largest_residual(const Separation *s, double low, double high)
{
    const int last = (int)fmin(high, s->fit.spectrum->bin_count - 1);
    int largest = NO_BIN;
    double most = 0;
    for (int k = (int)ceil(fmax(low, s->first_bin)); k <= last; k++) {
        const double power = residual_power(&s->fit, k);
        largest = power > most ? k : largest;
        most = MAX(most, power);
    }
    return largest;
}

static double residual_sum(const Separation *s, int first, int last)
{
    double sum = 0;
    for (int k = MAX(first, s->first_bin); k <= MIN(last, s->request->last_bin); k++)
        sum += residual_power(&s->fit, k);
    return sum;
}

static double unwanted_power(const Separation *s)
{
    const Spectral spectral = s->request->spectral;
    const int last = s->request->last_bin;
    const int peak = spectral == SPECTRAL_SFDR ? largest_residual(s, 0, last) : NO_BIN;
    double power = spectral == SPECTRAL_THD ? 0
                   : spectral == SPECTRAL_SFDR
                       ? residual_sum(s, peak - s->half_width, peak + s->half_width)
                       : residual_sum(s, 0, last);
    for (const FittedTone *tone = s->fit.tones; tone < s->fit.tones + s->fit.count; tone++) {
        if (!is_in_band(s, tone))
            continue;
        const bool counts = tone->order < 0 ? spectral != SPECTRAL_THD
                                            : tone->order > 1 && spectral != SPECTRAL_SNR;
        const double own = counts ? tone_power(s->fit.spectrum, tone) : 0;
        if (spectral == SPECTRAL_SFDR)
            power = fmax(power, own);
        else if (counts || spectral == SPECTRAL_THD)
            power += own;
        else
            power += absorbed_bins(s) * noise_floor(s, tone->position);
    }
    return power;
}

static double distance_to_tones(const Separation *s, double position, const FittedTone *except)
{
    double distance = INFINITY;
    for (const FittedTone *tone = s->fit.tones; tone < s->fit.tones + s->fit.count; tone++)
        distance = tone == except ? distance : fmin(distance, fabs(tone->position - position));
    return distance;
}

typedef struct {
    int bin;
    double power; /* that it may put in the wrong place */
} Spur;

static void offer_spur(const Separation *s, int bin, double part, Spur *spur)
{
    const double peak = bin == NO_BIN ? 0 : residual_power(&s->fit, bin);
    const double power = part * peak / s->fit.spectrum->bin_scale;
    if (power > spur->power && peak > ABOVE_FLOOR * noise_floor(s, bin))
        *spur = (Spur){bin, power};
}

/* Hann's side lobes beyond d bins hold up to 0.02 / d^5 of a tone's power. */
static void offer_distant_spur(const Separation *s, int bin, Spur *spur)
{
    const double distance = fmin(distance_to_tones(s, bin, NULL), fabs(bin - s->request->edge));
    if (s->fit.spectrum->window != WINDOW_KAISER)
        offer_spur(s, bin, 0.02 / pow(fmax(distance - 2, 1), 5), spur);
}

static Spur worst_spur(const Separation *s)
{
    const Spectrum *spectrum = s->fit.spectrum;
    const double reach = s->half_width + 1;
    const double edge = s->request->edge;
    Spur spur = {NO_BIN, LEAST_EFFECT * unwanted_power(s) +
                             ROUNDING_POWER * tone_power(spectrum, &s->fit.tones[TONE_SIGNAL])};
    for (const FittedTone *tone = s->fit.tones; tone < s->fit.tones + s->fit.count; tone++)
        if (tone->position <= edge + reach)
            offer_spur(s, largest_residual(s, tone->position - reach, tone->position + reach), 1,
                       &spur);
    offer_spur(s, largest_residual(s, edge - reach, edge + reach), 1, &spur);
    offer_distant_spur(s, largest_residual(s, 0, edge), &spur);
    offer_distant_spur(s, largest_residual(s, edge, spectrum->bin_count), &spur);
    return spur;
}

/* Drift, and an amplitude that has not settled, can be nearly matched by a few tones too. */
static bool are_steady_tones(const Separation *s)
{
    const double signal = s->fit.tones[TONE_SIGNAL].position;
    for (const FittedTone *tone = s->fit.tones; tone < s->fit.tones + s->fit.count; tone++) {
        const double at = tone->position;
        if (tone->order >= 0 || fmin(at, fabs(at - signal)) > s->half_width)
            continue;
        const int peak = largest_residual(s, at - s->half_width, at + s->half_width);
        if (peak != NO_BIN &&
            residual_power(&s->fit, peak) >
                ABOVE_FLOOR * noise_floor(s, at) + PURE_TONE * tone_power(s->fit.spectrum, tone))
            return false;
    }
    return true;
}

static bool stand_apart(const Separation *s)
{
    for (const FittedTone *tone = s->fit.tones; tone < s->fit.tones + s->fit.count; tone++)
        if (tone->order < 0 && !(distance_to_tones(s, tone->position, tone) >= LEAST_DISTANCE))
            return false;
    return true;
}

/* Returns the worst spur that is left. If the spurs are no steady tones, none of them is fitted. */
static Spur fit_spurs(Separation *s)
{
    const ToneFit without = s->fit;
    const Spur worst = worst_spur(s);
    Spur spur = worst;
    for (int i = 0; i < MOST_SPURS && spur.bin != NO_BIN && stand_apart(s); i++) {
        const double aside = distance_to_tones(s, spur.bin, NULL) < LEAST_DISTANCE ? 0.9 : 0;
        s->fit.tones[s->fit.count++] =
            (FittedTone){.order = -1, .position = fabs(spur.bin - aside)};
        tone_fit_solve(&s->fit);
        spur = worst_spur(s);
    }
    if (stand_apart(s) && are_steady_tones(s))
        return spur;
    s->fit = without;
    tone_fit_solve(&s->fit);
    return worst;
}

static void fit_signal(Separation *s)
{
    const Spectrum *spectrum = s->fit.spectrum;
    double powers[3];
    memcpy(s->fit.residual, spectrum->bins, (size_t)spectrum->bin_count * sizeof(double complex));
    const int peak = MAX(largest_residual(s, 1, s->request->last_bin), 1);
    for (int k = 0; k < 3; k++)
        powers[k] = residual_power(&s->fit, MIN(peak + k - 1, spectrum->bin_count - 1));
    const double position = peak + peak_offset(spectrum->window, powers);
    s->fit.tones[s->fit.count++] =
        (FittedTone){.order = 1, .position = CLAMP(position, 1, spectrum->points / 2.0 - 0.5)};
    tone_fit_solve(&s->fit);
    for (int order = 2; order <= HIGHEST_HARMONIC; order++) {
        const double at = spectrum_harmonic(spectrum, s->fit.tones[TONE_SIGNAL].position, order);
        if (distance_to_tones(s, at, NULL) >= LEAST_DISTANCE &&
            at <= s->request->edge + 2 * s->half_width)
            s->fit.tones[s->fit.count++] = (FittedTone){.order = order, .position = at};
    }
    tone_fit_solve(&s->fit);
}

/* A sum over a lobe counts its noise with the tone, and guesses the noise under it. */
static void add_noise_effects(const Separation *s, Estimate *estimate)
{
    const Spectral spectral = s->request->spectral;
    for (const FittedTone *tone = s->fit.tones; tone < s->fit.tones + s->fit.count; tone++) {
        if (!is_in_band(s, tone))
            continue;
        const double floor = noise_floor(s, tone->position);
        const double lobe = 1.5 * (2 * s->half_width + 1) * floor;
        if (spectral == SPECTRAL_THD)
            estimate->scatter += lobe;
        else if (tone->order == 1 || (spectral != SPECTRAL_SNDR && spectral != SPECTRAL_ENOB))
            estimate->scatter = hypot(estimate->scatter, lobe);
        const double amplified = tone->inflation * floor / s->fit.spectrum->bin_scale;
        if (tone->order != 1 && tone->inflation > MOST_INFLATION && amplified > estimate->doubt) {
            estimate->doubt = amplified;
            estimate->doubted_bin = (int)lround(tone->position);
        }
    }
    if (spectral != SPECTRAL_THD)
        estimate->scatter = fmin(estimate->scatter, MOST_SCATTER * estimate->unwanted);
}

Estimate estimate_by_fit(const FigureRequest *request)
{
    const Spectrum *spectrum = request->spectrum;
    g_autofree double complex *residual = g_new(double complex, (size_t)spectrum->bin_count);
    Separation s = {request,
                    {.spectrum = spectrum, .count = 1, .residual = residual},
                    window_half_width(spectrum->window),
                    1};
    fit_signal(&s);
    Spur spur = fit_spurs(&s);
    /* What is slow and no tone is drift, which belongs to dc. */
    if (spur.bin != NO_BIN && spur.bin < s.half_width &&
        s.fit.tones[TONE_SIGNAL].position > 2 * s.half_width) {
        s.first_bin = s.half_width;
        while (s.fit.tones[s.fit.count - 1].order < 0)
            s.fit.count--;
        tone_fit_solve(&s.fit);
        spur = fit_spurs(&s);
    }
    const FittedTone *signal = &s.fit.tones[TONE_SIGNAL];
    Estimate estimate = {.signal = tone_power(spectrum, signal),
                         .unwanted = unwanted_power(&s),
                         .position = signal->position,
                         .first_bin = s.first_bin,
                         .noise = residual_sum(&s, 0, request->last_bin),
                         .doubt = spur.bin == NO_BIN ? 0 : HIDDEN * spur.power,
                         .doubted_bin = spur.bin};
    add_noise_effects(&s, &estimate);
    return estimate;
}
