/* A report as paragraphs, tables and plots, of which each format shows what it can. */
#ifndef REPORT_DOCUMENT_H
#define REPORT_DOCUMENT_H

#include "engine/method.h"
#include "report/chart.h"
#include "report/grid.h"

/* Texts, numbers, or else one number for all the rows. */
typedef struct {
    const char *name;
    const char *const *texts;
    const double *values;
    double scalar;
} Column;

/* A table whose numbers are not yet rounded. */
typedef struct {
    GArray *columns;
    size_t rows;
} Sheet;

/* Any of its parts may be NULL. They are shown in this order. */
typedef struct {
    const char *heading;
    bool is_self_evident; /* so that plain text leaves the heading out */
    Chart *chart;
    Grid grid;
    const Sheet *sheet;
    GString *text; /* lines */
} Section;

typedef struct {
    Arena *arena;
    const char *title; /* or NULL */
    const char *kind;  /* of result, such as "Simulation" */
    GArray *sections;
    const char *json; /* that it was made from, or NULL */
} Document;

Document *document_new(const char *kind, const char *title);
void document_free(Document *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Document, document_free)

static inline Section *document_section(const Document *document, guint index)
{
    return &g_array_index(document->sections, Section, index);
}

/* These begin a section. The grid is taken over, and left out if it has only its heading. */
void document_begin(Document *document, const char *heading);
void document_add_grid(Document *document, const char *heading, Grid grid);
Chart *document_add_chart(Document *document, Chart chart);
Sheet *document_add_sheet(Document *document, const char *heading, size_t rows);

/* Adds a line to the last section. */
void document_say(Document *document, const char *format, ...) G_GNUC_PRINTF(2, 3);

static inline const Column *sheet_column(const Sheet *sheet, guint index)
{
    return &g_array_index(sheet->columns, Column, index);
}

/* Its rows for people to read, without the scalars. */
Grid sheet_grid(const Sheet *sheet);

/* Rounded to a tenth, but never up to 100% nor down to 0%. */
NumberText percent_text(double share);
char *solver_text(SolverSummary solver);

#endif
