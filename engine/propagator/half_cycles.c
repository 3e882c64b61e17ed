#include "engine/propagator/half_cycles.h"

/* With more half-cycles than this, the bilinear map is the exponential to within rounding. */
static const double MOST_HALF_CYCLES = 1 << 20;

/* The rounding of one half-cycle is multiplied by their count, and shows as a drift of charge. An
 * interval that needs f' raised past this is better served by the exact solution. */
static const double MOST_RAISED_HALF_CYCLES = 1 << 12;

/* A half-cycle multiplies a mode by 1 - 2K, so it rings if K is above 1/2. K^32 is below the
 * tolerance just when it is not. A chosen f' is allowed the ringing that it brings (K^128). */
enum {
    SQUARINGS_FOR_NO_RINGING = 6,
    SQUARINGS_FOR_CHOSEN_RATE = 8,
    FEWEST_SQUARINGS = 3
};
static const double SETTLED = 5e-10;

/* N half-cycles of length h turn exp(z), with z = N h times a mode's rate, into
 * exp(z) (1 + z^3 / 12 N^2 + ...). For a decay of any speed that error is at most 0.112 / N^2, at
 * z = -3. Unless the decay is slow, N is then at least 2^12, and a residue of exp(-30) is right to
 * 2e-4 of itself. */
static const double WORST_DECAY = 3;
static const double WORST_DECAY_ERROR = 0.112;

/* The circuit sees a sinusoid at a frequency that is (w h)^2 / 12 too high. At 1e-8, a resonance
 * with a Q of 500 is still right to 1e-5. */
static const double MOST_RADIANS_PER_HALF_CYCLE = 3.4e-4;

/* Raises *k to powers of two until they stand still, and multiplies *read by the sum of the lower
 * ones, which is F^-1 on the modes that are not instant. False if they never do. */
static bool sort_modes(const Problem *problem, Map *k, Map *read)
{
    const bool is_automatic = problem->method.is_automatic;
    const int most = is_automatic ? SQUARINGS_FOR_NO_RINGING : SQUARINGS_FOR_CHOSEN_RATE;
    bool is_settled = false;
    for (int i = 1; i <= most && !is_settled; i++) {
        g_auto(Map) term = map_product(read, k);
        map_replace(read, map_combination(1, read, 1, &term));
        const Map square = map_product(k, k);
        matrix_thin(square.state); /* as it is only ever added to I */
        is_settled = i >= (is_automatic ? FEWEST_SQUARINGS : most) &&
                     matrix_agrees(square.state, k->state, problem->system->state_count, SETTLED);
        map_replace(k, square);
    }
    return is_settled;
}

/* Since 2K is about -z / N, the error above is (2N / 3) K^3 times the map, whatever the modes are.
 * It is taken on one state, with weights that no symmetry cancels. */
static double error_of(const Problem *problem, const Matrix *resolvent, const Matrix *map,
                       int count)
{
    g_autoptr(Matrix) vectors = matrix_zeros(2, map->columns);
    double *x = matrix_row(vectors, 0);
    double *y = matrix_row(vectors, 1);
    const int states = problem->system->state_count;
    for (int i = 0; i < states; i++)
        y[i] = 2 * (i * G_SQRT2 - floor(i * G_SQRT2)) - 1;
    matrix_apply(map, y, x);
    const double size = fmax(1, matrix_row_size(vectors, 0, states));
    for (int power = 0; power < 3; power++) {
        matrix_apply(resolvent, x, y);
        for (int i = 0; i < states; i++)
            x[i] -= y[i];
    }
    return 2.0 / 3 * count * matrix_row_size(vectors, 0, states) / size;
}

/* (2F - I)^count P, where P = I - K^infinity carries out the instant changes, so that each bilinear
 * resistor enters the interval charged to its resistor's voltage. Returns its error, or INFINITY if
 * some mode is too fast for the half-cycles: it would ring, and the answer would be wrong. Also if
 * the step draws a warning, as the exact solution then rounds less, and repeats it. */
static double bilinear_segment(const Problem *problem, const Setting *setting, int count,
                               Segment *segment)
{
    g_auto(Diagnostics) ignored = {0};
    g_auto(Segment) resolvent = {0};
    if (!resolvent_new(problem, setting, setting->duration / (2 * count), ADVANCE_BILINEAR,
                       &resolvent, &ignored) ||
        ignored.count > 0)
        return INFINITY;
    g_auto(Map) k = map_shifted(-1, &resolvent.advance, 1);
    if (!sort_modes(problem, &k, &resolvent.read))
        return INFINITY;
    g_auto(Map) projector = map_shifted(-1, &k, 1);
    g_auto(Map) bilinear = map_shifted(2, &resolvent.advance, -1);
    g_auto(Map) half_cycle = map_product(&bilinear, &projector);
    /* Rounding leaves a capacitor a little apart from a source that it lies across. Without P, a
     * reading of its current would take that for a change within one half-cycle. */
    *segment = (Segment){map_power(&half_cycle, count), map_product(&resolvent.read, &projector),
                         count / (2 * setting->duration)};
    return problem->method.is_automatic
               ? error_of(problem, resolvent.advance.state, segment->advance.state, count)
               : 0;
}

/* The count that the circuit's time constants and signals should need. */
static double expected_count(const Problem *problem, double duration)
{
    const double z = system_natural_rate(problem->system) * duration;
    const double error =
        z < WORST_DECAY ? fmin(z * z * z / 12, WORST_DECAY_ERROR) : WORST_DECAY_ERROR;
    const double signal = fmax(problem->highest_frequency, problem->stimulus->fastest_decay);
    return fmax(sqrt(error / problem->method.tolerance),
                signal * duration / MOST_RADIANS_PER_HALF_CYCLE);
}

/* A count that is a power of two takes the fewest products. */
static bool raised_segment(const Problem *problem, const Setting *setting, double count,
                           Segment *segment)
{
    const double tolerance = problem->method.tolerance;
    const double most = CLAMP(2 * count, MOST_RAISED_HALF_CYCLES, MOST_HALF_CYCLES);
    count = fmax(count, expected_count(problem, setting->duration));
    for (int attempt = 0; attempt < 2; attempt++) {
        count = exp2(ceil(log2(count)));
        if (!(count <= most))
            return false;
        const double error = bilinear_segment(problem, setting, (int)count, segment);
        if (error <= tolerance)
            return true;
        segment_clear(segment);
        count *= 1.2 * sqrt(error / tolerance);
    }
    return false;
}

bool half_cycle_segment(const Problem *problem, const Setting *setting, Segment *segment)
{
    const double count = fmax(ceil(2 * problem->method.fprime * setting->duration - 1e-6), 1);
    if (problem->method.is_automatic)
        return raised_segment(problem, setting, count, segment);
    return count <= MOST_HALF_CYCLES &&
           isfinite(bilinear_segment(problem, setting, (int)count, segment));
}
