/* scfault optimize */
#include "cli/command.h"
#include "cli/destinations.h"
#include "cli/messages.h"
#include "cli/progress.h"
#include "cli/verdict.h"
#include "faults/optimize/levels.h"
#include "parser/reader.h"

/* A specification is there to be tested, whether or not a .fault line names it. */
static Campaign *campaign_with_mutants(Deck *deck, Diagnostics *diagnostics)
{
    bool is_named = false;
    for (guint i = 0; i < deck->fault_rules->len; i++)
        is_named |= g_array_index(deck->fault_rules, FaultRule, i).kind == FAULT_SPEC;
    const FaultRule all = {.target = "*", .kind = FAULT_SPEC};
    if (!is_named && deck->specs->len > 0)
        g_array_append_val(deck->fault_rules, all);
    return campaign_new(deck, diagnostics);
}

static ExitStatus report(const Optimum *optimum, const GArray *destinations,
                         Diagnostics *diagnostics)
{
    if (optimum->hard_unknown > 0)
        diagnose_warning(diagnostics, NOWHERE,
                         "%d of the faults could not be simulated; 'scfault faults' says why",
                         optimum->hard_unknown);
    report_estimates(optimum->rig->outcome, diagnostics);
    print_messages(diagnostics);
    if (!write_result(destinations, (Result){RESULT_OPTIMUM, .optimum = optimum}, diagnostics))
        return EXIT_FAILED;
    return optimum->rig->outcome->nominal_passes ? EXIT_DONE : EXIT_UNMET;
}

/* `parts` is empty, and stays so without --parts. */
static ExitStatus optimize(const CommandLine *line, Deck *deck, Deck *parts,
                           Diagnostics *diagnostics)
{
    const Input input = {.path = line->parts};
    const DeckSource source = {&input, 1, .solver = line->solver,
                               .folders = (const char *const *)line->folders,
                               .dialect = line->dialect};
    if (line->parts && !read_deck(&source, parts, diagnostics))
        return EXIT_BAD_INPUT;
    g_ptr_array_extend(deck->paths, parts->paths, NULL, NULL);
    const GArray *destinations =
        choose_destinations(line, RESULT_OPTIMUM, deck->paths, deck->arena, diagnostics);
    g_autoptr(Campaign) campaign = campaign_with_mutants(deck, diagnostics);
    g_autoptr(Campaign) structural = line->parts ? campaign_with_mutants(parts, diagnostics) : NULL;
    if (diagnostics->errors > 0)
        return EXIT_BAD_INPUT;
    print_messages(diagnostics);
    ProgressBar bar = progress_bar_new();
    const RunOptions options = {
        .jobs = line->jobs, .progress = &bar.progress, .skips_corners = line->skips_corners};
    g_autoptr(Optimum) optimum = optimum_new(campaign, options, diagnostics);
    progress_bar_end(&bar);
    if (optimum && structural && !levels_prepare(optimum, structural, diagnostics))
        return EXIT_BAD_INPUT;
    const bool good = optimum && (!structural || levels_compare(optimum, structural, diagnostics));
    progress_bar_end(&bar);
    return good ? report(optimum, destinations, diagnostics) : EXIT_FAILED;
}

ExitStatus command_optimize(const CommandLine *line, Deck *deck, Diagnostics *diagnostics)
{
    g_autoptr(Deck) parts = deck_new();
    const ExitStatus status = optimize(line, deck, parts, diagnostics);
    print_messages(diagnostics); /* they point into the deck of parts */
    return status;
}
