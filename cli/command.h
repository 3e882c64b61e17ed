/* What the commands have in common. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "cli/cluster.h"
#include "models/deck.h"

typedef enum {
    EXIT_DONE,
    EXIT_UNMET, /* the coverage is too low, or the fault-free circuit fails its checks */
    EXIT_BAD_INPUT,
    EXIT_FAILED, /* a simulation failed, or its result could not be written */
    EXIT_INTERRUPTED = 130,
    EXIT_TERMINATED = 143
} ExitStatus;

/* Each of these is handed the deck, read without error. */
ExitStatus command_sim(const CommandLine *line, Deck *deck, Diagnostics *diagnostics);
ExitStatus command_faults(const CommandLine *line, Deck *deck, Cluster *cluster,
                          Diagnostics *diagnostics);
ExitStatus command_optimize(const CommandLine *line, Deck *deck, Diagnostics *diagnostics);
ExitStatus command_check(const CommandLine *line, Deck *deck, Diagnostics *diagnostics);
ExitStatus command_convert(const CommandLine *line, Deck *deck, Diagnostics *diagnostics);

/* These read their own files. */
ExitStatus command_extract(const CommandLine *line, Diagnostics *diagnostics);
ExitStatus command_report(const CommandLine *line, Diagnostics *diagnostics);
ExitStatus command_merge(const CommandLine *line, Diagnostics *diagnostics);

#endif
