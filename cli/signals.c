#include "cli/signals.h"

#include <signal.h>
#include <stddef.h>
#include <unistd.h>

static void end_now(int number)
{
    _exit(number == SIGTERM ? EXIT_TERMINATED : EXIT_INTERRUPTED);
}

void end_on_stop_signals(void)
{
    struct sigaction action = {0};
    action.sa_handler = end_now;
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

/* A signal that has come is ignored from then on, and that is all the record there is of it. So
 * the repeats that a terminal and a launcher both send do no harm. */
static void note_signal(int number)
{
    (void)signal(number, SIG_IGN);
    (void)signal(SIGINT, SIG_IGN); /* so that one system call asks after both */
}

void catch_stop_signals(void)
{
    struct sigaction action = {.sa_flags = SA_RESTART};
    action.sa_handler = note_signal;
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

static bool has_come(int number)
{
    struct sigaction action;
    return sigaction(number, NULL, &action) == 0 && action.sa_handler == SIG_IGN;
}

bool is_asked_to_stop(void)
{
    return has_come(SIGINT);
}

ExitStatus stop_status(void)
{
    return has_come(SIGTERM) ? EXIT_TERMINATED : EXIT_INTERRUPTED;
}
