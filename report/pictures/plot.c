#include "report/pictures/plot.h"

#include "report/pictures/markup.h"
#include "report/pictures/scale.h"

#include <math.h>

enum {
    LEFT = 76,
    RIGHT = PLOT_WIDTH - 24,
    TITLE_HEIGHT = 30,
    LEGEND_ROW = 18,
    BELOW_FRAME = 48,
    CURVES_HEIGHT = 230,
    PLANE_SIDE = 400,
    BAR_HEIGHT = 14,
    BAR_GAP = 7,
    LETTER_WIDTH = 7,
    SAMPLE_WIDTH = 36,
    MOST_LETTERS = 44
};

/* Okabe and Ito's colours, which people who are colour-blind can tell apart. */
static const char *const COLOURS[] = {"#0072b2", "#d55e00", "#009e73",
                                      "#cc79a7", "#000000", "#e69f00"};
static const char *const DASHES[] = {"none", "7 3", "2 3", "9 3 2 3", "13 4", "4 4"};

typedef struct {
    FILE *stream;
    const Chart *chart;
    Scale x, y;
} Plot;

static int letters(const char *text)
{
    return MIN(text_width(text), MOST_LETTERS);
}

static void put_text(FILE *stream, double x, double y, const char *attributes, const char *text)
{
    const bool is_long =
        g_utf8_strlen(text, -1) > MOST_LETTERS && !g_str_has_prefix(attributes, "font");
    g_autofree char *shown = is_long ? g_utf8_substring(text, 0, MOST_LETTERS - 1) : g_strdup(text);
    fprintf(stream, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    markup_text(stream, shown);
    fputs(is_long ? "\xe2\x80\xa6</text>\n" : "</text>\n", stream);
}

static void put_line(FILE *stream, double x0, double y0, double x1, double y1, const char *colour)
{
    fprintf(stream, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\"/>\n", x0, y0, x1, y1, colour);
}

static void begin_path(FILE *stream, guint index, SeriesStyle style)
{
    fprintf(stream,
            "<path fill=\"none\" stroke=\"%s\" stroke-width=\"%s\" stroke-linejoin=\"round\" "
            "stroke-dasharray=\"%s\"%s d=\"",
            COLOURS[index % G_N_ELEMENTS(COLOURS)], style == SERIES_DOTS ? "4" : "1.6",
            DASHES[style == SERIES_LINE ? index % G_N_ELEMENTS(DASHES) : 0],
            style == SERIES_DOTS ? " stroke-linecap=\"round\"" : "");
}

static void put_mark(FILE *stream, SeriesStyle style, double x, double y)
{
    fprintf(stream, "M%.1f %.1f%s", x, y,
            style == SERIES_CROSSES   ? "m-5 -5l10 10m0 -10l-10 10"
            : style == SERIES_CIRCLES ? "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0 -10 0"
                                      : "h0.01");
}

/* The first series' bars are solid, and the others' hollow. */
static void put_bar(FILE *stream, guint index, double x, double y, double width)
{
    const char *colour = COLOURS[index % G_N_ELEMENTS(COLOURS)];
    fprintf(stream,
            "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" fill=\"%s\" stroke=\"%s\" "
            "stroke-width=\"1.5\"/>\n",
            x, y + 1.5, width, BAR_HEIGHT - 3, index == 0 ? colour : "#fff", colour);
}

/* With no stream it only measures. Returns its height. */
static int put_legend(FILE *stream, const Chart *chart)
{
    int x = LEFT;
    int y = TITLE_HEIGHT + LEGEND_ROW / 2;
    if (chart->kind == CHART_BARS && chart->series->len == 1)
        return chart->mark ? LEGEND_ROW : 0;
    for (guint i = 0; i < chart->series->len; i++) {
        const Series *series = chart_series(chart, i);
        const int width = SAMPLE_WIDTH + LETTER_WIDTH * letters(series->name) + 14;
        y += x + width > PLOT_WIDTH ? LEGEND_ROW : 0;
        x = x + width > PLOT_WIDTH ? LEFT : x;
        if (stream && chart->kind == CHART_BARS) {
            put_bar(stream, i, x, y - BAR_HEIGHT / 2.0, SAMPLE_WIDTH - 8);
        } else if (stream) {
            begin_path(stream, i, series->style);
            if (series->style == SERIES_LINE)
                fprintf(stream, "M%d %dh%d", x, y, SAMPLE_WIDTH - 6);
            else
                put_mark(stream, series->style, x + SAMPLE_WIDTH - 14, y);
            fputs("\"/>\n", stream);
        }
        if (stream)
            put_text(stream, x + SAMPLE_WIDTH, y + 4, "", series->name);
        x += width;
    }
    return y + LEGEND_ROW - TITLE_HEIGHT - 4;
}

static int row_height(const Chart *chart)
{
    return (int)chart->series->len * BAR_HEIGHT + BAR_GAP;
}

static int frame_height(const Chart *chart)
{
    if (chart->kind == CHART_BARS)
        return (int)chart_series(chart, 0)->count * row_height(chart) + BAR_GAP;
    return chart->kind == CHART_Z_PLANE ? PLANE_SIDE : CURVES_HEIGHT;
}

int plot_height(const Chart *chart)
{
    return TITLE_HEIGHT + put_legend(NULL, chart) + frame_height(chart) + BELOW_FRAME;
}

static char *axis_title(Axis axis)
{
    return *axis.name && *axis.unit ? g_strdup_printf("%s (%s)", axis.name, axis.unit)
                                    : g_strconcat(axis.name, axis.unit, NULL);
}

static void put_abscissa(const Plot *plot)
{
    const Scale *x = &plot->x;
    for (int i = -1;
         x->axis.is_logarithmic && x->step == 1 && x->tick_count > 0 && i < x->tick_count; i++) {
        for (int k = 2; k < 10; k++) {
            const double place = scale_place(x, k * x->ticks[0] * pow(10, i));
            if (place > x->from && place < x->to)
                put_line(plot->stream, place, plot->y.from, place, plot->y.to, "#eee");
        }
    }
    for (int i = 0; i < x->tick_count; i++) {
        const double place = scale_place(x, x->ticks[i]);
        put_line(plot->stream, place, plot->y.from + 4, place, plot->y.to, "#ccc");
        put_text(plot->stream, place, plot->y.from + 17, "text-anchor=\"middle\"",
                 scale_label(x, x->ticks[i]).text);
    }
    g_autofree char *title = axis_title(x->axis);
    put_text(plot->stream, (x->from + x->to) / 2, plot->y.from + 35,
             "font-size=\"12\" text-anchor=\"middle\"", title);
}

static void put_ordinate(const Plot *plot)
{
    const Scale *y = &plot->y;
    for (int i = 0; i < y->tick_count; i++) {
        const double place = scale_place(y, y->ticks[i]);
        put_line(plot->stream, plot->x.from - 4, place, plot->x.to, place, "#ccc");
        put_text(plot->stream, plot->x.from - 7, place + 4, "text-anchor=\"end\"",
                 scale_label(y, y->ticks[i]).text);
    }
    g_autofree char *title = axis_title(y->axis);
    put_text(plot->stream, -(y->from + y->to) / 2, plot->x.from - LEFT + 16,
             "transform=\"rotate(-90)\" text-anchor=\"middle\"", title);
}

/* Of the points in one column of the picture, only the extremes and the ends can be seen. Returns
 * the next column's first point. */
static size_t put_column(const Plot *plot, const Series *series, size_t first, bool *is_drawing)
{
    const double x = scale_place(&plot->x, series->x[first]);
    double ys[4] = {scale_place(&plot->y, series->y[first]), INFINITY, -INFINITY, NAN};
    size_t end = first;
    for (; end < series->count && fabs(scale_place(&plot->x, series->x[end]) - x) < 0.5 &&
           !isnan(scale_place(&plot->y, series->y[end]));
         end++) {
        ys[3] = scale_place(&plot->y, series->y[end]);
        ys[1] = fmin(ys[1], ys[3]);
        ys[2] = fmax(ys[2], ys[3]);
    }
    for (int k = 0; end > first && k < 4; k++) {
        if (k > 0 && ys[k] == ys[k - 1])
            continue;
        if (series->style == SERIES_LINE)
            fprintf(plot->stream, "%c%.1f %.1f", *is_drawing ? 'L' : 'M', x, ys[k]);
        else
            put_mark(plot->stream, series->style, x, ys[k]);
        *is_drawing = true;
    }
    *is_drawing = end > first;
    return MAX(end, first + 1);
}

static void put_series(const Plot *plot, guint index)
{
    const Series *series = chart_series(plot->chart, index);
    bool is_drawing = false;
    begin_path(plot->stream, index, series->style);
    for (size_t i = 0; series->style <= SERIES_DOTS && i < series->count;)
        i = put_column(plot, series, i, &is_drawing);
    for (size_t i = 0; series->style > SERIES_DOTS && i < series->count; i++)
        if (!isnan(scale_place(&plot->x, series->x[i]) + scale_place(&plot->y, series->y[i])))
            put_mark(plot->stream, series->style, scale_place(&plot->x, series->x[i]),
                     scale_place(&plot->y, series->y[i]));
    fputs("\"/>\n", plot->stream);
}

/* A root far outside the circle is drawn on the frame, so that the circle stays large. */
static void frame_plane(Plot *plot)
{
    const double reach = fmax(fmax(plot->x.high, -plot->x.low), fmax(plot->y.high, -plot->y.low));
    plot->x.high = plot->y.high = CLAMP(1.1 * reach, 1.2, 4);
    plot->x.low = plot->y.low = -plot->x.high;
    plot->x.to = plot->x.from + PLANE_SIDE;
    const double radius = PLANE_SIDE / (2 * plot->x.high);
    fprintf(plot->stream,
            "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=\"none\" stroke=\"#555\"/>\n",
            plot->x.from + PLANE_SIDE / 2.0, plot->y.to + PLANE_SIDE / 2.0, radius);
    if (reach > plot->x.high)
        put_text(plot->stream, plot->x.to + 12, plot->y.to + 12, "",
                 "Roots on the frame lie beyond it.");
}

static void put_curves(Plot *plot)
{
    const Chart *chart = plot->chart;
    for (guint i = 0; i < chart->series->len; i++) {
        scale_cover(&plot->x, chart_series(chart, i)->x, chart_series(chart, i)->count);
        scale_cover(&plot->y, chart_series(chart, i)->y, chart_series(chart, i)->count);
    }
    if (chart->kind == CHART_Z_PLANE)
        frame_plane(plot);
    scale_finish(&plot->x, ENDS_AT_DATA);
    scale_finish(&plot->y, chart->kind == CHART_Z_PLANE ? ENDS_AT_DATA : ENDS_AT_TICKS);
    put_abscissa(plot);
    put_ordinate(plot);
    for (guint i = 0; i < chart->series->len; i++)
        put_series(plot, i);
}

static NumberText rounded_text(double value)
{
    NumberText number;
    g_snprintf(number.text, sizeof number.text, "%.3g", value);
    return number;
}

static void put_row(const Plot *plot, size_t row)
{
    const Chart *chart = plot->chart;
    const double top = plot->y.to + BAR_GAP + (double)row * row_height(chart);
    put_text(plot->stream, plot->x.from - 7, top + (row_height(chart) - BAR_GAP) / 2.0 + 4,
             "text-anchor=\"end\"", chart->labels[row]);
    for (guint i = 0; i < chart->series->len; i++) {
        const double value = chart_series(chart, i)->y[row];
        const double end = scale_place(&plot->x, value);
        const NumberText text = g_str_equal(chart->x.unit, "%") ? percent_text(value / 100)
                                : *chart->x.unit ? quantity_text(value, chart->x.unit)
                                                 : rounded_text(value);
        if (!isnan(end))
            put_bar(plot->stream, i, plot->x.from, top + i * BAR_HEIGHT, end - plot->x.from);
        put_text(plot->stream, (isnan(end) ? plot->x.from : end) + 5, top + i * BAR_HEIGHT + 11,
                 "font-size=\"11\" stroke=\"#fff\" stroke-width=\"3\" paint-order=\"stroke\"",
                 isnan(end) && chart->absent ? chart->absent : text.text);
    }
}

static void put_bars(Plot *plot)
{
    const Chart *chart = plot->chart;
    const size_t rows = chart_series(chart, 0)->count;
    for (size_t row = 0; row < rows; row++)
        plot->x.from = fmax(plot->x.from, LETTER_WIDTH * letters(chart->labels[row]) + 16);
    plot->x.to -= 40;
    scale_cover(&plot->x, (double[]){0, chart->mark ? chart->mark_x : 0}, 2);
    for (guint i = 0; i < chart->series->len; i++)
        scale_cover(&plot->x, chart_series(chart, i)->y, rows);
    plot->x.low = 0;
    scale_finish(&plot->x, ENDS_AT_TICKS);
    put_abscissa(plot);
    for (size_t row = 0; row < rows; row++)
        put_row(plot, row);
}

void plot_write(FILE *stream, const Chart *chart, int top)
{
    const int height = plot_height(chart);
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" y=\"%d\" width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\" "
            "font-family=\"sans-serif\" font-size=\"12\" role=\"img\">\n<title>",
            top, PLOT_WIDTH, height, PLOT_WIDTH, height);
    markup_text(stream, chart->title);
    fputs("</title>\n", stream);
    put_text(stream, LEFT, 20, "font-size=\"14\" font-weight=\"bold\"", chart->title);
    const int frame_top = TITLE_HEIGHT + put_legend(stream, chart);
    Plot plot = {stream, chart, scale_new(chart->x, LEFT, RIGHT),
                 scale_new(chart->y, frame_top + frame_height(chart), frame_top)};
    (chart->kind == CHART_BARS ? put_bars : put_curves)(&plot);
    if (chart->kind != CHART_BARS)
        fprintf(stream,
                "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"none\" "
                "stroke=\"#555\"/>\n",
                plot.x.from, plot.y.to, plot.x.to - plot.x.from, plot.y.from - plot.y.to);
    if (chart->mark) {
        const double place = scale_place(&plot.x, chart->mark_x);
        put_line(stream, place, plot.y.from, place, plot.y.to, "#000");
        put_text(stream, place + 4, chart->kind == CHART_BARS ? plot.y.to - 2 : plot.y.from - 6, "",
                 chart->mark);
    }
    fputs("</svg>\n", stream);
}
