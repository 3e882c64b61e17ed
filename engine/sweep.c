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

static Method method_at(const SweepRun *run, double omega, int sideband)
{
    return method_for_signal(run->method, plan_signal(run->base.plan, omega, sideband));
}

/* Takes the next frequencies that have one sideband and one method. */
static PeriodicBatch take_frequencies(SweepRun *run)
{
    const Plan *plan = run->base.plan;
    PeriodicBatch batch = {.plan = plan,
                           .system = &run->base.system,
                           .omegas = run->omegas,
                           .responses = run->responses,
                           .growth = run->growth > 0 ? NULL : &run->growth};
    for (; batch.count < run->batch && run->next < plan->point_count; run->next++) {
        const SweepPoint point = plan_sweep_point(plan, run->next);
        const Method method = method_at(run, 2 * G_PI * point.frequency, point.sideband);
        if (batch.count > 0 &&
            (method.fprime != batch.method.fprime || point.sideband != batch.sideband))
            break;
        batch.method = method;
        batch.sideband = point.sideband;
        run->omegas[batch.count++] = 2 * G_PI * point.frequency;
    }
    return batch;
}

/* A real circuit's response to the cosine's negative frequency is the conjugate of its response to
 * the positive one, in the mirrored sideband. A scan shows what lies below zero mirrored too. */
static bool fold(const SweepRun *run, SweepPoint point, double complex *responses,
                 Diagnostics *diagnostics)
{
    const Plan *plan = run->base.plan;
    const int probes = run->base.system.probe_count;
    const double omega = 2 * G_PI * point.frequency;
    int mirrored = 0;
    if (plan->analysis->sweep.adds_image && plan_has_image(plan, point, &mirrored) &&
        mirrored != point.sideband) {
        g_autofree double complex *images = g_new0(double complex, (size_t)probes + 1);
        const PeriodicBatch batch = {
            plan, &run->base.system, method_at(run, omega, mirrored), mirrored, 1, &omega, images,
            NULL};
        if (!periodic_solve(&batch, diagnostics))
            return false;
        for (int p = 0; p < probes; p++)
            responses[p] += conj(images[p]);
    }
    for (int p = 0; plan->scan && plan_output_frequency(plan, point) < 0 && p < probes; p++)
        responses[p] = conj(responses[p]);
    return true;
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
        const double fprime = method_at(run, run->omegas[k], 0).fprime;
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
    const PeriodicBatch batch = take_frequencies(run);
    const int count = batch.count;
    *block = (ProbeBlock){(size_t)count, run->real, run->imaginary};
    if (count == 0)
        return true;
    if (!(simulation->plan->cycle ? periodic_solve(&batch, diagnostics)
                                  : solve_unswitched(run, count, diagnostics)))
        return false;
    double complex *response = run->responses;
    for (int k = 0; k < count; k++) {
        if (!fold(run, plan_sweep_point(simulation->plan, run->next - count + k), response,
                  diagnostics))
            return false;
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
