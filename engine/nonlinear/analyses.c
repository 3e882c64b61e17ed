/* .op, .dc, small-signal .ac and .tran by Newton's method. */
#include "engine/nonlinear/refinement.h"
#include "engine/nonlinear/stability.h"
#include "engine/simulation.h"
#include "models/behavior/expansion.h"

#include <string.h>

enum {
    POINTS_PER_BLOCK = 32,
    WANTED_LOOKS = 8,      /* at the stability of a short sweep, */
    MOST_OVERSPENDING = 4, /* unless they cost this many times their share */
    POINTS_PER_EXTRA = 8   /* blocks grow slowly, as a dropped fault wastes the rest of its last */
};

static const double SWEEP_TOLERANCE = 2e-4;
static const double LARGEST_PREDICTION = 1; /* a larger change was a jump */

typedef struct {
    Simulation base;
    const Circuit *circuit;
    Bench *bench;
    Matrix *real, *imaginary;
    int64_t point;
    int64_t next_look; /* the point of a sweep whose stability is next looked at */
    double *earlier;   /* the solution before the last, in a sweep */
    Refinement *transient;
    Arena *expansion; /* of the bench's circuit, in the sweep of a parameter; or NULL */
} NewtonRun;

static void keep(const NewtonRun *run, const Bench *bench, size_t column)
{
    for (int i = 0; i < bench->probe_count; i++)
        matrix_row(run->real, i)[column] = bench_probe(bench, i);
}

static bool operate_afresh(NewtonRun *run, Diagnostics *diagnostics)
{
    run->bench = bench_new(run->base.plan, run->circuit);
    bench_guess(run->bench);
    if (!bench_prepare(run->bench, diagnostics) || !bench_operate(run->bench, NAN, diagnostics))
        return false;
    check_stability(run->bench, NAN, diagnostics);
    return true;
}

static bool time_point(NewtonRun *run, size_t column, Diagnostics *diagnostics)
{
    if (!run->transient)
        run->transient = refinement_new(run->base.plan, run->circuit);
    const Bench *bench = refinement_read(run->transient, run->point, diagnostics);
    if (bench)
        keep(run, bench, column);
    return bench != NULL;
}

static double moved(double value, double nominal, double swept)
{
    if (swept == nominal || isnan(swept))
        return value;
    return nominal != 0 && isfinite(nominal) ? value / nominal * swept
           : value == nominal                ? swept
                                             : value + swept;
}

/* What the swept parameter does to the nominal circuit, done to this one with its fault. */
static bool sweep_parameter(NewtonRun *run, Diagnostics *diagnostics)
{
    const Analysis *analysis = run->base.plan->analysis;
    const Circuit *nominal = analysis->swept.nominal;
    g_autoptr(Circuit) circuit =
        circuit_variant(run->circuit->design ? run->circuit->design : run->circuit, 0);
    circuit->options = analysis->swept.circuits[run->point]->options;
    for (int i = 0; i < nominal->element_count; i++) {
        Element *element = &circuit->elements[i];
        const Element *swept = &analysis->swept.circuits[run->point]->elements[i];
        element->value = moved(element->value, nominal->elements[i].value, swept->value);
        for (int k = 0; k < MAX_KEYS; k++)
            element->keys[k] =
                moved(element->keys[k], nominal->elements[i].keys[k], swept->keys[k]);
        element->copies = swept->copies;
        element->source = swept->source;
        element->model = swept->model;
        element->behavior = swept->behavior;
        element->threshold = swept->threshold;
    }
    g_autoptr(Arena) last_expansion = run->expansion;
    g_autoptr(Bench) last = g_steal_pointer(&run->bench);
    run->expansion = run->circuit->design ? arena_new() : NULL;
    const Circuit *primitives =
        run->expansion ? circuit_expand(circuit, TIME_HALTS, 0, run->expansion, diagnostics)
                       : circuit;
    if (!primitives)
        return false;
    run->bench = bench_new(run->base.plan, primitives);
    if (!bench_prepare(run->bench, diagnostics))
        return false;
    if (last && last->logic->part_count == run->bench->logic->part_count) { /* for hysteresis */
        logic_copy_levels(run->bench->logic, last->logic);
        equations_switch(run->bench->equations, last->logic->is_high);
    }
    if (last && last->equations->size == run->bench->equations->size) {
        memcpy(run->bench->newton.x, last->newton.x,
               (size_t)last->equations->size * sizeof(double));
        batches_rest_at(run->bench->equations->batches, last->newton.x);
        run->bench->has_guess = true;
    }
    return true;
}

/* A source's sweep goes on along the line through its last two solutions. From so near, a change
 * of SWEEP_TOLERANCE leaves an error of about its square. */
static void extrapolate(NewtonRun *run)
{
    Newton *newton = &run->bench->newton;
    if (run->point == 0)
        run->earlier = equations_vector(newton->equations);
    for (int i = 1; i < newton->equations->size; i++) {
        const double change = run->point > 1 ? newton->x[i] - run->earlier[i] : 0;
        run->earlier[i] = newton->x[i];
        newton->x[i] += fabs(change) < LARGEST_PREDICTION ? change : 0;
    }
    if (run->point > 0)
        newton->tolerance = SWEEP_TOLERANCE;
}

static bool dc_point(NewtonRun *run, size_t column, Diagnostics *diagnostics)
{
    const Plan *plan = run->base.plan;
    const Swept *swept = &plan->analysis->swept;
    const double value = plan_abscissa(plan, run->point);
    if (swept->circuits && !sweep_parameter(run, diagnostics))
        return false;
    if (!run->bench) {
        run->bench = bench_new(plan, run->circuit);
        bench_guess(run->bench);
        if (!bench_prepare(run->bench, diagnostics))
            return false;
    }
    if (!swept->circuits) {
        run->bench->equations->inputs[swept->input] = value;
        extrapolate(run);
    }
    if (!bench_operate(run->bench, value, diagnostics))
        return false;
    if (run->point == run->next_look) { /* which stays behind after a warning */
        const int64_t paying = check_stability(run->bench, value, diagnostics);
        const int64_t spread =
            MAX(paying / MOST_OVERSPENDING, (plan->point_count - 1) / WANTED_LOOKS);
        run->next_look += MIN(paying, MAX(1, spread));
    }
    keep(run, run->bench, column);
    return true;
}

static double complex probe_phasor(const Equations *equations, Probe probe, const double complex *x,
                                   const double complex *inputs)
{
    const size_t size = (size_t)equations->size;
    const size_t count = (size_t)equations->network->input_count;
    g_autofree double *part = g_new0(double, size + count);
    double values[2];
    for (int k = 0; k < 2; k++) {
        for (size_t i = 0; i < size + count; i++) {
            const double complex value = i < size ? x[i] : inputs[i - size];
            part[i] = k == 0 ? creal(value) : cimag(value);
        }
        values[k] = equations_probe(equations, probe, part, part + size);
    }
    return CMPLX(values[0], values[1]);
}

static void drive(const Bench *bench, double complex *inputs, double complex *x)
{
    for (int i = 0, count = 1; i < bench->circuit->element_count; i++) {
        const Source *source = bench->circuit->elements[i].source;
        if (source)
            inputs[count++] =
                source->ac_magnitude * cexp(CMPLX(0, source->ac_degrees * (G_PI / 180)));
    }
    for (int i = 0; i < bench->network->branch_count; i++) {
        const Branch *branch = &bench->network->branches[i];
        const Law *law = &bench->equations->laws[i];
        const double complex forced =
            branch->cause.kind == CAUSE_INPUT ? law->gain * inputs[branch->cause.index] : 0;
        x[law->unknown > 0 ? law->unknown : branch->n] += forced;
        x[law->unknown > 0 ? GROUND : branch->p] -= forced;
    }
}

/* Group delay comes from dx/dw = -j (G + jwC)^-1 C x. */
static bool frequency_point(NewtonRun *run, size_t column, Diagnostics *diagnostics)
{
    if (!run->bench && !operate_afresh(run, diagnostics))
        return false;
    Bench *bench = run->bench;
    Equations *equations = bench->equations;
    Jacobian *jacobian = &equations->jacobian;
    const double frequency = plan_abscissa(run->base.plan, run->point);
    bench->newton.worst =
        jacobian_factor_complex(jacobian, equations->g, 2 * G_PI * frequency, equations->c);
    bench->newton.is_singular = bench->newton.worst > 0;
    if (bench->newton.is_singular)
        return newton_refuse(&bench->newton, "at some frequency", run->base.plan->analysis->where,
                             diagnostics);
    g_autofree double complex *x =
        g_new0(double complex, 2 * (size_t)equations->size + (size_t)bench->network->input_count);
    double complex *slope = x + equations->size;
    double complex *inputs = slope + equations->size;
    drive(bench, inputs, x);
    jacobian_solve_complex(jacobian, x);
    for (int k = 0; k < jacobian->count; k++)
        slope[jacobian->places[k].row] += equations->c[k] * x[jacobian->places[k].column];
    jacobian_solve_complex(jacobian, slope);
    for (int i = 0; i < bench->probe_count; i++) {
        double complex value = probe_phasor(equations, bench->probes[i], x, inputs);
        if (bench->probes[i].kind == PROBE_DELAY)
            value = creal(probe_phasor(equations, bench->probes[i], slope, inputs) / value);
        matrix_row(run->real, i)[column] = creal(value);
        matrix_row(run->imaginary, i)[column] = cimag(value);
    }
    return true;
}

static bool next_block(Simulation *simulation, ProbeBlock *block, Diagnostics *diagnostics)
{
    NewtonRun *run = (NewtonRun *)simulation;
    const AnalysisKind kind = simulation->plan->analysis->kind;
    *block = (ProbeBlock){0, run->real, kind == ANALYSIS_AC ? run->imaginary : NULL};
    if (kind == ANALYSIS_OP) {
        const bool good = operate_afresh(run, diagnostics);
        keep(run, run->bench, 0);
        return good;
    }
    const size_t most = (size_t)MIN(1 + run->point / POINTS_PER_EXTRA, POINTS_PER_BLOCK);
    for (; block->count < most && run->point < simulation->plan->point_count; run->point++)
        if (!(kind == ANALYSIS_TRAN ? time_point
              : kind == ANALYSIS_AC ? frequency_point
                                    : dc_point)(run, block->count++, diagnostics))
            return false;
    return true;
}

static double figure_of(const Simulation *simulation, Figure figure)
{
    return matrix_row(((const NewtonRun *)simulation)->real, figure.index)[0];
}

static void rewind_run(Simulation *simulation)
{
    NewtonRun *run = (NewtonRun *)simulation;
    g_clear_pointer(&run->bench, bench_free);
    g_clear_pointer(&run->expansion, arena_free);
    g_clear_pointer(&run->transient, refinement_free);
    run->point = run->next_look = 0;
}

static void free_run(Simulation *simulation)
{
    NewtonRun *run = (NewtonRun *)simulation;
    rewind_run(simulation);
    matrix_free(run->real);
    matrix_free(run->imaginary);
    g_free(run);
}

Simulation *newton_run_new(const Plan *plan, const Circuit *circuit)
{
    static const SimulationKind kind = {
        .next = next_block, .rewind = rewind_run, .figure = figure_of, .free = free_run};
    const int probes = (int)plan->analysis->formula.probes->len;
    NewtonRun *run = g_new(NewtonRun, 1);
    *run = (NewtonRun){.base = {.kind = &kind, .plan = plan},
                       .circuit = circuit,
                       .real = matrix_zeros(probes, POINTS_PER_BLOCK),
                       .imaginary = matrix_zeros(probes, POINTS_PER_BLOCK)};
    return &run->base;
}
