/* One use of a subcircuit, or the top level: what the names written inside it stand for. */
#ifndef PARSER_INSTANCE_H
#define PARSER_INSTANCE_H

#include "models/circuit.h"
#include "parser/scope.h"

/* The flat circuit as it grows. */
typedef struct {
    Circuit *circuit;
    Arena *arena;
    Diagnostics *diagnostics;
    GPtrArray *node_names;
    GArray *elements;
} FlatCircuit;

typedef struct Instance {
    FlatCircuit *flat;
    const Block *block;
    const struct Instance *caller;
    const Syntax *const *connections; /* for each port, the word that the caller gave it */
    const char *prefix;               /* "X1.X2.", or "" at the top level */
    Scope *scope;
} Instance;

const char *instance_full_name(const Instance *instance, const char *name);

/* The node that a name means, made on first use. */
int instance_node(const Instance *instance, const char *name);

/* Makes the full name of each port that carries a node an alias of that node. */
void instance_alias_ports(const Instance *instance);

/* The switch control that a word means: a clock, through any ports, with each ! inverting it. */
bool instance_control(const Instance *instance, const Syntax *word, int *control);

#endif
