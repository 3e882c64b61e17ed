#include "cli/options.h"

#include "models/name.h"

#include <omp.h>
#include <string.h>

enum {
    MOST_JOBS = 1024
};

static const char *const COMMAND_NAMES[COMMANDS] = {"sim", "faults", "check", "convert",
                                                    "optimize"};

const char *command_line_help(void)
{
    return "Usage: scfault COMMAND [OPTION]... FILE...\n"
           "Simulate a switched-capacitor circuit, and find which faults its tests catch.\n"
           "\n"
           "Commands:\n"
           "  sim       run the deck's analyses\n"
           "  faults    run every test on every fault, and report the coverage\n"
           "  optimize  find the detection limits and the smallest set of tests\n"
           "  check     read and check the deck, without simulating\n"
           "  convert   write the deck in another language\n"
           "\n"
           "Several FILEs are read as one deck; - is standard input. Each may be a native\n"
           "netlist, a SPICE or SWITCAP deck, or a SWITTEST command file.\n"
           "\n"
           "Options:\n"
           "  -D, --define NAME=VALUE  give a parameter another value\n"
           "      --solver NAME        discrete (the default) or continuous\n"
           "      --format NAME        table (the default), csv, json, raw or switcap\n"
           "  -o, --output FILE        write the result there, in the format of its ending;\n"
           "                           may be repeated\n"
           "  -j, --jobs N             use N threads (default: one for each core)\n"
           "  -h, --help               show this text\n"
           "      --version            show the version\n"
           "\n"
           "Options of sim:\n"
           "      --inject FAULT       simulate with a fault, such as S1:stuck_on\n"
           "      --test NAME          run the analysis of that test, and print its checks\n"
           "      --corner NAME        simulate at that corner\n"
           "\n"
           "Options of faults:\n"
           "      --drop               end each fault at its detection\n"
           "      --list               list the faults, without simulating\n"
           "      --min-coverage PERCENT\n"
           "                           exit with status 1 if the coverage is lower\n"
           "\n"
           "Options of optimize:\n"
           "      --format sc          write the deck with only the chosen tests\n"
           "      --parts FILE         compare with this deck, in which a block has its parts\n"
           "\n"
           "Options of convert:\n"
           "      --to LANGUAGE        sc, spice or switcap\n"
           "      --inject FAULT       as for sim\n"
           "\n"
           "Exit status: 0 done, 1 a requirement is unmet, 2 bad usage or input,\n"
           "3 a simulation failed. See scfault(1), and scfault(5) for the language.\n";
}

/* Options as GLib hands them over. Texts are taken as file names, since those alone pass through
 * without a conversion from the locale's character set. */
typedef struct {
    gboolean help, version, list, drop;
    char *jobs;
    char *min_coverage;
    char **faults;
    char **words;
} RawOptions;

static void raw_options_clear(RawOptions *raw)
{
    g_free(raw->jobs);
    g_free(raw->min_coverage);
    g_strfreev(raw->faults);
    g_strfreev(raw->words);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RawOptions, raw_options_clear)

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

static bool parse(int argc, char **argv, CommandLine *line, RawOptions *raw,
                  Diagnostics *diagnostics)
{
    const GOptionEntry entries[] = {
        {"define", 'D', 0, G_OPTION_ARG_FILENAME_ARRAY, &line->definitions, NULL, NULL},
        {"solver", 0, 0, G_OPTION_ARG_FILENAME, &line->solver, NULL, NULL},
        {"format", 0, 0, G_OPTION_ARG_FILENAME, &line->format, NULL, NULL},
        {"output", 'o', 0, G_OPTION_ARG_FILENAME_ARRAY, &line->outputs, NULL, NULL},
        {"jobs", 'j', 0, G_OPTION_ARG_FILENAME, &raw->jobs, NULL, NULL},
        {"help", 'h', 0, G_OPTION_ARG_NONE, &raw->help, NULL, NULL},
        {"version", 0, 0, G_OPTION_ARG_NONE, &raw->version, NULL, NULL},
        {"inject", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &raw->faults, NULL, NULL},
        {"test", 0, 0, G_OPTION_ARG_FILENAME, &line->test, NULL, NULL},
        {"to", 0, 0, G_OPTION_ARG_FILENAME, &line->target, NULL, NULL},
        {"drop", 0, 0, G_OPTION_ARG_NONE, &raw->drop, NULL, NULL},
        {"corner", 0, 0, G_OPTION_ARG_FILENAME, &line->corner, NULL, NULL},
        {"parts", 0, 0, G_OPTION_ARG_FILENAME, &line->parts, NULL, NULL},
        {"list", 0, 0, G_OPTION_ARG_NONE, &raw->list, NULL, NULL},
        {"min-coverage", 0, 0, G_OPTION_ARG_FILENAME, &raw->min_coverage, NULL, NULL},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &raw->words, NULL, NULL},
        {0},
    };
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

static void read_numbers(const RawOptions *raw, CommandLine *line, Diagnostics *diagnostics)
{
    gint64 jobs = omp_get_num_procs();
    if (raw->jobs && !g_ascii_string_to_signed(raw->jobs, 10, 1, MOST_JOBS, &jobs, NULL))
        diagnose_error(diagnostics, NOWHERE, "--jobs takes a whole number from 1 to %d, not '%s'",
                       MOST_JOBS, raw->jobs);
    line->jobs = (int)jobs;
    if (!raw->min_coverage)
        return;
    char *end = NULL;
    line->min_coverage = g_ascii_strtod(raw->min_coverage, &end) / 100;
    if (end == raw->min_coverage || (*end && strcmp(end, "%") != 0) ||
        !(line->min_coverage >= 0 && line->min_coverage <= 1))
        diagnose_error(diagnostics, NOWHERE,
                       "--min-coverage takes a percentage from 0 to 100, not '%s'",
                       raw->min_coverage);
}

static void expect_command(const CommandLine *line, bool is_given, const char *option,
                           Command command, Diagnostics *diagnostics)
{
    if (is_given && line->command != command)
        diagnose_error(diagnostics, NOWHERE, "%s goes with 'scfault %s'", option,
                       COMMAND_NAMES[command]);
}

static void check_combination(const RawOptions *raw, const CommandLine *line,
                              Diagnostics *diagnostics)
{
    expect_command(line, line->target, "--to", COMMAND_CONVERT, diagnostics);
    expect_command(line, line->format && line->command == COMMAND_CONVERT, "--format", COMMAND_SIM,
                   diagnostics);
    expect_command(line, line->inject && line->command != COMMAND_CONVERT, "--inject", COMMAND_SIM,
                   diagnostics);
    expect_command(line, line->test, "--test", COMMAND_SIM, diagnostics);
    expect_command(line, line->corner, "--corner", COMMAND_SIM, diagnostics);
    expect_command(line, line->parts, "--parts", COMMAND_OPTIMIZE, diagnostics);
    expect_command(line, line->drops, "--drop", COMMAND_FAULTS, diagnostics);
    expect_command(line, line->lists, "--list", COMMAND_FAULTS, diagnostics);
    expect_command(line, raw->min_coverage, "--min-coverage", COMMAND_FAULTS, diagnostics);
    if (raw->faults && raw->faults[1])
        diagnose_error(diagnostics, NOWHERE, "one fault is injected at a time");
    if (line->lists && raw->min_coverage)
        diagnose_error(diagnostics, NOWHERE,
                       "--list finds no coverage for --min-coverage to judge");
    if (line->command == COMMAND_CHECK && line->outputs)
        diagnose_error(diagnostics, NOWHERE, "'scfault check' has no result to write to a file");
    if (!line->files[0])
        diagnose_error(diagnostics, NOWHERE, "'scfault %s' needs a netlist file",
                       COMMAND_NAMES[line->command]);
}

bool command_line_read(int argc, char **argv, CommandLine *line, Diagnostics *diagnostics)
{
    g_auto(RawOptions) raw = {0};
    if (!parse(argc, argv, line, &raw, diagnostics))
        return false;
    if (raw.help || raw.version || (raw.words && strcmp(raw.words[0], "help") == 0)) {
        line->request = raw.version && !raw.help ? REQUEST_VERSION : REQUEST_HELP;
        return true;
    }
    if (!raw.words)
        return diagnose_error(
            diagnostics, NOWHERE,
            "usage: scfault sim|faults|optimize|check|convert FILE...; see 'scfault --help'");
    if (!read_command(raw.words[0], line, diagnostics))
        return false;
    line->files = g_strdupv(raw.words + 1);
    line->inject = raw.faults ? g_strdup(raw.faults[0]) : NULL;
    line->lists = raw.list;
    line->drops = raw.drop;
    read_numbers(&raw, line, diagnostics);
    check_combination(&raw, line, diagnostics);
    return diagnostics->errors == 0;
}

void command_line_clear(CommandLine *line)
{
    g_strfreev(line->files);
    g_strfreev(line->definitions);
    g_strfreev(line->outputs);
    g_free(line->format);
    g_free(line->solver);
    g_free(line->inject);
    g_free(line->test);
    g_free(line->corner);
    g_free(line->parts);
    g_free(line->target);
}
