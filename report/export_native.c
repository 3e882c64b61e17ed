#include "report/export.h"

#include "parser/number.h"
#include "parser/syntax.h"

#include <math.h>
#include <string.h>

enum {
    LINE_WIDTH = 96
};

static void append_expression(GString *text, const Syntax *item);

static bool is_operator(const Syntax *item)
{
    return item->kind == SYNTAX_CALL && strchr("+-*/<>=!&|", item->text[0]);
}

static bool is_sum(const Syntax *item)
{
    return is_operator(item) && item->child->next && strchr("+-", item->text[0]);
}

/* Parentheses go round every operator inside another, except along a chain of sums. */
static void append_operand(GString *text, const Syntax *operation, const Syntax *operand)
{
    const bool is_enclosed = is_operator(operand) &&
                             !(operand == operation->child && is_sum(operation) && is_sum(operand));
    g_string_append(text, is_enclosed ? "(" : "");
    append_expression(text, operand);
    g_string_append(text, is_enclosed ? ")" : "");
}

static void append_expression(GString *text, const Syntax *item)
{
    if (is_operator(item)) {
        if (item->child->next)
            append_operand(text, item, item->child);
        g_string_append(text, item->text);
        append_operand(text, item, item->child->next ? item->child->next : item->child);
        return;
    }
    g_string_append(text, item->text);
    for (const Syntax *argument = item->child; argument; argument = argument->next) {
        /* Numbers need the blank, or 1,5 might be a decimal comma; nodes keep their label. */
        g_string_append(text, argument == item->child                  ? "("
                              : argument->separator == SEPARATOR_BLANK ? ","
                                                                       : ", ");
        append_expression(text, argument);
        g_string_append(text, argument->next ? "" : ")");
    }
}

static void append_item(GString *text, const Syntax *item)
{
    if (item->kind == SYNTAX_BRACES) {
        g_string_append_c(text, '{');
        append_expression(text, item->child);
        g_string_append_c(text, '}');
    } else if (item->kind == SYNTAX_STRING) {
        g_string_append_printf(text, strchr(item->text, '"') ? "%s" : "\"%s\"", item->text);
    } else if (item->kind == SYNTAX_ASSIGNMENT) {
        g_string_append_printf(text, "%s=", item->text);
        append_item(text, item->child);
    } else {
        g_string_append(text, item->text);
        g_string_append(text, item->kind == SYNTAX_WORD ? "" : "(");
        for (const Syntax *part = item->child; part; part = part->next) {
            if (part != item->child)
                g_string_append(text, part->separator == SEPARATOR_BLANK ? " " : ", ");
            append_item(text, part);
        }
        g_string_append(text, item->kind == SYNTAX_WORD ? "" : ")");
    }
}

/* A label that is no word goes in quotes, unless the item would get it by itself. */
static void append_labelled(GString *text, const Syntax *item)
{
    g_autoptr(GString) value = g_string_new(NULL);
    (item->child->kind == SYNTAX_CALL ? append_expression : append_item)(value, item->child);
    if (g_ascii_strcasecmp(value->str, item->text) != 0)
        g_string_append_printf(text,
                               strpbrk(item->text, " ;=(){},") ? "\"%s\"=" : "%s=", item->text);
    g_string_append(text, value->str);
}

/* An item with no label is named by how it was typed, so that is kept; and the label that a
 * SWITCAP probe was given is the one that it would get by itself. */
static void append_output(GString *text, const Syntax *item)
{
    const Language language = item->where.file->language;
    const bool is_typed = language == LANGUAGE_NATIVE || language == LANGUAGE_SPICE;
    if (item->kind == SYNTAX_ASSIGNMENT && is_typed)
        append_labelled(text, item);
    else if (item->kind == SYNTAX_ASSIGNMENT && strchr(item->text, '('))
        append_expression(text, item->child);
    else if (item->kind != SYNTAX_ASSIGNMENT && language == LANGUAGE_NATIVE)
        g_string_append_len(text, item->where.file->text + item->where.offset, item->where.length);
    else
        append_item(text, item);
}

typedef struct {
    GString *text;
    const Export *export;
    GHashTable *definitions; /* from the command line, by name */
    int depth;               /* of subcircuits and tests */
} Writer;

static void append_in_farads(const Writer *writer, const Syntax *ratio)
{
    const double unit = writer->export->deck->circuit->ratio_unit;
    if (unit == 1e-12 && number_read(ratio->text).status == NUMBER_GOOD)
        g_string_append_printf(writer->text, "%sp", ratio->text);
    else
        g_string_append_printf(writer->text, "{%s*%s}", ratio->text, exact_text(unit).text);
}

static void append_argument(const Writer *writer, const Syntax *statement, const Syntax *item)
{
    const bool is_ratio = g_ascii_toupper(statement->text[0]) == 'C' && !item->next &&
                          statement->where.file->language == LANGUAGE_SWITCAP &&
                          writer->export->deck->circuit->ratio_unit != 1;
    const Syntax *definition = syntax_is_word(statement, ".param") && writer->depth == 0
                                   ? g_hash_table_lookup(writer->definitions, item->text)
                                   : NULL;
    if (is_ratio)
        append_in_farads(writer, item);
    else if (syntax_is_word(statement, ".print") || syntax_is_word(statement, ".probe") ||
             (syntax_is_word(statement, ".check") && item == statement->next))
        append_output(writer->text, item);
    else
        append_item(writer->text, definition ? definition : item);
}

static void append_statement(Writer *writer, const Syntax *statement)
{
    GString *text = writer->text;
    const bool opens = syntax_is_word(statement, ".subckt") || syntax_is_word(statement, ".test");
    const bool closes = syntax_is_word(statement, ".ends") || syntax_is_word(statement, ".endtest");
    writer->depth -= closes;
    if (writer->depth == 0 &&
        (opens || syntax_is_word(statement, ".tran") || syntax_is_word(statement, ".ac")) &&
        !g_str_has_suffix(text->str, "\n\n"))
        g_string_append_c(text, '\n');
    size_t line = text->len;
    g_string_append_printf(text, "%*s%s", 2 * writer->depth, "", statement->text);
    for (const Syntax *item = statement->next; item; item = item->next) {
        if (text->len - line > LINE_WIDTH && item->separator == SEPARATOR_BLANK) {
            line = text->len;
            g_string_append(text, "\n+");
        }
        g_string_append(text, item->separator == SEPARATOR_BLANK ? " " : ", ");
        append_argument(writer, statement, item);
    }
    g_string_append(text, closes && writer->depth == 0 ? "\n\n" : "\n");
    writer->depth += opens;
}

static void append_injection(GString *text, const Fault *fault)
{
    g_autofree char *words = fault_id_words(fault->id);
    if (fault->expression) {
        const bool is_sized = fault_is_sized(fault->kind);
        g_string_append_printf(
            text, ".inject %.*s%s=", (int)(is_sized ? strcspn(words, "=") : strlen(words)), words,
            is_sized ? "" : " r");
        append_item(text, fault->expression);
        g_string_append_c(text, '\n');
        return;
    }
    g_string_append_printf(text, ".inject %s", words);
    if (isfinite(fault->resistance))
        g_string_append_printf(text, " r=%s", exact_text(fault->resistance).text);
    g_string_append(text, isinf(fault->resistance) ? " r=inf\n" : "\n");
}

GString *export_native(const Export *export, Diagnostics *diagnostics)
{
    (void)diagnostics;
    g_autoptr(GHashTable) definitions = name_table_new();
    const Deck *deck = export->deck;
    for (guint i = 0; i < deck->definitions->len; i++) {
        const Syntax *definition = deck->definitions->pdata[i];
        name_table_put(definitions, definition->text, definition);
    }
    Writer writer = {g_string_new("* Converted by scfault.\n"), export, definitions, 0};
    for (guint i = 0; i < deck->statements->len; i++)
        if (!syntax_is_word(deck->statements->pdata[i], ".inject"))
            append_statement(&writer, deck->statements->pdata[i]);
    if (export->fault)
        append_injection(writer.text, export->fault);
    return writer.text;
}
