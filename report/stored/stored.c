#include "report/stored/stored.h"

#include "report/json/stream.h"

#include <math.h>
#include <string.h>

/* Jansson keeps no places, but it keeps the order. So a value is found by counting the keys and
 * values before it in the tree, and passing as many in the text. Returns whether it was reached. */
static bool count_before(json_t *value, const json_t *target, const char *target_key, size_t *count)
{
    const bool is_member = json_is_object(value) && value == target && target_key &&
                           json_object_get(value, target_key);
    if (value == target && !is_member)
        return true;
    ++*count;
    const char *key = NULL;
    json_t *member = NULL;
    size_t index = 0;
    json_object_foreach (value, key, member) {
        ++*count;
        if ((is_member && strcmp(key, target_key) == 0) ||
            count_before(member, target, target_key, count))
            return true;
    }
    json_array_foreach (value, index, member)
        if (count_before(member, target, target_key, count))
            return true;
    return false;
}

static size_t token_length(const char *text)
{
    size_t length = 1;
    if (*text != '"')
        return *text == '{' || *text == '[' ? 1 : strcspn(text, " \t\n,]}");
    while (text[length] && text[length] != '"')
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    return length + (text[length] != '\0');
}

static Location locate(const Stored *stored, const json_t *value, const char *key)
{
    static const char between[] = " \t\n,:]}";
    size_t count = 0;
    if (!value || !count_before(stored->root, value, key, &count))
        count = 0;
    const char *text = stored->file->text;
    for (text += strspn(text, between); count > 0; count--) {
        text += token_length(text);
        text += strspn(text, between);
    }
    return (Location){stored->file, (int)(text - stored->file->text), (int)token_length(text)};
}

void stored_refuse(Stored *stored, const json_t *value, const char *key, const char *format, ...)
{
    if (stored->has_failed)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    stored->has_failed =
        !diagnose_error(stored->diagnostics, locate(stored, value, key), "%s", message);
}

Stored stored_parse(const SourceFile *file, Diagnostics *diagnostics)
{
    const size_t length = strlen(file->text);
    json_error_t error;
    Stored stored = {file, json_loadb(file->text, length, JSON_REJECT_DUPLICATES, &error),
                     diagnostics, false};
    if (stored.root)
        return stored;
    const char *text = file->text;
    const char *place =
        g_utf8_find_prev_char(text, text + MIN((size_t)MAX(error.position, 0), length));
    g_autofree char *message = g_utf8_make_valid(error.text, -1);
    stored.has_failed = !diagnose_error(
        diagnostics, (Location){file, (int)((place ? place : text) - file->text), 0},
        "this is not the JSON that scfault writes: %s", message);
    return stored;
}

Stored stored_open(const SourceFile *file, Diagnostics *diagnostics)
{
    Stored stored = stored_parse(file, diagnostics);
    const int format = stored_count(&stored, stored.root, "format");
    if (format != RESULT_FORMAT)
        stored_refuse(&stored, stored.root, "format",
                      "this release reads results of format %d; one of format %d needs %s",
                      RESULT_FORMAT, format,
                      format > RESULT_FORMAT ? "a later release" : "another program");
    return stored;
}

void stored_clear(Stored *stored)
{
    g_clear_pointer(&stored->root, json_decref);
}

static json_t *expect(Stored *stored, const json_t *object, const char *key, bool is_right,
                      const char *what)
{
    json_t *member = json_object_get(object, key);
    if (!is_right)
        stored_refuse(stored, object, key,
                      member ? "\"%s\" should be %s" : "\"%s\" is missing here; it is %s", key,
                      what);
    return is_right ? member : NULL;
}

json_t *stored_object(Stored *stored, const json_t *object, const char *key)
{
    return expect(stored, object, key, json_is_object(json_object_get(object, key)), "an object");
}

json_t *stored_array(Stored *stored, const json_t *object, const char *key)
{
    return expect(stored, object, key, json_is_array(json_object_get(object, key)), "an array");
}

static bool is_number(const json_t *value)
{
    return json_is_number(value) || json_is_null(value);
}

static double number_of(const json_t *value)
{
    return json_is_number(value) ? json_number_value(value) : NAN;
}

double stored_number(Stored *stored, const json_t *object, const char *key)
{
    return number_of(
        expect(stored, object, key, is_number(json_object_get(object, key)), "a number"));
}

int stored_count(Stored *stored, const json_t *object, const char *key)
{
    const double count = number_of(json_object_get(object, key));
    return expect(stored, object, key, count >= 0 && count <= G_MAXINT && count == floor(count),
                  "a whole number")
               ? (int)count
               : 0;
}

bool stored_flag(Stored *stored, const json_t *object, const char *key)
{
    const json_t *flag = json_object_get(object, key);
    return expect(stored, object, key, json_is_boolean(flag), "true or false") &&
           json_is_true(flag);
}

const char *stored_copy(const char *text, Arena *arena)
{
    char *copy = arena_text(arena, text, strlen(text));
    for (char *place = copy; *place; place++)
        *place = (char)(g_ascii_iscntrl(*place) && *place != '\t' ? ' ' : *place);
    return copy;
}

const char *stored_text(Stored *stored, const json_t *object, const char *key, Arena *arena)
{
    const json_t *text =
        expect(stored, object, key, json_is_string(json_object_get(object, key)), "a string");
    return stored_copy(text ? json_string_value(text) : "", arena);
}

const char *stored_text_if_any(Stored *stored, const json_t *object, const char *key, Arena *arena)
{
    const json_t *text = json_object_get(object, key);
    return text && !json_is_null(text) ? stored_text(stored, object, key, arena) : NULL;
}

double *stored_numbers(Stored *stored, const json_t *object, const char *key, size_t count,
                       Arena *arena)
{
    const json_t *array = stored_array(stored, object, key);
    double *numbers = ARENA_NEW(arena, double, count);
    if (json_array_size(array) != count)
        stored_refuse(stored, object, key, "\"%s\" should have %zu numbers, not %zu", key, count,
                      json_array_size(array));
    for (size_t i = 0; i < count && !stored->has_failed; i++) {
        numbers[i] = number_of(json_array_get(array, i));
        if (!is_number(json_array_get(array, i)))
            stored_refuse(stored, object, key, "item %zu of \"%s\" should be a number", i + 1, key);
    }
    return numbers;
}

json_t *stored_item(Stored *stored, const json_t *array, size_t index)
{
    json_t *item = json_array_get(array, index);
    if (!json_is_object(item))
        stored_refuse(stored, array, NULL, "item %zu of this should be an object", index + 1);
    return item;
}

SolverSummary stored_solver(Stored *stored)
{
    const json_t *solver = stored_object(stored, stored->root, "solver");
    const char *name = json_string_value(json_object_get(solver, "name"));
    const SolverKind kind =
        g_strcmp0(name, solver_name(SOLVER_DISCRETE)) == 0 ? SOLVER_DISCRETE : SOLVER_CONTINUOUS;
    expect(stored, solver, "name", g_strcmp0(name, solver_name(kind)) == 0,
           "discrete or continuous");
    const double fprime = stored_number(stored, solver, "fprime");
    return (SolverSummary){kind, fmax(fprime, 0), fmax(stored_number(stored, solver, "fi"), 0),
                           json_number_value(json_object_get(solver, "highest_fprime"))};
}

Identity stored_identity(Stored *stored, const json_t *object, Arena *arena)
{
    const char *files = stored_text(stored, object, "files", arena);
    return (Identity){files, stored_text(stored, object, "options", arena)};
}
