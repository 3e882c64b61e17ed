#include "engine/propagator/modes.h"

#include "engine/algebra/radius.h"

/* A mode with rate r gives F = (I - a A)^-1 the eigenvalue 1 / (1 - a r). Those of instant and of
 * conserved modes, 0 and 1, are multiple, so rounding scatters them by up to its cube root. Only
 * rates from 1 / REACH to REACH times 1 / a can therefore be trusted, and a stiff interval takes
 * several lengths a. */
static const double REACH = 4096;

/* How much faster than the guess from RC products a mode is looked for. */
static const double BEYOND_NATURAL_RATE = 100;

/* Below this ratio of frequency to decay, the overshoot is under 2e-7. */
static const double LEAST_TURNING = 0.2;

enum {
    MOST_LENGTHS = 4
};

/* Resistances and capacitances alone have real modes. */
static bool can_ring(const Network *network)
{
    for (int i = 0; i < network->branch_count; i++)
        if (network->branches[i].kind == BRANCH_INDUCTANCE ||
            network->branches[i].cause.kind != CAUSE_INPUT)
            return true;
    return false;
}

static bool add_modes(const Problem *problem, const Setting *setting, double length,
                      GArray *ringing, double *fastest, Diagnostics *diagnostics)
{
    const int order = problem->system->dynamic_count;
    g_autoptr(Matrix) step =
        nodal_step(problem->system, problem->stimulus, setting, length, diagnostics);
    if (!step)
        return false;
    g_autofree double complex *values = eigenvalues_by_stages(step, order);
    if (!values)
        return diagnose_error(diagnostics, NOWHERE, "the circuit's natural modes cannot be found");
    for (int i = 0; i < order; i++) {
        const double complex rate = (1 - 1 / values[i]) / length;
        if (!(cabs(rate) * length >= 1 / REACH && cabs(rate) * length <= REACH))
            continue;
        *fastest = fmax(*fastest, cabs(rate));
        const Ringing mode = {cimag(rate), fmax(-creal(rate), 0)};
        if (mode.frequency > LEAST_TURNING * mode.decay)
            g_array_append_val(ringing, mode);
    }
    return true;
}

Modes *modes_new(const Problem *problem, const Setting *setting, Diagnostics *diagnostics)
{
    const System *system = problem->system;
    g_autoptr(GArray) ringing = g_array_new(FALSE, FALSE, sizeof(Ringing));
    double fastest = 0;
    double length = setting->duration / REACH;
    bool looks = length > 0 && system->dynamic_count > 1 && can_ring(system->network);
    for (int i = 0; looks && i < MOST_LENGTHS; i++) {
        if (!add_modes(problem, setting, length, ringing, &fastest, diagnostics))
            return NULL;
        looks = BEYOND_NATURAL_RATE * system_natural_rate(system) * length > REACH;
        length /= REACH * REACH;
    }
    Modes *modes = g_malloc(sizeof(Modes) + ringing->len * sizeof(Ringing));
    modes->fastest = fastest;
    modes->count = (int)ringing->len;
    for (int i = 0; i < modes->count; i++)
        modes->ringing[i] = g_array_index(ringing, Ringing, i);
    return modes;
}

double modes_longest_step(const Modes *modes, double time, double radians, int order)
{
    double step = INFINITY;
    for (const Ringing *mode = modes->ringing; mode < modes->ringing + modes->count; mode++)
        step = fmin(step, radians * exp(mode->decay * time / order) / mode->frequency);
    return step;
}
