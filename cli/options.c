#include "cli/options.h"

#include "models/limits.h"
#include "models/name.h"
#include "parser/number.h"

#include <omp.h>
#include <string.h>

enum {
    MOST_JOBS = 1024
};

static const char *const COMMAND_NAMES[COMMANDS] = {"sim",      "faults",  "check", "convert",
                                                    "optimize", "extract", "report"};

static const double DEFAULT_YIELD = 0.9;
static const double LARGEST_DEFECT = 1e-3;

typedef enum {
    OPTION_DEFINE,
    OPTION_SOLVER,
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
    OPTION_DROP,
    OPTION_LIST,
    OPTION_MIN_COVERAGE,
    OPTION_MIN_WEIGHTED,
    OPTION_CUMULATIVE,
    OPTION_SAMPLE,
    OPTION_SEED,
    OPTION_YIELD,
    OPTION_RESPONSES,
    OPTION_LEF,
    OPTION_DEF,
    OPTION_X0,
    OPTION_DENSITY,
    OPTIONS
} Option;

enum {
    SIM = 1 << COMMAND_SIM,
    FAULTS = 1 << COMMAND_FAULTS,
    CONVERT = 1 << COMMAND_CONVERT,
    OPTIMIZE = 1 << COMMAND_OPTIMIZE,
    EXTRACT = 1 << COMMAND_EXTRACT,
    CAMPAIGNS = FAULTS | 1 << COMMAND_REPORT,
    DECKS = SIM | FAULTS | CONVERT | OPTIMIZE | 1 << COMMAND_CHECK,
    ALL = (1 << COMMANDS) - 1
};

typedef struct {
    const char *name;
    unsigned commands; /* that it goes with */
    bool is_flag;
    char letter;
} OptionForm;

static const OptionForm FORMS[OPTIONS] = {
    [OPTION_DEFINE] = {"define", DECKS, .letter = 'D'},
    [OPTION_SOLVER] = {"solver", .commands = DECKS},
    [OPTION_FORMAT] = {"format", .commands = ALL & ~CONVERT},
    [OPTION_OUTPUT] = {"output", ALL, .letter = 'o'},
    [OPTION_JOBS] = {"jobs", ALL, .letter = 'j'},
    [OPTION_HELP] = {"help", ALL, true, 'h'},
    [OPTION_VERSION] = {"version", ALL, .is_flag = true},
    [OPTION_INJECT] = {"inject", .commands = SIM | CONVERT},
    [OPTION_TEST] = {"test", .commands = SIM},
    [OPTION_CORNER] = {"corner", .commands = SIM},
    [OPTION_TO] = {"to", .commands = CONVERT},
    [OPTION_PARTS] = {"parts", .commands = OPTIMIZE},
    [OPTION_DROP] = {"drop", FAULTS, .is_flag = true},
    [OPTION_LIST] = {"list", FAULTS, .is_flag = true},
    [OPTION_MIN_COVERAGE] = {"min-coverage", .commands = CAMPAIGNS},
    [OPTION_MIN_WEIGHTED] = {"min-weighted", .commands = CAMPAIGNS},
    [OPTION_CUMULATIVE] = {"cumulative", .commands = FAULTS},
    [OPTION_SAMPLE] = {"sample", .commands = FAULTS},
    [OPTION_SEED] = {"seed", .commands = FAULTS},
    [OPTION_YIELD] = {"yield", .commands = CAMPAIGNS},
    [OPTION_RESPONSES] = {"responses", FAULTS, .is_flag = true},
    [OPTION_LEF] = {"lef", .commands = EXTRACT},
    [OPTION_DEF] = {"def", .commands = EXTRACT},
    [OPTION_X0] = {"x0", .commands = EXTRACT},
    [OPTION_DENSITY] = {"density", .commands = EXTRACT}};

/* Options as GLib hands them over. Texts are taken as file names, since those alone pass through
 * without a conversion from the locale's character set. */
struct RawOptions {
    gboolean flags[OPTIONS];
    char **values[OPTIONS];
    char **words;
};

static bool is_given(const RawOptions *raw, Option option)
{
    return raw->flags[option] || raw->values[option];
}

/* The last one, or NULL. */
static const char *value_of(const RawOptions *raw, Option option)
{
    return raw->values[option] ? raw->values[option][g_strv_length(raw->values[option]) - 1] : NULL;
}

/* GLib takes a short option's value only as the next word, but people write -j4 and -Dx=1. */
static char **with_values_apart(int argc, char **argv)
{
    GPtrArray *words = g_ptr_array_new();
    bool options_ended = false;
    for (int i = 0; i < argc; i++) {
        const char *word = argv[i];
        options_ended |= strcmp(word, "--") == 0;
        if (!options_ended && word[0] == '-' && word[1] && strchr("Djo", word[1]) && word[2]) {
            g_ptr_array_add(words, g_strndup(word, 2));
            word += 2;
        }
        g_ptr_array_add(words, g_strdup(word));
    }
    g_ptr_array_add(words, NULL);
    return (char **)g_ptr_array_free(words, FALSE);
}

static bool refuse_option(char **words, const GOptionEntry *entries, const GError *error,
                          Diagnostics *diagnostics)
{
    for (; error->code == G_OPTION_ERROR_UNKNOWN_OPTION && *words; words++) {
        if (!g_str_has_prefix(*words, "--") || !g_str_has_suffix(error->message, *words))
            continue;
        g_autofree char *name = g_strndup(*words + 2, strcspn(*words + 2, "="));
        NearMiss miss = {.typed = name};
        for (const GOptionEntry *entry = entries; entry->long_name; entry++)
            near_miss_offer(&miss, entry->long_name);
        if (miss.best && miss.best[0])
            return diagnose_error(diagnostics, NOWHERE,
                                  "unknown option '--%s'; did you mean '--%s'?", name, miss.best);
    }
    return diagnose_error(diagnostics, NOWHERE, "%c%s; see 'scfault --help'",
                          g_ascii_tolower(error->message[0]), error->message + 1);
}

static bool parse(int argc, char **argv, RawOptions *raw, Diagnostics *diagnostics)
{
    GOptionEntry entries[OPTIONS + 2] = {[OPTIONS] = {G_OPTION_REMAINING, 0, 0,
                                                      G_OPTION_ARG_FILENAME_ARRAY, &raw->words,
                                                      NULL, NULL}};
    for (Option i = 0; i < OPTIONS; i++)
        entries[i] = (GOptionEntry){
            .long_name = FORMS[i].name,
            .short_name = FORMS[i].letter,
            .arg = FORMS[i].is_flag ? G_OPTION_ARG_NONE : G_OPTION_ARG_FILENAME_ARRAY,
            .arg_data = FORMS[i].is_flag ? (gpointer)&raw->flags[i] : (gpointer)&raw->values[i]};
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_set_help_enabled(context, FALSE);
    g_option_context_add_main_entries(context, entries, NULL);
    g_auto(GStrv) words = with_values_apart(argc, argv);
    g_autoptr(GError) error = NULL;
    return g_option_context_parse_strv(context, &words, &error) ||
           refuse_option(words, entries, error, diagnostics);
}

static bool read_command(const char *word, CommandLine *line, Diagnostics *diagnostics)
{
    NearMiss miss = {.typed = word};
    for (Command command = 0; command < COMMANDS; command++) {
        line->command = command;
        if (strcmp(word, COMMAND_NAMES[command]) == 0)
            return true;
        near_miss_offer(&miss, COMMAND_NAMES[command]);
    }
    if (miss.best)
        return diagnose_unknown(diagnostics, NOWHERE, "command", word, miss.best);
    return diagnose_error(diagnostics, NOWHERE, "unknown command '%s'; see 'scfault --help'", word);
}

static gint64 whole_number(const RawOptions *raw, Option option, gint64 least, gint64 most,
                           gint64 otherwise, Diagnostics *diagnostics)
{
    const char *text = value_of(raw, option);
    gint64 number = otherwise;
    if (text && !g_ascii_string_to_signed(text, 10, least, most, &number, NULL))
        diagnose_error(diagnostics, NOWHERE,
                       "--%s takes a whole number from %lld to %lld, not '%s'", FORMS[option].name,
                       (long long)least, (long long)most, text);
    return number;
}

static double percentage(const RawOptions *raw, Option option, double otherwise,
                         Diagnostics *diagnostics)
{
    const char *text = value_of(raw, option);
    if (!text)
        return otherwise;
    char *end = NULL;
    const double share = g_ascii_strtod(text, &end) / 100;
    if (end == text || (*end && strcmp(end, "%") != 0) || !(share >= 0 && share <= 1) ||
        (share == 0 && option == OPTION_CUMULATIVE))
        diagnose_error(
            diagnostics, NOWHERE, "--%s takes a percentage %s, not '%s'", FORMS[option].name,
            option == OPTION_CUMULATIVE ? "above 0 and up to 100" : "from 0 to 100", text);
    return share;
}

/* In 0.1um, the m is the unit. */
static double defect_radius(const char *text, Diagnostics *diagnostics)
{
    g_autofree char *bare = g_utf8_make_valid(text, -1);
    const size_t length = strlen(bare);
    if (length > 2 && bare[length - 1] == 'm' && !g_ascii_isdigit(bare[length - 2]))
        bare[length - 1] = '\0';
    const Number number = number_read(bare);
    if (number.status != NUMBER_GOOD || *number.ending ||
        !(number.value >= 1e-12 && number.value < LARGEST_DEFECT))
        diagnose_error(diagnostics, NOWHERE,
                       "--x0 takes a length in metres, below a millimetre, such as 0.05u; not '%s'",
                       text);
    return number.value;
}

static void read_values(const RawOptions *raw, CommandLine *line, Diagnostics *diagnostics)
{
    line->files = raw->words + 1;
    line->definitions = raw->values[OPTION_DEFINE];
    line->outputs = raw->values[OPTION_OUTPUT];
    line->libraries = raw->values[OPTION_LEF];
    line->format = value_of(raw, OPTION_FORMAT);
    line->solver = value_of(raw, OPTION_SOLVER);
    line->inject = value_of(raw, OPTION_INJECT);
    line->test = value_of(raw, OPTION_TEST);
    line->target = value_of(raw, OPTION_TO);
    line->corner = value_of(raw, OPTION_CORNER);
    line->parts = value_of(raw, OPTION_PARTS);
    line->design = value_of(raw, OPTION_DEF);
    line->densities = value_of(raw, OPTION_DENSITY);
    line->lists = is_given(raw, OPTION_LIST);
    line->drops = is_given(raw, OPTION_DROP);
    line->keeps_responses = is_given(raw, OPTION_RESPONSES);
    line->has_yield = is_given(raw, OPTION_YIELD);
    line->jobs =
        (int)whole_number(raw, OPTION_JOBS, 1, MOST_JOBS, omp_get_num_procs(), diagnostics);
    line->min_coverage = percentage(raw, OPTION_MIN_COVERAGE, 0, diagnostics);
    line->min_weighted = percentage(raw, OPTION_MIN_WEIGHTED, 0, diagnostics);
    line->yield = percentage(raw, OPTION_YIELD, DEFAULT_YIELD, diagnostics);
    line->selection.cumulative = percentage(raw, OPTION_CUMULATIVE, 0, diagnostics);
    line->selection.draws = (int)whole_number(raw, OPTION_SAMPLE, 1, LIMIT_DRAWS, 0, diagnostics);
    line->selection.seed = (uint32_t)whole_number(raw, OPTION_SEED, 0, G_MAXUINT32, 1, diagnostics);
    line->peak_radius =
        is_given(raw, OPTION_X0) ? defect_radius(value_of(raw, OPTION_X0), diagnostics) : 0;
}

static void check_options(const RawOptions *raw, const CommandLine *line, Diagnostics *diagnostics)
{
    for (Option i = 0; i < OPTIONS; i++) {
        if (is_given(raw, i) && !(FORMS[i].commands & 1U << line->command))
            diagnose_error(diagnostics, NOWHERE, "--%s goes with 'scfault %s'", FORMS[i].name,
                           COMMAND_NAMES[g_bit_nth_lsf(FORMS[i].commands, -1)]);
        else if (is_given(raw, i) && line->lists && i >= OPTION_MIN_COVERAGE)
            diagnose_error(diagnostics, NOWHERE,
                           "--list simulates nothing, so it does not go with --%s", FORMS[i].name);
        if ((i == OPTION_INJECT || i == OPTION_DEF || i == OPTION_DENSITY) && raw->values[i] &&
            raw->values[i][1])
            diagnose_error(diagnostics, NOWHERE,
                           i == OPTION_INJECT ? "one fault is injected at a time, so give --%s once"
                                              : "give --%s once",
                           FORMS[i].name);
    }
    if (is_given(raw, OPTION_SAMPLE) && is_given(raw, OPTION_CUMULATIVE))
        diagnose_error(diagnostics, NOWHERE, "give --sample or --cumulative, not both");
    if (is_given(raw, OPTION_SEED) && !is_given(raw, OPTION_SAMPLE))
        diagnose_error(diagnostics, NOWHERE,
                       "--seed goes with --sample; Monte Carlo has .montecarlo seed=");
    if (line->command == COMMAND_CHECK && line->outputs)
        diagnose_error(diagnostics, NOWHERE, "'scfault check' has no result to write to a file");
}

static void check_files(const CommandLine *line, Diagnostics *diagnostics)
{
    if (line->command == COMMAND_EXTRACT && (line->files[0] || !line->libraries || !line->design))
        diagnose_error(diagnostics, NOWHERE,
                       "usage: scfault extract --lef FILE [--lef FILE]... --def FILE");
    else if (line->command == COMMAND_REPORT && g_strv_length(line->files) != 1)
        diagnose_error(diagnostics, NOWHERE, "'scfault report' takes one stored JSON result");
    else if (line->command != COMMAND_EXTRACT && !line->files[0])
        diagnose_error(diagnostics, NOWHERE, "'scfault %s' needs a netlist file",
                       COMMAND_NAMES[line->command]);
}

bool command_line_read(int argc, char **argv, CommandLine *line, Diagnostics *diagnostics)
{
    RawOptions *raw = line->raw = g_new0(RawOptions, 1);
    if (!parse(argc, argv, raw, diagnostics))
        return false;
    const bool wants_help =
        is_given(raw, OPTION_HELP) || (raw->words && strcmp(raw->words[0], "help") == 0);
    if (wants_help || is_given(raw, OPTION_VERSION)) {
        line->request = wants_help ? REQUEST_HELP : REQUEST_VERSION;
        return true;
    }
    if (!raw->words)
        return diagnose_error(diagnostics, NOWHERE,
                              "usage: scfault COMMAND FILE..., as in 'scfault faults filter.sc'; "
                              "see 'scfault --help'");
    if (!read_command(raw->words[0], line, diagnostics))
        return false;
    read_values(raw, line, diagnostics);
    check_options(raw, line, diagnostics);
    check_files(line, diagnostics);
    return diagnostics->errors == 0;
}

void command_line_clear(CommandLine *line)
{
    if (!line->raw)
        return;
    for (Option i = 0; i < OPTIONS; i++)
        g_strfreev(line->raw->values[i]);
    g_strfreev(line->raw->words);
    g_free(line->raw);
}
