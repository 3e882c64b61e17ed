/* scfault sim */
#include "cli/command.h"
#include "cli/destinations.h"
#include "cli/injection.h"
#include "cli/messages.h"
#include "cli/progress.h"
#include "faults/population.h"
#include "models/limits.h"

/* A swept test's bare name stands for all its variants. */
static const GArray *tests_named(const Deck *deck, const char *name, Diagnostics *diagnostics)
{
    GArray *chosen = arena_array(deck->arena, sizeof(Experiment));
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    g_autofree char *variants = g_strconcat(valid, "[*", NULL);
    NearMiss miss = {.typed = valid};
    for (guint i = 0; i < deck->tests->len; i++) {
        const Experiment *test = experiment_at(deck->tests, i);
        if (name_matches(valid, test->name) || name_matches(variants, test->name))
            g_array_append_val(chosen, *test);
        near_miss_offer(&miss, test->name);
    }
    if (chosen->len == 0)
        diagnose_unknown(diagnostics, NOWHERE, "test", valid, miss.best);
    return chosen;
}

static const GArray *choose_experiments(const CommandLine *line, const Deck *deck,
                                        Diagnostics *diagnostics)
{
    if (line->test)
        return tests_named(deck, line->test, diagnostics);
    const bool has_none = deck->analyses->len + deck->tests->len == 0;
    if (has_none && deck->lost_analysis)
        diagnose_error(diagnostics, NOWHERE, "the deck's only analysis is not supported: %s",
                       deck->lost_analysis);
    else if (has_none)
        diagnose_error(diagnostics, NOWHERE, "the deck has no analysis; add a .tran or an .ac");
    return deck->analyses->len > 0 ? deck->analyses : deck->tests;
}

static bool plan_all(const Deck *deck, const GArray *experiments, Injection *injection,
                     GPtrArray *plans, Diagnostics *diagnostics)
{
    double size = 0;
    for (guint i = 0; i < experiments->len; i++) {
        const Experiment *experiment = experiment_at(experiments, i);
        const Analysis *analysis = deck->montecarlo.is_given
                                       ? analysis_without_spectra(experiment->analysis, deck->arena)
                                       : experiment->analysis;
        Plan *plan =
            plan_new(injection_fault_free(injection, experiment->circuit), analysis, diagnostics);
        g_ptr_array_add(plans, plan);
        size += plan ? waveforms_size(plan) : 0;
        if (size > LIMIT_PRINTED_VALUES)
            return diagnose_error(diagnostics, experiment->analysis->where,
                                  "%.3g printed values are past the limit of %d; print fewer "
                                  "points, or a summary such as rms()",
                                  size, LIMIT_PRINTED_VALUES);
    }
    return diagnostics->errors == 0;
}

static bool judge_growth(const Waveforms *waveforms, Diagnostics *diagnostics)
{
    const Analysis *analysis = waveforms->analysis;
    if (analysis_is_sweep(analysis) && waveforms->growth > TOLERATED_GROWTH)
        return diagnose_error(diagnostics, analysis->where,
                              "the circuit is unstable, so it has no steady state: its response "
                              "grows %.6g times in each period",
                              waveforms->growth);
    if (waveforms->growth > 1)
        diagnose_warning(diagnostics, analysis->where,
                         "the circuit is unstable: its response grows by %.3g%% in each period%s",
                         100 * (waveforms->growth - 1),
                         analysis_is_sweep(analysis) ? ", and never reaches this steady state"
                                                     : "");
    return true;
}

static void warn_of_missing_values(const Waveforms *waveforms, Diagnostics *diagnostics)
{
    const Analysis *analysis = waveforms->analysis;
    for (int i = 0; i < analysis_output_count(analysis); i++) {
        const Output *output = analysis_output(analysis, i);
        const double *column = waveforms->columns[i];
        int64_t k = 0;
        while (column && k < waveforms->count && isfinite(column[k]))
            k++;
        if (column && k < waveforms->count && analysis->is_by_runs)
            diagnose_warning(diagnostics, output->where, "%s has no finite value in run %d",
                             output->label, (int)k + 1);
        else if (column && k < waveforms->count)
            diagnose_warning(
                diagnostics, output->where, "%s has no finite value at %s", output->label,
                quantity_text(waveforms->abscissae[k], analysis_abscissa_unit(analysis)).text);
        else if (waveforms_is_scalar(waveforms, i) && waveforms->is_missing[i])
            diagnose_warning(diagnostics, output->where,
                             "%s has no value: its event or its window is not in the analysis",
                             output->label);
        else if (waveforms_is_scalar(waveforms, i) && !isfinite(waveforms->scalars[i]))
            diagnose_warning(diagnostics, output->where, "%s has no finite value", output->label);
    }
}

static const Corner *corner_named(const Deck *deck, const char *name, Diagnostics *diagnostics)
{
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    NearMiss miss = {.typed = valid};
    for (guint i = 0; i < deck->corners->len; i++) {
        const Corner *corner = &g_array_index(deck->corners, Corner, i);
        if (name_equal(corner->name, valid))
            return corner;
        near_miss_offer(&miss, corner->name);
    }
    diagnose_unknown(diagnostics, NOWHERE, "corner", valid, miss.best);
    return NULL;
}

/* The results, and what they borrow from. */
typedef struct {
    int count;
    const Subject **subjects;
    Specimen *specimens;
    Population *population;
    SimulatedAnalysis *analyses;
} Results;

static void results_clear(Results *results)
{
    for (int i = 0; i < results->count; i++) {
        waveforms_free((Waveforms *)results->analyses[i].waveforms);
        specimen_clear(&results->specimens[i]);
    }
    population_free(results->population);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Results, results_clear)

static Results results_new(const Deck *deck, const GArray *experiments, const GPtrArray *plans,
                           bool has_resistive_switches)
{
    const Results results = {(int)plans->len, ARENA_NEW(deck->arena, const Subject *, plans->len),
                             ARENA_NEW(deck->arena, Specimen, plans->len), NULL,
                             ARENA_NEW(deck->arena, SimulatedAnalysis, plans->len)};
    Subject *subjects = ARENA_NEW(deck->arena, Subject, plans->len);
    for (guint i = 0; i < plans->len; i++) {
        subjects[i] =
            (Subject){deck, experiment_at(experiments, i), plans->pdata[i], has_resistive_switches};
        results.subjects[i] = &subjects[i];
        results.analyses[i].test = subjects[i].experiment->name;
        results.analyses[i].is_step = results.analyses[i].test && experiments == deck->analyses;
    }
    return results;
}

static bool simulate_once(Results *results, Condition condition, Diagnostics *diagnostics)
{
    for (int i = 0; i < results->count; i++) {
        Specimen *specimen = &results->specimens[i];
        if (!specimen_make(specimen, results->subjects[i], condition, diagnostics))
            return false;
        ProgressBar bar = progress_bar_new();
        const Waveforms *waveforms = results->analyses[i].waveforms =
            waveforms_new(specimen->plan, specimen->circuit, &bar.progress, diagnostics);
        progress_bar_end(&bar);
        if (!waveforms || !judge_growth(waveforms, diagnostics))
            return false;
        warn_of_missing_values(waveforms, diagnostics);
    }
    return true;
}

static bool simulate_runs(Results *results, Condition condition, int jobs, Diagnostics *diagnostics)
{
    ProgressBar bar = progress_bar_new();
    results->population =
        population_new(results->subjects, results->count,
                       (Sampling){condition, KEEP_ROWS, jobs, &bar.progress, 0}, diagnostics);
    progress_bar_end(&bar);
    for (int i = 0; results->population && i < results->count; i++) {
        results->analyses[i].waveforms = population_table(results->population, i);
        warn_of_missing_values(results->analyses[i].waveforms, diagnostics);
    }
    return results->population != NULL;
}

static SolverSummary solver_of(const Results *results, const Circuit *circuit)
{
    SolverSummary solver = solver_summary(circuit);
    for (int i = 0; i < results->count; i++)
        solver.highest_fprime =
            fmax(solver.highest_fprime, results->analyses[i].waveforms->details.highest_fprime);
    return solver;
}

ExitStatus command_sim(const CommandLine *line, Deck *deck, Diagnostics *diagnostics)
{
    const GArray *destinations =
        choose_destinations(line, RESULT_SIMULATED, deck->paths, deck->arena, diagnostics);
    const GArray *experiments = choose_experiments(line, deck, diagnostics);
    const Corner *corner = line->corner ? corner_named(deck, line->corner, diagnostics) : NULL;
    g_auto(Injection) injection = {0};
    g_autoptr(GPtrArray) plans = g_ptr_array_new_with_free_func((GDestroyNotify)plan_free);
    if (!injection_prepare(&injection, line->inject, experiments != deck->analyses, deck,
                           diagnostics) ||
        !plan_all(deck, experiments, &injection, plans, diagnostics))
        return EXIT_BAD_INPUT;
    print_messages(diagnostics);
    const Condition condition = {corner, 0, injection.fault.id ? &injection.fault : NULL};
    g_auto(Results) results =
        results_new(deck, experiments, plans, injection.has_resistive_switches);
    if (!(deck->montecarlo.is_given ? simulate_runs(&results, condition, line->jobs, diagnostics)
                                    : simulate_once(&results, condition, diagnostics)))
        return EXIT_FAILED;
    print_messages(diagnostics);
    const Circuit *circuit =
        results.specimens[0].arena
            ? results.specimens[0].circuit
            : injection_faulty(&injection, injection_fault_free(&injection, deck->circuit));
    const Simulated simulated = {deck->title,
                                 injection.fault.id,
                                 circuit,
                                 solver_of(&results, circuit),
                                 results.analyses,
                                 results.count,
                                 corner ? corner->name : NULL};
    return write_result(destinations, (Result){RESULT_SIMULATED, .simulated = &simulated},
                        diagnostics)
               ? EXIT_DONE
               : EXIT_FAILED;
}
