/* The frequency sweep, in batches that share the costly part of their work. */
#include "engine/interval.h"
#include "engine/periodic.h"
#include "engine/simulation.h"

enum {
    DENSE_BATCH = 64,
    SPARSE_BATCH = 256,
    MOST_BORDER_ENTRIES = 1 << 20
};

typedef struct {
    Simulation base;
    Method method;
    int batch;
    int64_t next;
    double *omegas;
    double complex *responses;
    Matrix *real;
    Matrix *imaginary;
    double growth;
} SweepRun;

static Method method_at(const SweepRun *run, double omega)
{
    return method_for_signal(run->method, plan_signal(run->base.plan, omega));
}

/* Takes the next frequencies that one method serves. Returns their count. */
static int take_frequencies(SweepRun *run)
{
    const Plan *plan = run->base.plan;
    int count = 0;
    for (; count < run->batch && run->next < plan->point_count; count++, run->next++) {
        run->omegas[count] = 2 * G_PI * plan_abscissa(plan, run->next);
        if (method_at(run, run->omegas[count]).fprime != method_at(run, run->omegas[0]).fprime)
            break;
    }
    return count;
}

/* With no period of its own, the circuit's growth is judged over that of the highest frequency. */
static bool find_unswitched_growth(SweepRun *run, Setting setting, Diagnostics *diagnostics)
{
    const System *system = &run->base.system;
    const double highest = run->base.plan->analysis->sweep.last;
    const double rate = highest > 0 ? highest : system_natural_rate(system);
    const Problem problem = {.system = system, .stimulus = &run->base.plan->stimulus};
    setting.duration = rate > 0 ? 1 / rate : 1;
    g_auto(Segment) segment = {0};
    if (!interval_segment(&problem, &setting, &segment, diagnostics))
        return false;
    run->growth = significant_growth(segment.advance.state, system->state_count, 1);
    return true;
}

static bool solve_unswitched(SweepRun *run, int count, Diagnostics *diagnostics)
{
    const Plan *plan = run->base.plan;
    const System *system = &run->base.system;
    g_auto(Cursor) cursor = cursor_new(plan->tracks, plan->circuit, READ_BEFORE, 0);
    const Setting setting = {cursor.is_high, 0, 0};
    for (int k = 0; k < count; k++) {
        const double fprime = method_at(run, run->omegas[k]).fprime;
        const double warped =
            fprime > 0 ? 4 * fprime * tan(run->omegas[k] / (4 * fprime)) : run->omegas[k];
        if (!nodal_phasors(system, &plan->stimulus, &setting, warped,
                           run->responses + (size_t)k * (size_t)system->probe_count, diagnostics))
            return false;
    }
    return run->growth > 0 || find_unswitched_growth(run, setting, diagnostics);
}

static bool next_block(Simulation *simulation, ProbeBlock *block, Diagnostics *diagnostics)
{
    SweepRun *run = (SweepRun *)simulation;
    const int count = take_frequencies(run);
    *block = (ProbeBlock){(size_t)count, run->real, run->imaginary};
    if (count == 0)
        return true;
    const PeriodicBatch batch = {
        simulation->plan, &simulation->system, method_at(run, run->omegas[0]),       count,
        run->omegas,      run->responses,      run->growth > 0 ? NULL : &run->growth};
    if (!(simulation->plan->cycle ? periodic_solve(&batch, diagnostics)
                                  : solve_unswitched(run, count, diagnostics)))
        return false;
    const double complex *response = run->responses;
    for (int k = 0; k < count; k++) {
        for (int p = 0; p < run->real->rows; p++, response++) {
            matrix_row(run->real, p)[k] = creal(*response);
            matrix_row(run->imaginary, p)[k] = cimag(*response);
        }
    }
    return true;
}

static void rewind_run(Simulation *simulation)
{
    ((SweepRun *)simulation)->next = 0;
}

static bool find_growth(Simulation *simulation, double *growth, Diagnostics *diagnostics)
{
    (void)diagnostics;
    *growth = ((const SweepRun *)simulation)->growth;
    return true;
}

static void free_run(Simulation *simulation)
{
    SweepRun *run = (SweepRun *)simulation;
    g_free(run->omegas);
    g_free(run->responses);
    matrix_free(run->real);
    matrix_free(run->imaginary);
    system_clear(&simulation->system);
    g_free(run);
}

static int batch_size(const Plan *plan, const System *system)
{
    const bool integrates = plan->analysis->sweep.response == RESPONSE_CONTINUOUS;
    const double per_frequency =
        2.0 * (system->state_count + 1) * (integrates ? system->probe_count + 1 : 1);
    const double most = system->storage == STORAGE_DENSE ? DENSE_BATCH : SPARSE_BATCH;
    return (int)padded((size_t)CLAMP(MOST_BORDER_ENTRIES / per_frequency, 1, most));
}

Simulation *sweep_new(const Plan *plan, const Circuit *circuit)
{
    static const SimulationKind kind = {next_block, rewind_run, find_growth, free_run};
    SweepRun *run = g_new0(SweepRun, 1);
    run->base = (Simulation){&kind, plan, system_new(circuit, &plan->analysis->formula)};
    const int probes = run->base.system.probe_count;
    run->method = method_of(run->base.system.network);
    run->batch = batch_size(plan, &run->base.system);
    run->omegas = g_new0(double, (size_t)run->batch);
    run->responses = g_new0(double complex, (size_t)run->batch *(size_t)probes + 1);
    run->real = matrix_unfilled(probes, run->batch);
    run->imaginary = matrix_unfilled(probes, run->batch);
    return &run->base;
}
