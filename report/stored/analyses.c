/* The tables and plots of a stored simulation. */
#include "report/stored/stored.h"

#include <string.h>

enum {
    MOST_CURVES = 6, /* in one plot */
    MOST_PLOTS = 40, /* of one analysis */
    MOST_BARS = 20
};

/* One analysis of the result. */
typedef struct {
    Stored *stored;
    Document *document;
    const json_t *object;
    const char *title;
} StoredAnalysis;

static const char *title_of(Stored *stored, const json_t *analysis, Arena *arena)
{
    static const char *const titles[][2] = {{"tran", "Transient"},     {"ac", "Frequency response"},
                                            {"noise", "Noise"},        {"sens", "Sensitivity"},
                                            {"pz", "Poles and zeros"}, {"dc", "DC sweep"},
                                            {"op", "Operating point"}, {"tones", "Tones"}};
    const char *title = stored_text(stored, analysis, "type", arena);
    for (size_t i = 0; i < G_N_ELEMENTS(titles); i++)
        title = strcmp(title, titles[i][0]) == 0 ? titles[i][1] : title;
    const char *test = stored_text_if_any(stored, analysis, "test", arena);
    const char *clock = stored_text_if_any(stored, analysis, "clock", arena);
    const char *response = stored_text_if_any(stored, analysis, "response", arena);
    const double sideband = json_number_value(json_object_get(analysis, "sideband"));
    title = arena_printf(arena, "%s%s%s%s%s%s%s", title, test ? " of test " : "", test ? test : "",
                         clock ? ", sampled by " : "", clock ? clock : "",
                         g_strcmp0(response, "held") == 0 ? " and held" : "",
                         json_is_true(json_object_get(analysis, "unstable")) ? " (unstable)" : "");
    return sideband != 0 ? arena_printf(arena, "%s, in sideband %g", title, sideband) : title;
}

/* An object of arrays that are all as long as the first. */
static Sheet read_columns(const StoredAnalysis *analysis, const char *key)
{
    Arena *arena = analysis->document->arena;
    json_t *columns = stored_object(analysis->stored, analysis->object, key);
    Sheet sheet = {arena_array(arena, sizeof(Column)), 0};
    const char *name = NULL;
    const json_t *array = NULL;
    json_object_foreach (columns, name, array) {
        sheet.rows = sheet.columns->len == 0 ? json_array_size(array) : sheet.rows;
        if (sheet.rows == 0)
            stored_refuse(analysis->stored, columns, name, "a column is an array of numbers");
        if (!analysis->stored->has_failed)
            g_array_append_val(sheet.columns,
                               ((Column){stored_copy(name, arena),
                                         .values = stored_numbers(analysis->stored, columns, name,
                                                                  sheet.rows, arena)}));
    }
    return sheet;
}

static Axis abscissa_of(const Sheet *sheet)
{
    const Column *first = sheet_column(sheet, 0);
    const double *x = first->values;
    if (strcmp(first->name, "frequency") == 0)
        return (Axis){"Frequency", "Hz",
                      sheet->rows > 2 && x[0] > 0 && x[2] - x[1] > 1.000001 * (x[1] - x[0])};
    return strcmp(first->name, "time") == 0 ? (Axis){"Time", "s", false}
                                            : (Axis){first->name, "", false};
}

static const char *quantity_of(const char *unit, const char *otherwise)
{
    static const char *const names[][2] = {{"dB", "Gain"},
                                           {"degrees", "Phase"},
                                           {"V", "Voltage"},
                                           {"A", "Current"},
                                           {"C", "Charge"},
                                           {"s", "Group delay"},
                                           {"V/sqrt(Hz)", "Noise density"}};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (strcmp(unit, names[i][0]) == 0)
            return names[i][1];
    return *unit ? "" : otherwise;
}

/* Columns with the same unit share a plot. */
static void add_plots(const StoredAnalysis *analysis, const Sheet *sheet, const char *title, Axis x)
{
    const json_t *units = json_object_get(analysis->object, "units");
    g_autoptr(GHashTable) open = g_hash_table_new(g_str_hash, g_str_equal);
    int plots = 0;
    for (guint i = 1; i < sheet->columns->len; i++) {
        const Column *column = sheet_column(sheet, i);
        const char *unit =
            stored_text_if_any(analysis->stored, units, column->name, analysis->document->arena);
        unit = unit ? unit : "";
        Chart *chart = *unit ? g_hash_table_lookup(open, unit) : NULL;
        if ((!chart || chart->series->len == MOST_CURVES) && plots++ == MOST_PLOTS) {
            document_say(analysis->document, "The columns from %s on are not plotted.",
                         column->name);
            return;
        }
        if (!chart || chart->series->len == MOST_CURVES) {
            const Axis y = {title == analysis->title ? quantity_of(unit, column->name)
                                                     : "Amplitude",
                            unit, strcmp(unit, "V/sqrt(Hz)") == 0};
            chart = document_add_chart(analysis->document, (Chart){.title = title, .x = x, .y = y});
            g_hash_table_insert(open, (gpointer)unit, chart);
        }
        const SeriesStyle style =
            sheet->rows == 1 || strcmp(x.name, "run") == 0 ? SERIES_DOTS : SERIES_LINE;
        g_array_append_val(chart->series,
                           ((Series){column->name, style, sheet_column(sheet, 0)->values,
                                     column->values, sheet->rows}));
    }
}

static void add_columns(const StoredAnalysis *analysis)
{
    const Sheet columns = read_columns(analysis, "columns");
    if (columns.columns->len > 0)
        add_plots(analysis, &columns, analysis->title, abscissa_of(&columns));
    json_t *scalars = stored_object(analysis->stored, analysis->object, "scalars");
    const char *name = NULL;
    const json_t *unused = NULL;
    json_object_foreach (scalars, name, unused)
        g_array_append_val(columns.columns,
                           ((Column){stored_copy(name, analysis->document->arena),
                                     .scalar = stored_number(analysis->stored, scalars, name)}));
    if (columns.columns->len > 0)
        *document_add_sheet(analysis->document, analysis->title, 0) = columns;
}

static void add_spectrum(const StoredAnalysis *analysis)
{
    const Sheet spectrum = read_columns(analysis, "spectrum");
    if (spectrum.columns->len == 0)
        return;
    add_plots(analysis, &spectrum, "Spectrum", (Axis){"Frequency", "Hz", spectrum.rows > 256});
    *document_add_sheet(analysis->document, "Spectrum", 0) = spectrum;
}

static void add_roots(const StoredAnalysis *analysis)
{
    static const char *const keys[] = {"real", "imaginary", "f0", "q", NULL};
    Chart *chart =
        document_add_chart(analysis->document, (Chart){CHART_Z_PLANE,
                                                       analysis->title,
                                                       {"Real part of z", "", false},
                                                       .y = {"Imaginary part", "", false}});
    for (int i = 0; i < 2; i++) {
        const char *key = i == 0 ? "poles" : "zeros";
        const json_t *roots = stored_array(analysis->stored, analysis->object, key);
        if (json_array_size(roots) == 0)
            continue;
        const Sheet *sheet = add_records(analysis->stored, analysis->document,
                                         i == 0 ? "Poles" : "Zeros", roots, keys);
        g_array_append_val(chart->series, ((Series){key, i == 0 ? SERIES_CROSSES : SERIES_CIRCLES,
                                                    sheet_column(sheet, 0)->values,
                                                    sheet_column(sheet, 1)->values, sheet->rows}));
    }
}

static void add_contributions(const StoredAnalysis *analysis)
{
    Arena *arena = analysis->document->arena;
    json_t *parts = stored_object(analysis->stored, analysis->object, "contributions");
    const char **names = ARENA_NEW(arena, const char *, json_object_size(parts));
    double *values = ARENA_NEW(arena, double, json_object_size(parts));
    size_t count = 0;
    const char *name = NULL;
    const json_t *unused = NULL;
    json_object_foreach (parts, name, unused) {
        names[count] = stored_copy(name, arena);
        values[count++] = stored_number(analysis->stored, parts, name);
    }
    if (count == 0)
        return;
    Chart *chart = document_add_chart(
        analysis->document,
        (Chart){CHART_BARS, "Noise by part", {"RMS at the output", "V", false}, .labels = names});
    g_array_append_val(chart->series,
                       ((Series){"rms", .y = values, .count = MIN(count, MOST_BARS)}));
    const Column columns[] = {{"part", .texts = names}, {"rms", .values = values}};
    g_array_append_vals(document_add_sheet(analysis->document, "Noise by part", count)->columns,
                        columns, 2);
}

void add_analyses(Stored *stored, Document *document)
{
    const json_t *analyses = stored_array(stored, stored->root, "analyses");
    const char *corner = stored_text_if_any(stored, stored->root, "corner", document->arena);
    const char *fault = stored_text_if_any(stored, stored->root, "fault", document->arena);
    g_autofree char *solver = solver_text(stored_solver(stored));
    document_say(document, "%s", solver);
    if (corner)
        document_say(document, "Corner: %s", corner);
    if (fault)
        document_say(document, "Fault: %s", fault);
    for (size_t i = 0; i < json_array_size(analyses) && !stored->has_failed; i++) {
        const json_t *object = stored_item(stored, analyses, i);
        const StoredAnalysis analysis = {stored, document, object,
                                         title_of(stored, object, document->arena)};
        add_columns(&analysis);
        if (json_object_get(object, "spectrum"))
            add_spectrum(&analysis);
        if (json_object_get(object, "poles"))
            add_roots(&analysis);
        if (json_object_get(object, "contributions"))
            add_contributions(&analysis);
    }
}
