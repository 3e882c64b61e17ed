/* The analyses of a SPICE export: the first of each kind, with the voltages that it uses. */
#include "engine/nonlinear/operating.h"
#include "parser/control/steps.h"
#include "parser/elaboration.h"
#include "parser/number.h"
#include "report/spice/writer.h"

enum {
    STEPS_IN_A_PERIOD = 50,
    FEWEST_STEPS = 2000,                 /* as ngspice shortens them only for the sake of charges */
    FEWEST_STEPS_WITH_THRESHOLDS = 20000 /* it overshoots a crossing by part of one */
};

static bool is_switched(const Experiment *experiment)
{
    g_auto(Diagnostics) ignored = {0};
    g_autoptr(Plan) plan = plan_new(experiment->circuit, experiment->analysis, &ignored);
    return !plan || plan->cycle;
}

static int fewest_steps(const Circuit *circuit)
{
    for (int i = 0; i < circuit->element_count; i++)
        if (circuit->elements[i].threshold || circuit->elements[i].kind == &ADC)
            return FEWEST_STEPS_WITH_THRESHOLDS;
    return FEWEST_STEPS;
}

static void write_transient(const SpiceWriter *writer, const Analysis *analysis)
{
    const Transient *transient = &analysis->transient;
    const Clock *clocks = writer->network->circuit->clocks;
    const double step = analysis->clock == NO_CLOCK
                            ? transient->step
                            : clocks[analysis->clock].period / STEPS_IN_A_PERIOD;
    g_string_append_printf(writer->text, ".tran %.15g %.15g 0 %.15g%s\n", step, transient->stop,
                           fmin(step, transient->stop / fewest_steps(writer->design)),
                           transient->start == START_ZERO ? " uic" : "");
}

/* The name that ngspice's .dc sweeps for it, or NULL. A resistor must be its branch as it stands.
 */
static const char *swept_name(const SpiceWriter *writer, const Deck *deck, const char *name,
                              bool is_parameter)
{
    const Network *network = writer->network;
    if (is_parameter)
        return NULL;
    const int index = name_table_index(deck->circuit->element_index, name);
    const Element *element = &deck->circuit->elements[index];
    const int carrier = network->carrier[index];
    const double scale = carrier < 0 ? 0 : network->branches[carrier].value * element->value;
    return (element->source || element->kind == &RESISTOR) && fabs(scale - 1) < 1e-12
               ? writer->branches[carrier]
               : NULL;
}

/* The outer sweep of a .dc as SPICE's second, or "". NULL if it cannot be written. */
static const char *outer_sweep(const SpiceWriter *writer, const Deck *deck, const Origin *origin)
{
    const Syntax *statement = origin->analysis->statement;
    if (syntax_count(statement) <= 5)
        return "";
    const Stepping *outer = syntax_count(statement) == 9 && origin->steps->len == 1
                                ? &g_array_index(origin->steps, Stepping, 0)
                                : NULL;
    const char *name = outer && !outer->is_pinned
                           ? swept_name(writer, deck, outer->name->text, outer->is_parameter)
                           : NULL;
    if (!name)
        return NULL;
    const int count = syntax_count(outer->first);
    const Syntax *last = outer->first;
    while (last->next)
        last = last->next;
    const double start = number_read(outer->first->text).value;
    const double stop = number_read(last->text).value;
    return arena_printf(writer->arena, " %s %.15g %.15g %.15g", name, start, stop,
                        count > 1 ? (stop - start) / (count - 1) : 1);
}

static const char *write_dc(const SpiceWriter *writer, const Deck *deck,
                            const Experiment *experiment)
{
    const Swept *swept = &experiment->analysis->swept;
    const Sweep *sweep = &experiment->analysis->sweep;
    const char *name = swept_name(writer, deck, swept->name, swept->element < 0);
    const char *outer = outer_sweep(writer, deck, experiment->origin);
    if (!name || !outer || sweep->spacing != SPACING_LINEAR)
        return "only even sweeps of sources and plain resistors can be written";
    spice_put(writer, ".dc %s %.15g %.15g %.15g%s\n", name, sweep->first, sweep->last,
              sweep->points > 1 ? (sweep->last - sweep->first) / (sweep->points - 1) : 1, outer);
    return NULL;
}

/* ngspice stretches a sweep by decades to end on the last frequency, and gives one point for two.
 */
static void write_frequencies(const SpiceWriter *writer, const Sweep *sweep)
{
    const int64_t count = sweep_count(sweep);
    const double last = sweep_frequency(sweep, count - 1);
    if (sweep->spacing == SPACING_LINEAR || count <= 2 || sweep->first == last)
        spice_put(writer, " lin %lld %.15g %.15g\n", (long long)(count == 2 ? 3 : count),
                  sweep->first, last);
    else
        spice_put(writer, " %s %.0f %.15g %.15g\n",
                  sweep->spacing == SPACING_OCTAVE ? "oct" : "dec",
                  sweep->spacing == SPACING_LOG
                      ? fmax(ceil((sweep->points - 1) / log10(last / sweep->first) - 1e-9), 1)
                      : sweep->points,
                  sweep->first, last * (1 + 1e-12));
}

/* Returns why it cannot, or NULL. */
static const char *write_analysis(const SpiceWriter *writer, const Deck *deck,
                                  const Experiment *experiment)
{
    const Analysis *analysis = experiment->analysis;
    const Origin *origin = experiment->origin;
    if (origin->analysis->sources->len > 0 ||
        (origin->test && origin->test->settings->len + origin->test->sweeps->len > 0))
        return "it has sources or parameters of its own";
    if (analysis->kind == ANALYSIS_DC)
        return write_dc(writer, deck, experiment);
    if (analysis->kind == ANALYSIS_TRAN && analysis->transient.start != START_STEADY &&
        !analysis->transient.has_noise) {
        write_transient(writer, analysis);
    } else if (analysis->kind == ANALYSIS_OP) {
        spice_put(writer, ".op\n");
    } else if (analysis->kind == ANALYSIS_AC && !is_switched(experiment) &&
               analysis->clock == NO_CLOCK) {
        spice_put(writer, ".ac");
        write_frequencies(writer, &analysis->sweep);
    } else {
        return "SPICE has no such analysis of this circuit";
    }
    return NULL;
}

/* A faulty circuit may have several operating points. This tells ngspice which one was found here,
 * for it to confirm. Returns whether the analysis has one. */
static bool write_guess(const SpiceWriter *writer, const Experiment *experiment)
{
    const Circuit *circuit = writer->design;
    g_auto(Diagnostics) ignored = {0};
    g_autoptr(Plan) plan = plan_new(experiment->circuit, experiment->analysis, &ignored);
    if (!plan || !plan->guess || !circuit_first_device(circuit) || plan->circuit != plan->design)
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
    const GArray *experiments = spice_experiments(deck);
    bool is_written[ANALYSIS_KINDS] = {false};
    bool has_guess = false;
    /* At its default tolerances, ngspice loses track of a picofarad's charge. */
    g_string_append(writer->text, ".option reltol=1e-4 chgtol=1e-16\n");
    for (guint i = 0; i < experiments->len; i++) {
        if (i > 0 && experiment_at(experiments, i)->origin->analysis ==
                         experiment_at(experiments, i - 1)->origin->analysis)
            continue;
        const Experiment nominal = elaborate_without_steps(deck, experiment_at(experiments, i),
                                                           writer->arena, writer->diagnostics);
        const Experiment *experiment = &nominal;
        const Analysis *analysis = experiment->analysis;
        const char *reason = is_written[analysis->kind] ? "SPICE takes one of each kind"
                                                        : write_analysis(writer, deck, experiment);
        is_written[analysis->kind] |= !reason;
        if (reason)
            diagnose_warning(writer->diagnostics, analysis->where, "this analysis is left out: %s",
                             reason);
        else
            spice_write_outputs(writer, analysis);
        has_guess = has_guess || (!reason && write_guess(writer, experiment));
    }
    const Circuit *circuit = writer->network->circuit;
    for (int i = 0; !has_guess && circuit->nodesets && i < circuit->named_nodes; i++)
        if (!isnan(circuit->nodesets[i]))
            spice_put(writer, ".nodeset v(%s)=%.15g\n", writer->nodes[i], circuit->nodesets[i]);
}
