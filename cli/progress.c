#include "cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

enum {
    FIRST_DELAY = 500000,
    REDRAW_DELAY = 100000
}; /* microseconds */
enum {
    BAR_WIDTH = 30,
    LINE_WIDTH = 60
};

static void update(Progress *progress, double done)
{
    ProgressBar *bar = (ProgressBar *)progress;
    const gint64 now = g_get_monotonic_time();
    if (now < bar->next_drawing || done <= 0)
        return;
    bar->next_drawing = now + REDRAW_DELAY;
    bar->is_drawn = true;
    const long left = lround(ceil((double)(now - bar->start) / G_USEC_PER_SEC * (1 - done) / done));
    g_autofree char *filled = g_strnfill((gsize)(done * BAR_WIDTH), '#');
    fprintf(stderr, "\r[%-*s] %3d%%  %ld:%02ld:%02ld left  ", BAR_WIDTH, filled, (int)(100 * done),
            left / 3600, left / 60 % 60, left % 60);
}

ProgressBar progress_bar_new(void)
{
    const gint64 now = g_get_monotonic_time();
    return (ProgressBar){
        {update}, now, isatty(STDERR_FILENO) ? now + FIRST_DELAY : G_MAXINT64, false};
}

void progress_bar_end(ProgressBar *bar)
{
    if (bar->is_drawn)
        fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
    bar->is_drawn = false;
}
