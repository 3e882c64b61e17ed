/* The command line's words, sorted by option but not yet understood. */
#ifndef CLI_WORDS_H
#define CLI_WORDS_H

#include "cli/options.h"

/* Those from OPTION_MIN_COVERAGE on have no use with --list. */
typedef enum {
    OPTION_DEFINE,
    OPTION_SOLVER,
    OPTION_DIALECT,
    OPTION_INCLUDE,
    OPTION_FORMAT,
    OPTION_OUTPUT,
    OPTION_JOBS,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_INJECT,
    OPTION_TEST,
    OPTION_CORNER,
    OPTION_TO,
    OPTION_PARTS,
    OPTION_NO_MPI,
    OPTION_DROP,
    OPTION_LIST,
    OPTION_MIN_COVERAGE,
    OPTION_MIN_WEIGHTED,
    OPTION_SKIP_CORNERS,
    OPTION_CUMULATIVE,
    OPTION_SAMPLE,
    OPTION_SEED,
    OPTION_YIELD,
    OPTION_RESPONSES,
    OPTION_RESUME,
    OPTION_MAX_STEPS,
    OPTION_SHARD,
    OPTION_LEF,
    OPTION_DEF,
    OPTION_X0,
    OPTION_DENSITY,
    OPTIONS
} Option;

typedef struct {
    const char *name;
    unsigned commands; /* that it goes with */
    bool is_flag;
    char letter;
} OptionForm;

const OptionForm *option_form(Option option);

/* Options as GLib hands them over. Texts are taken as file names, since those alone pass through
 * without a conversion from the locale's character set. */
struct RawOptions {
    gboolean flags[OPTIONS];
    char **values[OPTIONS];
    char **words;
};

static inline bool is_given(const RawOptions *raw, Option option)
{
    return raw->flags[option] || raw->values[option];
}

/* The last one, or NULL. */
static inline const char *value_of(const RawOptions *raw, Option option)
{
    return raw->values[option] ? raw->values[option][g_strv_length(raw->values[option]) - 1] : NULL;
}

bool read_words(int argc, char **argv, RawOptions *raw, Diagnostics *diagnostics);

#endif
