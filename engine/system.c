#include "engine/system.h"

#include "engine/floating.h"

#include <math.h>

/* Measured on cascades of biquads; see docs/performance.md. */
enum {
    MOST_DENSE_STATES = 200,
    MOST_DENSE_UNKNOWNS = 600
};

static const double HIGH_GAIN = 1e3;

static bool is_amplifier(const Branch *branch)
{
    return branch->kind == BRANCH_VOLTAGE && branch->cause.kind == CAUSE_VOLTAGE &&
           branch->limiter < 0 && branch->control == CONTROL_ALWAYS_ON &&
           fabs(branch->value) > HIGH_GAIN;
}

/* Two outputs that amplify one difference, as when two E sources make a differential amplifier, are
 * written as the first and a multiple of the first. Otherwise their sum would be the small
 * difference of two terms as large as the gain, and lost to rounding. */
static void share_amplified_differences(Network *network)
{
    g_autofree int *latest = g_new0(int, (size_t)(network->node_count + network->branch_count));
    int *earlier = latest + network->node_count; /* both hold a branch's index plus 1 */
    for (int i = 0; i < network->branch_count; i++) {
        Branch *branch = &network->branches[i];
        if (!is_amplifier(branch))
            continue;
        const Cause cause = branch->cause;
        int *list = &latest[MAX(cause.p, cause.n)];
        int link = *list;
        for (; link > 0; link = earlier[link - 1]) {
            const Branch *first = &network->branches[link - 1];
            if (MIN(first->cause.p, first->cause.n) != MIN(cause.p, cause.n))
                continue;
            branch->value /= first->cause.p == cause.p ? first->value : -first->value;
            branch->cause = cause_voltage(first->p, first->n);
            break;
        }
        if (link == 0) {
            earlier[i] = *list;
            *list = i + 1;
        }
    }
}

static bool can_be_merged(const System *system, const Branch *branch)
{
    bool is_read = false;
    for (int i = 0; i < system->asked_count; i++)
        is_read |=
            system->probes[i].kind != PROBE_VOLTAGE && system->probes[i].element == branch->element;
    return !is_read && system->network->circuit->elements[branch->element].kind == &CAPACITOR;
}

/* Switch models often load a clock with a capacitor each. As one, those in parallel take one state,
 * and the work of locating a crossing goes with the square or the cube of the states. */
static void merge_parallel_capacitances(const System *system)
{
    const Network *network = system->network;
    g_autofree int *latest = g_new0(int, (size_t)(network->node_count + network->branch_count));
    int *earlier = latest + network->node_count; /* both hold a branch's index plus 1 */
    for (int i = 0; i < network->branch_count; i++) {
        Branch *branch = &network->branches[i];
        if (branch->kind != BRANCH_CAPACITANCE || !can_be_merged(system, branch))
            continue;
        int *list = &latest[MAX(branch->p, branch->n)];
        int link = *list;
        while (link > 0 && MIN(network->branches[link - 1].p, network->branches[link - 1].n) !=
                               MIN(branch->p, branch->n))
            link = earlier[link - 1];
        if (link == 0) {
            earlier[i] = *list;
            *list = i + 1;
            continue;
        }
        Branch *first = &network->branches[link - 1];
        const double charge =
            first->value * first->initial +
            branch->value * (first->p == branch->p ? branch->initial : -branch->initial);
        first->value += branch->value;
        first->initial = charge / first->value;
        branch->kind = BRANCH_CONDUCTANCE;
        branch->value = 0;
    }
}

/* A current is an unknown only if something asks for it and no voltage gives it. */
static void want_current(System *system, int element)
{
    Branch *branch = &system->network->branches[system->network->carrier[element]];
    const bool may_be_rigid = branch->kind == BRANCH_VOLTAGE || branch->kind == BRANCH_INDUCTANCE ||
                              (branch->kind == BRANCH_CONDUCTANCE && isinf(branch->value));
    if (may_be_rigid && branch->unknown < 0)
        branch->unknown = system->unknown_count++;
}

static void number_variables(System *system)
{
    const Network *network = system->network;
    system->unknown_count = network->node_count - 1;
    for (int i = 0; i < network->branch_count; i++) {
        Branch *branch = &network->branches[i];
        if (branch->kind == BRANCH_CAPACITANCE || branch->kind == BRANCH_INDUCTANCE ||
            branch->kind == BRANCH_MEMORY)
            branch->state = system->state_count++;
        if (branch->cause.kind == CAUSE_CURRENT)
            want_current(system, branch->cause.index);
    }
    system->dynamic_count = system->state_count;
    system->state_count += network_noise_count(network);
    for (int i = 0; i < system->probe_count; i++)
        if (system->probes[i].kind == PROBE_CURRENT)
            want_current(system, system->probes[i].element);
}

static void list_probes(System *system, const Probe *asked, int count)
{
    const Network *network = system->network;
    const Circuit *circuit = network->circuit;
    const int most = count + 2 * network_limiter_count(network) + circuit->signal_count;
    Probe *next = system->probes = g_new0(Probe, (size_t)most + 1);
    for (int i = 0; i < count; i++)
        *next++ = probe_in(circuit, asked[i]);
    for (int i = 0; i < network_limiter_count(network); i++) {
        const Limiter *limiter = &g_array_index(network->limiters, Limiter, i);
        *next++ = (Probe){.p = limiter->difference.p, .n = limiter->difference.n};
        *next++ = (Probe){.p = limiter->level.p, .n = limiter->level.n};
    }
    system->asked_count = count;
    system->first_comparator_probe = (int)(next - system->probes);
    for (int i = 0; network->effects.limits && i < circuit->element_count; i++)
        if (circuit->elements[i].kind->role == LOGIC_COMPARATOR)
            *next++ =
                (Probe){.p = circuit->elements[i].nodes[0], .n = circuit->elements[i].nodes[1]};
    system->probe_count = (int)(next - system->probes);
}

Storage system_storage(const System *system)
{
    const bool is_small =
        system->state_count <= MOST_DENSE_STATES && system->unknown_count <= MOST_DENSE_UNKNOWNS;
    const MatrixChoice choice = system->network->circuit->options.matrix;
    return choice == MATRIX_DENSE || (choice == MATRIX_AUTOMATIC && is_small) ? STORAGE_DENSE
                                                                              : STORAGE_SPARSE;
}

System system_new(const Circuit *circuit, const Probe *probes, int count, Effects effects)
{
    System system = {.network = network_new(circuit, effects)};
    list_probes(&system, probes, count);
    remember_floating_nodes(system.network, system.probes, system.probe_count);
    share_amplified_differences(system.network);
    if (effects.limits && circuit->design)
        merge_parallel_capacitances(&system);
    number_variables(&system);
    system.storage = system_storage(&system);
    return system;
}

void system_clear(System *system)
{
    g_clear_pointer(&system->network, network_free);
    g_clear_pointer(&system->probes, g_free);
}

double system_impedance(const System *system, const Branch *inductance)
{
    const Network *network = system->network;
    if (isfinite(network->smallest_capacitance))
        return sqrt(inductance->value / network->smallest_capacitance);
    return isfinite(network->smallest_resistance) ? network->smallest_resistance : 1;
}

void system_initial_state(const System *system, double *state)
{
    for (int i = 0; i < system->network->branch_count; i++) {
        const Branch *branch = &system->network->branches[i];
        if (branch->state >= 0)
            state[branch->state] =
                branch->initial *
                (branch->kind == BRANCH_INDUCTANCE ? system_impedance(system, branch) : 1);
    }
}

double system_resonance(const System *system)
{
    const Network *network = system->network;
    return 1 / sqrt(network->smallest_inductance * network->smallest_capacitance);
}

double system_natural_rate(const System *system)
{
    const Network *network = system->network;
    double rate = 2 / (network->smallest_resistance * network->smallest_capacitance);
    rate = fmax(rate, fmax(network->amplifier_bandwidth, system_resonance(system)));
    for (int i = 0; i < network->branch_count && network->has_other_dynamics; i++) {
        const Branch *branch = &network->branches[i];
        const bool is_block = network->circuit->elements[branch->element].kind->form == FORM_BLOCK;
        if (branch->kind == BRANCH_CONDUCTANCE && branch->value > 0 && !is_block)
            rate = fmax(rate, 1 / (branch->value * network->smallest_inductance));
        if (branch->kind == BRANCH_CURRENT && branch->cause.kind == CAUSE_VOLTAGE && !is_block)
            rate = fmax(rate, fabs(branch->value) / network->smallest_capacitance);
    }
    return rate;
}
