/* The fewest columns that leave no row without a mark: the set cover problem. */
#ifndef FAULTS_OPTIMIZE_COVER_H
#define FAULTS_OPTIMIZE_COVER_H

#include <glib.h>
#include <stdbool.h>

typedef struct {
    int columns;
    GHashTable *rows; /* each once */
} Cover;

Cover cover_new(int columns);
void cover_clear(Cover *cover);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Cover, cover_clear)

/* Any thread may add a row, and their order plays no part. One with no mark is ignored. */
void cover_require(Cover *cover, const bool *row);

/* Marks the chosen columns. Returns whether they are proved to be the fewest; if the search for
 * that is too long, they are the greedy choice or better. */
bool cover_solve(const Cover *cover, bool *chosen);

#endif
