#include "engine/analyses/rate_check.h"

#include <math.h>

static const double TOLERATED_ERROR = 0.01;

/* A voltage below this part of the sources' is taken to be nothing. Currents and charges are
 * measured against what it drives through 1 GOhm, or puts on 1 nF. */
static const double NEGLIGIBLE_VOLTAGE = 1e-7;
static const double NEGLIGIBLE_OTHER = 1e-16;

typedef struct {
    Simulation base; /* a copy of the discrete one's, which owns the system */
    SimulationKind kind;
    Simulation *discrete;
    Circuit circuit;   /* with the continuous solver */
    Simulation *exact; /* NULL once the comparison is over */
    ProbeBlock block;  /* of the exact one */
    size_t used;
    double *peaks, *errors; /* for each probe */
} RateCheck;

static double complex point_of(const ProbeBlock *block, int probe, size_t point)
{
    return CMPLX(matrix_row(block->real, probe)[point],
                 block->imaginary ? matrix_row(block->imaginary, probe)[point] : 0);
}

static double least_size(const RateCheck *check, int probe)
{
    const bool is_voltage = check->base.system.probes[probe].kind == PROBE_VOLTAGE;
    return (is_voltage ? NEGLIGIBLE_VOLTAGE : NEGLIGIBLE_OTHER) *
           check->base.plan->stimulus.amplitude;
}

/* A transient is measured against its peak, and a sweep against each point. */
static void compare_point(const RateCheck *check, const ProbeBlock *block, size_t point)
{
    for (int p = 0; p < check->base.system.asked_count; p++) {
        const double complex exact = point_of(&check->block, p, check->used);
        const double size = fmax(cabs(exact), least_size(check, p));
        const double error = cabs(point_of(block, p, point) - exact);
        check->peaks[p] = block->imaginary ? 1 : fmax(check->peaks[p], size);
        check->errors[p] = fmax(check->errors[p], block->imaginary ? error / size : error);
    }
}

static bool next_exact(RateCheck *check)
{
    g_auto(Diagnostics) ignored = {0};
    check->used = 0;
    return check->exact->kind->next(check->exact, &check->block, &ignored);
}

static bool compare_block(RateCheck *check, const ProbeBlock *block)
{
    for (size_t i = 0; i < block->count; i++, check->used++) {
        if (check->used == check->block.count && !(next_exact(check) && check->block.count > 0))
            return false;
        compare_point(check, block, i);
    }
    return true;
}

/* The analysis of poles has no points. */
static double error_of_figures(RateCheck *check)
{
    static const FigureKind kinds[] = {FIGURE_POLE_F0, FIGURE_POLE_Q};
    double worst = 0;
    for (size_t i = 0; check->kind.figure && i < G_N_ELEMENTS(kinds) && next_exact(check); i++) {
        const Figure figure = {.kind = kinds[i]};
        worst = fmax(worst, fabs(check->discrete->kind->figure(check->discrete, figure) /
                                     check->exact->kind->figure(check->exact, figure) -
                                 1));
    }
    return worst;
}

static void conclude(RateCheck *check, Diagnostics *diagnostics)
{
    double worst = error_of_figures(check);
    for (int p = 0; p < check->base.system.asked_count; p++)
        worst = fmax(worst, check->errors[p] / check->peaks[p]);
    if (worst > TOLERATED_ERROR)
        diagnose_warning(diagnostics, check->base.plan->analysis->where,
                         "with f' = %s, as the options set it, the result is %.3g%% from the exact "
                         "one; raise f', or leave it to the solver",
                         quantity_text(method_of(check->base.system.network).fprime, "Hz").text,
                         100 * worst);
}

static void end_comparison(RateCheck *check)
{
    if (check->exact)
        check->exact->kind->free(check->exact);
    check->exact = NULL;
}

static bool next_block(Simulation *simulation, ProbeBlock *block, Diagnostics *diagnostics)
{
    RateCheck *check = (RateCheck *)simulation;
    if (!check->discrete->kind->next(check->discrete, block, diagnostics))
        return false;
    simulation->highest_fprime = check->discrete->highest_fprime;
    if (check->exact && block->count == 0)
        conclude(check, diagnostics);
    if (check->exact && (block->count == 0 || !compare_block(check, block)))
        end_comparison(check);
    return true;
}

static void rewind_run(Simulation *simulation)
{
    RateCheck *check = (RateCheck *)simulation;
    end_comparison(check);
    check->discrete->kind->rewind(check->discrete);
}

static bool find_growth(Simulation *simulation, double *growth, Diagnostics *diagnostics)
{
    Simulation *discrete = ((RateCheck *)simulation)->discrete;
    return discrete->kind->growth(discrete, growth, diagnostics);
}

static double figure_of(const Simulation *simulation, Figure figure)
{
    const Simulation *discrete = ((const RateCheck *)simulation)->discrete;
    return discrete->kind->figure(discrete, figure);
}

static void describe(const Simulation *simulation, Details *details)
{
    const Simulation *discrete = ((const RateCheck *)simulation)->discrete;
    discrete->kind->describe(discrete, details);
}

static void free_run(Simulation *simulation)
{
    RateCheck *check = (RateCheck *)simulation;
    end_comparison(check);
    check->discrete->kind->free(check->discrete);
    g_free(check->peaks);
    g_free(check->errors);
    g_free(check);
}

Simulation *rate_check_new(Simulation *discrete, const Circuit *circuit)
{
    const SimulationKind *kind = discrete->kind;
    const size_t probes = (size_t)discrete->system.asked_count;
    RateCheck *check = g_new(RateCheck, 1);
    *check = (RateCheck){.base = *discrete,
                         .kind = {next_block, rewind_run, kind->growth ? find_growth : NULL,
                                  kind->figure ? figure_of : NULL, kind->describe ? describe : NULL,
                                  free_run},
                         .discrete = discrete,
                         .circuit = *circuit,
                         .peaks = g_new0(double, probes + 1),
                         .errors = g_new0(double, probes + 1)};
    check->base.kind = &check->kind;
    check->circuit.options.solver = SOLVER_CONTINUOUS;
    check->exact = simulation_new(discrete->plan, &check->circuit, DETAIL_NONE);
    return &check->base;
}
