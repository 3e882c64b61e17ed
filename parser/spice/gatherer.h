/* The state in which cards are sorted into blocks. */
#ifndef PARSER_SPICE_GATHERER_H
#define PARSER_SPICE_GATHERER_H

#include "parser/spice/lowering.h"

typedef struct {
    const Syntax *card;
    const CardBlock *block;
    const Syntax *holds;     /* in a subcircuit, when this branch counts */
    const Syntax *none_held; /* and when none so far does; NULL for always */
    bool is_live, is_settled, has_else;
    bool
        is_deferred; /* it is not decided here, as it is in a subcircuit or holds only parameters */
} Branch;

typedef struct {
    Lowering *lowering;
    const GPtrArray *statements;
    guint position;     /* of the present card */
    GHashTable *varied; /* the names in .step, .corner and their like; NULL until an .if asks */
    CardBlock *block;
    GArray *branches; /* that are open */
    int depth;
    guint constants;        /* the .csparam cards so far, which go before the commands */
    const Syntax *skipping; /* the .control, .data or .alter that is open */
} Gatherer;

/* The innermost .if of the present block, or NULL. */
Branch *open_branch(const Gatherer *gatherer);

/* An .if, .elseif, .else or .endif. */
void gather_condition(Gatherer *gatherer, const Syntax *card);

/* Reports those that the block leaves open. */
void close_branches(const Gatherer *gatherer);

#endif
