/* One ANALYZE block, read and checked. */
#ifndef PARSER_SWITCAP_BLOCK_H
#define PARSER_SWITCAP_BLOCK_H

#include "parser/switcap/translation.h"

typedef enum {
    BLOCK_SSS,
    BLOCK_SPECTRUM,
    BLOCK_TRAN
} BlockKind;

/* A SAMPLE statement; `keyword` is NULL if there is none. */
typedef struct {
    const Syntax *keyword;
    double spacing; /* in master periods */
    Instant instant;
    bool holds;
} Sampling;

typedef struct {
    BlockKind kind;
    Location where;
    Draft analysis; /* its native statement, in no list yet and without its sampling */
    Sampling input, output;
    GHashTable *settings; /* by the source's name: the wave's native items, as a list */
    SyntaxList prints, plots;
} AnalyzeBlock;

/* False if it has a mistake. */
bool read_analyze_block(const Translation *translation, const Syntax *heading, AnalyzeBlock *block);

#endif
