/* Diagnostics on standard error, in the form that compilers use and editors follow. */
#ifndef CLI_MESSAGES_H
#define CLI_MESSAGES_H

#include "models/diagnostics.h"

/* Prints those that have not been printed yet. */
void print_messages(Diagnostics *diagnostics);

#endif
