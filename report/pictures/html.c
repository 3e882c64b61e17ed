/* A result as one page that needs nothing else. A campaign's page carries its JSON, from which a
 * script makes the table of faults, the matrix and the responses. */
#include "report/campaign/campaign.h"
#include "report/json/outcome.h"
#include "report/pictures/markup.h"
#include "report/pictures/plot.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_OPEN_ROWS = 60, /* a longer table is folded away */
    MOST_ROWS = 5000,
    MOST_NARROW_COLUMNS = 6
};

static const unsigned char STYLE[] = {
#include "report/pictures/page.css.inc"
};
static const unsigned char EXPLORER[] = {
#include "report/pictures/explorer.html.inc"
};
static const unsigned char SCRIPT[] = {
#include "report/pictures/response.js.inc"
/* which the next one calls */
#include "report/pictures/explorer.js.inc"
};

static void write_element(FILE *stream, const char *tag, const char *text)
{
    fprintf(stream, "<%s>", tag);
    markup_text(stream, text);
    fprintf(stream, "</%s>\n", tag);
}

static void write_grid(FILE *stream, const Grid *grid, size_t rows)
{
    if (rows > MOST_OPEN_ROWS)
        fprintf(stream, "<details><summary>%zu rows</summary>\n", rows);
    fputs("<table>\n<thead><tr>", stream);
    for (guint i = 0, row = 0, column = 0; i < grid->cells->len && row <= MOST_ROWS; i++) {
        const char *cell = grid->cells->pdata[i];
        if (!cell) {
            fputs(row++ == 0 ? "</tr></thead>\n" : "</tr>\n", stream);
            column = 0;
            continue;
        }
        fprintf(stream, "%s<%s%s>", row > 0 && column == 0 ? "<tr>" : "",
                row == 0 ? "th scope=\"col\"" : "td",
                grid_alignment(grid, column) == 'r' ? " class=\"number\"" : "");
        markup_text(stream, cell);
        fputs(row == 0 ? "</th>" : "</td>", stream);
        column++;
    }
    fputs("</table>\n", stream);
    if (rows > MOST_ROWS)
        fprintf(stream, "<p>These are the first %d; the other formats have them all.</p>\n",
                MOST_ROWS);
    fputs(rows > MOST_OPEN_ROWS ? "</details>\n" : "", stream);
}

static void write_sheet(FILE *stream, const Sheet *sheet)
{
    for (guint i = 0; i < sheet->columns->len; i++) {
        const Column *column = sheet_column(sheet, i);
        g_autofree char *line = g_strdup_printf("%s = %.7g", column->name, column->scalar);
        if (!column->values && !column->texts)
            write_element(stream, "p", line);
    }
    if (sheet->rows == 0)
        return;
    const Grid grid = sheet_grid(&(Sheet){sheet->columns, MIN(sheet->rows, MOST_ROWS)});
    write_grid(stream, &grid, sheet->rows);
    g_ptr_array_unref(grid.cells);
}

static void write_lines(FILE *stream, const GString *text)
{
    for (const char *rest = text ? text->str : ""; *rest; rest += strcspn(rest, "\n") + 1) {
        g_autofree char *line = g_strndup(rest, strcspn(rest, "\n"));
        write_element(stream, "p", line);
    }
}

static void write_section(FILE *stream, const Section *section)
{
    if (!section->heading && !section->chart && !section->text)
        return;
    const bool is_wide = section->sheet && section->sheet->rows > 0 &&
                         section->sheet->columns->len > MOST_NARROW_COLUMNS;
    fprintf(stream, "<section%s>\n",
            section->chart ? " class=\"chart\""
            : is_wide      ? " class=\"wide\""
                           : "");
    if (section->heading)
        write_element(stream, "h2", section->heading);
    if (section->chart)
        plot_write(stream, section->chart, 0);
    size_t ends = 0;
    for (guint i = 0; section->grid.cells && i < section->grid.cells->len; i++)
        ends += section->grid.cells->pdata[i] == NULL;
    if (section->grid.cells)
        write_grid(stream, &section->grid, ends - 1);
    if (section->sheet)
        write_sheet(stream, section->sheet);
    write_lines(stream, section->text);
    fputs("</section>\n", stream);
}

static void write_opening(FILE *stream, const Document *document)
{
    const char *title = document->title ? document->title : document->kind;
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
          "'unsafe-inline'; script-src 'unsafe-inline'\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
          stream);
    write_element(stream, "title", title);
    fprintf(stream, "<style>\n%.*s</style>\n</head>\n<body>\n<header>\n", (int)sizeof STYLE,
            (const char *)STYLE);
    write_element(stream, "h1", title);
    write_lines(stream, document_section(document, 0)->text);
    fputs("</header>\n<main>\n", stream);
}

static void write_document(FILE *stream, const Document *document)
{
    write_opening(stream, document);
    for (guint i = 1; i < document->sections->len; i++)
        write_section(stream, document_section(document, i));
    fputs("</main>\n</body>\n</html>\n", stream);
}

/* With no '<' in it, nothing can end the element early. */
static void write_data(FILE *stream, const Outcome *outcome)
{
    MemoryStream memory;
    JsonStream json = json_write_outcome(memory_stream_open(&memory), outcome);
    json_stream_close(&json, '}');
    fputs("<script type=\"application/json\" id=\"result\">\n", stream);
    for (const char *rest = memory_stream_close(&memory); *rest;) {
        const size_t length = strcspn(rest, "<");
        fwrite(rest, 1, length, stream);
        fputs(rest[length] ? "\\u003c" : "", stream);
        rest += length + (rest[length] != '\0');
    }
    free(memory.text);
    fputs("</script>\n", stream);
}

static void write_outcome(FILE *stream, const Outcome *outcome)
{
    g_autoptr(Document) document = campaign_document(outcome, LISTS_SHORT);
    write_opening(stream, document);
    guint i = 1;
    for (; i < document->sections->len && document_section(document, i)->chart; i++)
        write_section(stream, document_section(document, i));
    fwrite(EXPLORER, 1, sizeof EXPLORER, stream);
    for (; i < document->sections->len; i++)
        write_section(stream, document_section(document, i));
    fputs("</main>\n", stream);
    write_data(stream, outcome);
    fprintf(stream, "<script>\n%.*s</script>\n</body>\n</html>\n", (int)sizeof SCRIPT,
            (const char *)SCRIPT);
}

BY_WAY_OF_JSON(HTML_FORMAT, simulated, Simulated)
BY_WAY_OF_JSON(HTML_FORMAT, optimum, Optimum)
BY_WAY_OF_JSON(HTML_FORMAT, extraction, Extraction)

const Format HTML_FORMAT = {"html",        ".html",          write_simulated, write_outcome, NULL,
                            write_optimum, write_extraction, write_document,  true};
