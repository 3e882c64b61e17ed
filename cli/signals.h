/* Ctrl-C and SIGTERM as a request to stop. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include "cli/command.h"

/* Until there is something to save, they end the program at once. That holds even where it was
 * started with Ctrl-C ignored, as a script's background job is. */
void end_on_stop_signals(void);

void catch_stop_signals(void);
bool is_asked_to_stop(void);

/* As a shell gives it for the signal that came. */
ExitStatus stop_status(void);

#endif
