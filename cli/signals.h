/* Ctrl-C and SIGTERM as a request to stop. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include "cli/command.h"

void catch_stop_signals(void);
bool is_asked_to_stop(void);

/* As a shell gives it for the signal that came. */
ExitStatus stop_status(void);

#endif
