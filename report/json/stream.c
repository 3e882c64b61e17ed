#include "report/json/stream.h"

#include "models/quantity.h"

#include <glib.h>
#include <math.h>
#include <string.h>

json_t *json_finite(double value)
{
    return isfinite(value) ? json_real(value + 0.0) : json_null();
}

/* Most names need no escapes, and a campaign has many. */
static void write_text(FILE *stream, const char *text)
{
    const char *end = text;
    while ((unsigned char)*end >= ' ' && *end != '"' && *end != '\\')
        end++;
    if (!*end) {
        fprintf(stream, "\"%s\"", text);
        return;
    }
    json_t *string = json_string(text);
    (void)json_dumpf(string, stream, JSON_ENCODE_ANY);
    json_decref(string);
}

static void write_value(FILE *stream, json_t *value);

static void write_members(FILE *stream, json_t *value)
{
    const char *key = NULL;
    json_t *member = NULL;
    size_t count = 0;
    fputc(json_is_object(value) ? '{' : '[', stream);
    json_object_foreach (value, key, member) {
        fputs(count++ > 0 ? ", " : "", stream);
        write_text(stream, key);
        fputs(": ", stream);
        write_value(stream, member);
    }
    json_array_foreach (value, count, member) {
        fputs(count > 0 ? ", " : "", stream);
        write_value(stream, member);
    }
    fputc(json_is_object(value) ? '}' : ']', stream);
}

static void write_value(FILE *stream, json_t *value)
{
    if (json_is_object(value) || json_is_array(value)) {
        write_members(stream, value);
    } else if (json_is_string(value)) {
        write_text(stream, json_string_value(value));
    } else if (json_is_real(value)) {
        const NumberText number = exact_text(json_real_value(value));
        fputs(number.text, stream);
        fputs(strpbrk(number.text, ".e") ? "" : ".0", stream);
    } else if (json_is_integer(value)) {
        fprintf(stream, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    } else {
        fputs(json_is_true(value) ? "true" : json_is_false(value) ? "false" : "null", stream);
    }
}

static void begin_member(JsonStream *json, const char *key)
{
    if (json->is_one_line)
        fputs(json->has_member ? ", " : "", json->stream);
    else if (json->depth > 0)
        fprintf(json->stream, "%s\n%*s", json->has_member ? "," : "", 2 * json->depth, "");
    json->has_member = true;
    if (key) {
        write_text(json->stream, key);
        fputs(": ", json->stream);
    }
}

void json_stream_open(JsonStream *json, const char *key, char bracket)
{
    begin_member(json, key);
    fputc(bracket, json->stream);
    json->depth++;
    json->has_member = false;
}

void json_stream_close(JsonStream *json, char bracket)
{
    json->depth--;
    if (json->has_member && !json->is_one_line)
        fprintf(json->stream, "\n%*s", 2 * json->depth, "");
    fprintf(json->stream, "%c%s", bracket, json->depth == 0 && !json->is_one_line ? "\n" : "");
    json->has_member = true;
}

void json_stream_value(JsonStream *json, const char *key, json_t *value)
{
    begin_member(json, key);
    write_value(json->stream, value);
    json_decref(value);
}

void json_stream_numbers(JsonStream *json, const char *key, const double *values, int64_t count)
{
    begin_member(json, key);
    fputc('[', json->stream);
    for (int64_t i = 0; i < count && !ferror(json->stream); i++) {
        fputs(i > 0 ? ", " : "", json->stream);
        if (isfinite(values[i]))
            fprintf(json->stream, "%.15g", values[i] + 0.0);
        else
            fputs("null", json->stream);
    }
    fputc(']', json->stream);
}

void json_stream_floats(JsonStream *json, const char *key, const float *values, size_t count)
{
    begin_member(json, key);
    fputc('[', json->stream);
    for (size_t i = 0; i < count; i++) {
        fputs(i > 0 ? "," : "", json->stream);
        if (isfinite(values[i]))
            fprintf(json->stream, "%.5g", values[i] + 0.0);
        else
            fputs("null", json->stream);
    }
    fputc(']', json->stream);
}

JsonStream json_stream_result(FILE *stream, const char *version, const char *title)
{
    JsonStream json = {.stream = stream};
    json_stream_open(&json, NULL, '{');
    json_stream_value(&json, "format", json_integer(RESULT_FORMAT));
    json_stream_value(&json, "version", json_string(version));
    if (title)
        json_stream_value(&json, "title", json_string(title));
    return json;
}

FILE *memory_stream_open(MemoryStream *memory)
{
    memory->stream = open_memstream(&memory->text, &memory->size);
    if (!memory->stream)
        g_error("a result does not fit in memory");
    return memory->stream;
}

char *memory_stream_close(MemoryStream *memory)
{
    if (ferror(memory->stream) || fclose(memory->stream) != 0)
        g_error("a result does not fit in memory");
    return memory->text;
}
