#include "report/json_stream.h"

#include <math.h>
#include <stdlib.h>

json_t *json_finite(double value)
{
    return isfinite(value) ? json_real(value + 0.0) : json_null();
}

static void encode(const JsonStream *json, json_t *value)
{
    char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    fputs(text ? text : "null", json->stream);
    free(text);
    json_decref(value);
}

static void begin_member(JsonStream *json, const char *key)
{
    if (json->depth > 0)
        fprintf(json->stream, "%s\n%*s", json->has_member ? "," : "", 2 * json->depth, "");
    json->has_member = true;
    if (key) {
        encode(json, json_string(key));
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
    if (json->has_member)
        fprintf(json->stream, "\n%*s", 2 * json->depth, "");
    fprintf(json->stream, "%c%s", bracket, json->depth == 0 ? "\n" : "");
    json->has_member = true;
}

void json_stream_value(JsonStream *json, const char *key, json_t *value)
{
    begin_member(json, key);
    encode(json, value);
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
