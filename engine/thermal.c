#include "engine/thermal.h"

#include "engine/algebra/factors.h"
#include "engine/covariance.h"

static const double AGREEMENT = 1e-3;

static double trace(const Matrix *a)
{
    g_autoptr(Matrix) dense = matrix_as(STORAGE_DENSE, a);
    double sum = 0;
    for (int i = 0; i < dense->rows; i++)
        sum += matrix_row(dense, i)[i];
    return sum;
}

/* The source with the most effect on some rows of a map, and that effect's variance. */
static int loudest_source(const System *system, const Interval *interval, int level,
                          const Matrix *map, int rows, double *variance)
{
    g_autoptr(Matrix) dense = matrix_as(STORAGE_DENSE, map);
    int loudest = 0;
    *variance = 0;
    for (int source = 0; source < network_noise_count(system->network); source++) {
        for (int i = 0; i < rows; i++) {
            const double gain = matrix_row(dense, i)[system->dynamic_count + source];
            const double effect = gain * gain * step_variance(system, interval, level, source);
            loudest = effect > *variance ? source : loudest;
            *variance = fmax(*variance, effect);
        }
    }
    return loudest;
}

static void warn_of_feedthrough(const System *system, const Interval *interval, int level,
                                double state_variance, Diagnostics *diagnostics)
{
    double variance = 0;
    const int source = loudest_source(system, interval, level, interval->rungs[level]->read.state,
                                      system->asked_count, &variance);
    const Element *part = network_noisy_part(system->network, source);
    if (variance > state_variance)
        diagnose_warning(diagnostics, part->where,
                         "the white noise of %s reaches a probe with no limit to its bandwidth, "
                         "and that part is left out",
                         part->name);
}

/* An interval's own reading takes the fast modes to have died away, but noise keeps them excited,
 * so the probes are read as after a short step. Not so a current, which that step would round
 * badly. */
static void read_fast_modes(const System *system, Interval *interval, int level)
{
    MatrixBuilder builder =
        matrix_builder(system->storage, system->probe_count, system->probe_count);
    for (int i = 0; i < system->probe_count; i++)
        matrix_add(&builder, i, i, system->probes[i].kind != PROBE_CURRENT);
    g_autoptr(Matrix) chosen = matrix_finish(&builder);
    g_autoptr(Matrix) others = matrix_shifted(-1, chosen, 1);
    g_autoptr(Matrix) fast = matrix_product(chosen, interval->rungs[level]->read.state);
    g_autoptr(Matrix) settled = matrix_product(others, interval->whole.read.state);
    matrix_replace(&interval->whole.read.state, matrix_combination(1, fast, 1, settled));
}

static bool find_noise_root(Segments *segments, Interval *interval, bool is_read,
                            Diagnostics *diagnostics)
{
    const System *system = segments->problem.system;
    double last = NAN;
    int level = 0;
    for (int deepening = 0; deepening <= DEEPEST; deepening += DEEPENING) {
        g_auto(Covariance) covariance = {0};
        level = covariance_level(&segments->problem, interval, deepening);
        if (!find_covariances(segments, interval, level, SOURCES_TOGETHER, &covariance,
                              diagnostics))
            return false;
        const double power = trace(covariance.state);
        if (fabs(power - last) <= AGREEMENT * power) {
            interval->noise = semidefinite_root(covariance.state);
            if (!interval->noise)
                return diagnose_error(
                    diagnostics, NOWHERE,
                    "the noise overflows within one interval, as the circuit is unstable");
            read_fast_modes(system, interval, level - DEEPENING);
            if (is_read)
                warn_of_feedthrough(system, interval, level, power, diagnostics);
            return true;
        }
        last = power;
    }
    return refuse_unbounded(system,
                            loudest_source(system, interval, level,
                                           interval->rungs[level]->advance.state,
                                           system->dynamic_count, &last),
                            diagnostics);
}

/* By Box and Muller's method. */
static void draw_normals(GRand *random, double *values, size_t even_count)
{
    for (size_t i = 0; i < even_count; i += 2) {
        const double radius = sqrt(-2 * log(1 - g_rand_double(random)));
        const double angle = 2 * G_PI * g_rand_double(random);
        values[i] = radius * cos(angle);
        values[i + 1] = radius * sin(angle);
    }
}

bool add_thermal_noise(Stepper *stepper, Interval *interval, bool is_read, Diagnostics *diagnostics)
{
    if (interval->setting.duration == 0)
        return true;
    if (!interval->noise && !find_noise_root(&stepper->segments, interval, is_read, diagnostics))
        return false;
    const Matrix *root = interval->noise;
    g_autoptr(Matrix) vectors = matrix_zeros(2, root->rows + 1);
    draw_normals(stepper->random, matrix_row(vectors, 0),
                 (size_t)root->columns + (size_t)root->columns % 2);
    matrix_apply(root, matrix_row(vectors, 0), matrix_row(vectors, 1));
    for (int i = 0; i < root->rows; i++)
        stepper->state[i] += matrix_row(vectors, 1)[i];
    return true;
}
