/* What decides a campaign's results, so that parts of it that ran apart can be known to belong
 * together. It must come out the same in every release. */
#ifndef FAULTS_IDENTITY_H
#define FAULTS_IDENTITY_H

#include "models/deck.h"

typedef struct {
    const char *files;   /* a checksum of the text of each, in the order in which they were read */
    const char *options; /* as a command line would give them */
} Identity;

const char *deck_checksum(const Deck *deck);

/* How the second differs, as the end of a sentence, or NULL if it does not. */
const char *identity_difference(Identity a, Identity b, Arena *arena);

#endif
