/* A document as plain text, without its plots. */
#include "report/table.h"

static void write_sheet(FILE *stream, const Sheet *sheet)
{
    if (sheet->rows > 0) {
        Grid grid = sheet_grid(sheet);
        grid_write(&grid, stream);
    }
    for (guint i = 0; i < sheet->columns->len; i++) {
        const Column *column = sheet_column(sheet, i);
        if (!column->values && !column->texts)
            fprintf(stream, "%s = %.7g\n", column->name, column->scalar);
    }
}

void table_write_document(FILE *stream, const Document *document)
{
    if (document->title)
        fprintf(stream, "%s\n", document->title);
    for (guint i = 0; i < document->sections->len; i++) {
        const Section *section = document_section(document, i);
        const bool has_heading = section->heading && !section->is_self_evident;
        if (has_heading)
            fprintf(stream, "\n%s\n", section->heading);
        if (section->grid.cells)
            grid_print(&section->grid, stream);
        if (section->sheet)
            write_sheet(stream, section->sheet);
        if (section->text)
            fprintf(stream, "%s%s", i > 0 && !has_heading ? "\n" : "", section->text->str);
    }
}
