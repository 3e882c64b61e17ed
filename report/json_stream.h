/* Writes a JSON document a member at a time, so that a long result is never held twice. Jansson
 * encodes the values. */
#ifndef REPORT_JSON_STREAM_H
#define REPORT_JSON_STREAM_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    FILE *stream;
    int depth;
    bool has_member; /* in the innermost open object or array */
} JsonStream;

/* In all of these, `key` is NULL inside an array and for the document itself. */
void json_stream_open(JsonStream *json, const char *key, char bracket);
void json_stream_close(JsonStream *json, char bracket);

/* Writes the value on one line, and releases it. */
void json_stream_value(JsonStream *json, const char *key, json_t *value);
void json_stream_numbers(JsonStream *json, const char *key, const double *values, int64_t count);

/* null unless it is finite. */
json_t *json_finite(double value);

#endif
