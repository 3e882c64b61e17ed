#include "parser/switcap/translation.h"

#include "models/name.h"
#include "parser/arguments.h"
#include "parser/number.h"

#include <math.h>
#include <string.h>

bool has_items(const Translation *translation, const Syntax *keyword, int count, const char *form)
{
    const Syntax *item = keyword->next;
    for (const Syntax *each = item; each; each = each->next)
        if (each->separator == SEPARATOR_COMMA_IN_DIGITS)
            return refuse_decimal_comma(each->where, translation->diagnostics);
    const int found = syntax_count(item);
    for (int i = 0; item && i < count; i++)
        item = item->next;
    return found == count ||
           diagnose_error(translation->diagnostics, item ? item->where : statement_end(keyword),
                          "%s has too %s items; the form is: %s", keyword->text,
                          item ? "many" : "few", form);
}

/* Fortran writes a double's exponent with D. */
static bool read_plain(const char *text, size_t length, double *value)
{
    g_autofree char *copy = g_strndup(text, length);
    char *exponent = strpbrk(copy, "dD");
    if (exponent && exponent > copy && strchr("0123456789.", exponent[-1]) && exponent[1] &&
        strchr("0123456789+-", exponent[1]))
        *exponent = 'e';
    const Number number = number_read(copy);
    *value = number.value;
    return number.status == NUMBER_GOOD;
}

static bool read_fraction(const Translation *translation, const Syntax *item, size_t length,
                          double *value)
{
    const size_t before = MIN(strcspn(item->text, "/"), length);
    double divisor = 1;
    if (!read_plain(item->text, before, value) ||
        (before < length && !read_plain(item->text + before + 1, length - before - 1, &divisor)) ||
        !isfinite(*value /= divisor))
        return diagnose_error(translation->diagnostics, item->where, "'%s' is not a number",
                              item->text);
    return true;
}

bool read_real(const Translation *translation, const Syntax *item, double *value)
{
    *value = 0;
    return expect_word(item, item, "a number", translation->diagnostics) &&
           read_fraction(translation, item, strlen(item->text), value);
}

bool read_instant(const Translation *translation, const Syntax *item, Instant *instant)
{
    static const char *const minuses[] = {"-", "\u2212", "\u2013"};
    *instant = (Instant){0, READ_AFTER};
    if (!expect_word(item, item, "a time", translation->diagnostics))
        return false;
    size_t sign = g_str_has_suffix(item->text, "+") ? 1 : 0;
    for (size_t i = 0; i < G_N_ELEMENTS(minuses); i++) {
        if (g_str_has_suffix(item->text, minuses[i])) {
            sign = strlen(minuses[i]);
            instant->side = READ_BEFORE;
        }
    }
    if (sign == 0)
        return diagnose_error(
            translation->diagnostics, item->where,
            "write %s+ for just after any switching at that time, or %s- for just before",
            item->text, item->text);
    return read_fraction(translation, item, strlen(item->text) - sign, &instant->periods) &&
           (instant->periods >= 0 ||
            diagnose_error(translation->diagnostics, item->where, "this time is negative"));
}

bool refuse_unsupported(const Translation *translation, const Syntax *word, const char *what,
                        const char *supported)
{
    return diagnose_error(translation->diagnostics, word->where,
                          "the SWITCAP %s '%s' is not supported; scfault knows %s", what,
                          word->text, supported);
}

/* They only shape SWITCAP's own listing. */
static void check_options(const Translation *translation, const Syntax *statement)
{
    static const char *const known[] = {"report", "chkclk",   "width132", "grid",
                                        "nolist", "noovrlay", "number"};
    for (; statement; statement = statement->next) {
        for (const Syntax *word = statement->child; word; word = word->next) {
            size_t i = 0;
            while (i < G_N_ELEMENTS(known) && !syntax_is_word(word, known[i]))
                i++;
            if (i == G_N_ELEMENTS(known))
                refuse_unsupported(translation, word, "option",
                                   "REPORT, CHKCLK, WIDTH132, GRID, NOLIST, NOOVRLAY and NUMBER");
        }
    }
}

static void read_period(Translation *translation, const Syntax *keyword)
{
    if (!isnan(translation->period))
        diagnose_error(translation->diagnostics, keyword->where, "PERIOD is given twice");
    double period = 1;
    if (has_items(translation, keyword, 1, "PERIOD seconds;") &&
        read_real(translation, keyword->next, &period) && period <= 0)
        diagnose_error(translation->diagnostics, keyword->next->where,
                       "the period must be more than zero");
    translation->period = period > 0 ? period : 1;
}

static bool read_pulse(const Translation *translation, const Syntax *keyword, double *length,
                       double *edges)
{
    const char *form = "CLOCK name length (rise fall);";
    const Syntax *pair = keyword->next->next ? keyword->next->next->next : NULL;
    if (pair && pair->kind == SYNTAX_LIST &&
        ((pair->next && pair->next->kind == SYNTAX_LIST) || syntax_count(pair->child) > 2))
        return commas_are_clear(pair->child, translation->diagnostics) &&
               diagnose_error(
                   translation->diagnostics, pair->where,
                   "a CLOCK with several (rise fall) pairs is not supported; give each pulse "
                   "a clock, and put their switches in parallel");
    if (!has_items(translation, keyword, 3, form) || !pair)
        return false;
    if (pair->kind != SYNTAX_LIST || syntax_count(pair->child) != 2)
        return diagnose_error(translation->diagnostics, pair->where, "the form is: %s", form);
    if (!read_real(translation, keyword->next->next, length) ||
        !read_real(translation, pair->child, &edges[0]) ||
        !read_real(translation, pair->child->next, &edges[1]))
        return false;
    return (*length > 0 && edges[0] >= 0 && edges[0] < *length && edges[1] != edges[0] &&
            edges[1] >= 0 && edges[1] <= edges[0] + *length) ||
           diagnose_error(translation->diagnostics, pair->where,
                          "the pulse must have a width, and lie within the clock's length");
}

static void translate_clock(const Translation *translation, const Syntax *keyword)
{
    const Syntax *name = keyword->next;
    if (!expect_word(name, keyword, "the clock's name", translation->diagnostics))
        return;
    double length = 1;
    double edges[2] = {0};
    const bool good = read_pulse(translation, keyword, &length, edges);
    name_table_put(translation->clocks, name->text, name);
    Draft clock =
        draft_statement(translation->statements, translation->arena, ".clock", keyword->where);
    draft_word(&clock, name->text, name->where);
    draft_number_key(&clock, "period", (good ? length : 1) * translation->period, name->where);
    if (good)
        draft_pair_key(&clock, "high", edges[0] / length, edges[1] / length,
                       name->next->next->where);
}

/* PERIOD may come after the clocks. */
static void translate_timing(Translation *translation, const Syntax *heading)
{
    for (const Syntax *statement = heading->next; statement; statement = statement->next)
        if (syntax_is_word(statement->child, "period"))
            read_period(translation, statement->child);
    if (isnan(translation->period)) {
        diagnose_error(translation->diagnostics, heading->child->where, "TIMING needs a PERIOD");
        translation->period = 1;
    }
    for (const Syntax *statement = heading->next;
         statement && !diagnostics_full(translation->diagnostics); statement = statement->next) {
        if (syntax_is_word(statement->child, "clock"))
            translate_clock(translation, statement->child);
        else if (!syntax_is_word(statement->child, "period"))
            refuse_unsupported(translation, statement->child, "timing statement",
                               "PERIOD and CLOCK");
    }
}

static void translate_title(const Translation *translation, const Syntax *text)
{
    Draft title =
        draft_statement(translation->statements, translation->arena, ".title", text->where);
    draft_add(&title, syntax_new(translation->arena, SYNTAX_STRING,
                                 g_strstrip(arena_printf(translation->arena, "%s", text->text)),
                                 NULL, text->where));
}

static void translate_block(Translation *translation, const Syntax *heading, GPtrArray *analyses)
{
    const Syntax *keyword = heading->child;
    if (syntax_is_word(keyword, "analyze")) {
        g_ptr_array_add(analyses, (gpointer)heading);
        return;
    }
    if (!syntax_is_word(keyword, "subckt"))
        expect_end(keyword->next, translation->diagnostics);
    if (syntax_is_word(keyword, "options"))
        check_options(translation, heading->next);
    else if (syntax_is_word(keyword, "timing"))
        translate_timing(translation, heading);
    else
        translate_elements(translation, heading);
}

void translate_switcap(Parse *parse, const GPtrArray *blocks)
{
    Arena *arena = parse->arena;
    Translation translation = {.arena = arena,
                               .diagnostics = parse->diagnostics,
                               .statements = parse->statements,
                               .period = NAN,
                               .clocks = arena_names(arena),
                               .subcircuits = arena_names(arena),
                               .sources = arena_array(arena, sizeof(Draft)),
                               .source_index = arena_names(arena)};
    g_autoptr(GPtrArray) analyses = g_ptr_array_new();
    for (guint i = 0; i < blocks->len && !diagnostics_full(parse->diagnostics); i++) {
        const Syntax *block = blocks->pdata[i];
        if (block->kind == SYNTAX_STRING)
            translate_title(&translation, block);
        else
            translate_block(&translation, block->child, analyses);
    }
    if (analyses->len > 0 && isnan(translation.period))
        diagnose_error(parse->diagnostics, ((const Syntax *)analyses->pdata[0])->child->where,
                       "an analysis needs a TIMING block with a PERIOD");
    else
        translate_analyses(&translation, analyses);
}
