#include "engine/plan/control_solver.h"

#include "engine/nodal.h"

static const double NEGLIGIBLE_MEMORY = 1e-12;

ControlSolver control_solver_new(const Circuit *network, double stop, Arena *arena)
{
    ControlSolver solver = {
        .stimulus = stimulus_new(network, ANALYSIS_TRAN, &(Transient){.stop = stop}, arena),
        .system = system_new(network, NULL, 0, (Effects){.limits = true}),
        .differences = ARENA_NEW(arena, double, network->signal_count),
        .switched = ARENA_NEW(arena, bool, circuit_control_count(network)),
        .solved = g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref,
                                        (GDestroyNotify)matrix_free)};
    solver.logic = logic_new(network, solver.differences);
    solver.generators = ARENA_NEW(arena, double, solver.stimulus.size);
    solver.later = ARENA_NEW(arena, double, solver.stimulus.size);
    stimulus_start(&solver.stimulus, solver.generators);
    return solver;
}

void control_solver_clear(ControlSolver *solver)
{
    g_hash_table_unref(solver->solved);
    logic_free(solver->logic);
    system_clear(&solver->system);
}

/* The probes' rows of a step, over the generators' columns. */
static Matrix *solve(const ControlSolver *solver)
{
    const System *system = &solver->system;
    const int states = system->state_count;
    g_auto(Diagnostics) ignored = {0};
    g_autoptr(Matrix) step =
        nodal_step(system, &solver->stimulus, &(Setting){.is_high = solver->switched}, 1, &ignored);
    if (!step)
        return NULL;
    g_autoptr(Matrix) dense = matrix_as(STORAGE_DENSE, step);
    const int first_probe = states + solver->stimulus.size;
    for (int i = 0; i < system->probe_count; i++)
        for (int k = 0; k < states; k++)
            if (fabs(matrix_row(dense, first_probe + i)[k]) > NEGLIGIBLE_MEMORY)
                return NULL;
    return matrix_block(dense, first_probe, states, system->probe_count, solver->stimulus.size);
}

bool control_solver_follow_logic(ControlSolver *solver)
{
    const Circuit *network = solver->logic->circuit;
    if (solver->logic->comparator_count == 0)
        return true;
    for (int i = 0; i < network->element_count; i++) {
        const int control = network->elements[i].control;
        if (control >= 0)
            solver->switched[control] = solver->logic->is_high[control];
    }
    g_autoptr(GBytes) key = g_bytes_new(solver->switched, solver->logic->controls);
    solver->weights = g_hash_table_lookup(solver->solved, key);
    Matrix *weights = solver->weights ? NULL : solve(solver);
    if (weights)
        g_hash_table_insert(solver->solved, g_steal_pointer(&key), weights);
    solver->weights = weights ? weights : solver->weights;
    return solver->weights != NULL;
}

int control_solver_look(ControlSolver *solver, double elapsed)
{
    stimulus_advance(&solver->stimulus, solver->generators, elapsed, solver->later);
    for (int i = 0; i < solver->logic->comparator_count; i++) {
        const double *row = matrix_row(solver->weights, i);
        solver->differences[i] = 0;
        for (int k = 0; k < solver->stimulus.size; k++)
            solver->differences[i] += row[k] * solver->later[k];
    }
    return logic_first_to_flip(solver->logic);
}
