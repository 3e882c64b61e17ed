#include "faults/fault_value.h"

#include "parser/elaboration.h"
#include "parser/fault_reader.h"
#include "parser/variation_reader.h"

#include <math.h>

/* A .dc moves the parts of the fault-free circuit from point to point, and knows no others. */
static void warn_if_swept(const Subject *subject, const Fault *fault, const Scope *scope,
                          double value, Diagnostics *diagnostics)
{
    const Analysis *analysis = subject->experiment->analysis;
    if (!analysis->swept.circuits || analysis->swept.element >= 0)
        return;
    const int parameter = name_table_index(
        subject->experiment->origin->outline->top->parameter_index, analysis->swept.name);
    const double ends[] = {analysis->sweep.first, analysis->sweep.last};
    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++) {
        g_autoptr(Scope) swept = scope_fork(scope);
        double moved = value;
        scope_change(swept, parameter, 0, ends[i]);
        if (read_fault_value(fault->expression, fault->kind, swept, &moved) && moved != value)
            diagnose_warning(diagnostics, fault->expression->where,
                             "a fault does not follow the .dc sweep of %s, and this stays %g; use "
                             ".step or .sweep",
                             analysis->swept.name, value);
    }
}

static const Circuit *circuit_at(const Subject *subject, const Corner *corner, Arena *arena,
                                 Diagnostics *diagnostics)
{
    return corner ? elaborate_again(subject->deck, subject->experiment, corner, NULL, arena,
                                    diagnostics)
                        .circuit
                  : subject->experiment->circuit;
}

/* A mutant stays as many tolerances past its limit, wherever that goes. A draw moves no limit. */
static bool follow_limit(const Subject *subject, const Corner *corner, Fault *mutant,
                         Diagnostics *diagnostics)
{
    const Spec *spec = mutant->spec;
    const Syntax *expression = spec->expressions[mutant->limit > spec->typical];
    if (!expression)
        return true;
    const int errors = diagnostics->errors;
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Scope) scope =
        experiment_scope(subject->deck, subject->experiment, corner, NULL, diagnostics);
    const Circuit *circuit = circuit_at(subject, corner, arena, diagnostics);
    if (diagnostics->errors > errors)
        return false;
    const double typical = knob_value(circuit, spec->knob);
    double limit = 0;
    if (!read_spec_limit(spec, expression, typical, scope, &limit))
        return false;
    if (limit == mutant->limit)
        return true;
    const double stretch = (limit - typical) / (mutant->limit - spec->typical);
    mutant->factor = limit + stretch * (mutant->factor - mutant->limit);
    return stretch > 0 || diagnose_error(diagnostics, expression->where,
                                         "this limit comes to %g, which is on the wrong side of %g",
                                         limit, typical);
}

bool fault_apply_at(Circuit *faulty, const Subject *subject, Condition condition,
                    const GArray *changes, Diagnostics *diagnostics)
{
    Fault fault = *condition.fault;
    if (fault.expression) {
        const int errors = diagnostics->errors;
        g_autoptr(Scope) scope = experiment_scope(subject->deck, subject->experiment,
                                                  condition.corner, changes, diagnostics);
        double *value = fault_is_sized(fault.kind) ? &fault.factor : &fault.resistance;
        if (read_fault_value(fault.expression, fault.kind, scope, value))
            warn_if_swept(subject, &fault, scope, *value, diagnostics);
        if (diagnostics->errors > errors)
            return false;
    }
    if (fault.spec && !follow_limit(subject, condition.corner, &fault, diagnostics))
        return false;
    fault_apply(faulty, &fault);
    return true;
}

static bool differ(double a, double b)
{
    return a != b && !(isnan(a) && isnan(b));
}

bool corner_changes_faults(const Subject *subject, const Corner *corner, const FaultList *list)
{
    g_auto(Diagnostics) ignored = {0};
    g_autoptr(Arena) arena = arena_new();
    const Deck *deck = subject->deck;
    g_autoptr(Scope) nominal = experiment_scope(deck, subject->experiment, NULL, NULL, &ignored);
    g_autoptr(Scope) moved = experiment_scope(deck, subject->experiment, corner, NULL, &ignored);
    const Options *usual = &subject->experiment->circuit->options;
    const Options *options = &circuit_at(subject, corner, arena, &ignored)->options;
    bool changes = differ(usual->rshort, options->rshort) || differ(usual->ropen, options->ropen);
    for (const Fault *fault = list->faults; !changes && fault < list->faults + list->count;
         fault++) {
        double values[2] = {0};
        for (int i = 0; fault->expression && i < 2; i++)
            read_fault_value(fault->expression, fault->kind, i == 0 ? nominal : moved, &values[i]);
        changes = differ(values[0], values[1]);
    }
    return changes;
}
