/* What an analysis finds beside its outputs, for people. */
#include "report/grid.h"
#include "report/table.h"

static void write_spectra(FILE *stream, const Waveforms *waveforms)
{
    const Details *details = &waveforms->details;
    const SpectralMethod *method = &g_array_index(details->methods, SpectralMethod, 0);
    fprintf(
        stream,
        "\nSpectrum of %d points with a %s window, as the peak amplitude of a tone in each bin\n",
        method->points, window_name(method->window));
    Grid grid = grid_new("r");
    for (int bin = -1; bin < details->bin_count; bin++) {
        if (bin < 0)
            grid_cell(&grid, "frequency");
        else
            grid_cell(&grid, "%.10g", bin * details->bin_width);
        for (int i = 0; i < analysis_output_count(waveforms->analysis); i++) {
            if (details->spectra[i] && bin < 0)
                grid_cell(&grid, "%s", analysis_output(waveforms->analysis, i)->label);
            else if (details->spectra[i])
                grid_cell(&grid, "%.7g", details->spectra[i][bin]);
        }
        grid_end_row(&grid);
    }
    grid_write(&grid, stream);
}

static void write_contributions(FILE *stream, const GArray *contributions)
{
    double total = 0;
    for (guint i = 0; i < contributions->len; i++)
        total += pow(g_array_index(contributions, Contribution, i).rms, 2);
    Grid grid = grid_new("lr");
    grid_heading(&grid, "Contributor\trms\tShare of power");
    for (guint i = 0; i < contributions->len; i++) {
        const Contribution *part = &g_array_index(contributions, Contribution, i);
        grid_cell(&grid, "%s", part->part);
        grid_cell(&grid, "%s", quantity_text(part->rms, "V").text);
        grid_cell(&grid, "%.1f%%", total > 0 ? 100 * part->rms * part->rms / total : 0);
        grid_end_row(&grid);
    }
    grid_write(&grid, stream);
}

/* A complex pair takes one row. */
static void add_roots(Grid *grid, const char *kind, const GArray *roots)
{
    for (guint i = 0; i < roots->len; i++) {
        const Root *root = &g_array_index(roots, Root, i);
        if (cimag(root->z) < 0)
            continue;
        grid_cell(grid, "%s", kind);
        grid_cell(grid, "%.9g", creal(root->z) + 0.0);
        if (cimag(root->z) > 0)
            grid_cell(grid, "+- %.9gj", cimag(root->z));
        else
            grid_cell(grid, "%s", "");
        grid_cell(grid, "%.9g", cabs(root->z));
        if (root->z != 0)
            grid_cell(grid, "%.7g", root->f0);
        if (cimag(root->z) > 0)
            grid_cell(grid, "%.6g", root->q);
        grid_end_row(grid);
    }
}

static void write_polynomial(FILE *stream, const char *name, const GArray *coefficients)
{
    fprintf(stream, "%s =", name);
    for (guint i = 0, written = 0; i < coefficients->len; i++) {
        const double value = g_array_index(coefficients, double, i);
        if (value == 0)
            continue;
        fprintf(stream, " %s%.10g",
                written++ == 0 ? (value < 0 ? "-" : "")
                : value < 0    ? "- "
                               : "+ ",
                fabs(value));
        if (i > 0)
            fprintf(stream, " z^-%u", i);
    }
    fputc('\n', stream);
}

static void write_transfer(FILE *stream, const TransferFunction *transfer)
{
    Grid grid = grid_new("lr");
    grid_heading(&grid, "Root\tReal\tImaginary\tRadius\tf0\tQ");
    add_roots(&grid, "pole", transfer->poles);
    add_roots(&grid, "zero", transfer->zeros);
    grid_write(&grid, stream);
    fprintf(stream, "\nH(z) = N(z) / D(z) at %s\n", quantity_text(transfer->rate, "Hz").text);
    write_polynomial(stream, "N(z)", transfer->numerator);
    write_polynomial(stream, "D(z)", transfer->denominator);
}

static void write_moments(FILE *stream, const Waveforms *waveforms)
{
    const Details *details = &waveforms->details;
    Grid grid = grid_new("lr");
    grid_heading(&grid, "Output\tMean\tSigma");
    for (int i = 0; i < analysis_output_count(waveforms->analysis); i++) {
        grid_cell(&grid, "%s", analysis_output(waveforms->analysis, i)->label);
        grid_cell(&grid, "%.7g", details->means[i]);
        grid_cell(&grid, "%.4g", details->sigmas[i]);
        grid_end_row(&grid);
    }
    grid_write(&grid, stream);
    fprintf(stream, "Monte Carlo: %lld runs, seed %d\n", (long long)waveforms->count,
            (int32_t)details->seed);
}

void table_write_details(FILE *stream, const Waveforms *waveforms)
{
    const Details *details = &waveforms->details;
    if (details->means)
        write_moments(stream, waveforms);
    if (details->spectra)
        write_spectra(stream, waveforms);
    if (details->contributions->len > 0)
        write_contributions(stream, details->contributions);
    if (details->transfer)
        write_transfer(stream, details->transfer);
}
