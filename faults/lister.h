/* What the stages that make a fault list share. */
#ifndef FAULTS_LISTER_H
#define FAULTS_LISTER_H

#include "faults/connections.h"
#include "faults/fault_list.h"

typedef struct {
    const Circuit *circuit;
    const GArray *specs;
    Arena *arena;
    Diagnostics *diagnostics;
    GArray *faults;
    GHashTable *index; /* by id */
    Connections *connections;
} Lister;

void add_fault(const Lister *lister, const FaultRule *rule, Fault fault);
gint compare_fault_parts(gconstpointer left, gconstpointer right);

const char *break_id(const FaultRule *rule, Arena *arena);
void add_break(const Lister *lister, const FaultRule *rule);
void add_extracted_bridge(const Lister *lister, const FaultRule *rule);

/* Warns of what the circuit lacks. Returns an array of MissingNet. */
const GArray *review_layout_faults(const Lister *lister, const GArray *rules);

bool apply_exclusions(const Lister *lister, const GArray *exclusions, GArray *excluded);

#endif
