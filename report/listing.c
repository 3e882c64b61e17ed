/* A listing in the layout of SWITCAP's, as far as Lepton EDA's sw2asc depends on it. That script
 * finds a table by its section's name and its heading, reads to an empty line, and writes the table
 * out at the next line with "*SWITCAP" in it. */
#include "report/report.h"

#include <string.h>

enum {
    RULE_WIDTH = 71,
    VALUE_WIDTH = 12
};

/* SWITCAP rounds a tie such as 2.34375 up; in binary it could fall on either side. */
static double rounded_up(double value)
{
    return value * (1 + 1e-13) + 0.0;
}

/* In capitals, as SWITCAP has it, so that no title can pass for a heading. */
static void write_banner(FILE *stream, const char *title, const char *section)
{
    g_autofree char *capitals = g_utf8_strup(title ? title : "", -1);
    g_autofree char *rule = g_strnfill(RULE_WIDTH, '*');
    fprintf(stream, "\n %.20sSWITCAP-style listing by scfault%.19s\n", rule, rule);
    fprintf(stream, " %s\n %s\n %s\n\n", capitals, section, rule);
}

/* vdb(OUT), with no blank that would split the column. */
static char *heading_of(const char *label)
{
    const char *opening = strchr(label, '(');
    g_autofree char *nodes = g_utf8_strup(opening ? opening : "", -1);
    return g_strdelimit(g_strdup_printf("%.*s%s", (int)strcspn(label, "("), label, nodes), " ",
                        '_');
}

static void write_table(FILE *stream, const Waveforms *waveforms)
{
    const Analysis *analysis = waveforms->analysis;
    const bool is_transient = analysis->kind == ANALYSIS_TRAN;
    fputs(analysis->is_by_runs ? "           run        "
          : is_transient       ? "          time        "
                               : "        frequency     ",
          stream);
    for (int i = 0; i < analysis_output_count(analysis); i++) {
        g_autofree char *heading = heading_of(analysis_output(analysis, i)->label);
        if (waveforms->columns[i])
            fprintf(stream, " %*s", VALUE_WIDTH - 1, heading);
    }
    fputs("\n\n", stream);
    for (int64_t k = 0; k < waveforms->count && !ferror(stream); k++) {
        const double abscissa = rounded_up(waveforms->abscissae[k]);
        if (is_transient)
            fprintf(stream, "%17.4E%c      ", abscissa, analysis->side == READ_AFTER ? '+' : '-');
        else
            fprintf(stream, "%19.8E%c    ", abscissa,
                    waveforms->has_image && waveforms->has_image[k] ? 'd' : ' ');
        for (int i = 0; i < analysis_output_count(analysis); i++)
            if (waveforms->columns[i])
                fprintf(stream, " %*.4E", VALUE_WIDTH - 1, rounded_up(waveforms->columns[i][k]));
        fputc('\n', stream);
    }
}

static const char *section_name(const Analysis *analysis)
{
    if (analysis->kind == ANALYSIS_TRAN)
        return "Transient Analysis";
    return analysis->sweep.scans ? "Spectral Analysis" : "Sinusoidal Steady State Analysis";
}

static void write_simulated(FILE *stream, const Simulated *simulated)
{
    for (int i = 0; i < simulated->count; i++) {
        const Waveforms *waveforms = simulated->analyses[i].waveforms;
        write_banner(stream, simulated->title, section_name(waveforms->analysis));
        for (int k = 0; k < analysis_output_count(waveforms->analysis); k++)
            if (waveforms_is_scalar(waveforms, k))
                fprintf(stream, " Value of %s: %.4E\n\n",
                        analysis_output(waveforms->analysis, k)->label, waveforms->scalars[k]);
        if (waveforms->count > 0)
            write_table(stream, waveforms);
    }
    fputs("\n *SWITCAP: end of run\n", stream);
}

const Format LISTING_FORMAT = {.name = "switcap", .ending = ".out", .simulated = write_simulated};
