/* A result's plots, one under the other, as an SVG file. */
#include "report/campaign/campaign.h"
#include "report/pictures/markup.h"
#include "report/pictures/plot.h"

#include <string.h>

enum {
    MARGIN = 16,
    LINE_HEIGHT = 17,
    MOST_LINES = 60
};

/* The opening lines, and the scalars, which have no plot. */
static GPtrArray *lines_of(const Document *document)
{
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    bool has_plots = false;
    const GString *opening = document_section(document, 0)->text;
    for (const char *line = opening ? opening->str : ""; *line; line += strcspn(line, "\n") + 1)
        g_ptr_array_add(lines, g_strndup(line, strcspn(line, "\n")));
    for (guint i = 0; i < document->sections->len; i++) {
        const Sheet *sheet = document_section(document, i)->sheet;
        for (guint k = 0; sheet && k < sheet->columns->len && lines->len < MOST_LINES; k++) {
            const Column *column = sheet_column(sheet, k);
            if (!column->values && !column->texts)
                g_ptr_array_add(lines, g_strdup_printf("%s = %.7g", column->name, column->scalar));
        }
        has_plots |= document_section(document, i)->chart != NULL;
    }
    if (!has_plots)
        g_ptr_array_add(
            lines,
            g_strdup("The result has nothing to plot, such as a printed waveform or spectrum."));
    return lines;
}

static void write_document(FILE *stream, const Document *document)
{
    g_autoptr(GPtrArray) lines = lines_of(document);
    const char *title = document->title ? document->title : document->kind;
    int top = 2 * MARGIN + 8 + LINE_HEIGHT * (int)lines->len;
    int height = top;
    for (guint i = 0; i < document->sections->len; i++)
        height += document_section(document, i)->chart
                      ? plot_height(document_section(document, i)->chart)
                      : 0;
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" "
            "width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"12\">\n<title>",
            PLOT_WIDTH, height, PLOT_WIDTH, height);
    markup_text(stream, title);
    fprintf(stream,
            "</title>\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n<text x=\"%d\" "
            "y=\"%d\" font-size=\"16\" font-weight=\"bold\">",
            MARGIN, MARGIN + 10);
    markup_text(stream, title);
    for (int i = 0; i < (int)lines->len; i++) {
        fprintf(stream, "</text>\n<text x=\"%d\" y=\"%d\">", MARGIN,
                MARGIN + 14 + LINE_HEIGHT * (i + 1));
        markup_text(stream, lines->pdata[i]);
    }
    fputs("</text>\n", stream);
    for (guint i = 0; i < document->sections->len; i++) {
        const Chart *chart = document_section(document, i)->chart;
        if (!chart)
            continue;
        plot_write(stream, chart, top);
        top += plot_height(chart);
    }
    fputs("</svg>\n", stream);
}

static void write_outcome(FILE *stream, const Outcome *outcome)
{
    g_autoptr(Document) document = campaign_document(outcome, LISTS_SHORT);
    write_document(stream, document);
}

BY_WAY_OF_JSON(SVG_FORMAT, simulated, Simulated)
BY_WAY_OF_JSON(SVG_FORMAT, optimum, Optimum)
BY_WAY_OF_JSON(SVG_FORMAT, extraction, Extraction)

const Format SVG_FORMAT = {"svg",         ".svg",           write_simulated, write_outcome, NULL,
                           write_optimum, write_extraction, write_document,  false};
