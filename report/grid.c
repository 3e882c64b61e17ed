#include "report/grid.h"

#include <string.h>

int text_width(const char *text)
{
    int width = 0;
    for (; *text; text = g_utf8_next_char(text)) {
        const gunichar character = g_utf8_get_char(text);
        if (character < 0x80 || !g_unichar_iszerowidth(character))
            width += character >= 0x80 && g_unichar_iswide(character) ? 2 : 1;
    }
    return width;
}

Grid grid_new(const char *alignment)
{
    return (Grid){alignment, g_ptr_array_new_with_free_func(g_free)};
}

void grid_cell(Grid *grid, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_ptr_array_add(grid->cells, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

void grid_end_row(Grid *grid)
{
    g_ptr_array_add(grid->cells, NULL);
}

void grid_heading(Grid *grid, const char *cells)
{
    g_auto(GStrv) parts = g_strsplit(cells, "\t", -1);
    for (char **part = parts; *part; part++)
        grid_cell(grid, "%s", *part);
    grid_end_row(grid);
}

static GArray *column_widths(const Grid *grid)
{
    GArray *widths = g_array_new(FALSE, TRUE, sizeof(int));
    guint column = 0;
    for (guint i = 0; i < grid->cells->len; i++) {
        const char *cell = grid->cells->pdata[i];
        column = cell ? column + 1 : 0;
        if (column > widths->len)
            g_array_set_size(widths, column);
        if (cell && text_width(cell) > g_array_index(widths, int, column - 1))
            g_array_index(widths, int, column - 1) = text_width(cell);
    }
    return widths;
}

char grid_alignment(const Grid *grid, size_t column)
{
    return grid->alignment[MIN(column, strlen(grid->alignment) - 1)];
}

void grid_print(const Grid *grid, FILE *stream)
{
    g_autoptr(GArray) widths = column_widths(grid);
    g_autoptr(GString) line = g_string_new(NULL);

    size_t column = 0;
    fputc('\n', stream);
    for (guint i = 0; i < grid->cells->len; i++) {
        const char *cell = grid->cells->pdata[i];
        if (!cell) {
            fprintf(stream, "%s\n", g_strchomp(line->str));
            g_string_truncate(line, 0);
            column = 0;
            continue;
        }
        const int spare = g_array_index(widths, int, column) - text_width(cell);
        const int before = grid_alignment(grid, column) == 'r' ? spare : 0;
        g_string_append_printf(line, "%*s%s%*s", before, "", cell, spare - before + 2, "");
        column++;
    }
}

void grid_write(Grid *grid, FILE *stream)
{
    grid_print(grid, stream);
    g_clear_pointer(&grid->cells, g_ptr_array_unref);
}
