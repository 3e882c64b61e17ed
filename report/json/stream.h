/* Writes a JSON document a member at a time, so that a long result is never held twice. Jansson
 * holds the values, and encodes their text. */
#ifndef REPORT_JSON_STREAM_H
#define REPORT_JSON_STREAM_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum {
    RESULT_FORMAT = 1 /* the version of the results' layout */
};

typedef struct {
    FILE *stream;
    int depth;
    bool has_member; /* in the innermost open object or array */
    bool is_one_line;
} JsonStream;

/* In all of these, `key` is NULL inside an array and for the document itself. */
void json_stream_open(JsonStream *json, const char *key, char bracket);
void json_stream_close(JsonStream *json, char bracket);

/* Begins a result with its format, the version that found it, and its title unless that is NULL. */
JsonStream json_stream_result(FILE *stream, const char *version, const char *title);

/* Writes the value on one line, and releases it. Its numbers read back exactly. */
void json_stream_value(JsonStream *json, const char *key, json_t *value);
void json_stream_numbers(JsonStream *json, const char *key, const double *values, int64_t count);

/* To five digits, which is enough to draw. */
void json_stream_floats(JsonStream *json, const char *key, const float *values, size_t count);

/* A stream that leaves its text in memory. Closing returns that, for free(). */
typedef struct {
    FILE *stream;
    char *text;
    size_t size;
} MemoryStream;

FILE *memory_stream_open(MemoryStream *memory);
char *memory_stream_close(MemoryStream *memory);

/* null unless it is finite. */
json_t *json_finite(double value);

#endif
