/* Text in aligned columns. */
#ifndef REPORT_GRID_H
#define REPORT_GRID_H

#include <glib.h>
#include <stdio.h>

typedef struct {
    const char *alignment; /* 'l' or 'r' for each column; the last one repeats */
    GPtrArray *cells;      /* NULL ends a row */
} Grid;

Grid grid_new(const char *alignment);
void grid_cell(Grid *grid, const char *format, ...) G_GNUC_PRINTF(2, 3);
void grid_end_row(Grid *grid);

/* A whole row, from cells separated by tabs. */
void grid_heading(Grid *grid, const char *cells);

char grid_alignment(const Grid *grid, size_t column);

/* These write it after an empty line, and the second releases it. */
void grid_print(const Grid *grid, FILE *stream);
void grid_write(Grid *grid, FILE *stream);

/* The columns that the text takes on a terminal. */
int text_width(const char *text);

#endif
