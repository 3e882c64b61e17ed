/* A converter's figures of merit, from a spectrum. The signal is the largest peak in the band, and
 * the distortion is its harmonics, wherever the sampling folds them.
 *
 * The usual sums over the window's lobes stand if a sharper estimate confirms them, as far as the
 * noise lets it. Otherwise tones share their bins, and that estimate takes their place. */
#include "engine/spectrum/estimates.h"

/* An error of this part of what is measured moves the figure by 0.4 dB. */
static const double TOLERATED_ERROR = 0.1;

static const double AGREEMENT = 1e-4;
static const double LEAST_FREE_PART = 1.0 / 3;

/* In bins. A harmonic that is nearer to the signal is taken for a part of it. */
static const double SAME_TONE = 0.6;

typedef struct {
    SpectralMethod *method;
    FigureRequest request;
    Location where;
    Diagnostics *diagnostics;
    const char *remark; /* on the method, for the note */
} Figuring;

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

/* A waveform with nothing in it has the worst figure, not none. */
static double unwanted_part(const Estimate *estimate)
{
    return estimate->signal == 0 ? INFINITY : estimate->unwanted / estimate->signal;
}

static bool confirms(const Estimate *sharp, const Estimate *lobes, double agreement)
{
    return fabs(unwanted_part(lobes) - unwanted_part(sharp)) <=
           agreement * unwanted_part(sharp) + sharp->scatter / sharp->signal + ROUNDING_POWER;
}

static bool warn_of_leakage(const Figuring *f, double position, double unwanted)
{
    const double offset = remainder(position, 1);
    /* The second test keeps rounding from passing for leakage in a pure tone. */
    if (!(offset * offset > 1e-20 &&
          leakage(f->method->window, offset) > TOLERATED_ERROR * unwanted))
        return false;
    diagnose_warning(f->diagnostics, f->where,
                     "leakage spoils %s: the signal has %.4f cycles in the record, not a whole "
                     "number, or has not settled; mend that, or set window=kaiser",
                     spectral_name(f->method->spectral), position);
    return true;
}

static void warn_of_band_end(const Figuring *f, double position)
{
    diagnose_warning(f->diagnostics, f->where,
                     "leakage spoils %s: the largest peak, in bin %.0f, is too near an end of the "
                     "band",
                     spectral_name(f->method->spectral), position);
}

static void warn_of_folding(const Figuring *f, double position)
{
    for (int order = 2; order <= HIGHEST_HARMONIC; order++) {
        if (fabs(spectrum_harmonic(f->request.spectrum, position, order) - position) < SAME_TONE) {
            diagnose_warning(f->diagnostics, f->where,
                             "%s leaves out harmonic %d, which the sampling folds onto the signal; "
                             "move the signal's frequency",
                             spectral_name(f->method->spectral), order);
            return;
        }
    }
}

static Estimate adopt(Figuring *f, const Estimate *estimate, const char *remark)
{
    f->method->first_bin = estimate->first_bin;
    f->method->signal_bin = (int)lround(estimate->position);
    f->method->half_width = 0;
    f->remark = remark;
    return *estimate;
}

/* Whether the signal's lobe meets dc's, its own image's or a harmonic's. */
static bool is_crowded(const Figuring *f, double position)
{
    const Spectrum *spectrum = f->request.spectrum;
    double distance = fmin(position, spectrum->points - 2 * position);
    for (int order = 2; order <= HIGHEST_HARMONIC; order++)
        distance = fmin(distance, fabs(spectrum_harmonic(spectrum, position, order) - position));
    return distance <= 2 * f->method->half_width;
}

/* A rectangle's bins stand apart, but any tone or noise without whole cycles leaks into them. The
 * fit shows that, beyond the scatter that its own window adds to noise. */
static Estimate checked_rectangle(Figuring *f, const Estimate *lobes, const Estimate *bins)
{
    Estimate fit = estimate_by_fit(&f->request);
    const bool is_sure = !(fit.doubt > TOLERATED_ERROR * fit.unwanted);
    if (warn_of_leakage(f, is_sure ? fit.position : lobes->position, unwanted_part(lobes)))
        return *lobes;
    const Spectral spectral = f->method->spectral;
    if (spectral != SPECTRAL_THD && spectral != SPECTRAL_SFDR)
        fit.scatter += 6 * fit.noise / sqrt(f->request.last_bin);
    else if (2 * fit.unwanted < fit.noise) /* a bin holds less of it than a lobe does */
        fit.scatter = fmax(fit.scatter, fit.unwanted);
    if (confirms(&fit, lobes, TOLERATED_ERROR / 2))
        return *lobes;
    if (confirms(&fit, bins, TOLERATED_ERROR / 2))
        return *bins;
    diagnose_warning(f->diagnostics, f->where,
                     "leakage spoils %s: the record does not repeat, and a window would change "
                     "the figure by %.1f dB; set window=hann or kaiser",
                     spectral_name(f->method->spectral),
                     fabs(10 * log10(unwanted_part(lobes) / unwanted_part(&fit))));
    return *lobes;
}

/* snr takes the noise under each tone from the bins around it, so those must be most of the band.
 */
static void warn_of_few_bins(const Figuring *f, double position)
{
    const Spectrum *spectrum = f->request.spectrum;
    const int last = f->request.last_bin;
    const int lobes = (HIGHEST_HARMONIC + 1) * (2 * f->method->half_width + 1);
    if (f->method->spectral != SPECTRAL_SNR || last > 2 * lobes)
        return;
    int free_bins = 0;
    for (int bin = f->method->half_width; bin <= last; bin++) {
        double distance = INFINITY;
        for (int order = 1; order <= HIGHEST_HARMONIC; order++)
            distance = fmin(distance, fabs(spectrum_harmonic(spectrum, position, order) - bin));
        free_bins += distance > f->method->half_width + 0.5;
    }
    if (free_bins < LEAST_FREE_PART * last)
        diagnose_warning(f->diagnostics, f->where,
                         "snr can be several dB off: the signal and its harmonics leave only %d of "
                         "the band's %d bins for the noise; run for longer",
                         free_bins, last);
}

static Estimate checked_by_fit(Figuring *f, const Estimate *lobes)
{
    const Estimate fit = estimate_by_fit(&f->request);
    if (!(fit.position >= 1 - SAME_TONE / 2 && fit.position <= f->request.edge + SAME_TONE / 2 &&
          2 * fit.position + 2 * SAME_TONE <= f->request.spectrum->points)) {
        warn_of_band_end(f, fit.position);
        return *lobes;
    }
    if (warn_of_leakage(f, fit.position, fmax(unwanted_part(lobes), unwanted_part(&fit))))
        return *lobes;
    if (fit.doubt > TOLERATED_ERROR * fit.unwanted + ROUNDING_POWER * fit.signal) {
        diagnose_warning(f->diagnostics, f->where,
                         "leakage spoils %s: the window cannot separate what lies near bin %d; "
                         "let the circuit settle, or run for longer",
                         spectral_name(f->method->spectral), fit.doubted_bin);
        if (!is_crowded(f, fit.position))
            return *lobes;
    }
    warn_of_few_bins(f, fit.position);
    return confirms(&fit, lobes, 10 * AGREEMENT)
               ? *lobes
               : adopt(f, &fit, "; tones that share bins were separated by least squares");
}

static Estimate best_estimate(Figuring *f)
{
    const Estimate lobes = estimate_by_lobes(f->request.spectrum, f->method);
    if (!(lobes.signal > 0 && isfinite(lobes.signal)))
        return lobes;
    Estimate best = {0};
    if (!estimate_by_bins(&f->request, &best))
        best = f->method->window == WINDOW_RECTANGLE ? checked_rectangle(f, &lobes, &best)
                                                     : checked_by_fit(f, &lobes);
    else if (confirms(&best, &lobes, AGREEMENT))
        best.unwanted = best.signal * unwanted_part(&lobes);
    else
        adopt(f, &best, "; every tone has whole cycles, so each was read with no window");
    warn_of_folding(f, best.position);
    return best;
}

double spectrum_figure(const Spectrum *spectrum, const Term *term, SpectralMethod *method,
                       Diagnostics *diagnostics)
{
    const Analysis *analysis = spectrum->plan->analysis;
    const double edge = fmin(term->bandwidth / spectrum->bin_width + 1e-6, spectrum->points / 2.0);
    *method = (SpectralMethod){.spectral = term->spectral,
                               .window = analysis->transient.window,
                               .points = spectrum->points,
                               .bin_width = spectrum->bin_width,
                               .last_bin = (int)edge};
    if (term->spectral == SPECTRAL_AMPLITUDES)
        return NAN;
    method->half_width = window_half_width(method->window);
    method->first_bin = MAX(method->half_width, 1);
    Figuring figuring = {method,
                         {spectrum, term->spectral, edge, method->last_bin},
                         analysis->where,
                         diagnostics,
                         ""};
    const Estimate estimate = best_estimate(&figuring);
    diagnose_note(
        diagnostics, analysis->where,
        "%s: %s window, %d points, band %s to %s (bins %d to %d), signal at %s (bin %d +- %d)%s",
        spectral_name(method->spectral), window_name(method->window), method->points,
        quantity_text(method->first_bin * method->bin_width, "Hz").text,
        quantity_text(method->last_bin * method->bin_width, "Hz").text, method->first_bin,
        method->last_bin, quantity_text(method->signal_bin * method->bin_width, "Hz").text,
        method->signal_bin, method->half_width, figuring.remark);
    const double decibels = -10 * log10(unwanted_part(&estimate));
    if (term->spectral == SPECTRAL_ENOB)
        return (decibels - 10 * log10(1.5)) / (20 * log10(2));
    return term->spectral == SPECTRAL_THD ? -decibels : decibels;
}
