#include "parser/arguments.h"

#include "models/name.h"

#include <string.h>

enum {
    LONGEST_QUOTED = 40
};

bool name_is_ground(const char *name)
{
    return strcmp(name, "0") == 0 || name_equal(name, "gnd");
}

Location statement_end(const Syntax *statement)
{
    while (statement->next)
        statement = statement->next;
    const Location last = statement->where;
    return (Location){last.file, last.offset + last.length, 0};
}

/* The item's text for a message, cut at the end of its line or where it gets long. */
static char *quoted(const Syntax *item)
{
    const char *start = item->where.file->text + item->where.offset;
    const char *end = start;
    for (int i = 0; i < LONGEST_QUOTED && end < start + item->where.length && *end != '\n'; i++)
        end = g_utf8_next_char(end);
    return g_strndup(start, (size_t)(end - start));
}

bool expect_word(const Syntax *item, const Syntax *statement, const char *what,
                 Diagnostics *diagnostics)
{
    if (!item)
        return diagnose_error(diagnostics, statement_end(statement), "%s needs %s here",
                              statement->text, what);
    if (item->kind == SYNTAX_WORD)
        return true;
    g_autofree char *text = quoted(item);
    return diagnose_error(diagnostics, item->where, "expected %s, not '%s'", what, text);
}

bool expect_end(const Syntax *item, Diagnostics *diagnostics)
{
    if (!item)
        return true;
    g_autofree char *text = quoted(item);
    return diagnose_error(diagnostics, item->where, "unexpected '%s' at the end of the statement",
                          text);
}

static bool is_identifier(const char *text)
{
    for (const char *place = text; *place; place++) {
        const bool is_letter = g_ascii_isalpha(*place) || *place == '_' || (*place & 0x80);
        if (!is_letter && (place == text || !(g_ascii_isdigit(*place) || *place == '.')))
            return false;
    }
    return true;
}

bool expect_definition(const Syntax *item, Diagnostics *diagnostics)
{
    if (item->kind != SYNTAX_ASSIGNMENT) {
        g_autofree char *text = quoted(item);
        return diagnose_error(diagnostics, item->where,
                              "expected NAME=VALUE, not '%s' (an expression goes in braces)", text);
    }
    if (is_identifier(item->text))
        return true;
    return diagnose_error(
        diagnostics, item->where,
        "'%s' cannot be a name: use letters, digits and _, and start with a letter", item->text);
}

bool refuse_repeat(const char *what, const Syntax *item, Location first, Diagnostics *diagnostics)
{
    return diagnose_error(diagnostics, item->where, "%s '%s' is already defined at %s:%d", what,
                          item->text, first.file->name, location_line(first).line);
}

static int find_choice(const Syntax *item, const char *what, const char *const *choices,
                       Diagnostics *diagnostics)
{
    for (int i = 0; choices[i]; i++)
        if (name_equal(item->text, choices[i]))
            return i;
    NearMiss miss = {.typed = item->text};
    for (int i = 0; choices[i]; i++)
        near_miss_offer(&miss, choices[i]);
    g_autofree char *all = g_strjoinv(", ", (char **)choices);
    if (miss.best || !choices[0])
        diagnose_unknown(diagnostics, item->where, what, item->text, miss.best);
    else
        diagnose_error(diagnostics, item->where, "unknown %s '%s'; the choices are %s", what,
                       item->text, all);
    return -1;
}

int expect_choice(const Syntax *item, const char *what, const char *const *choices,
                  Diagnostics *diagnostics)
{
    g_assert(item);
    if (!expect_word(item, item, what, diagnostics))
        return -1;
    return find_choice(item, what, choices, diagnostics);
}

ReadSide expect_side(const Syntax *item, Diagnostics *diagnostics)
{
    static const char *const sides[] = {"before", "after", NULL};
    return expect_choice(item, "side", sides, diagnostics) == READ_AFTER ? READ_AFTER : READ_BEFORE;
}

bool collect_key(const Syntax *item, const char *const *keys, const Syntax **values,
                 Diagnostics *diagnostics)
{
    if (item->kind != SYNTAX_ASSIGNMENT) {
        g_autofree char *text = quoted(item);
        return diagnose_error(diagnostics, item->where, "unexpected '%s'%s", text,
                              keys[0] ? "; only KEY=VALUE can follow here" : "");
    }
    const int index = find_choice(item, "key", keys, diagnostics);
    if (index < 0)
        return false;
    if (values[index])
        return diagnose_error(diagnostics, item->where, "%s is given twice", keys[index]);
    values[index] = item->child;
    return true;
}

bool collect_keys(const Syntax *first, const char *const *keys, const Syntax **values,
                  Diagnostics *diagnostics)
{
    for (int i = 0; keys[i]; i++)
        values[i] = NULL;
    bool good = true;
    for (const Syntax *item = first; item; item = item->next) {
        if (collect_key(item, keys, values, diagnostics))
            continue;
        good = false;
        if (item->kind != SYNTAX_ASSIGNMENT)
            break; /* the rest is out of step */
    }
    return good;
}
