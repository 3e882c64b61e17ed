/* The command line. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "faults/outcome.h"
#include "parser/spice/spice.h"

typedef enum {
    COMMAND_SIM,
    COMMAND_FAULTS,
    COMMAND_CHECK,
    COMMAND_CONVERT,
    COMMAND_OPTIMIZE,
    COMMAND_EXTRACT,
    COMMAND_REPORT,
    COMMAND_MERGE,
    COMMANDS
} Command;
typedef enum {
    REQUEST_RUN,
    REQUEST_HELP,
    REQUEST_VERSION
} Request;

typedef struct RawOptions RawOptions;

/* A text or a list that was not given is NULL. */
typedef struct {
    RawOptions *raw; /* owns the texts */
    Request request;
    Command command;
    char **files;
    char **definitions;
    char **outputs;
    const char *format;
    const char *solver;
    char **folders; /* of included files */
    Dialect dialect;
    const char *inject;
    const char *test;
    const char *target; /* of convert */
    const char *corner;
    const char *parts; /* the deck of a block's parts */
    char **libraries;  /* these three are a layout's files */
    const char *design;
    const char *densities;
    double peak_radius; /* or 0 */
    bool drops;
    bool skips_corners;
    bool lists;
    bool keeps_responses;
    bool has_yield, has_jobs;
    bool runs_alone;
    const char *journal;
    int64_t most_steps; /* or 0 */
    int jobs;
    Selection selection;
    double min_coverage, min_weighted, yield; /* fractions */
} CommandLine;

bool command_line_read(int argc, char **argv, CommandLine *line, Diagnostics *diagnostics);
void command_line_clear(CommandLine *line);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CommandLine, command_line_clear)

const char *command_line_help(void);

#endif
