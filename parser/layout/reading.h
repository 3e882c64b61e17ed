/* What the readers of LEF and DEF share. Only the first error is reported; after it the helpers
 * give harmless values, and the readers stop at their next statement. */
#ifndef PARSER_LAYOUT_READING_H
#define PARSER_LAYOUT_READING_H

#include "models/layout.h"
#include "parser/syntax.h"

typedef enum {
    LAYOUT_LEF,
    LAYOUT_DEF
} LayoutLanguage;

bool layout_parse_file(Parse *parse, LayoutLanguage language);

typedef struct {
    Length at[2];
} Point;

/* A rectangle of a via or of a pin, in their own coordinates. Both are arrays of these. */
typedef struct {
    Box box;
    int layer;
} Patch;

typedef struct {
    const char *name;
    GArray *patches;
    bool is_supply;
} MacroPin;

typedef struct {
    Point origin, size;
    GArray *pins; /* of MacroPin */
    GArray *obstructions;
} Macro;

/* The tables are by name, and mind its case. */
typedef struct {
    Layout *layout;
    Diagnostics *diagnostics;
    bool has_failed;
    double unit;        /* the Length of 1 in the present file */
    GHashTable *layers; /* their indices */
    GHashTable *vias;   /* their patches */
    GHashTable *macros;
    GHashTable *rules; /* of widths: a GArray of a Length for each layer, 0 for the default */
} Reader;

void refuse(Reader *reader, Location where, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The items of a statement that are still to be read. */
typedef struct {
    Reader *reader;
    const Syntax *next;
    Location last;
} Items;

Items items_of(Reader *reader, const Syntax *statement);

static inline bool is_keyword(const Syntax *item, const char *keyword)
{
    return item && item->kind != SYNTAX_STRING && g_ascii_strcasecmp(item->text, keyword) == 0;
}

static inline bool has_more(const Items *items)
{
    return items->next && !items->reader->has_failed;
}

/* Each of these takes what it names, or reports that it is not next. */
const Syntax *take_word(Items *items, const char *what);
double take_number(Items *items, const char *what);
int take_count(Items *items, const char *what);
Length take_length(Items *items);
Point take_point(Items *items); /* with or without its parentheses */
int take_layer(Items *items);
const GArray *take_via(Items *items);

/* These take it only if it is next. */
bool take_keyword(Items *items, const char *keyword);
int take_orientation(Items *items); /* -1 if there is none */
void skip_mask(Items *items);

/* Up to the next "+". */
void skip_option(Items *items);

/* "DO 3 BY 2 STEP x y", or else one copy. */
typedef struct {
    int counts[2];
    Point step;
} Repeat;

Repeat take_repeat(Items *items);

static inline int repeat_count(Repeat repeat)
{
    return repeat.counts[0] * repeat.counts[1];
}

Point repeat_point(Repeat repeat, Point first, int copy);

/* The width of a layer's wires under a rule. */
void set_rule_width(GArray *rule, int layer, Length width);

bool read_lef(Reader *reader, const GPtrArray *statements);
bool read_def(Reader *reader, const GPtrArray *statements, Location end);

#endif
