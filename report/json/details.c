#include "report/json/details.h"

static void write_methods(JsonStream *json, const GArray *methods)
{
    json_stream_open(json, "spectral_methods", '[');
    for (guint i = 0; i < methods->len; i++) {
        const SpectralMethod *method = &g_array_index(methods, SpectralMethod, i);
        json_t *result =
            json_pack("{ss ss si sf s[ii] s[ff]}", "figure", spectral_name(method->spectral),
                      "window", window_name(method->window), "points", method->points, "bin_width",
                      method->bin_width, "bins", method->first_bin, method->last_bin, "band",
                      method->first_bin * method->bin_width, method->last_bin * method->bin_width);
        if (method->spectral != SPECTRAL_AMPLITUDES)
            json_object_set_new(result, "signal_bins",
                                json_pack("[ii]", method->signal_bin - method->half_width,
                                          method->signal_bin + method->half_width));
        json_stream_value(json, NULL, result);
    }
    json_stream_close(json, ']');
}

static void write_spectra(JsonStream *json, const Waveforms *waveforms)
{
    const Details *details = &waveforms->details;
    g_autofree double *frequencies = g_new0(double, (size_t)details->bin_count);
    for (int bin = 0; bin < details->bin_count; bin++)
        frequencies[bin] = bin * details->bin_width;
    json_stream_open(json, "spectrum", '{');
    json_stream_numbers(json, "frequency", frequencies, details->bin_count);
    for (int i = 0; i < analysis_output_count(waveforms->analysis); i++)
        if (details->spectra[i])
            json_stream_numbers(json, analysis_output(waveforms->analysis, i)->label,
                                details->spectra[i], details->bin_count);
    json_stream_close(json, '}');
}

static void write_roots(JsonStream *json, const char *key, const GArray *roots)
{
    json_stream_open(json, key, '[');
    for (guint i = 0; i < roots->len; i++) {
        const Root *root = &g_array_index(roots, Root, i);
        json_stream_value(json, NULL,
                          json_pack("{so so so so}", "real", json_finite(creal(root->z)),
                                    "imaginary", json_finite(cimag(root->z)), "f0",
                                    json_finite(root->f0), "q", json_finite(root->q)));
    }
    json_stream_close(json, ']');
}

static void write_transfer(JsonStream *json, const TransferFunction *transfer)
{
    json_stream_value(json, "rate", json_finite(transfer->rate));
    json_stream_value(json, "gain", json_finite(transfer->gain));
    write_roots(json, "poles", transfer->poles);
    write_roots(json, "zeros", transfer->zeros);
    json_stream_numbers(json, "numerator", (const void *)transfer->numerator->data,
                        transfer->numerator->len);
    json_stream_numbers(json, "denominator", (const void *)transfer->denominator->data,
                        transfer->denominator->len);
}

static void write_moments(JsonStream *json, const Waveforms *waveforms)
{
    json_t *means = json_object();
    json_t *sigmas = json_object();
    for (int i = 0; i < analysis_output_count(waveforms->analysis); i++) {
        const char *label = analysis_output(waveforms->analysis, i)->label;
        json_object_set_new(means, label, json_finite(waveforms->details.means[i]));
        json_object_set_new(sigmas, label, json_finite(waveforms->details.sigmas[i]));
    }
    json_stream_value(json, "montecarlo",
                      json_pack("{si si so so}", "runs", (int)waveforms->count, "seed",
                                (int32_t)waveforms->details.seed, "mean", means, "sigma", sigmas));
}

void json_write_details(JsonStream *json, const Waveforms *waveforms)
{
    const Details *details = &waveforms->details;
    const Transient *transient = &waveforms->analysis->transient;
    if (details->means)
        write_moments(json, waveforms);
    if (transient->has_noise)
        json_stream_value(json, "seed", json_integer((int32_t)transient->seed));
    if (details->methods->len > 0)
        write_methods(json, details->methods);
    if (details->spectra)
        write_spectra(json, waveforms);
    if (details->transfer)
        write_transfer(json, details->transfer);
    if (details->contributions->len == 0)
        return;
    json_stream_open(json, "contributions", '{');
    for (guint i = 0; i < details->contributions->len; i++) {
        const Contribution *part = &g_array_index(details->contributions, Contribution, i);
        json_stream_value(json, part->part, json_finite(part->rms));
    }
    json_stream_close(json, '}');
}
