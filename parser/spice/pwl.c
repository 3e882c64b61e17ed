/* Piecewise-linear waves: ngspice's r= and td=, HSPICE's bare R, and LTspice's relative times and
 * its repeat ... endrepeat. */
#include "models/limits.h"
#include "parser/spice/lowering.h"

#include <math.h>
#include <string.h>

typedef struct {
    Lowering *lowering;
    GPtrArray *values; /* times and levels in turn */
    Draft keys;
    const Syntax *origin; /* from which the times of a repeated part count, or NULL */
    guint start;          /* of that part */
    double repeats;       /* INFINITY for ever */
    bool is_finished, has_relative;
} Polyline;

static const Syntax *sum(const Lowering *lowering, const Syntax *a, const Syntax *b)
{
    double x = 0, y = 0;
    if (!a)
        return b;
    if (term_is_number(a, &x) && term_is_number(b, &y))
        return term_number(lowering, x + y, b->where);
    if (a->depth < LIMIT_EXPRESSION_DEPTH)
        return term_call(lowering, "+", a, b, NULL);
    diagnose_error(lowering->diagnostics, b->where,
                   "these relative times are deeper than the limit of %d", LIMIT_EXPRESSION_DEPTH);
    return b;
}

static const Syntax *last_time(const Polyline *line)
{
    return line->values->len >= 2 ? line->values->pdata[(line->values->len - 2) & ~1U] : NULL;
}

/* To the other dialects +1u is just 1u, which is taken if it lies after the last time. */
static bool is_relative(const Polyline *line, const Syntax *time)
{
    const Lowering *lowering = line->lowering;
    double last = 0, value = 0;
    if (time->where.file->text[time->where.offset] != '+' || !last_time(line) ||
        (lowering->dialect && lowering->dialect != DIALECT_LTSPICE))
        return false;
    if (!lowering->dialect && !term_is_zero(last_time(line))) {
        const bool is_absolute = term_is_number(last_time(line), &last) &&
                                 term_is_number(time, &value) && value > last &&
                                 !line->has_relative;
        diagnose_warning(lowering->diagnostics, time->where,
                         "this time is read as %s; LTspice counts it from the last, and the others "
                         "from 0",
                         is_absolute ? "absolute" : "relative");
        return !is_absolute;
    }
    return true;
}

static void take_point_value(Cursor *cursor, Polyline *line)
{
    const Syntax *value = take_value(cursor, "a value");
    if (line->is_finished)
        refuse_card(cursor, value->where, "nothing can follow a part that repeats for ever");
    if (line->values->len % 2 == 0) {
        const bool follows_last = is_relative(line, value);
        line->has_relative |= follows_last;
        value = sum(line->lowering, follows_last ? last_time(line) : line->origin, value);
    }
    g_ptr_array_add(line->values, (gpointer)value);
}

static void open_repeat(Cursor *cursor, Polyline *line, const Syntax *keyword)
{
    line->repeats = INFINITY;
    if (line->origin)
        refuse_card(cursor, keyword->where, "a repeat inside a repeat is not supported");
    if (!accept_word(cursor, "forever")) {
        accept_word(cursor, "for");
        const Syntax *count = take_value(cursor, "forever, or a number of times");
        if (!term_is_number(count, &line->repeats) || line->repeats < 1)
            refuse_card(cursor, count->where, "the repeats are a plain number from 1, or forever");
    }
    line->origin =
        last_time(line) ? last_time(line) : term_number(line->lowering, 0, keyword->where);
    line->start = line->values->len;
}

static void close_repeat(Cursor *cursor, Polyline *line, const Syntax *keyword)
{
    Lowering *lowering = line->lowering;
    const guint end = line->values->len;
    if (!line->origin || end < line->start + 2 || (end - line->start) % 2 != 0) {
        refuse_card(cursor, keyword->where, "endrepeat needs a repeat and its points before it");
        return;
    }
    line->is_finished = isinf(line->repeats);
    if (line->is_finished)
        draft_value_key(&line->keys, "repeat", term_item(lowering, line->origin));
    const Syntax *period = term_call(lowering, "-", last_time(line), line->origin, NULL);
    for (long k = 1;
         !line->is_finished && (double)k < line->repeats &&
         spend_terms(lowering, (end - line->start) * syntax_terms(period), keyword->where);
         k++) {
        const Syntax *shift = term_call(
            lowering, "*", term_number(lowering, (double)k, keyword->where), period, NULL);
        for (guint i = line->start; i < end; i++) {
            const Syntax *value = line->values->pdata[i];
            g_ptr_array_add(line->values,
                            (gpointer)(i % 2 == 0 ? sum(lowering, value, shift) : value));
        }
    }
    line->origin = NULL;
}

/* Brackets round the points are opened, and those round an expression are not. */
static bool holds_points(const Syntax *item)
{
    if (item->kind != SYNTAX_LIST || item->text[0] == '[')
        return false;
    if (!item->child)
        return true;
    const Syntax *first = item->child;
    const Location where = first->where;
    return first->kind == SYNTAX_LIST || key_is_among(first, "file") ||
           (first->next && !strchr("+-*/", where.file->text[where.offset + where.length - 1]) &&
            !is_among(first->next->text, "+ - * /") &&
            !strchr("*/", first->next->where.file->text[first->next->where.offset]));
}

static void take_pwl_key(Cursor *cursor, Polyline *line)
{
    const Syntax *key = cursor->item;
    const Syntax *value = take_key(cursor)->child;
    double number = 0;
    if (!key_is_among(key, "r"))
        draft_value_key(&line->keys, "delay", value);
    else if (!term_is_number(value, &number) || number != -1)
        draft_value_key(&line->keys, "repeat", value);
}

/* The loader has put the file's words below its name. */
static void take_point_file(Cursor *cursor, Polyline *line)
{
    const Syntax *name = take_item(cursor)->child;
    Cursor points = {cursor->lowering, cursor->card, name->child, false};
    if (!name->child || name->kind > SYNTAX_STRING) {
        refuse_card(
            cursor, name->where,
            "cannot read points from %s: it is missing or empty; -I names a folder to look in",
            name->text);
        return;
    }
    while (points.item && starts_like_number(points.item->text + (points.item->text[0] == '+' ||
                                                                  points.item->text[0] == '-')))
        take_point_value(&points, line);
    if (points.item)
        refuse_card(cursor, points.item->where, "a file of points holds only times and values");
}

/* False at the first item that is not the wave's. */
static bool take_pwl_item(Cursor *cursor, Polyline *line)
{
    const Syntax *item = cursor->item;
    if (key_is_among(item, "r td")) {
        take_pwl_key(cursor, line);
    } else if (key_is_among(item, "file")) {
        take_point_file(cursor, line);
    } else if (key_is_among(item, "scopedata time_scale_factor value_scale_factor") ||
               word_is_among(item, "file trigger")) {
        refuse_card(cursor, item->where, "a pwl's %s is not supported", item->text);
    } else if (!is_positional(item) || (is_source_keyword(item) && item->kind == SYNTAX_WORD)) {
        return false;
    } else if (holds_points(item)) {
        put_back(cursor, take_item(cursor)->child);
    } else if (line->values->len % 2 == 0 && accept_word(cursor, "r")) {
        const bool has_time = is_positional(cursor->item) && starts_like_number(cursor->item->text);
        draft_value_key(&line->keys, "repeat",
                        has_time ? take_value(cursor, "a time")
                                 : term_number(line->lowering, 0, item->where));
    } else if (accept_word(cursor, "repeat")) {
        if (cursor->item && cursor->item->kind == SYNTAX_CALL)
            open_brackets(cursor);
        open_repeat(cursor, line, item);
    } else if (accept_word(cursor, "endrepeat")) {
        close_repeat(cursor, line, item);
    } else {
        take_point_value(cursor, line);
    }
    return true;
}

void take_pwl(Cursor *cursor, const Syntax *name, Draft *draft)
{
    g_autoptr(GPtrArray) values = g_ptr_array_new();
    Polyline line = {.lowering = cursor->lowering, .values = values, .keys.arena = draft->arena};
    put_back(cursor, name->child);
    while (cursor->item && take_pwl_item(cursor, &line))
        continue;
    if (line.origin)
        refuse_card(cursor, name->where, "this pwl's repeat has no endrepeat");
    Draft points = {.arena = draft->arena};
    for (guint i = 0; i < values->len; i++)
        draft_add(&points, term_item(cursor->lowering, values->pdata[i]));
    draft_add(draft, syntax_new(draft->arena, SYNTAX_CALL, "pwl", points.items.first, name->where));
    for (const Syntax *key = line.keys.items.first; key; key = key->next)
        draft_copy(draft, key);
}
