/* A campaign's exit status. */
#ifndef CLI_VERDICT_H
#define CLI_VERDICT_H

#include "cli/command.h"
#include "faults/outcome.h"

ExitStatus judge_outcome(const Outcome *outcome, const CommandLine *line, Diagnostics *diagnostics);

#endif
