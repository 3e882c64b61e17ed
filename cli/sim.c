/* scfault sim */
#include "cli/command.h"
#include "cli/destinations.h"
#include "cli/injection.h"
#include "cli/messages.h"
#include "cli/progress.h"
#include "models/limits.h"

/* An integrator whose amplifier is wired the wrong way round grows this slowly or slower, and its
 * formal response is what the designer is after. */
static const double TOLERATED_GROWTH = 1 + 1e-4;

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
    if (deck->analyses->len + deck->tests->len == 0)
        diagnose_error(diagnostics, NOWHERE, "the deck has no analysis; add a .tran or an .ac");
    return deck->analyses->len > 0 ? deck->analyses : deck->tests;
}

static bool plan_all(const GArray *experiments, Injection *injection, GPtrArray *plans,
                     Diagnostics *diagnostics)
{
    double size = 0;
    for (guint i = 0; i < experiments->len; i++) {
        const Experiment *experiment = experiment_at(experiments, i);
        Plan *plan = plan_new(injection_fault_free(injection, experiment->circuit),
                              experiment->analysis, diagnostics);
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
        if (column && k < waveforms->count)
            diagnose_warning(
                diagnostics, output->where, "%s has no finite value at %s", output->label,
                quantity_text(waveforms->abscissae[k], analysis_is_sweep(analysis) ? "Hz" : "s")
                    .text);
        else if (waveforms_is_scalar(waveforms, i) && !isfinite(waveforms->scalars[i]))
            diagnose_warning(diagnostics, output->where, "%s has no finite value", output->label);
    }
}

static bool simulate_all(const GPtrArray *plans, Injection *injection, GPtrArray *results,
                         Diagnostics *diagnostics)
{
    for (guint i = 0; i < plans->len; i++) {
        const Plan *plan = plans->pdata[i];
        ProgressBar bar = progress_bar_new();
        Waveforms *waveforms = waveforms_new(plan, injection_faulty(injection, plan->circuit),
                                             &bar.progress, diagnostics);
        progress_bar_end(&bar);
        g_ptr_array_add(results, waveforms);
        if (!waveforms || !judge_growth(waveforms, diagnostics))
            return false;
        warn_of_missing_values(waveforms, diagnostics);
    }
    return true;
}

ExitStatus command_sim(const CommandLine *line, Deck *deck, Diagnostics *diagnostics)
{
    const GArray *destinations = choose_destinations(line, RESULT_SIMULATED, deck, diagnostics);
    const GArray *experiments = choose_experiments(line, deck, diagnostics);
    g_auto(Injection) injection = {0};
    g_autoptr(GPtrArray) plans = g_ptr_array_new_with_free_func((GDestroyNotify)plan_free);
    if (!injection_prepare(&injection, line->inject, experiments != deck->analyses, deck,
                           diagnostics) ||
        !plan_all(experiments, &injection, plans, diagnostics))
        return EXIT_BAD_INPUT;
    print_messages(diagnostics);
    g_autoptr(GPtrArray) results = g_ptr_array_new_with_free_func((GDestroyNotify)waveforms_free);
    if (!simulate_all(plans, &injection, results, diagnostics))
        return EXIT_FAILED;
    print_messages(diagnostics);

    SimulatedAnalysis *analyses = ARENA_NEW(deck->arena, SimulatedAnalysis, results->len);
    for (guint i = 0; i < results->len; i++)
        analyses[i] = (SimulatedAnalysis){experiment_at(experiments, i)->name, results->pdata[i]};
    const Circuit *circuit =
        injection_faulty(&injection, injection_fault_free(&injection, deck->circuit));
    const Simulated simulated = {deck->title, injection.fault.id, circuit, solver_summary(circuit),
                                 analyses,    (int)results->len};
    return write_result(destinations, (Result){RESULT_SIMULATED, .simulated = &simulated},
                        diagnostics)
               ? EXIT_DONE
               : EXIT_FAILED;
}
