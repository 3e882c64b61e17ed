#include "parser/layout/reading.h"

#include "models/limits.h"
#include "models/name.h"

#include <math.h>

static const double LONGEST = 1e12; /* a metre */

void refuse(Reader *reader, Location where, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (!reader->has_failed)
        diagnose_error(reader->diagnostics, where, "%s", message);
    reader->has_failed = true;
}

Items items_of(Reader *reader, const Syntax *statement)
{
    return (Items){reader, statement->child, statement->where};
}

static const Syntax *advance(Items *items)
{
    const Syntax *item = items->next;
    items->next = item->next;
    items->last = item->where;
    return item;
}

const Syntax *take_word(Items *items, const char *what)
{
    static const Syntax nothing = {.text = ""};
    if (!items->next)
        refuse(items->reader, items->last, "%s is missing after this", what);
    else if (items->next->kind == SYNTAX_LIST || is_keyword(items->next, "+"))
        refuse(items->reader, items->next->where, "expected %s here", what);
    return items->reader->has_failed || !items->next ? &nothing : advance(items);
}

double take_number(Items *items, const char *what)
{
    const Syntax *word = take_word(items, what);
    char *end = NULL;
    const double value = g_ascii_strtod(word->text, &end);
    if (*end == '\0' && end > word->text && isfinite(value))
        return value;
    refuse(items->reader, word->where, "expected %s, not '%s'", what, word->text);
    return 0;
}

int take_count(Items *items, const char *what)
{
    const double count = take_number(items, what);
    if (count >= 0 && count <= LIMIT_SHAPES && count == floor(count))
        return (int)count;
    refuse(items->reader, items->last, "%s is a whole number, up to %d", what, LIMIT_SHAPES);
    return 0;
}

Length take_length(Items *items)
{
    const double length = take_number(items, "a number") * items->reader->unit;
    if (fabs(length) <= LONGEST)
        return llround(length);
    refuse(items->reader, items->last, "this is over a metre");
    return 0;
}

Point take_point(Items *items)
{
    const bool is_enclosed = items->next && items->next->kind == SYNTAX_LIST;
    Items inner = is_enclosed ? items_of(items->reader, advance(items)) : (Items){0};
    Items *numbers = is_enclosed ? &inner : items;
    const Length x = take_length(numbers);
    const Point point = {{x, take_length(numbers)}};
    if (inner.next)
        refuse(items->reader, inner.next->where, "a point has two numbers");
    return point;
}

int take_layer(Items *items)
{
    const Syntax *name = take_word(items, "a layer");
    const int layer = name_table_index(items->reader->layers, name->text);
    if (layer < 0)
        refuse(items->reader, name->where, "no LEF before this defines the layer '%s'", name->text);
    return MAX(layer, 0);
}

const GArray *take_via(Items *items)
{
    const Syntax *name = take_word(items, "a via");
    const GArray *via = g_hash_table_lookup(items->reader->vias, name->text);
    if (!via)
        refuse(items->reader, name->where, "no via '%s' is defined before this", name->text);
    return via;
}

bool take_keyword(Items *items, const char *keyword)
{
    return is_keyword(items->next, keyword) && advance(items);
}

int take_orientation(Items *items)
{
    static const char *const names[] = {"N", "W", "S", "E", "FN", "FW", "FS", "FE"};
    for (int i = 0; i < (int)G_N_ELEMENTS(names); i++)
        if (take_keyword(items, names[i]))
            return i;
    return -1;
}

void skip_mask(Items *items)
{
    if (is_keyword(items->next, "+") && is_keyword(items->next->next, "MASK"))
        advance(items);
    if (take_keyword(items, "MASK"))
        take_word(items, "the mask's number");
}

void skip_option(Items *items)
{
    while (items->next && !is_keyword(items->next, "+"))
        advance(items);
}

Repeat take_repeat(Items *items)
{
    Repeat repeat = {.counts = {1, 1}};
    if (!take_keyword(items, "DO"))
        return repeat;
    const int columns = take_count(items, "the number of columns");
    const int rows = take_keyword(items, "BY") ? take_count(items, "the number of rows") : 0;
    if (!take_keyword(items, "STEP"))
        refuse(items->reader, items->last, "an array is written DO n BY m STEP x y");
    repeat.step = take_point(items);
    if ((double)columns * rows > LIMIT_SHAPES ||
        fabs((double)repeat.step.at[0]) * columns > LONGEST ||
        fabs((double)repeat.step.at[1]) * rows > LONGEST)
        refuse(items->reader, items->last, "this array is over a metre, or over %d copies",
               LIMIT_SHAPES);
    return items->reader->has_failed ? (Repeat){0} : (Repeat){{columns, rows}, repeat.step};
}

Point repeat_point(Repeat repeat, Point first, int copy)
{
    return (Point){{first.at[0] + repeat.step.at[0] * (copy % repeat.counts[0]),
                    first.at[1] + repeat.step.at[1] * (copy / repeat.counts[0])}};
}

void set_rule_width(GArray *rule, int layer, Length width)
{
    while (rule->len <= (guint)layer)
        g_array_append_val(rule, (Length){0});
    g_array_index(rule, Length, layer) = width;
}
