/* A progress bar on standard error. It appears only on a terminal, and only once a run has proved
 * to be long. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include "engine/waveforms.h"

typedef struct {
    Progress progress; /* hand this to the work */
    gint64 start;
    gint64 next_drawing;
    bool is_drawn;
} ProgressBar;

ProgressBar progress_bar_new(void);

/* Erases it. */
void progress_bar_end(ProgressBar *bar);

#endif
