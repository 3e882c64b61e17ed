#include "faults/specimen.h"

#include "faults/checks/delay_voltages.h"
#include "faults/fault_value.h"
#include "faults/list/default_resistances.h"
#include "parser/elaboration.h"

static Change draw(const Deck *deck, guint spread, int run)
{
    return spread_draw(&g_array_index(deck->spreads, Spread, spread), deck->montecarlo.seed, run);
}

/* NULL if there are none. */
static GArray *parameter_changes(const Deck *deck, Condition condition)
{
    GArray *changes = NULL;
    const Spec *spec = condition.fault ? condition.fault->spec : NULL;
    const guint drawn = condition.run > 0 ? deck->spreads->len : 0;
    for (guint i = 0; i < drawn + (spec != NULL); i++) {
        const Knob knob = i < drawn ? g_array_index(deck->spreads, Spread, i).knob : spec->knob;
        if (knob.element != KNOB_PARAMETER)
            continue;
        const Change change =
            i < drawn ? draw(deck, i, condition.run) : (Change){knob, 0, condition.fault->factor};
        changes = changes ? changes : g_array_new(FALSE, FALSE, sizeof(Change));
        g_array_append_val(changes, change);
    }
    return changes;
}

static bool redesign(Specimen *specimen, const Subject *subject, const Corner *corner,
                     const GArray *changes, Diagnostics *diagnostics)
{
    const int errors = diagnostics->errors;
    specimen->arena = arena_new();
    Experiment experiment = elaborate_again(subject->deck, subject->experiment, corner, changes,
                                            specimen->arena, diagnostics);
    if (diagnostics->errors > errors)
        return false;
    if (analysis_output_count(experiment.analysis) !=
        analysis_output_count(subject->plan->analysis))
        experiment.analysis = analysis_without_spectra(experiment.analysis, specimen->arena);
    if (experiment.analysis->formula.probes->len < subject->plan->analysis->formula.probes->len)
        experiment.analysis = analysis_with_delayed_voltages(experiment.analysis, specimen->arena);
    specimen->fault_free = subject->has_resistive_switches
                               ? circuit_with_defaults_of(experiment.circuit, subject->plan->design)
                               : circuit_variant(experiment.circuit, 0);
    specimen->plan = specimen->own_plan =
        plan_new(specimen->fault_free, experiment.analysis, diagnostics);
    return specimen->plan != NULL;
}

bool specimen_make(Specimen *specimen, const Subject *subject, Condition condition,
                   Diagnostics *diagnostics)
{
    const Deck *deck = subject->deck;
    g_autoptr(GArray) changes = parameter_changes(deck, condition);
    specimen->plan = subject->plan;
    if ((changes || condition.corner) &&
        !redesign(specimen, subject, condition.corner, changes, diagnostics))
        return false;
    Circuit *circuit = specimen->circuit = circuit_variant(specimen->plan->design, 1);
    for (guint i = 0; condition.run > 0 && i < deck->spreads->len; i++) {
        const Change change = draw(deck, i, condition.run);
        if (change.knob.element != KNOB_PARAMETER)
            knob_set(circuit, change.knob,
                     knob_value(circuit, change.knob) * change.factor + change.shift);
    }
    return !condition.fault || fault_apply_at(circuit, subject, condition, changes, diagnostics);
}

void specimen_clear(Specimen *specimen)
{
    circuit_variant_free(specimen->circuit);
    plan_free(specimen->own_plan);
    circuit_variant_free(specimen->fault_free);
    if (specimen->arena)
        arena_free(specimen->arena);
}
