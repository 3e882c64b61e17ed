/* Where a transient starts: at the operating point, or from the given voltages and currents. */
#include "engine/nonlinear/stamps.h"
#include "engine/nonlinear/time_step.h"

#include <string.h>

/* The devices hold the charges of the nodes' initial voltages or of their own, and each branch its
 * own. */
static void charge_initially(Integrator *integrator)
{
    const Bench *bench = integrator->bench;
    const double *given = bench->circuit->initial_voltages;
    double *x = integrator->x;
    double *q = integrator->q;
    for (int i = 0; given && i < bench->circuit->named_nodes; i++)
        x[i] = isnan(given[i]) ? 0 : given[i];
    batches_rest_at(bench->equations->batches, x);
    equations_evaluate(bench->equations, x, 1, (Demand){LIMIT_JUNCTIONS, true});
    memcpy(q, bench->equations->q, (size_t)bench->equations->size * sizeof(double));
    batches_charge_initially(bench->equations->batches, x, q);
    for (int i = 0; i < bench->network->branch_count; i++) {
        const Branch *branch = &bench->network->branches[i];
        const double charge = branch->value * (branch->initial - x[branch->p] + x[branch->n]);
        const Law *law = &bench->equations->laws[i];
        if (law->unknown > 0) {
            q[law->unknown] = (law->capacitance - law->inductance) * branch->initial;
        } else if (branch->kind == BRANCH_CAPACITANCE) {
            q[branch->p] += charge;
            q[branch->n] -= charge;
        }
    }
}

/* A comparator keeps its ic until time runs, but a level detector starts where its input puts it.
 */
static bool find_first_levels(Integrator *integrator, Diagnostics *diagnostics)
{
    const Bench *bench = integrator->bench;
    for (int flips = 0; flips <= logic_flip_limit(bench->logic); flips++) {
        if (!time_step_glimpse(integrator))
            return time_step_refuse(integrator, diagnostics);
        const int flipping = bench_flipping_comparator(bench);
        if (flipping < 0 || bench->logic->parts[flipping]->kind == &COMPARATOR)
            break;
        if (!logic_flip(bench->logic, flipping, diagnostics))
            return false;
        equations_switch(bench->equations, bench->logic->is_high);
    }
    return true;
}

static void let_time_run(Equations *equations)
{
    equations->time_runs = true;
    stamp_branches(equations);
}

bool integrator_start(Integrator *integrator, Diagnostics *diagnostics)
{
    Bench *bench = integrator->bench;
    const size_t bytes = (size_t)bench->equations->size * sizeof(double);
    if (!bench_prepare(bench, diagnostics))
        return false;
    if (bench->plan->analysis->transient.start == START_OP) {
        bench_guess(bench);
        if (!bench_operate(bench, NAN, diagnostics))
            return false;
        memcpy(integrator->q, bench->equations->q, bytes);
        let_time_run(bench->equations);
    } else {
        let_time_run(bench->equations);
        charge_initially(integrator);
        if (!find_first_levels(integrator, diagnostics))
            return false;
    }
    bench->logic->is_starting = false;
    memcpy(integrator->x, bench->newton.x, bytes);
    return true;
}
