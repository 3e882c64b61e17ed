#include "faults/population.h"

#include "models/limits.h"
#include "models/meter.h"
#include "models/phase.h"

#include <math.h>
#include <string.h>

enum {
    FIRST_RUNS = 200,
    MOST_AUTOMATIC_RUNS = 12800,
    BATCH_RUNS = 200,
    BATCH_VALUES = 1 << 21
};

/* Doubling the runs must move each mean and each sigma by less than this part of that sigma. */
static const double SETTLED = 0.05;

double population_width(const Plan *plan)
{
    double width = 0;
    for (int i = 0; i < analysis_output_count(plan->analysis); i++)
        width += analysis_output_is_waveform(plan->analysis, i) ? (double)plan->point_count : 1;
    return width;
}

static int output_count(const Moments *moments)
{
    return analysis_output_count(moments->subject->plan->analysis);
}

static size_t width_of(const Moments *moments)
{
    return moments->starts[output_count(moments)];
}

static Moments moments_new(const Subject *subject, Keep keep, Arena *arena)
{
    const Analysis *analysis = subject->plan->analysis;
    const size_t width = (size_t)population_width(subject->plan);
    const Moments moments = {subject, ARENA_NEW(arena, size_t, analysis_output_count(analysis) + 1),
                             ARENA_NEW(arena, double, width), ARENA_NEW(arena, double, width),
                             keep == KEEP_ROWS ? arena_array(arena, sizeof(double)) : NULL};
    for (int i = 0; i < analysis_output_count(analysis); i++)
        moments.starts[i + 1] =
            moments.starts[i] +
            (analysis_output_is_waveform(analysis, i) ? (size_t)subject->plan->point_count : 1);
    return moments;
}

static bool measure(const Moments *moments, Condition condition, double *row,
                    Diagnostics *diagnostics)
{
    g_auto(Specimen) specimen = {0};
    if (!specimen_make(&specimen, moments->subject, condition, diagnostics) ||
        !plan_has_points_of(specimen.plan, moments->subject->plan, diagnostics))
        return false;
    const Analysis *analysis = specimen.plan->analysis;
    g_autoptr(Measurement) measurement =
        measurement_new(specimen.plan, specimen.circuit, DETAIL_NONE);
    for (size_t done = 0, count = 1; count > 0; done += count) {
        if (!measurement_next(measurement, BLOCK_POINTS, &count, diagnostics))
            return false;
        for (int i = 0; i < output_count(moments); i++)
            if (!analysis_output_is_waveform(analysis, i))
                row[moments->starts[i]] = measurement_scalar(measurement, i);
            else if (count > 0)
                memcpy(row + moments->starts[i] + done, measurement_block(measurement, i),
                       count * sizeof(double));
    }
    double growth = 1;
    return !analysis_is_sweep(analysis) ||
           (measurement_growth(measurement, &growth, diagnostics) &&
            (growth <= TOLERATED_GROWTH ||
             diagnose_error(diagnostics, NOWHERE, "the circuit is unstable")));
}

static double turn_of(const Moments *moments, int output)
{
    return analysis_output_turn(moments->subject->plan->analysis, output);
}

/* Welford's update, on sigma itself. A phase counts by its shortest way from the mean so far. */
static void add_value(double *mean, double *sigma, double value, double turn, int run)
{
    const double near = run > 1 ? phase_near(value, *mean, turn) : value;
    const double step = near - *mean;
    *mean += step / run;
    if (near != value)
        *mean = phase_near(*mean, 0, turn);
    if (run > 1)
        *sigma = sqrt(*sigma * *sigma * (run - 2) / (run - 1) + step * step / run);
}

static void add_row(Moments *moments, const double *row, int run)
{
    for (int i = 0; i < output_count(moments); i++)
        for (size_t k = moments->starts[i]; k < moments->starts[i + 1]; k++)
            add_value(&moments->means[k], &moments->sigmas[k], row[k], turn_of(moments, i), run);
    if (moments->rows)
        g_array_append_vals(moments->rows, row, (guint)width_of(moments));
}

static bool add_batch(Moments *moments, const Sampling *sampling, int done, int count,
                      Diagnostics *diagnostics)
{
    const size_t width = width_of(moments);
    g_autofree double *rows = g_new0(double, (size_t)count *width + 1);
    g_autofree Diagnostics *messages = g_new0(Diagnostics, (size_t)count);
#pragma omp parallel for schedule(dynamic) num_threads(sampling->jobs)
    for (int i = 0; i < count; i++) {
        Condition condition = sampling->condition;
        condition.run = done + i + 1;
        Meter meter = meter_of(sampling->most_steps);
        messages[i].meter = &meter;
        measure(moments, condition, rows + (size_t)i * width, &messages[i]);
        messages[i].meter = NULL;
    }
    bool good = true;
    for (int i = 0; i < count; i++) {
        if (good && messages[i].errors > 0)
            good = diagnose_error(diagnostics, moments->subject->plan->analysis->where,
                                  "in Monte Carlo run %d, %s", done + i + 1,
                                  diagnostics_first_error(&messages[i]));
        add_row(moments, rows + (size_t)i * width, done + i + 1);
        diagnostics_clear(&messages[i]);
    }
    return good;
}

/* A waveform's points are taken together. What is not finite, or is rounding, has no say. */
static bool has_settled(const Moments *now, const double *means, const double *sigmas)
{
    for (int i = 0; i < output_count(now); i++) {
        double moved[2] = {0};
        double allowed = 0;
        for (size_t k = now->starts[i]; k < now->starts[i + 1]; k++) {
            moved[0] += pow(phase_near(now->means[k], means[k], turn_of(now, i)) - means[k], 2);
            moved[1] += pow(now->sigmas[k] - sigmas[k], 2);
            allowed += pow(SETTLED * now->sigmas[k] + 1e-9 * fabs(means[k]), 2);
        }
        if (fmax(moved[0], moved[1]) > allowed)
            return false;
    }
    return true;
}

/* Takes the population to that many runs, and tells whether they changed it little. */
static bool grow(Population *population, const Sampling *sampling, int runs, bool *is_settled,
                 Diagnostics *diagnostics)
{
    *is_settled = population->runs > 0;
    for (int i = 0; i < population->count; i++) {
        Moments *moments = &population->moments[i];
        const size_t width = width_of(moments);
        if (moments->rows && (double)width * runs * population->count > LIMIT_PRINTED_VALUES)
            return diagnose_error(
                diagnostics, moments->subject->plan->analysis->where,
                "%d runs of this analysis are past the limit of %d printed values", runs,
                LIMIT_PRINTED_VALUES);
        const int batch = (int)CLAMP(BATCH_VALUES / (width + 1), 1, BATCH_RUNS);
        g_autofree double *means = g_memdup2(moments->means, width * sizeof(double));
        g_autofree double *sigmas = g_memdup2(moments->sigmas, width * sizeof(double));
        for (int done = population->runs; done < runs; done += batch) {
            if (!add_batch(moments, sampling, done, MIN(batch, runs - done), diagnostics))
                return false;
            if (sampling->progress)
                sampling->progress->update(sampling->progress,
                                           (i + (double)done / runs) / population->count);
        }
        *is_settled &= has_settled(moments, means, sigmas);
    }
    population->runs = runs;
    return true;
}

Population *population_new(const Subject *const *subjects, int count, Sampling sampling,
                           Diagnostics *diagnostics)
{
    const MonteCarlo *montecarlo = &subjects[0]->deck->montecarlo;
    Arena *arena = arena_new();
    g_autoptr(Population) population = ARENA_NEW(arena, Population, 1);
    *population = (Population){arena, 0, count, ARENA_NEW(arena, Moments, count)};
    double width = 0;
    for (int i = 0; i < count; i++) {
        if ((width += population_width(subjects[i]->plan)) > LIMIT_VARIED_VALUES) {
            diagnose_error(diagnostics, subjects[i]->plan->analysis->where,
                           "a Monte Carlo run is past the limit of %d values; use fewer points, or "
                           "a summary such as rms()",
                           LIMIT_VARIED_VALUES);
            return NULL;
        }
        population->moments[i] = moments_new(subjects[i], sampling.keep, arena);
    }
    bool is_settled = false;
    int runs = montecarlo->runs > 0 ? montecarlo->runs : FIRST_RUNS;
    do {
        if (!grow(population, &sampling, runs, &is_settled, diagnostics))
            return NULL;
        runs *= 2;
    } while (montecarlo->runs == 0 && !is_settled && runs <= MOST_AUTOMATIC_RUNS);
    if (montecarlo->runs == 0 && !is_settled)
        diagnose_warning(diagnostics, montecarlo->where,
                         "the means and sigmas have not settled in %d runs; set runs= for more",
                         population->runs);
    return g_steal_pointer(&population);
}

void population_free(Population *population)
{
    if (population)
        arena_free(population->arena);
}

/* A waveform's points become outputs of their own, named like v(out)@1k. */
static const Analysis *analysis_by_runs(const Moments *moments, Arena *arena)
{
    const Plan *plan = moments->subject->plan;
    Analysis *analysis = ARENA_NEW(arena, Analysis, 1);
    *analysis = *plan->analysis;
    analysis->outputs = arena_array(arena, sizeof(Output));
    analysis->is_by_runs = true;
    for (int i = 0; i < output_count(moments); i++) {
        const size_t points = moments->starts[i + 1] - moments->starts[i];
        for (size_t k = 0; k < points; k++) {
            Output output = *analysis_output(plan->analysis, i);
            if (points > 1)
                output.label =
                    arena_printf(arena, "%s@%.12g", output.label, plan_abscissa(plan, (int64_t)k));
            g_array_append_val(analysis->outputs, output);
        }
    }
    return analysis;
}

Waveforms *population_table(const Population *population, int index)
{
    const Moments *moments = &population->moments[index];
    const size_t width = width_of(moments);
    const size_t runs = (size_t)population->runs;
    Waveforms *table = g_new(Waveforms, 1);
    *table = (Waveforms){.analysis = analysis_by_runs(moments, population->arena),
                         .count = population->runs,
                         .abscissae = g_new(double, runs),
                         .columns = g_new0(double *, width + 1),
                         .details = details_new(),
                         .growth = 1};
    for (size_t k = 0; k < runs; k++)
        table->abscissae[k] = (double)k + 1;
    for (size_t i = 0; i < width; i++) {
        table->columns[i] = g_new(double, runs);
        for (size_t k = 0; k < runs; k++)
            table->columns[i][k] = g_array_index(moments->rows, double, i + k * width);
    }
    table->details.means = moments->means;
    table->details.sigmas = moments->sigmas;
    table->details.seed = moments->subject->deck->montecarlo.seed;
    return table;
}

/* Wilson's score interval, which stays honest at none and at all. */
Proportion proportion_of(int count, int runs)
{
    const double z = 1.959963984540054;
    const double centre = (count + z * z / 2) / (runs + z * z);
    const double half =
        z * sqrt((double)count * (runs - count) / runs + z * z / 4) / (runs + z * z);
    return (Proportion){(double)count / runs, count > 0 ? centre - half : 0,
                        count < runs ? centre + half : 1};
}
