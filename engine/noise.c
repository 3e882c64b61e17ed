/* The noise analysis. */
#include "engine/noise_power.h"
#include "engine/simulation.h"

/* Taking the sources apart multiplies the work by their number. */
enum {
    MOST_LISTED_SOURCES = 300
};

typedef struct {
    Simulation base;
    System quiet;
    Density density;
    Grouping grouping; /* for the power */
    int64_t next;
    Matrix *block;
    Matrix *power; /* NULL until the sweep has ended */
} NoiseRun;

/* With an eigenvalue of 1, frequencies are kept a little away from the clock's multiples. That is
 * harmless for a conserved charge, but an integrator's noise goes on rising there. */
static bool stay_near_true_poles(NoiseRun *run, Diagnostics *diagnostics)
{
    AdjointRun *adjoint = &run->density.run;
    const Cycle *cycle = run->base.plan->cycle;
    if (!adjoint->conserves || adjoint->nearness == 0)
        return true;
    const double nearest = adjoint->nearness / (2 * G_PI * cycle->period);
    g_autoptr(Matrix) values =
        density_at(&run->density, (const double[]){nearest, 10 * nearest}, 2, diagnostics);
    if (values && matrix_row(values, 0)[DENSITY_TOTAL] > 50 * matrix_row(values, 1)[DENSITY_TOTAL])
        adjoint->nearness = 0;
    return values != NULL;
}

static Matrix *densities(NoiseRun *run, const double *frequencies, int count,
                         Diagnostics *diagnostics)
{
    if (run->density.deepening < 0) {
        g_autoptr(Matrix) first = density_at(&run->density, frequencies, count, diagnostics);
        if (!first || !run->density.run.conserves)
            return g_steal_pointer(&first);
        if (!stay_near_true_poles(run, diagnostics))
            return NULL;
    }
    return density_at(&run->density, frequencies, count, diagnostics);
}

static bool asks_for(const Formula *formula, FigureKind figure)
{
    for (int i = 0; i < (int)formula->terms->len; i++)
        if (formula_term(formula, i)->kind == TERM_FIGURE &&
            formula_term(formula, i)->figure.kind == figure)
            return true;
    return false;
}

static bool find_power(NoiseRun *run, Diagnostics *diagnostics)
{
    const Plan *plan = run->base.plan;
    const double last = plan_abscissa(plan, plan->point_count - 1);
    if (plan->analysis->sweep.response == RESPONSE_SAMPLED &&
        2 * last * plan->cycle->period > plan->cycle->read_count * (1 + 1e-9))
        diagnose_warning(diagnostics, plan->analysis->where,
                         "the sweep goes past half the sampling rate, where the density only "
                         "repeats, so rms counts some noise again");
    Density density = run->density;
    density.grouping = run->grouping;
    if (!asks_for(&plan->analysis->formula, FIGURE_INPUT_NOISE))
        density.quiet = NULL;
    run->power = noise_power(&density, plan->analysis->sweep.first, last, diagnostics);
    return run->power != NULL;
}

static bool next_block(Simulation *simulation, ProbeBlock *block, Diagnostics *diagnostics)
{
    NoiseRun *run = (NoiseRun *)simulation;
    const Plan *plan = simulation->plan;
    const int count = (int)MIN(plan->point_count - run->next, ADJOINT_BATCH);
    *block = (ProbeBlock){(size_t)count, run->block, NULL};
    if (count == 0)
        return run->power || find_power(run, diagnostics);
    double frequencies[ADJOINT_BATCH];
    for (int k = 0; k < count; k++)
        frequencies[k] = plan_abscissa(plan, run->next++);
    g_autoptr(Matrix) values = densities(run, frequencies, count, diagnostics);
    for (int p = 0; values && p < run->block->rows; p++) {
        const bool is_input =
            formula_probes(&plan->analysis->formula)[p].kind == PROBE_INPUT_DENSITY;
        for (int k = 0; k < count; k++)
            matrix_row(run->block, p)[k] =
                is_input && !run->density.quiet
                    ? NAN
                    : sqrt(matrix_row(values, k)[is_input ? DENSITY_INPUT : DENSITY_TOTAL]);
    }
    return values != NULL;
}

static void rewind_run(Simulation *simulation)
{
    ((NoiseRun *)simulation)->next = 0;
}

static bool find_growth(Simulation *simulation, double *growth, Diagnostics *diagnostics)
{
    (void)diagnostics;
    *growth = ((const NoiseRun *)simulation)->density.run.growth;
    return true;
}

static double figure_of(const Simulation *simulation, Figure figure)
{
    const NoiseRun *run = (const NoiseRun *)simulation;
    if (figure.kind == FIGURE_NOISE)
        return sqrt(run->power->values[DENSITY_TOTAL]);
    if (figure.kind == FIGURE_INPUT_NOISE)
        return run->density.quiet ? sqrt(run->power->values[DENSITY_INPUT]) : NAN;
    for (int i = DENSITY_SOURCES; i < run->power->columns; i++)
        if (network_noisy_part(simulation->system.network, i - DENSITY_SOURCES) ==
            &simulation->system.network->circuit->elements[figure.index])
            return sqrt(run->power->values[i]);
    return 0;
}

static gint compare_contributions(gconstpointer left, gconstpointer right)
{
    const float a = (float)((const Contribution *)left)->rms; /* so that equals keep their order */
    const float b = (float)((const Contribution *)right)->rms;
    return (a < b) - (a > b);
}

static void describe(const Simulation *simulation, Details *details)
{
    const Matrix *power = ((const NoiseRun *)simulation)->power;
    const Network *network = simulation->system.network;
    for (int i = DENSITY_SOURCES; i < power->columns; i++) {
        const Contribution part = {network_noisy_part(network, i - DENSITY_SOURCES)->name,
                                   sqrt(power->values[i])};
        g_array_append_val(details->contributions, part);
    }
    g_array_sort(details->contributions, compare_contributions);
}

static void free_run(Simulation *simulation)
{
    NoiseRun *run = (NoiseRun *)simulation;
    matrix_free(run->block);
    matrix_free(run->power);
    system_clear(&run->quiet);
    system_clear(&simulation->system);
    g_free(run);
}

static bool reads_input_density(const Formula *formula)
{
    for (guint i = 0; i < formula->probes->len; i++)
        if (formula_probes(formula)[i].kind == PROBE_INPUT_DENSITY)
            return true;
    return false;
}

Simulation *noise_new(const Plan *plan, const Circuit *circuit, Detail detail)
{
    static const SimulationKind kind = {next_block, rewind_run, find_growth,
                                        figure_of,  describe,   free_run};
    const Analysis *analysis = plan->analysis;
    NoiseRun *run = g_new0(NoiseRun, 1);
    run->base = (Simulation){
        &kind, plan, .system = system_new(circuit, &analysis->target, 1, (Effects){.noise = true})};
    run->quiet = system_new(circuit, &analysis->target, 1, (Effects){0});
    const bool refers =
        plan->stimulus.amplitude > 0 && (asks_for(&analysis->formula, FIGURE_INPUT_NOISE) ||
                                         reads_input_density(&analysis->formula));
    run->density = (Density){{.plan = plan, .system = &run->base.system},
                             refers ? &run->quiet : NULL,
                             SOURCES_TOGETHER,
                             -1};
    if (asks_for(&analysis->formula, FIGURE_CONTRIBUTION) ||
        (detail == DETAIL_FULL &&
         network_noise_count(run->base.system.network) <= MOST_LISTED_SOURCES))
        run->grouping = SOURCES_APART;
    run->block = matrix_zeros((int)analysis->formula.probes->len, ADJOINT_BATCH);
    return &run->base;
}
