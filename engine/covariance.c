#include "engine/covariance.h"

static const double BOLTZMANN = 1.380649e-23;
static const double ZERO_CELSIUS = 273.15;

/* A rate times the first step. The error is its square over 12. */
static const double STANDING_STILL = 0.01;

void covariance_clear(Covariance *covariance)
{
    matrix_free(covariance->state);
    matrix_free(covariance->cross);
    g_free(covariance->integral);
    *covariance = (Covariance){0};
}

int covariance_level(const Problem *problem, const Interval *interval, int deepening)
{
    const double rate = fmax(system_natural_rate(problem->system), problem->highest_frequency);
    const double level = ceil(log2(rate * interval->setting.duration / STANDING_STILL));
    return (int)CLAMP(level, 0, RUNGS - DEEPEST - 3 * DEEPENING) + deepening;
}

double noise_density(const System *system, const Setting *setting, int source)
{
    const Network *network = system->network;
    const NoiseSource *noise = &g_array_index(network->noises, NoiseSource, source);
    if (noise->density > 0)
        return noise->density;
    const double conductance =
        branch_admittance(&network->branches[noise->branch], setting, (Weights){.conductive = 1});
    return conductance > 0
               ? 4 * BOLTZMANN * (network->circuit->options.temp + ZERO_CELSIUS) / conductance
               : 0;
}

double step_variance(const System *system, const Interval *interval, int level, int source)
{
    return noise_density(system, &interval->setting, source) /
           (2 * ldexp(interval->setting.duration, -level));
}

bool refuse_unbounded(const System *system, int source, Diagnostics *diagnostics)
{
    const Element *part = network_noisy_part(system->network, source);
    return diagnose_error(diagnostics, part->where,
                          "the white noise of %s is sampled with no limit to its bandwidth, so its "
                          "power is infinite; "
                          "give the amplifiers a gbw, and a sampled node a capacitance",
                          part->name);
}

/* The sources from `first` on, `count` of them, over the first step. */
static Covariance first_step(const System *system, const Interval *interval, int level,
                             const Map *map, int first, int count)
{
    const int states = system->dynamic_count;
    MatrixBuilder builder = matrix_builder(system->storage, count, count);
    for (int i = 0; i < count; i++)
        matrix_add(&builder, i, i, step_variance(system, interval, level, first + i));
    g_autoptr(Matrix) variances = matrix_finish(&builder);
    g_autoptr(Matrix) effects = matrix_block(map->state, 0, states + first, states, count);
    g_autoptr(Matrix) weighted = matrix_product(effects, variances);
    g_autoptr(Matrix) transposed = matrix_transpose(effects);
    Covariance covariance = {.state = matrix_product(weighted, transposed)};
    if (!map->gather)
        return covariance;
    const int lanes = map->gather->columns / 2;
    g_autoptr(Matrix) direct = matrix_block(map->gather, states + first, 0, count, 2 * lanes);
    g_autoptr(Matrix) conjugate = lanes_conjugate(direct);
    covariance.cross = matrix_product(weighted, conjugate);
    covariance.integral = g_new0(double, (size_t)lanes);
    for (int i = 0; i < count; i++) {
        const double variance = step_variance(system, interval, level, first + i);
        for (int k = 0; k < 2 * lanes; k++)
            covariance.integral[k % lanes] +=
                variance * matrix_row(direct, i)[k] * matrix_row(direct, i)[k];
    }
    return covariance;
}

/* A rung's map without the noise states. */
typedef struct {
    Matrix *state, *transposed;
    Matrix *conjugate_gather, *conjugate_turn; /* or NULL */
} Doubler;

static void doubler_clear(Doubler *doubler)
{
    matrix_free(doubler->state);
    matrix_free(doubler->transposed);
    matrix_free(doubler->conjugate_gather);
    matrix_free(doubler->conjugate_turn);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Doubler, doubler_clear)

static Doubler doubler_new(const Map *map, int states)
{
    Doubler doubler = {.state = matrix_block(map->state, 0, 0, states, states)};
    doubler.transposed = matrix_transpose(doubler.state);
    if (map->gather) {
        g_autoptr(Matrix) gather = matrix_block(map->gather, 0, 0, states, map->gather->columns);
        doubler.conjugate_gather = lanes_conjugate(gather);
        doubler.conjugate_turn = lanes_conjugate(map->turn);
    }
    return doubler;
}

/* The first half's integral z and state x become t z + R x and M x. With c = E[x conj(z)] and
 * u = conj(t) c + Q conj(R), that has the variance E[|z|^2] + Re(R (conj(t) c + u)), and M u for
 * its covariance with the state. */
static void double_integral(const Doubler *doubler, Covariance *covariance)
{
    const Matrix *gather = doubler->conjugate_gather;
    const int lanes = gather->columns / 2;
    g_autoptr(Matrix) turned = lanes_scaled(covariance->cross, doubler->conjugate_turn);
    g_autoptr(Matrix) spread = matrix_product(covariance->state, gather);
    g_autoptr(Matrix) both = matrix_combination(1, turned, 1, spread);
    for (int k = 0; k < lanes; k++)
        covariance->integral[k] *= 2;
    for (int i = 0; i < gather->rows; i++)
        for (int part = 0; part < 2 * lanes; part += lanes)
            for (int k = 0; k < lanes; k++)
                covariance->integral[k] +=
                    matrix_row(gather, i)[part + k] *
                    (matrix_row(turned, i)[part + k] + matrix_row(both, i)[part + k]);
    g_autoptr(Matrix) moved = matrix_product(doubler->state, both);
    matrix_replace(&covariance->cross, matrix_combination(1, covariance->cross, 1, moved));
}

static void double_covariance(const Doubler *doubler, Covariance *covariance)
{
    if (doubler->conjugate_gather)
        double_integral(doubler, covariance);
    g_autoptr(Matrix) half = matrix_product(doubler->state, covariance->state);
    g_autoptr(Matrix) moved = matrix_product(half, doubler->transposed);
    matrix_replace(&covariance->state, matrix_combination(1, covariance->state, 1, moved));
}

bool find_covariances(Segments *segments, Interval *interval, int level, Grouping grouping,
                      Covariance *covariances, Diagnostics *diagnostics)
{
    const System *system = segments->problem.system;
    const int sources = network_noise_count(system->network);
    const int groups = grouping == SOURCES_APART ? sources : 1;
    const Segment *rung = segments_rung(segments, interval, level, diagnostics);
    for (int i = 0; rung && i < groups; i++)
        covariances[i] = first_step(system, interval, level, &rung->advance, i,
                                    grouping == SOURCES_APART ? 1 : sources);
    for (; rung && level > 0; rung = segments_rung(segments, interval, --level, diagnostics)) {
        g_auto(Doubler) doubler = doubler_new(&rung->advance, system->dynamic_count);
        for (int i = 0; i < groups; i++)
            double_covariance(&doubler, &covariances[i]);
    }
    return rung != NULL;
}
