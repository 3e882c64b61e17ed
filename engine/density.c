#include "engine/density.h"

static const double AGREEMENT = 1e-3;

int density_columns(const Density *density)
{
    return DENSITY_SOURCES + (density->grouping == SOURCES_APART
                                  ? network_noise_count(density->run.system->network)
                                  : 0);
}

/* Adds E|a' x + z / T|^2 for the noise x and z of one interval, for each frequency, to a column. */
static void add_variance(const Covariance *covariance, const Matrix *adjoint, double period,
                         Matrix *sums, int column)
{
    const int lanes = adjoint->columns / 2;
    g_autoptr(Matrix) spread = matrix_product(covariance->state, adjoint);
    for (int k = 0; k < sums->rows; k++) {
        double variance = covariance->integral ? covariance->integral[k] / (period * period) : 0;
        for (int i = 0; i < adjoint->rows; i++) {
            const double complex weight = lane_get(matrix_row(adjoint, i), lanes, k);
            variance += creal(conj(weight) * lane_get(matrix_row(spread, i), lanes, k));
            if (covariance->cross)
                variance += 2 *
                            creal(weight * lane_get(matrix_row(covariance->cross, i), lanes, k)) /
                            period;
        }
        matrix_row(sums, k)[column] += variance;
    }
}

typedef struct {
    Adjoint *adjoint;
    Grouping grouping;
    int deepening;
    Diagnostics *diagnostics;
} Summing;

/* Noise that goes straight to a sample is counted as it stands over the first step, so that it
 * grows without end as that is shortened, if it matters at all. */
static void add_feedthrough(const Summing *summing, int step, const Interval *interval, int level,
                            Matrix *sums)
{
    const PeriodicBatch *batch = &summing->adjoint->batch;
    g_autoptr(Matrix) row = matrix_as(STORAGE_DENSE, interval->rungs[level]->read.state);
    for (int source = 0; source < network_noise_count(batch->system->network); source++) {
        const double gain = row->values[batch->system->dynamic_count + source];
        const double variance = gain * gain * step_variance(batch->system, interval, level, source);
        for (int k = 0; k < sums->rows; k++)
            matrix_row(sums, k)[summing->grouping == SOURCES_APART ? source : 0] +=
                variance * pow(cabs(period_sample_weight(batch, step, k)), 2);
    }
}

static bool add_step(const Summing *summing, int step, Matrix *sums)
{
    Adjoint *adjoint = summing->adjoint;
    Segments *segments = &adjoint->period.segments;
    const Cycle *cycle = adjoint->batch.cycle;
    /* A read just after an edge has an interval of no length, and no noise of its own. */
    if (cycle->steps[step].setting.duration == 0)
        return true;
    Interval *interval =
        segments_interval(segments, &cycle->steps[step].setting, summing->diagnostics);
    if (!interval)
        return false;
    const int level = covariance_level(&segments->problem, interval, summing->deepening);
    g_autofree Covariance *covariances = g_new0(Covariance, (size_t)sums->columns + 1);
    const bool good = find_covariances(segments, interval, level, summing->grouping, covariances,
                                       summing->diagnostics);
    g_autoptr(Matrix) weights =
        good ? adjoint_at_end(adjoint, step, &interval->rungs[level]->read) : NULL;
    for (int i = 0; i < sums->columns; i++) {
        if (good)
            add_variance(&covariances[i], weights, cycle->period, sums, i);
        covariance_clear(&covariances[i]);
    }
    if (good && cycle->steps[step].reads)
        add_feedthrough(summing, step, interval, level, sums);
    return good;
}

/* A row for each frequency and a column for each group. The intervals' noises are independent, so
 * their variances add, and 2T turns a variance for each cycle into a one-sided density. */
static Matrix *sum_cycle(const Summing *summing)
{
    const PeriodicBatch *batch = &summing->adjoint->batch;
    g_autoptr(Matrix) sums = matrix_zeros(
        batch->count,
        summing->grouping == SOURCES_APART ? network_noise_count(batch->system->network) : 1);
    for (int i = 0; i < batch->cycle->step_count; i++)
        if (!add_step(summing, i, sums))
            return NULL;
    return matrix_combination(2 * batch->cycle->period, sums, 0, sums);
}

static bool refuse_loudest(Summing summing)
{
    summing.grouping = SOURCES_APART;
    summing.deepening = 2 * DEEPENING;
    g_autoptr(Matrix) parts = sum_cycle(&summing);
    int loudest = 0;
    for (int i = 0; parts && i < parts->columns; i++)
        loudest = parts->values[i] > parts->values[loudest] ? i : loudest;
    return refuse_unbounded(summing.adjoint->batch.system, loudest, summing.diagnostics);
}

static bool choose_deepening(Density *density, Adjoint *adjoint, Diagnostics *diagnostics)
{
    Summing summing = {adjoint, SOURCES_TOGETHER, 0, diagnostics};
    g_autoptr(Matrix) last = sum_cycle(&summing);
    while (last && (summing.deepening += DEEPENING) <= DEEPEST) {
        Matrix *deeper = sum_cycle(&summing);
        g_autoptr(Matrix) change = deeper ? matrix_combination(1, deeper, -1, last) : NULL;
        matrix_replace(&last, deeper);
        if (last && matrix_norm(change) <= AGREEMENT * matrix_norm(last)) {
            density->deepening =
                summing.deepening -
                (matrix_norm(change) <= AGREEMENT / 30 * matrix_norm(last) ? DEEPENING : 0);
            return true;
        }
    }
    return last && refuse_loudest(summing);
}

static bool fill_rows(Density *density, const double *omegas, int count, Matrix *result,
                      int first_row, Diagnostics *diagnostics)
{
    g_auto(Adjoint) adjoint = {0};
    double complex responses[ADJOINT_BATCH] = {0};
    if (!adjoint_open(&adjoint, &density->run, omegas, count, diagnostics) ||
        (density->quiet && !adjoint_responses(&adjoint, density->quiet, responses, diagnostics)) ||
        (density->deepening < 0 && !choose_deepening(density, &adjoint, diagnostics)))
        return false;
    g_autoptr(Matrix) sums =
        sum_cycle(&(Summing){&adjoint, density->grouping, density->deepening, diagnostics});
    for (int k = 0; sums && k < count; k++) {
        double *row = matrix_row(result, first_row + k);
        for (int i = 0; i < sums->columns; i++) {
            const double part = fmax(matrix_row(sums, k)[i], 0);
            row[DENSITY_TOTAL] += part;
            if (density->grouping == SOURCES_APART)
                row[DENSITY_SOURCES + i] = part;
        }
        row[DENSITY_INPUT] = density->quiet ? row[DENSITY_TOTAL] / pow(cabs(responses[k]), 2) : 0;
    }
    return sums != NULL;
}

Matrix *density_at(Density *density, const double *frequencies, int count, Diagnostics *diagnostics)
{
    g_autoptr(Matrix) result = matrix_zeros(count, density_columns(density));
    g_autofree double *omegas = g_new0(double, (size_t)count + 1);
    for (int k = 0; k < count; k++)
        omegas[k] = 2 * G_PI * frequencies[k];
    for (int done = 0, size = 0; done < count; done += size) {
        size = adjoint_batch_size(&density->run, omegas + done, count - done);
        if (!fill_rows(density, omegas + done, size, result, done, diagnostics))
            return NULL;
    }
    return g_steal_pointer(&result);
}
