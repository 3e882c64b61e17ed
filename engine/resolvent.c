#include "engine/resolvent.h"

#include "engine/algebra/tiles.h"

void segment_clear(Segment *segment)
{
    map_clear(&segment->advance);
    map_clear(&segment->read);
    segment->fprime = 0;
}

int problem_order(const Problem *problem)
{
    const Stimulus *stimulus = problem->stimulus;
    return problem->system->state_count +
           (problem->band ? stimulus_phasor(stimulus) : stimulus->size);
}

Matrix *band_phases(const FrequencyBatch *band, double shift, Advance advance, double time)
{
    Matrix *phases = matrix_unfilled(1, 2 * band->lanes);
    for (int k = 0; k < band->lanes; k++)
        lane_set(phases->values, band->lanes, k,
                 advance_exponential(advance, CMPLX(0, band->inputs[k] + shift), time));
    return phases;
}

static Map map_of(Matrix *state)
{
    matrix_tile(state);
    return (Map){.state = state};
}

/* Rows of `solved` as a map whose input phasor is multiplied by `phase` during the step. */
static Map bordered(const Problem *problem, const Matrix *solved, int first, int rows,
                    const Matrix *phase)
{
    const int lanes = problem->band->lanes;
    const int order = problem_order(problem);
    g_autoptr(Matrix) parts = matrix_block(solved, first, order, rows, 2);
    g_autoptr(Matrix) phasors = matrix_unfilled(2, 2 * lanes);
    for (int k = 0; k < lanes; k++) {
        const double complex value = lane_get(phase->values, lanes, k);
        lane_set(matrix_row(phasors, 0), lanes, k, value);
        lane_set(matrix_row(phasors, 1), lanes, k, CMPLX(-cimag(value), creal(value)));
    }
    Map map = map_of(matrix_block(solved, first, 0, rows, order));
    map.drive = matrix_product(parts, phasors);
    map.phase = matrix_copy(phase);
    return map;
}

/* The integral obeys z' = j w z + y, and takes the same step. Under the bilinear rule that would
 * weigh a signal at w by cos^2(w length); dividing by it makes the sum the trapezoidal rule. */
static void add_integrals(const Problem *problem, double length, Advance advance,
                          Segment *resolvent)
{
    const FrequencyBatch *band = problem->band;
    const int lanes = band->lanes;
    const int probes = problem->system->probe_count;
    g_autoptr(Matrix) read = matrix_as(STORAGE_DENSE, resolvent->read.state);
    Map *map = &resolvent->advance;
    map->turn = band_phases(band, band->shift, advance, length);
    map->gather = matrix_unfilled(read->columns, 2 * lanes * probes);
    map->direct = matrix_unfilled(1, 2 * lanes * probes);
    for (int k = 0; k < lanes; k++) {
        const double cosine =
            advance == ADVANCE_BILINEAR ? cos((band->inputs[k] + band->shift) * length) : 1;
        const double complex weight =
            lane_get(map->turn->values, lanes, k) * (length / (cosine * cosine));
        for (int p = 0; p < probes; p++) {
            const size_t place = 2 * (size_t)lanes * (size_t)p;
            for (int i = 0; i < read->columns; i++)
                lane_set(matrix_row(map->gather, i) + place, lanes, k,
                         weight * matrix_row(read, p)[i]);
            lane_set(map->direct->values + place, lanes, k,
                     weight * lane_get(matrix_row(resolvent->read.drive, p), lanes, k));
        }
    }
}

/* The step's columns are the generators after it, and become those before it. */
static void advance_sources_first(const Problem *problem, Advance advance, double length,
                                  Matrix **step)
{
    const int states = problem->system->state_count;
    const int generators = problem->stimulus->size;
    const Matrix *a = *step;
    const int kept = a->storage == STORAGE_SPARSE ? states : 0;
    MatrixBuilder builder = matrix_builder(a->storage, kept + generators, kept + generators);
    for (int i = 0; i < kept; i++)
        matrix_add(&builder, i, i, 1);
    stimulus_stamp(problem->stimulus, advance, length, &builder, kept, kept);
    g_autoptr(Matrix) sources = matrix_finish(&builder);
    if (a->storage == STORAGE_SPARSE) {
        matrix_replace(step, matrix_product(a, sources));
        return;
    }
    g_autoptr(Matrix) after = matrix_block(a, 0, states, a->rows, generators);
    g_autoptr(Matrix) before = matrix_product(after, sources);
    matrix_put(*step, 0, states, before);
}

bool resolvent_new(const Problem *problem, const Setting *setting, double length, Advance advance,
                   Segment *resolvent, Diagnostics *diagnostics)
{
    const System *system = problem->system;
    g_autoptr(Matrix) solved = nodal_step(system, problem->stimulus, setting, length, diagnostics);
    if (!solved)
        return false;
    const int order = problem_order(problem);
    const int probes = system->probe_count;
    if (problem->band) {
        g_autoptr(Matrix) phase = band_phases(problem->band, 0, advance, length);
        resolvent->advance = bordered(problem, solved, 0, order, phase);
        resolvent->read = bordered(problem, solved, solved->rows - probes, probes, phase);
        if (problem->band->integrates)
            add_integrals(problem, length, advance, resolvent);
        return true;
    }
    advance_sources_first(problem, advance, length, &solved);
    resolvent->advance = map_of(matrix_block(solved, 0, 0, order, order));
    resolvent->read = map_of(matrix_block(solved, order, 0, probes, order));
    return true;
}

void map_set_exact_sources(const Problem *problem, double time, Map *map)
{
    const FrequencyBatch *band = problem->band;
    if (band) {
        matrix_replace(&map->phase, band_phases(band, 0, ADVANCE_EXACT, time));
        if (map->turn)
            matrix_replace(&map->turn, band_phases(band, band->shift, ADVANCE_EXACT, time));
        return;
    }
    const int states = problem->system->state_count;
    const int order = problem_order(problem);
    MatrixBuilder builder = matrix_builder(map->state->storage, order - states, order);
    stimulus_stamp(problem->stimulus, ADVANCE_EXACT, time, &builder, 0, states);
    g_autoptr(Matrix) sources = matrix_finish(&builder);
    if (sources->storage == STORAGE_DENSE) {
        matrix_put(map->state, states, 0, sources);
        return;
    }
    g_autoptr(Matrix) circuit = matrix_block(map->state, 0, 0, states, order);
    matrix_replace(&map->state, matrix_stack(circuit, sources));
}

Map map_of_resets(const Problem *problem, const Reset *resets, int count)
{
    const int states = problem->system->state_count;
    const int generators = problem->stimulus->size;
    MatrixBuilder builder =
        matrix_builder(problem->system->storage, states + generators, states + generators);
    for (int i = 0; i < states; i++)
        matrix_add(&builder, i, i, 1);
    g_autofree double *column = g_new(double, (size_t)generators);
    for (int j = 0; j < generators; j++) {
        for (int i = 0; i < generators; i++)
            column[i] = i == j;
        resets_apply(resets, count, column);
        for (int i = 0; i < generators; i++)
            matrix_add(&builder, states + i, states + j, column[i]);
    }
    g_autoptr(Matrix) whole = matrix_finish(&builder);
    const FrequencyBatch *band = problem->band;
    if (!band)
        return map_of(g_steal_pointer(&whole));
    g_autoptr(Matrix) unchanged = band_phases(band, 0, ADVANCE_EXACT, 0);
    Map map = bordered(problem, whole, 0, problem_order(problem), unchanged);
    if (band->integrates) {
        const int width = 2 * band->lanes * problem->system->probe_count;
        map.gather = matrix_zeros(problem_order(problem), width);
        map.direct = matrix_zeros(1, width);
        map.turn = matrix_copy(unchanged);
    }
    return map;
}
