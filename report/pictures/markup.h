/* What HTML and SVG share. */
#ifndef REPORT_PICTURES_MARKUP_H
#define REPORT_PICTURES_MARKUP_H

#include "report/report.h"

/* As text, between tags or in an attribute's quotes, whatever it holds. */
void markup_text(FILE *stream, const char *text);

/* A picture is made from a result's JSON, so that a stored result gives the same one. */
typedef struct {
    FILE *stream; /* for the JSON */
    char *text;
    size_t size;
} Detour;

void detour_begin(Detour *detour);

/* Returns the text, which the caller frees. */
char *detour_text(Detour *detour);
void detour_end(Detour *detour, const Format *format, FILE *stream);

/* Defines write_simulated() or the like, for a format that has a document(). */
#define BY_WAY_OF_JSON(format, member, Type)                     \
    static void write_##member(FILE *stream, const Type *result) \
    {                                                            \
        Detour detour;                                           \
        detour_begin(&detour);                                   \
        JSON_FORMAT.member(detour.stream, result);               \
        detour_end(&detour, &(format), stream);                  \
    }

#endif
