#include "engine/adjoint.h"

#include "engine/algebra/shifted.h"

/* A circuit that does not switch is given the period of the batch's highest frequency. Those far
 * below it would lose precision, so they go into another batch. */
static const double WIDEST_RATIO = 1e3;

/* There, zero is taken at this part of the sweep's last frequency. */
static const double AS_ZERO = 1e-9;

static double usable(const AdjointRun *run, double omega)
{
    const Cycle *cycle = run->plan->cycle;
    if (!cycle)
        return omega > 0 ? omega : AS_ZERO * fmax(2 * G_PI * run->plan->analysis->sweep.last, 1);
    /* A conserved charge makes a(t) infinite at multiples of the clock rate, though nothing that
     * happens in the circuit can change that charge. */
    const double off = remainder(omega * cycle->period, 2 * G_PI);
    return run->conserves && fabs(off) < run->nearness
               ? omega + (run->nearness - off) / cycle->period
               : omega;
}

int adjoint_batch_size(const AdjointRun *run, const double *omegas, int count)
{
    const int most = run->system->storage == STORAGE_DENSE ? ADJOINT_BATCH : 2 * LANES;
    double low = INFINITY;
    double high = 0;
    int size = 0;
    for (; size < MIN(count, most); size++) {
        low = fmin(low, usable(run, omegas[size]));
        high = fmax(high, usable(run, omegas[size]));
        if (!run->plan->cycle && high > WIDEST_RATIO * low)
            break;
    }
    return size;
}

static void make_up_cycle(Adjoint *adjoint, const Plan *plan)
{
    double highest = 0;
    for (int k = 0; k < adjoint->batch.count; k++)
        highest = fmax(highest, adjoint->omegas[k]);
    adjoint->cursor = cursor_new(plan->tracks, plan->circuit, READ_BEFORE, 0);
    adjoint->step =
        (Step){.setting = {.is_high = adjoint->cursor.is_high, .duration = 1 / highest}};
    adjoint->cycle = (Cycle){.period = 1 / highest, .steps = &adjoint->step, .step_count = 1};
    adjoint->batch.cycle = &adjoint->cycle;
}

static Matrix *backward_map(const Adjoint *adjoint, const Map *map)
{
    const int states = adjoint->batch.system->dynamic_count;
    g_autoptr(Matrix) block = matrix_block(map->state, 0, 0, states, states);
    return matrix_transpose(block);
}

Matrix *adjoint_before(const Adjoint *adjoint, const Map *map, const Matrix *after)
{
    g_autoptr(Matrix) transposed = backward_map(adjoint, map);
    g_autoptr(Matrix) before = matrix_product(transposed, after);
    if (map->gather) {
        g_autoptr(Matrix) gather = matrix_block(map->gather, 0, 0, after->rows, after->columns);
        matrix_replace(&before,
                       matrix_combination(1, before, 1 / adjoint->batch.cycle->period, gather));
    }
    g_autoptr(Matrix) back = lanes_conjugate(map->phase);
    return lanes_scaled(before, back);
}

static Matrix *with_sample(const Adjoint *adjoint, int step, const Map *read, const Matrix *without)
{
    Matrix *sum = matrix_copy(without);
    const int lanes = sum->columns / 2;
    g_autoptr(Matrix) row = matrix_as(STORAGE_DENSE, read->state);
    for (int k = 0; adjoint->batch.cycle->steps[step].reads && k < adjoint->batch.count; k++) {
        const double complex weight = period_sample_weight(&adjoint->batch, step, k);
        for (int i = 0; i < sum->rows; i++)
            lane_set(matrix_row(sum, i), lanes, k,
                     lane_get(matrix_row(sum, i), lanes, k) + weight * row->values[i]);
    }
    return sum;
}

Matrix *adjoint_at_end(const Adjoint *adjoint, int step, const Map *read)
{
    return with_sample(adjoint, step, read, adjoint->ends->pdata[step]);
}

/* From a(t) at the cycle's end, which it takes over, to that at its start. NULL on an error. */
static Matrix *walk_back(Adjoint *adjoint, Matrix *value, Diagnostics *diagnostics)
{
    const Cycle *cycle = adjoint->batch.cycle;
    for (int i = cycle->step_count; i-- > 0;) {
        matrix_replace((Matrix **)&adjoint->ends->pdata[i], value);
        const Segment *segment =
            segments_get(&adjoint->period.segments, &cycle->steps[i].setting, diagnostics);
        if (!segment)
            return NULL;
        g_autoptr(Matrix) sampled = adjoint_at_end(adjoint, i, &segment->read);
        value = adjoint_before(adjoint, &segment->advance, sampled);
    }
    return value;
}

/* One cycle back takes a to M' a / z + c, and the periodic a is the fixed point of that. */
static bool solve_adjoint(Adjoint *adjoint, Diagnostics *diagnostics)
{
    const Period *period = &adjoint->period;
    g_autoptr(Matrix) forced = walk_back(
        adjoint, matrix_zeros(adjoint->batch.system->dynamic_count, 2 * period->band.lanes),
        diagnostics);
    if (!forced)
        return false;
    g_autoptr(Matrix) turns =
        band_phases(&period->band, 0, ADVANCE_EXACT, adjoint->batch.cycle->period);
    g_autoptr(Matrix) right = lanes_scaled(forced, turns);
    g_autoptr(Matrix) transposed = backward_map(adjoint, &period->whole);
    g_autofree double complex *shifts = period_shifts(period);
    bool is_singular[ADJOINT_BATCH];
    g_autoptr(Matrix) again = walk_back(
        adjoint, solve_shifted(transposed, shifts, adjoint->batch.count, right, is_singular),
        diagnostics);
    return again != NULL;
}

static bool open_period(Adjoint *adjoint, AdjointRun *run, const double *omegas,
                        Diagnostics *diagnostics)
{
    for (int k = 0; k < adjoint->batch.count; k++)
        adjoint->omegas[k] = usable(run, omegas[k]);
    if (!run->plan->cycle)
        make_up_cycle(adjoint, run->plan);
    return period_open(&adjoint->period, &adjoint->batch, diagnostics);
}

static bool has_unit_eigenvalue(const Adjoint *adjoint)
{
    const double complex one = 1;
    bool is_singular = false;
    g_autoptr(Matrix) map = backward_map(adjoint, &adjoint->period.whole);
    g_autoptr(Matrix) zeros = matrix_zeros(map->rows, 2 * LANES);
    matrix_free(solve_shifted(map, &one, 1, zeros, &is_singular));
    return is_singular;
}

bool adjoint_open(Adjoint *adjoint, AdjointRun *run, const double *omegas, int count,
                  Diagnostics *diagnostics)
{
    const bool is_first = run->growth == 0;
    double growth = 1;
    adjoint->batch = (PeriodicBatch){.plan = run->plan,
                                     .cycle = run->plan->cycle,
                                     .system = run->system,
                                     .count = count,
                                     .omegas = adjoint->omegas,
                                     .growth = is_first || !run->plan->cycle ? &growth : NULL};
    if (!open_period(adjoint, run, omegas, diagnostics))
        return false;
    adjoint->batch.growth = NULL;
    run->growth = fmax(run->growth, growth);
    if (is_first && run->plan->cycle && has_unit_eigenvalue(adjoint)) {
        run->conserves = true;
        run->nearness = 1e-5;
        period_clear(&adjoint->period);
        if (!open_period(adjoint, run, omegas, diagnostics))
            return false;
    }
    adjoint->ends = g_ptr_array_new_with_free_func((GDestroyNotify)matrix_free);
    g_ptr_array_set_size(adjoint->ends, adjoint->batch.cycle->step_count);
    return solve_adjoint(adjoint, diagnostics);
}

void adjoint_clear(Adjoint *adjoint)
{
    g_clear_pointer(&adjoint->ends, g_ptr_array_unref);
    period_clear(&adjoint->period);
    cursor_clear(&adjoint->cursor);
}

bool adjoint_responses(const Adjoint *adjoint, const System *quiet, double complex *responses,
                       Diagnostics *diagnostics)
{
    PeriodicBatch batch = adjoint->batch;
    batch.system = quiet;
    batch.responses = responses;
    return periodic_solve(&batch, diagnostics);
}
