#include "parser/load/optional.h"

#include "parser/spice/spice.h"

#include <string.h>

static bool is_output(const Syntax *statement)
{
    return syntax_is_word(statement, ".print") || syntax_is_word(statement, ".probe");
}

/* An item may come from another card, as a .noise's frequencies do, so each is looked at. */
static bool holds(const Syntax *item, Location place)
{
    for (; item; item = item->next)
        if ((item->where.file == place.file && item->where.offset <= place.offset &&
             place.offset <= item->where.offset + item->where.length) ||
            holds(item->child, place))
            return true;
    return false;
}

/* SPICE passes over an .ic of a node that is not there; any other mistake in one stays an error. */
static bool is_about(const Syntax *statement, Location place)
{
    if (!syntax_is_word(statement, ".ic"))
        return holds(statement, place);
    return statement->next->where.file == place.file &&
           statement->next->where.offset == place.offset;
}

static const Diagnostic *error_in(const Syntax *statement, const Diagnostics *attempt)
{
    for (int i = 0; i < attempt->count; i++)
        if (attempt->items[i].severity == SEVERITY_ERROR &&
            is_about(statement, attempt->items[i].where))
            return &attempt->items[i];
    return NULL;
}

static void report_dropped(const Syntax *statement, const Diagnostic *error,
                           Diagnostics *diagnostics)
{
    const char *what = is_output(statement) ? "output" : statement->text;
    const char *line = statement->where.file->text + statement->where.offset;
    while (line > statement->where.file->text && line[-1] != '\n')
        line--;
    if (strchr(".+", line[strspn(line, " \t")])) {
        diagnose_warning(diagnostics, error->where, "%s; this %s is skipped", error->message, what);
        return;
    }
    g_autofree char *text =
        g_strdup_printf("%s (%s)", is_output(statement) ? "an output" : what + 1, error->message);
    report_skipped_command(diagnostics, error->where, text);
}

void refuse_nonlinear_noise(Deck *deck, const GPtrArray *statements, GHashTable *optional,
                            Diagnostics *attempt)
{
    const Element *part = deck->circuit->elements;
    const Element *end = part + deck->circuit->element_count;
    while (part < end && !element_is_nonlinear(part))
        part++;
    for (guint i = 0; part < end && i < statements->len; i++) {
        const Syntax *statement = statements->pdata[i];
        if (!syntax_is_word(statement, ".noise") || !g_hash_table_contains(optional, statement))
            continue;
        deck->lost_analysis = arena_printf(
            deck->arena, "a noise analysis is for linear circuits, and %s is not linear",
            part->name);
        diagnose_error(attempt, statement->where, "%s", deck->lost_analysis);
    }
}

bool drop_optional(GPtrArray *statements, GHashTable *optional, const Diagnostics *attempt,
                   Diagnostics *diagnostics)
{
    guint kept = 0;
    bool has_lost_analysis = false;
    for (guint i = 0; i < statements->len; i++) {
        const Syntax *statement = statements->pdata[i];
        const Diagnostic *error =
            g_hash_table_contains(optional, statement) ? error_in(statement, attempt) : NULL;
        const bool belongs_above = is_output(statement) || syntax_is_word(statement, ".source");
        if (!belongs_above)
            has_lost_analysis = error != NULL;
        if (error && !(belongs_above && has_lost_analysis))
            report_dropped(statement, error, diagnostics);
        if (!error && !has_lost_analysis)
            statements->pdata[kept++] = (gpointer)statement;
    }
    const bool has_dropped = kept < statements->len;
    g_ptr_array_set_size(statements, (gint)kept);
    return has_dropped;
}
