#include "faults/fault_value.h"

#include "parser/elaboration.h"
#include "parser/fault_reader.h"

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
    fault_apply(faulty, &fault);
    return true;
}
