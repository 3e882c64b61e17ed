/* Joins the outcomes of a campaign's shards into that of one run. */
#ifndef FAULTS_SHARDS_H
#define FAULTS_SHARDS_H

#include "faults/outcome.h"

/* Starts as {0}. */
typedef struct {
    Outcome *outcome;   /* the first shard's, which gains the others' results */
    const char **names; /* of each shard that has come */
} Merger;

/* It takes the first outcome over, and leaves NULL for it. The name is for messages. */
bool merger_add(Merger *merger, Outcome **shard, const char *name, Diagnostics *diagnostics);

/* NULL, with an error, if some are missing. The merger keeps it. */
Outcome *merger_finish(Merger *merger, Diagnostics *diagnostics);

void merger_clear(Merger *merger);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Merger, merger_clear)

#endif
