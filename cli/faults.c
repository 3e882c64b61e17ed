/* scfault faults */
#include "cli/command.h"
#include "cli/destinations.h"
#include "cli/journal.h"
#include "cli/messages.h"
#include "cli/progress.h"
#include "cli/signals.h"
#include "cli/sink.h"
#include "cli/verdict.h"
#include "faults/campaign/rounding_verdicts.h"
#include "faults/coverage.h"
#include "parser/syntax.h"

static ExitStatus list_only(const CommandLine *line, const Deck *deck, Diagnostics *diagnostics)
{
    const GArray *destinations =
        choose_destinations(line, RESULT_FAULT_LIST, deck->paths, deck->arena, diagnostics);
    FaultList list;
    if (!list_faults(deck, &list, diagnostics) || !destinations)
        return EXIT_BAD_INPUT;
    return write_result(destinations, (Result){RESULT_FAULT_LIST, .fault_list = &list}, diagnostics)
               ? EXIT_DONE
               : EXIT_FAILED;
}

static bool can_select(const Campaign *campaign, const Selection *selection,
                       Diagnostics *diagnostics)
{
    for (int i = 0; i < campaign->list.count; i++)
        if (campaign->list.faults[i].weight > 0)
            return true;
    return (selection->draws == 0 && selection->cumulative == 0) ||
           diagnose_error(diagnostics, NOWHERE,
                          "every fault weighs 0, so none can be chosen by weight");
}

/* With the options that change a fault's result, or which faults have one; but for the shard. */
static Identity identity_of(const CommandLine *line, const Deck *deck)
{
    const Selection *selection = &line->selection;
    g_autoptr(GString) options = g_string_new(NULL);
    for (guint i = 0; i < deck->definitions->len; i++)
        g_string_append_printf(options, " -D %s",
                               syntax_as_typed(deck->definitions->pdata[i], deck->arena));
    if (line->solver)
        g_string_append_printf(options, " --solver %s", solver_name(deck->circuit->options.solver));
    if (line->dialect != DIALECT_UNKNOWN)
        g_string_append_printf(options, " --dialect %s", dialect_option(line->dialect));
    g_string_append(options, line->drops ? " --drop" : "");
    g_string_append(options, line->skips_corners ? " --skip-corners" : "");
    if (selection->cumulative > 0)
        g_string_append_printf(options, " --cumulative %.12g", 100 * selection->cumulative);
    if (selection->draws > 0)
        g_string_append_printf(options, " --sample %d --seed %u", selection->draws,
                               selection->seed);
    if (line->most_steps > 0)
        g_string_append_printf(options, " --max-steps %lld", (long long)line->most_steps);
    return (Identity){deck_checksum(deck),
                      arena_printf(deck->arena, "%s", g_strchug(options->str))};
}

static bool open_journal(Journal *journal, const CommandLine *line, const Deck *deck,
                         Diagnostics *diagnostics)
{
    Identity identity = identity_of(line, deck);
    if (line->selection.shard_count > 0)
        identity.options =
            g_strchug(arena_printf(deck->arena, "%s --shard %d/%d", identity.options,
                                   line->selection.shard, line->selection.shard_count));
    bool good = journal_open(journal, line->journal, identity, diagnostics);
    g_ptr_array_add(deck->paths, (gpointer)line->journal);
    for (char **path = line->outputs; good && path && *path; path++)
        good = sink_check(*path, deck->paths, diagnostics);
    return good && sink_check("-", deck->paths, diagnostics);
}

static RunOptions options_of(const CommandLine *line, const Cluster *cluster)
{
    return (RunOptions){.jobs = cluster->size > 1 && !line->has_jobs ? 1 : line->jobs,
                        .drops = line->drops,
                        .selection = line->selection,
                        .yield = line->yield,
                        .keeps_responses = line->keeps_responses || draws_responses(line),
                        .skips_corners = line->skips_corners,
                        .most_steps = line->most_steps};
}

/* Until here a signal just ends the program, as there is nothing to lose. */
static bool work_together(Work *work, const CommandLine *line, Cluster *cluster,
                          Diagnostics *diagnostics)
{
    if (cluster->size > 1 &&
        !cluster_meet(cluster, identity_of(line, work->rig->campaign->deck), diagnostics))
        return false;
    catch_stop_signals();
    work->rig->options.should_stop = is_asked_to_stop;
    cluster_work(cluster, work);
    return true;
}

/* Other warnings of a detected fault are only about how far it is out. */
static bool verdict_is_in_doubt(const FaultOutcome *fault)
{
    return fault->warning && (fault->status == STATUS_UNDETECTED ||
                              g_str_has_suffix(fault->warning, RESTS_ON_ROUNDING));
}

static void repeat_fault_warnings(const Outcome *outcome, Diagnostics *diagnostics)
{
    enum {
        MOST_REPEATED = 5
    };
    int count = 0;
    for (const FaultOutcome *fault = outcome->faults;
         fault < outcome->faults + outcome->fault_count; fault++)
        if (verdict_is_in_doubt(fault) && count++ < MOST_REPEATED)
            diagnose_warning(diagnostics, NOWHERE, "%s is %s, but %s", fault->id,
                             status_name(fault->status), fault->warning);
    if (count > MOST_REPEATED)
        diagnose_warning(diagnostics, NOWHERE, "%d more verdicts are in doubt; the report says why",
                         count - MOST_REPEATED);
}

static ExitStatus conclude(const Outcome *outcome, const CommandLine *line,
                           const GArray *destinations, Diagnostics *diagnostics)
{
    if (!write_result(destinations, (Result){RESULT_OUTCOME, .outcome = outcome}, diagnostics))
        return EXIT_FAILED;
    repeat_fault_warnings(outcome, diagnostics);
    if (!outcome->is_interrupted)
        return judge_outcome(outcome, line, diagnostics);
    diagnose_warning(diagnostics, NOWHERE,
                     "the run was stopped with %d of %d faults unsimulated; %s",
                     coverage_total(outcome).by_status[STATUS_UNSIMULATED], outcome->fault_count,
                     line->journal ? "the same command goes on from here"
                                   : "with --resume, a run can go on later");
    return stop_status();
}

static ExitStatus lead(const Campaign *campaign, const CommandLine *line, Cluster *cluster,
                       Diagnostics *diagnostics)
{
    const Deck *deck = campaign->deck;
    const GArray *destinations =
        choose_destinations(line, RESULT_OUTCOME, deck->paths, deck->arena, diagnostics);
    g_auto(Journal) journal = {0};
    if (!destinations || (line->journal && !open_journal(&journal, line, deck, diagnostics)))
        return EXIT_BAD_INPUT;
    print_messages(diagnostics);
    ProgressBar bar = progress_bar_new();
    RunOptions options = options_of(line, cluster);
    options.progress = &bar.progress;
    g_autoptr(Work) work = work_new(campaign, options, diagnostics);
    progress_bar_end(&bar);
    if (!work)
        return EXIT_FAILED;
    if (line->journal)
        journal_resume(&journal, work, diagnostics);
    print_messages(diagnostics);
    if (!work_together(work, line, cluster, diagnostics))
        return EXIT_BAD_INPUT;
    progress_bar_end(&bar);
    g_autoptr(Outcome) outcome = work_finish(work);
    if (line->selection.shard_count > 0)
        outcome->identity = identity_of(line, deck);
    if (line->journal && !journal_flush(&journal, diagnostics))
        return EXIT_FAILED;
    return conclude(outcome, line, destinations, diagnostics);
}

ExitStatus command_faults(const CommandLine *line, Deck *deck, Cluster *cluster,
                          Diagnostics *diagnostics)
{
    if (line->lists)
        return list_only(line, deck, diagnostics);
    end_on_stop_signals();
    Meter meter = meter_of(line->most_steps);
    diagnostics->meter = &meter;
    g_autoptr(Campaign) campaign = campaign_new(deck, diagnostics);
    diagnostics->meter = NULL;
    if (!campaign || !can_select(campaign, &line->selection, diagnostics))
        return EXIT_BAD_INPUT;
    if (cluster->rank == 0)
        return lead(campaign, line, cluster, diagnostics);
    g_autoptr(Work) work = work_new(campaign, options_of(line, cluster), diagnostics);
    return work && work_together(work, line, cluster, diagnostics) ? EXIT_DONE : EXIT_FAILED;
}
