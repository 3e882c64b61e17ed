/* The analyses of a SPICE export: the first of each kind, with the voltages that it uses. */
#include "engine/nonlinear/operating.h"
#include "report/spice/writer.h"

enum {
    STEPS_IN_A_PERIOD = 50
};

static bool is_switched(const Network *network)
{
    for (int i = 0; i < network->branch_count; i++)
        if (network->branches[i].control >= 0)
            return true;
    return false;
}

static void write_transient(const SpiceWriter *writer, const Analysis *analysis)
{
    const Transient *transient = &analysis->transient;
    const Clock *clocks = writer->network->circuit->clocks;
    const double step = analysis->clock == NO_CLOCK
                            ? transient->step
                            : clocks[analysis->clock].period / STEPS_IN_A_PERIOD;
    g_string_append_printf(writer->text, ".tran %.15g %.15g%s\n", step, transient->stop,
                           transient->start == START_ZERO ? " uic" : "");
}

/* Returns why it cannot, or NULL. */
static const char *write_analysis(const SpiceWriter *writer, const Experiment *experiment)
{
    const Analysis *analysis = experiment->analysis;
    const Sweep *sweep = &analysis->sweep;
    const Circuit *circuit = writer->network->circuit;
    for (int i = 0; i < experiment->circuit->element_count; i++)
        if (experiment->circuit->elements[i].source != circuit->elements[i].source)
            return "it has sources or parameters of its own";
    if (analysis->kind == ANALYSIS_TRAN && analysis->transient.start != START_STEADY &&
        !analysis->transient.has_noise) {
        write_transient(writer, analysis);
    } else if (analysis->kind == ANALYSIS_OP) {
        g_string_append(writer->text, ".op\n");
    } else if (analysis->kind == ANALYSIS_DC && !analysis->swept.circuits) {
        g_string_append_printf(
            writer->text, ".dc %s %.15g %.15g %.15g\n",
            writer->branches[writer->network->carrier[analysis->swept.element]], sweep->first,
            sweep->last,
            sweep->points > 1 ? (sweep->last - sweep->first) / (sweep->points - 1) : 1);
    } else if (analysis->kind == ANALYSIS_AC && !is_switched(writer->network) &&
               analysis->clock == NO_CLOCK) {
        const bool is_linear = sweep->spacing == SPACING_LINEAR || sweep->first == sweep->last;
        const double points =
            is_linear || sweep->spacing == SPACING_DECADE
                ? sweep->points
                : ceil((sweep->points - 1) / log10(sweep->last / sweep->first) - 1e-9);
        g_string_append_printf(writer->text, ".ac %s %.0f %.15g %.15g\n", is_linear ? "lin" : "dec",
                               fmax(points, 1), sweep->first, sweep->last);
    } else {
        return "SPICE has no such analysis of this circuit";
    }
    return NULL;
}

static void write_prints(const SpiceWriter *writer, const Analysis *analysis)
{
    const Probe *probes = formula_probes(&analysis->formula);
    for (guint i = 0; analysis->kind != ANALYSIS_OP && i < analysis->formula.probes->len; i++) {
        const Probe *probe = &probes[i];
        const char *function = analysis->kind == ANALYSIS_AC ? "vm" : "v";
        if (probe->kind == PROBE_VOLTAGE && probe->p != GROUND)
            g_string_append_printf(
                writer->text, probe->n == GROUND ? ".print %s %s(%s)\n" : ".print %s %s(%s,%s)\n",
                analysis_name(analysis), function, writer->nodes[probe->p],
                writer->nodes[probe->n]);
        else if (probe->kind == PROBE_CURRENT &&
                 writer->network->circuit->elements[probe->element].kind == &VOLTAGE_SOURCE)
            g_string_append_printf(writer->text, ".print %s i(%s)\n", analysis_name(analysis),
                                   writer->branches[writer->network->carrier[probe->element]]);
    }
}

/* A faulty circuit may have several operating points. This tells ngspice which one was found here,
 * for it to confirm. Returns whether the analysis has one. */
static bool write_guess(const SpiceWriter *writer, const Experiment *experiment)
{
    const Circuit *circuit = writer->network->circuit;
    g_auto(Diagnostics) ignored = {0};
    g_autoptr(Plan) plan = plan_new(experiment->circuit, experiment->analysis, &ignored);
    if (!plan || !plan->guess || !circuit_first_device(circuit))
        return false;
    g_autoptr(Bench) bench = bench_new(plan, circuit);
    bench_guess(bench);
    if (!bench_prepare(bench, &ignored) || !bench_operate(bench, NAN, &ignored))
        return false;
    for (int i = GROUND + 1; i < circuit->node_count; i++)
        g_string_append_printf(writer->text, ".nodeset v(%s)=%.6g\n", writer->nodes[i],
                               bench->newton.x[i]);
    return true;
}

void spice_write_analyses(const SpiceWriter *writer, const Deck *deck)
{
    const GArray *experiments = deck->analyses->len > 0 ? deck->analyses : deck->tests;
    bool is_written[ANALYSIS_KINDS] = {false};
    bool has_guess = false;
    /* At its default tolerances, ngspice loses track of a picofarad's charge. */
    g_string_append(writer->text, ".option reltol=1e-4 chgtol=1e-16\n");
    for (guint i = 0; i < experiments->len; i++) {
        const Experiment *experiment = experiment_at(experiments, i);
        const Analysis *analysis = experiment->analysis;
        const char *reason = is_written[analysis->kind] ? "SPICE takes one of each kind"
                                                        : write_analysis(writer, experiment);
        is_written[analysis->kind] |= !reason;
        if (reason)
            diagnose_warning(writer->diagnostics, analysis->where, "this analysis is left out: %s",
                             reason);
        else
            write_prints(writer, analysis);
        has_guess = has_guess || (!reason && write_guess(writer, experiment));
    }
}
