/* What HTML and SVG share. */
#ifndef REPORT_PICTURES_MARKUP_H
#define REPORT_PICTURES_MARKUP_H

#include "report/json/stream.h"
#include "report/report.h"

/* As text, between tags or in an attribute's quotes, whatever it holds. */
void markup_text(FILE *stream, const char *text);

/* A picture is made from a result's JSON, so that a stored result gives the same one. This closes
 * the stream that has it. */
void draw_from_json(MemoryStream *json, const Format *format, FILE *stream);

/* Defines write_simulated() or the like, for a format that has a document(). */
#define BY_WAY_OF_JSON(format, member, Type)                     \
    static void write_##member(FILE *stream, const Type *result) \
    {                                                            \
        MemoryStream json;                                       \
        JSON_FORMAT.member(memory_stream_open(&json), result);   \
        draw_from_json(&json, &(format), stream);                \
    }

#endif
