/* The frequency sweep, in batches that share the costly part of their work. */
#include "engine/interval.h"
#include "engine/periodic.h"
#include "engine/simulation.h"

enum {
    DENSE_BATCH = 64,
    SPARSE_BATCH = 256,
    MOST_BORDER_ENTRIES = 1 << 21 /* each further batch repeats the work on the states */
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
                           .cycle = plan->cycle,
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
        const PeriodicBatch batch = {plan,
                                     plan->cycle,
                                     &run->base.system,
                                     method_at(run, omega, mirrored),
                                     mirrored,
                                     1,
                                     &omega,
                                     images,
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

static bool solve_unswitched(SweepRun *run, const PeriodicBatch *batch, Diagnostics *diagnostics)
{
    const Plan *plan = run->base.plan;
    const System *system = &run->base.system;
    g_auto(Cursor) cursor = cursor_new(plan->tracks, plan->circuit, READ_BEFORE, 0);
    const Setting setting = {.is_high = cursor.is_high};
    /* Raising an automatic rate ends at the exact response, which costs no more here. */
    const double fprime = batch->method.is_automatic ? 0 : batch->method.fprime;
    for (int k = 0; k < batch->count; k++) {
        const double omega = batch->omegas[k];
        const double warped = fprime > 0 ? 4 * fprime * tan(omega / (4 * fprime)) : omega;
        double complex *responses = batch->responses + (size_t)k * (size_t)system->probe_count;
        if (!nodal_phasors(system, &plan->stimulus, &setting, warped, responses, diagnostics))
            return false;
    }
    return run->growth > 0 || find_unswitched_growth(run, setting, diagnostics);
}

static bool solve(SweepRun *run, const PeriodicBatch *batch, Diagnostics *diagnostics)
{
    return batch->cycle ? periodic_solve(batch, diagnostics)
                        : solve_unswitched(run, batch, diagnostics);
}

/* Replaces the responses of the delay probes by the slope of their phase, between two frequencies
 * a little to each side. */
static bool find_delays(SweepRun *run, PeriodicBatch batch, Diagnostics *diagnostics)
{
    const System *system = batch.system;
    const size_t probes = (size_t)system->probe_count;
    const size_t count = (size_t)batch.count;
    bool is_wanted = false;
    for (size_t p = 0; p < probes; p++)
        is_wanted |= system->probes[p].kind == PROBE_DELAY;
    if (!is_wanted)
        return true;
    g_autofree double *omegas = g_new0(double, 2 * count);
    g_autofree double complex *sides = g_new0(double complex, 2 * count * probes);
    for (size_t k = 0; k < count; k++) {
        const double slowest = 1e-3 * fmax(2 * G_PI * batch.plan->analysis->sweep.last, 1);
        const double omega = batch.omegas[k];
        const double offset = 1e-6 * (batch.cycle ? 1 / batch.cycle->period
                                      : omega > 0 ? omega
                                                  : slowest);
        omegas[k] = batch.cycle || omega > 0 ? omega - offset : offset / 2;
        omegas[count + k] = omega + offset;
    }
    batch = (PeriodicBatch){batch.plan,      batch.cycle, system, batch.method, batch.sideband,
                            2 * batch.count, omegas,      sides,  NULL};
    if (!solve(run, &batch, diagnostics))
        return false;
    for (size_t i = 0; i < count * probes; i++)
        if (system->probes[i % probes].kind == PROBE_DELAY)
            run->responses[i] = carg(sides[i] / sides[count * probes + i]) /
                                (omegas[count + i / probes] - omegas[i / probes]);
    return true;
}

static bool next_block(Simulation *simulation, ProbeBlock *block, Diagnostics *diagnostics)
{
    SweepRun *run = (SweepRun *)simulation;
    const PeriodicBatch batch = take_frequencies(run);
    const int count = batch.count;
    *block = (ProbeBlock){(size_t)count, run->real, run->imaginary};
    if (count == 0)
        return true;
    if (!solve(run, &batch, diagnostics))
        return false;
    for (int k = 0; k < count; k++)
        if (!fold(run, plan_sweep_point(simulation->plan, run->next - count + k),
                  run->responses + (size_t)k * (size_t)run->real->rows, diagnostics))
            return false;
    if (!find_delays(run, batch, diagnostics))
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

Simulation *sweep_new(const Plan *plan, const Circuit *circuit, Detail detail)
{
    (void)detail;
    static const SimulationKind kind = {
        .next = next_block, .rewind = rewind_run, .growth = find_growth, .free = free_run};
    SweepRun *run = g_new0(SweepRun, 1);
    run->base =
        (Simulation){&kind, plan,
                     .system = system_new(circuit, formula_probes(&plan->analysis->formula),
                                          (int)plan->analysis->formula.probes->len, (Effects){0})};
    const int probes = run->base.system.probe_count;
    run->method = simulation_method(&run->base);
    run->batch = batch_size(plan, &run->base.system);
    run->omegas = g_new0(double, (size_t)run->batch);
    run->responses = g_new0(double complex, (size_t)run->batch *(size_t)probes + 1);
    run->real = matrix_unfilled(probes, run->batch);
    run->imaginary = matrix_unfilled(probes, run->batch);
    return &run->base;
}
