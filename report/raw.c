/* SPICE's raw file, as text. Each analysis is one plot of real columns, and a scalar is a column
 * that repeats its value. */
#include "report/report.h"

#include <string.h>

static const char *plot_name(const Analysis *analysis)
{
    static const char *const names[ANALYSIS_KINDS] = {[ANALYSIS_TRAN] = "Transient Analysis",
                                                      [ANALYSIS_AC] = "AC Analysis",
                                                      [ANALYSIS_NOISE] =
                                                          "Noise Spectral Density Curves",
                                                      [ANALYSIS_SENS] = "Sensitivity Analysis",
                                                      [ANALYSIS_PZ] = "Pole-Zero Analysis",
                                                      [ANALYSIS_DC] = "DC transfer characteristic",
                                                      [ANALYSIS_OP] = "Operating Point",
                                                      [ANALYSIS_TONES] = "Tones"};
    return analysis->is_by_runs ? "Monte Carlo" : names[analysis->kind];
}

static void write_variable(FILE *stream, int index, const char *label)
{
    g_autofree char *name = g_strdelimit(g_strdup(label), " \t", '_');
    const bool is_axis =
        index == 0 && (strcmp(name, "time") == 0 || strcmp(name, "frequency") == 0);
    fprintf(stream, "\t%d\t%s\t%s\n", index, name,
            is_axis                        ? name
            : g_str_has_prefix(name, "v(") ? "voltage"
            : g_str_has_prefix(name, "i(") ? "current"
                                           : "notype");
}

static void write_plot(FILE *stream, const char *title, const Waveforms *waveforms)
{
    const Analysis *analysis = waveforms->analysis;
    const int outputs = analysis_output_count(analysis);
    int count = waveforms->count > 0;
    for (int i = 0; i < outputs; i++)
        count += !analysis_output_is_spectrum(analysis, i);
    fprintf(stream,
            "Title: %s\nDate:\nPlotname: %s\nFlags: real\nNo. Variables: %d\nNo. Points: "
            "%lld\nVariables:\n",
            title, plot_name(analysis), count, (long long)MAX(waveforms->count, 1));
    int index = 0;
    if (waveforms->count > 0)
        write_variable(stream, index++, analysis_abscissa_name(analysis));
    for (int i = 0; i < outputs; i++)
        if (!analysis_output_is_spectrum(analysis, i))
            write_variable(stream, index++, analysis_output(analysis, i)->label);
    fputs("Values:\n", stream);
    for (int64_t k = 0; k < MAX(waveforms->count, 1) && !ferror(stream); k++) {
        fprintf(stream, " %lld", (long long)k);
        if (waveforms->count > 0)
            fprintf(stream, "\t%.15e\n", waveforms->abscissae[k]);
        for (int i = 0; i < outputs; i++)
            if (!analysis_output_is_spectrum(analysis, i))
                fprintf(stream, "\t%.15e\n",
                        waveforms->columns[i] ? waveforms->columns[i][k] : waveforms->scalars[i]);
    }
}

static void write_simulated(FILE *stream, const Simulated *simulated)
{
    for (int i = 0; i < simulated->count; i++)
        write_plot(stream, simulated->title ? simulated->title : "scfault",
                   simulated->analyses[i].waveforms);
}

const Format RAW_FORMAT = {.name = "raw", .ending = ".raw", .simulated = write_simulated};
