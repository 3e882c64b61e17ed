/* The command line. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "models/diagnostics.h"

typedef enum {
    COMMAND_SIM,
    COMMAND_FAULTS,
    COMMAND_CHECK,
    COMMAND_CONVERT,
    COMMAND_OPTIMIZE,
    COMMANDS
} Command;
typedef enum {
    REQUEST_RUN,
    REQUEST_HELP,
    REQUEST_VERSION
} Request;

/* A text or a list that was not given is NULL. */
typedef struct {
    Request request;
    Command command;
    char **files;
    char **definitions;
    char **outputs;
    char *format;
    char *solver;
    char *inject;
    char *test;
    char *target; /* of convert */
    char *corner;
    char *parts; /* the deck of a block's parts */
    bool drops;
    bool lists;
    int jobs;
    double min_coverage; /* a fraction */
} CommandLine;

bool command_line_read(int argc, char **argv, CommandLine *line, Diagnostics *diagnostics);
void command_line_clear(CommandLine *line);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CommandLine, command_line_clear)

const char *command_line_help(void);

#endif
