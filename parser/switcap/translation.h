/* A SWITCAP deck's blocks to native statements. */
#ifndef PARSER_SWITCAP_TRANSLATION_H
#define PARSER_SWITCAP_TRANSLATION_H

#include "models/clock.h"
#include "parser/draft.h"

/* Each block is the title's string, or a list of statements of which the first is its heading. A
 * statement is a list of items. */
void translate_switcap(Parse *parse, const GPtrArray *blocks);

/* The rest is shared by the files of the translation. */

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    GPtrArray *statements;
    double period;           /* of the master clock, in seconds */
    GHashTable *clocks;      /* the names of the deck's own */
    GHashTable *subcircuits; /* their parameter lists, by name */
    GArray *sources;         /* of Draft: the top level's, whose waves the analyses supply */
    GHashTable *source_index;
} Translation;

/* A time in master periods with a side, as in 3/4+. */
typedef struct {
    double periods;
    ReadSide side;
} Instant;

/* Checks that a statement has that many items after its keyword, and shows its form if not. */
bool has_items(const Translation *translation, const Syntax *keyword, int count, const char *form);

/* A real number, or a fraction. */
bool read_real(const Translation *translation, const Syntax *item, double *value);
bool read_instant(const Translation *translation, const Syntax *item, Instant *instant);

/* Refuses by name something that SWITCAP may well have, but of which too little is known. */
bool refuse_unsupported(const Translation *translation, const Syntax *word, const char *what,
                        const char *supported);

const char *native_node(const Translation *translation, const Syntax *word);

/* `heading` and the statements after it are a CIRCUIT or a SUBCKT. */
void translate_elements(Translation *translation, const Syntax *heading);

/* `headings` are those of all the ANALYZE blocks. */
void translate_analyses(Translation *translation, const GPtrArray *headings);

#endif
