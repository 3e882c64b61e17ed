/* The pole-zero analysis. The input is constant from one sample of the output to the next, which
 * makes the response a ratio of polynomials in z whatever phases the input is taken in. */
#include "engine/periodic.h"
#include "engine/simulation.h"
#include "engine/transfer.h"
#include "models/limits.h"

static const double TOLERATED_MISFIT = 1e-2;

typedef struct {
    Simulation base;
    Arena *arena;
    const TransferFunction *transfer;
    double growth;
} PolesRun;

/* `cycle` takes the state at one sample to that at the next, and `output` to that next sample. */
static Matrix *join_system(const Map *cycle, const Map *output)
{
    g_autoptr(Matrix) states = matrix_stack(cycle->state, output->state);
    g_autoptr(Matrix) inputs = matrix_stack(cycle->drive, output->drive);
    g_autoptr(Matrix) dense = matrix_as(STORAGE_DENSE, states);
    Matrix *system = matrix_zeros(dense->rows, dense->rows);
    for (int i = 0; i < dense->rows; i++) {
        for (int j = 0; j < dense->columns; j++)
            matrix_row(system, i)[j] = matrix_row(dense, i)[j];
        matrix_row(system, i)[dense->columns] = matrix_row(inputs, i)[0];
    }
    return system;
}

static Matrix *sampled_system(PolesRun *run, Diagnostics *diagnostics)
{
    const Plan *plan = run->base.plan;
    const Cycle *cycle = plan->cycle;
    const double zero = 0;
    const PeriodicBatch batch = {.plan = plan,
                                 .cycle = cycle,
                                 .system = &run->base.system,
                                 .method = simulation_method(&run->base),
                                 .count = 1,
                                 .omegas = &zero,
                                 .growth = &run->growth};
    g_auto(Period) period = {0};
    if (!period_open(&period, &batch, diagnostics))
        return NULL;
    int read = 0;
    while (!cycle->steps[read].reads)
        read++;
    g_auto(Map) map = {0};
    const Segment *last = NULL;
    for (int i = 1; i == 1 || i <= cycle->step_count; i++)
        if (!(last =
                  segments_follow(&period.segments, &cycle->steps[(read + i) % cycle->step_count],
                                  &map, diagnostics)))
            return NULL;
    g_auto(Map) output = map_product(&last->read, &map);
    return join_system(&map, &output);
}

static bool is_possible(const PolesRun *run, Diagnostics *diagnostics)
{
    const Plan *plan = run->base.plan;
    for (int i = 0; i < plan->circuit->element_count; i++) {
        const Element *element = &plan->circuit->elements[i];
        if (element->source && element->source->ac_magnitude != 0 &&
            fabs(remainder(element->source->ac_degrees, 180)) > 1e-9)
            return diagnose_error(diagnostics, element->where,
                                  ".pz needs a real input, so the ac phase of %s must be 0 or 180",
                                  element->name);
    }
    return run->base.system.state_count <= LIMIT_PZ_STATES ||
           diagnose_error(diagnostics, plan->analysis->where,
                          "%d states are past the limit of %d for .pz",
                          run->base.system.state_count, LIMIT_PZ_STATES);
}

/* There are no points: all is found at the first call. */
static bool next_block(Simulation *simulation, ProbeBlock *block, Diagnostics *diagnostics)
{
    PolesRun *run = (PolesRun *)simulation;
    const Location where = simulation->plan->analysis->where;
    *block = (ProbeBlock){0};
    if (run->transfer)
        return true;
    g_autoptr(Matrix) system =
        is_possible(run, diagnostics) ? sampled_system(run, diagnostics) : NULL;
    if (!system)
        return false;
    double misfit = 0;
    run->transfer =
        transfer_function(system, 1 / simulation->plan->cycle->period, run->arena, &misfit);
    if (!run->transfer && isnan(misfit))
        return diagnose_error(diagnostics, where,
                              "the poles and zeros cannot be found: the circuit's map overflows, "
                              "or its eigenvalues do not converge");
    if (!run->transfer)
        return diagnose_error(
            diagnostics, where,
            "the output does not depend on the input, so it has no poles or zeros");
    if (!(misfit <= TOLERATED_MISFIT))
        diagnose_warning(diagnostics, where,
                         "the roots are too sensitive to rounding to be trusted: they give the "
                         "response only to %.2g%%",
                         100 * misfit);
    return true;
}

static void rewind_run(Simulation *simulation)
{
    (void)simulation;
}

static bool find_growth(Simulation *simulation, double *growth, Diagnostics *diagnostics)
{
    (void)diagnostics;
    *growth = ((const PolesRun *)simulation)->growth;
    return true;
}

/* The number-th root, a complex pair counting once; or with 0, the one furthest from the origin.
 * A root that is not there is taken to be at the origin. */
static Root chosen_root(const GArray *roots, int number)
{
    Root chosen = {0, INFINITY, 0.5};
    int seen = 0;
    for (guint i = 0; i < roots->len; i++) {
        const Root *root = &g_array_index(roots, Root, i);
        if (cimag(root->z) >= 0 &&
            (++seen == number || (number == 0 && cabs(root->z) > cabs(chosen.z))))
            chosen = *root;
    }
    return chosen;
}

static double figure_of(const Simulation *simulation, Figure figure)
{
    const TransferFunction *transfer = ((const PolesRun *)simulation)->transfer;
    const bool is_zero = figure.kind == FIGURE_ZERO_F0 || figure.kind == FIGURE_ZERO_Q;
    const Root root = chosen_root(is_zero ? transfer->zeros : transfer->poles, figure.index);
    if (figure.kind == FIGURE_ORDER)
        return transfer->denominator->len - 1;
    if (figure.kind == FIGURE_RADIUS)
        return cabs(root.z);
    return figure.kind == FIGURE_POLE_F0 || figure.kind == FIGURE_ZERO_F0 ? root.f0 : root.q;
}

static GArray *copy_array(Arena *arena, GArray *array)
{
    return g_array_append_vals(arena_array(arena, g_array_get_element_size(array)), array->data,
                               array->len);
}

static void describe(const Simulation *simulation, Details *details)
{
    const TransferFunction *found = ((const PolesRun *)simulation)->transfer;
    Arena *arena = details->arena;
    TransferFunction *copy = ARENA_NEW(arena, TransferFunction, 1);
    *copy = (TransferFunction){found->rate,
                               found->gain,
                               copy_array(arena, found->poles),
                               copy_array(arena, found->zeros),
                               copy_array(arena, found->numerator),
                               copy_array(arena, found->denominator)};
    details->transfer = copy;
}

static void free_run(Simulation *simulation)
{
    arena_free(((PolesRun *)simulation)->arena);
    system_clear(&simulation->system);
    g_free(simulation);
}

Simulation *poles_new(const Plan *plan, const Circuit *circuit, Detail detail)
{
    static const SimulationKind kind = {next_block, rewind_run, find_growth,
                                        figure_of,  describe,   free_run};
    PolesRun *run = g_new0(PolesRun, 1);
    (void)detail;
    run->base = (Simulation){
        &kind, plan, .system = system_new(circuit, &plan->analysis->target, 1, (Effects){0})};
    run->arena = arena_new();
    return &run->base;
}
