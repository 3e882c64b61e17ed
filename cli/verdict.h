/* A campaign's exit status, whether it was just run or was stored. */
#ifndef CLI_VERDICT_H
#define CLI_VERDICT_H

#include "cli/command.h"
#include "faults/outcome.h"

ExitStatus judge_outcome(const Outcome *outcome, const CommandLine *line, Diagnostics *diagnostics);

/* Writes a campaign that was read from the command line's files, and judges it. */
ExitStatus report_stored_outcome(Outcome *outcome, const CommandLine *line,
                                 Diagnostics *diagnostics);

/* Says so if corners were skipped: in a note where that was asked for, and otherwise in a warning.
 */
void report_estimates(const Outcome *outcome, Diagnostics *diagnostics);

#endif
