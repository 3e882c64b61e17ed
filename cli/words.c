#include "cli/words.h"

#include "models/name.h"

#include <string.h>

enum {
    SIM = 1 << COMMAND_SIM,
    FAULTS = 1 << COMMAND_FAULTS,
    CONVERT = 1 << COMMAND_CONVERT,
    OPTIMIZE = 1 << COMMAND_OPTIMIZE,
    EXTRACT = 1 << COMMAND_EXTRACT,
    CAMPAIGNS = FAULTS | 1 << COMMAND_REPORT | 1 << COMMAND_MERGE,
    DECKS = SIM | FAULTS | CONVERT | OPTIMIZE | 1 << COMMAND_CHECK,
    ALL = (1 << COMMANDS) - 1
};

static const OptionForm FORMS[OPTIONS] = {
    [OPTION_DEFINE] = {"define", DECKS, .letter = 'D'},
    [OPTION_SOLVER] = {"solver", .commands = DECKS},
    [OPTION_DIALECT] = {"dialect", .commands = DECKS},
    [OPTION_INCLUDE] = {"include-dir", DECKS, .letter = 'I'},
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
    [OPTION_SKIP_CORNERS] = {"skip-corners", FAULTS | OPTIMIZE, .is_flag = true},
    [OPTION_LIST] = {"list", FAULTS, .is_flag = true},
    [OPTION_MIN_COVERAGE] = {"min-coverage", .commands = CAMPAIGNS},
    [OPTION_MIN_WEIGHTED] = {"min-weighted", .commands = CAMPAIGNS},
    [OPTION_CUMULATIVE] = {"cumulative", .commands = FAULTS},
    [OPTION_SAMPLE] = {"sample", .commands = FAULTS},
    [OPTION_SEED] = {"seed", .commands = FAULTS},
    [OPTION_YIELD] = {"yield", .commands = CAMPAIGNS},
    [OPTION_RESPONSES] = {"responses", FAULTS, .is_flag = true},
    [OPTION_RESUME] = {"resume", .commands = FAULTS},
    [OPTION_MAX_STEPS] = {"max-steps", .commands = FAULTS},
    [OPTION_SHARD] = {"shard", .commands = FAULTS},
    [OPTION_NO_MPI] = {"no-mpi", ALL, .is_flag = true},
    [OPTION_LEF] = {"lef", .commands = EXTRACT},
    [OPTION_DEF] = {"def", .commands = EXTRACT},
    [OPTION_X0] = {"x0", .commands = EXTRACT},
    [OPTION_DENSITY] = {"density", .commands = EXTRACT}};

const OptionForm *option_form(Option option)
{
    return &FORMS[option];
}

/* GLib takes a short option's value only as the next word, but people write -j4 and -Dx=1. */
static char **with_values_apart(int argc, char **argv)
{
    GPtrArray *words = g_ptr_array_new();
    bool options_ended = false;
    for (int i = 0; i < argc; i++) {
        const char *word = argv[i];
        options_ended |= strcmp(word, "--") == 0;
        if (!options_ended && word[0] == '-' && word[1] && strchr("DIjo", word[1]) && word[2]) {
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

bool read_words(int argc, char **argv, RawOptions *raw, Diagnostics *diagnostics)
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
