#include "cli/messages.h"

#include "report/grid.h"

#include <string.h>

enum {
    CONTEXT_BYTES = 100
}; /* shown on each side of the place, in a long line */

static char *visible(const char *from, const char *to)
{
    char *text = g_utf8_make_valid(from, to - from);
    return g_strdelimit(text, "\t\f", ' ');
}

static void print_excerpt(Location where, SourceLine line)
{
    const char *place = where.file->text + where.offset;
    const char *end = line.start + line.bytes;
    const char *from = place - line.start > CONTEXT_BYTES
                           ? g_utf8_find_next_char(place - CONTEXT_BYTES, NULL)
                           : line.start;
    const char *to =
        end - place > CONTEXT_BYTES ? g_utf8_find_prev_char(place, place + CONTEXT_BYTES) : end;
    g_autofree char *whole = visible(from, to);
    g_autofree char *before = visible(from, place);
    g_autofree char *marked = visible(place, place + MIN(where.length, to - place));
    g_autofree char *tildes = g_strnfill((gsize)MAX(text_width(marked) - 1, 0), '~');
    fprintf(stderr, "%5d | %s\n      | %*s^%s\n", line.line, whole, text_width(before), "", tildes);
}

static void print_message(const Diagnostic *item)
{
    static const char *const names[] = {"note", "warning", "error"};
    if (!item->where.file) {
        fprintf(stderr, "scfault: %s: %s\n", names[item->severity], item->message);
        return;
    }
    const SourceLine line = location_line(item->where);
    fprintf(stderr, "%s:%d:%d: %s: %s\n", item->where.file->name, line.line, line.column,
            names[item->severity], item->message);
    if (item->severity != SEVERITY_NOTE)
        print_excerpt(item->where, line);
}

/* The deck is read in several passes, but its messages are best met in the order of its lines. */
static gint compare_places(gconstpointer left, gconstpointer right, gpointer unused)
{
    const Location *a = &((const Diagnostic *)left)->where;
    const Location *b = &((const Diagnostic *)right)->where;
    (void)unused;
    if (a->file != b->file)
        return g_strcmp0(a->file ? a->file->name : NULL, b->file ? b->file->name : NULL);
    return (a->offset > b->offset) - (a->offset < b->offset);
}

void print_messages(Diagnostics *diagnostics)
{
    const int fresh = diagnostics->count - diagnostics->printed;
    if (fresh > 1)
        g_qsort_with_data(diagnostics->items + diagnostics->printed, fresh, sizeof(Diagnostic),
                          compare_places, NULL);
    while (diagnostics->printed < diagnostics->count)
        print_message(&diagnostics->items[diagnostics->printed++]);
    if (diagnostics->dropped > 0)
        fputs("scfault: note: there are more messages than these\n", stderr);
    diagnostics->dropped = 0;
}
