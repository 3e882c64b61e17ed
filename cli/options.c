#include "cli/options.h"

#include "cli/words.h"
#include "models/limits.h"
#include "models/name.h"
#include "parser/number.h"

#include <omp.h>
#include <string.h>

enum {
    MOST_JOBS = 1024
};

static const char *const COMMAND_NAMES[COMMANDS] = {"sim",      "faults",  "check",  "convert",
                                                    "optimize", "extract", "report", "merge"};

static const double DEFAULT_YIELD = 0.9;
static const double LARGEST_DEFECT = 1e-3;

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
                       "--%s takes a whole number from %lld to %lld, not '%s'",
                       option_form(option)->name, (long long)least, (long long)most, text);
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
            diagnostics, NOWHERE, "--%s takes a percentage %s, not '%s'", option_form(option)->name,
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

static void read_shard(const char *text, Selection *selection, Diagnostics *diagnostics)
{
    g_auto(GStrv) parts = g_strsplit(text, "/", 2);
    gint64 count = 0;
    gint64 index = 0;
    if (g_strv_length(parts) != 2 ||
        !g_ascii_string_to_signed(parts[1], 10, 1, LIMIT_SHARDS, &count, NULL) ||
        !g_ascii_string_to_signed(parts[0], 10, 1, count, &index, NULL))
        diagnose_error(diagnostics, NOWHERE,
                       "--shard takes I/N, with I from 1 to N and N up to %d, not '%s'",
                       LIMIT_SHARDS, text);
    selection->shard = (int)index;
    selection->shard_count = (int)count;
}

static Dialect read_dialect(const char *text, Diagnostics *diagnostics)
{
    for (Dialect dialect = DIALECT_NGSPICE; text && dialect < DIALECTS; dialect++)
        if (g_ascii_strcasecmp(text, dialect_option(dialect)) == 0)
            return dialect;
    if (text)
        diagnose_error(diagnostics, NOWHERE, "--dialect takes ngspice, ltspice or hspice, not '%s'",
                       text);
    return DIALECT_UNKNOWN;
}

static void read_values(const RawOptions *raw, CommandLine *line, Diagnostics *diagnostics)
{
    line->files = raw->words + 1;
    line->definitions = raw->values[OPTION_DEFINE];
    line->outputs = raw->values[OPTION_OUTPUT];
    line->libraries = raw->values[OPTION_LEF];
    line->format = value_of(raw, OPTION_FORMAT);
    line->solver = value_of(raw, OPTION_SOLVER);
    line->folders = raw->values[OPTION_INCLUDE];
    line->dialect = read_dialect(value_of(raw, OPTION_DIALECT), diagnostics);
    line->inject = value_of(raw, OPTION_INJECT);
    line->test = value_of(raw, OPTION_TEST);
    line->target = value_of(raw, OPTION_TO);
    line->corner = value_of(raw, OPTION_CORNER);
    line->parts = value_of(raw, OPTION_PARTS);
    line->design = value_of(raw, OPTION_DEF);
    line->densities = value_of(raw, OPTION_DENSITY);
    line->lists = is_given(raw, OPTION_LIST);
    line->drops = is_given(raw, OPTION_DROP);
    line->skips_corners = is_given(raw, OPTION_SKIP_CORNERS);
    line->keeps_responses = is_given(raw, OPTION_RESPONSES);
    line->journal = value_of(raw, OPTION_RESUME);
    line->runs_alone = is_given(raw, OPTION_NO_MPI) || is_given(raw, OPTION_SHARD);
    line->has_jobs = is_given(raw, OPTION_JOBS);
    line->most_steps =
        whole_number(raw, OPTION_MAX_STEPS, 1, INT64_C(1000000000000000), 0, diagnostics);
    if (is_given(raw, OPTION_SHARD))
        read_shard(value_of(raw, OPTION_SHARD), &line->selection, diagnostics);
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
        if (is_given(raw, i) && !(option_form(i)->commands & 1U << line->command))
            diagnose_error(diagnostics, NOWHERE, "--%s goes with 'scfault %s'",
                           option_form(i)->name,
                           COMMAND_NAMES[g_bit_nth_lsf(option_form(i)->commands, -1)]);
        else if (is_given(raw, i) && line->lists && i >= OPTION_MIN_COVERAGE)
            diagnose_error(diagnostics, NOWHERE,
                           "--list simulates nothing, so it does not go with --%s",
                           option_form(i)->name);
        if ((i == OPTION_INJECT || i == OPTION_DEF || i == OPTION_DENSITY) && raw->values[i] &&
            raw->values[i][1])
            diagnose_error(diagnostics, NOWHERE,
                           i == OPTION_INJECT ? "one fault is injected at a time, so give --%s once"
                                              : "give --%s once",
                           option_form(i)->name);
    }
    if (is_given(raw, OPTION_SAMPLE) && is_given(raw, OPTION_CUMULATIVE))
        diagnose_error(diagnostics, NOWHERE, "give --sample or --cumulative, not both");
    if (is_given(raw, OPTION_SHARD) && line->min_coverage + line->min_weighted > 0)
        diagnose_error(diagnostics, NOWHERE,
                       "a shard has only a part of the coverage; let 'scfault merge' judge it");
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
        diagnose_error(diagnostics, NOWHERE, "'scfault %s' needs %s", COMMAND_NAMES[line->command],
                       line->command == COMMAND_MERGE ? "the shards' JSON results"
                                                      : "a netlist file");
}

bool command_line_read(int argc, char **argv, CommandLine *line, Diagnostics *diagnostics)
{
    RawOptions *raw = line->raw = g_new0(RawOptions, 1);
    if (!read_words(argc, argv, raw, diagnostics))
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
