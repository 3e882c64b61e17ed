#include "report/document.h"

#include <math.h>

Document *document_new(const char *kind, const char *title)
{
    Arena *arena = arena_new();
    Document *document = ARENA_NEW(arena, Document, 1);
    *document = (Document){arena, title, kind, arena_array(arena, sizeof(Section)), NULL};
    document_begin(document, NULL);
    return document;
}

void document_free(Document *document)
{
    if (!document)
        return;
    for (guint i = 0; i < document->sections->len; i++) {
        Section *section = document_section(document, i);
        g_clear_pointer(&section->grid.cells, g_ptr_array_unref);
        if (section->text)
            g_string_free(section->text, TRUE);
    }
    arena_free(document->arena);
}

void document_begin(Document *document, const char *heading)
{
    g_array_append_val(document->sections, ((Section){.heading = heading}));
}

void document_add_grid(Document *document, const char *heading, Grid grid)
{
    guint end_of_heading = 0;
    if (g_ptr_array_find(grid.cells, NULL, &end_of_heading) &&
        end_of_heading + 1 < grid.cells->len) {
        g_array_append_val(document->sections,
                           ((Section){.heading = heading, .is_self_evident = true, .grid = grid}));
        return;
    }
    g_ptr_array_unref(grid.cells);
    document_begin(document, NULL);
}

Chart *document_add_chart(Document *document, Chart chart)
{
    Chart *own = ARENA_NEW(document->arena, Chart, 1);
    *own = chart;
    own->series = arena_array(document->arena, sizeof(Series));
    g_array_append_val(document->sections, ((Section){.chart = own}));
    return own;
}

Sheet *document_add_sheet(Document *document, const char *heading, size_t rows)
{
    Sheet *sheet = ARENA_NEW(document->arena, Sheet, 1);
    *sheet = (Sheet){arena_array(document->arena, sizeof(Column)), rows};
    g_array_append_val(document->sections, ((Section){.heading = heading, .sheet = sheet}));
    return sheet;
}

void document_say(Document *document, const char *format, ...)
{
    Section *section = document_section(document, document->sections->len - 1);
    section->text = section->text ? section->text : g_string_new(NULL);
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(section->text, format, arguments);
    va_end(arguments);
    g_string_append_c(section->text, '\n');
}

Grid sheet_grid(const Sheet *sheet)
{
    Grid grid = grid_new(sheet->columns->len > 0 && sheet_column(sheet, 0)->texts ? "lr" : "r");
    for (size_t row = 0; row <= sheet->rows; row++) {
        for (guint i = 0; i < sheet->columns->len; i++) {
            const Column *column = sheet_column(sheet, i);
            if (column->values && row > 0 && isfinite(column->values[row - 1]))
                grid_cell(&grid, "%.7g", column->values[row - 1] + 0.0);
            else if (column->values || column->texts)
                grid_cell(&grid, "%s",
                          row == 0        ? column->name
                          : column->texts ? column->texts[row - 1]
                                          : "-");
        }
        grid_end_row(&grid);
    }
    return grid;
}

NumberText percent_text(double share)
{
    NumberText number = {"-"};
    const double shown = share > 0 && share < 1 ? CLAMP(100 * share, 0.1, 99.9) : 100 * share;
    if (!isnan(share))
        g_snprintf(number.text, sizeof number.text, "%.1f%%", shown);
    return number;
}

char *solver_text(SolverSummary solver)
{
    GString *text = g_string_new("Solver: ");
    g_string_append(text, solver_name(solver.solver));
    if (solver.fprime > 0)
        g_string_append_printf(text, ", f' = %s", quantity_text(solver.fprime, "Hz").text);
    if (solver.fi > 0)
        g_string_append_printf(text, ", FI = %.10g", solver.fi);
    if (solver.highest_fprime > 2 * solver.fprime)
        g_string_append_printf(text, ", raised to as much as %s",
                               quantity_text(solver.highest_fprime, "Hz").text);
    return g_string_free(text, FALSE);
}
