/* For a shift a, the matrix F = (G + a C)^-1 a C has the eigenvalues a / (a - s). Arnoldi's method
 * finds all of them in a small circuit. In a large one it finds those that stand apart, as a mode
 * near the shift does if it grows: the modes that decay lie in the disc from 0 to 1. */
#include "engine/nonlinear/growing_modes.h"

#include "engine/algebra/francis.h"

#include <string.h>

/* Up to this many unknowns, the fewer vectors of one shift reach the modes that feedback has moved,
 * which are among the slower ones. */
enum {
    MOST_FOR_ONE_SHIFT = 128,
    FEWER_VECTORS = 24
};

/* The ratio of the rates that one shift serves. */
static const double SMALL_CIRCUIT_SPAN = 2e14;
static const double LARGE_CIRCUIT_SPAN = 1e3;

static const double LEAST_GROWTH = 1e-6;   /* in a radian; less is a lossless tank's rounding */
static const double EXHAUSTED = 1e-13;     /* what is left of a vector that adds nothing new */
static const double CONFIRMED_REACH = 8;   /* of a confirmation, on each side of its shift */
static const double LASTING_DECAY = 4;     /* the logarithm of what leaves 2% */
static const double RINGING_REACH = 1e4;   /* within which rounding feigns none */
static const double SECOND_SHIFT = 1.7;    /* over the first */
static const double SHIFT_OVER_RATE = 1.3; /* as a shift right on a real mode is singular */
static const double AGREEMENT_OF_GROWTH = 0.1;

typedef struct {
    int count;
    double complex rates[HESSENBERG_ORDER];
} GrowingModes;

static double dot(const double *a, const double *b, int size)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < size; i++)
        sum += a[i] * b[i];
    return sum;
}

static double normalize(double *vector, int size)
{
    const double norm = sqrt(dot(vector, vector, size));
    const double factor = 1 / norm;
    for (int i = 0; i < size; i++)
        vector[i] *= factor;
    return norm;
}

/* The vectors have an item for each row of the matrix. `work` has room for two of the equations'.
 * An unknown with no charge or flux adds only a zero eigenvalue, and is left out. */
static void apply(Equations *equations, const bool *is_state, const double *from, double *to,
                  double *work)
{
    Jacobian *jacobian = &equations->jacobian;
    const Pattern *pattern = &jacobian->pattern;
    double *solution = work + equations->size;
    memset(work, 0, (size_t)equations->size * sizeof(double));
    for (int j = 0; j < pattern->order; j++)
        for (int k = pattern->starts[j]; k < pattern->starts[j + 1]; k++)
            work[jacobian->places[k].row] += equations->c[k] * from[j];
    jacobian_solve(jacobian, work, solution);
    for (int j = 0; j < pattern->order; j++)
        to[j] = is_state[j] ? solution[jacobian->unknowns[j]] : 0;
}

/* Takes the earlier vectors out of the one after column j. Once would leave its rounding. */
static void orthogonalize(double *basis, int size, int j, Hessenberg *h)
{
    double *next = basis + (size_t)(j + 1) * (size_t)size;
    for (int i = 0; i < h->order; i++)
        h->at[i][j] = 0;
    for (int pass = 0; pass < 2; pass++) {
        const double *earlier = basis;
        for (int i = 0; i <= j; i++, earlier += size) {
            const double part = dot(earlier, next, size);
            h->at[i][j] += part;
#pragma omp simd
            for (int k = 0; k < size; k++)
                next[k] -= part * earlier[k];
        }
    }
}

/* Projects F / a, whose factors are in the matrix. The first vector has no pattern, so that no
 * symmetry of the circuit hides a mode from it. */
static void project(Equations *equations, Hessenberg *h)
{
    const Pattern *pattern = &equations->jacobian.pattern;
    const int size = pattern->order;
    const size_t room = (size_t)(MIN(size, HESSENBERG_ORDER) + 1) * (size_t)size;
    g_autofree double *basis = g_new0(double, room + 2 * (size_t)equations->size);
    g_autofree bool *is_state = g_new0(bool, (size_t)size + 1);
    int states = 0;
    guint32 random = 1;
    for (int j = 0; j < size; j++) {
        for (int k = pattern->starts[j]; k < pattern->starts[j + 1] && !is_state[j]; k++)
            is_state[j] = equations->c[k] != 0;
        random = 1664525 * random + 1013904223;
        basis[j] = is_state[j] ? random / (double)G_MAXUINT32 - 0.5 : 0;
        states += is_state[j];
    }
    h->order = states <= HESSENBERG_ORDER   ? states
               : size <= MOST_FOR_ONE_SHIFT ? FEWER_VECTORS
                                            : HESSENBERG_ORDER;
    normalize(basis, size);
    double *vector = basis;
    for (int j = 0; j < h->order; j++, vector += size) {
        apply(equations, is_state, vector, vector + size, basis + room);
        orthogonalize(basis, size, j, h);
        const double left = normalize(vector + size, size);
        if (j + 1 < h->order && left > EXHAUSTED * fabs(h->at[j][j]))
            h->at[j + 1][j] = left;
        else
            h->order = j + 1;
    }
}

/* The ratio of two counts of instructions, as measured on circuits of 4 to 40 unknowns. */
static double cost_of(const Jacobian *jacobian, double order)
{
    const double entries = jacobian->count;
    const double each = 30 * entries + order * (100 + 8 * jacobian->pattern.order + 20 * order);
    return 1 + (2000 + order * each) / (1000 + 100 * entries);
}

static bool rings_through(double complex rate, double time)
{
    return cimag(rate) * time > G_PI && fabs(creal(rate)) * time < LASTING_DECAY;
}

/* Some of them may be rounding, or Ritz values that have not converged. */
static GrowingModes seen_from(ModeSearch *search, double shift, Rates rates)
{
    Equations *equations = search->equations;
    GrowingModes modes;
    modes.count = 0;
    if (jacobian_factor(&equations->jacobian, equations->g, shift, equations->c) > 0)
        return modes;
    Hessenberg h;
    double complex values[HESSENBERG_ORDER];
    project(equations, &h);
    search->cost += cost_of(&equations->jacobian, h.order);
    if (!hessenberg_eigenvalues(&h, values))
        return modes;
    for (int i = 0; i < h.order; i++) {
        const double square = creal(values[i] * conj(values[i]));
        const double complex rate = shift - conj(values[i]) / square;
        search->rings |=
            rings_through(rate, search->interval) && cimag(rate) < shift * RINGING_REACH;
        if (creal(rate) > 0 && cimag(rate) >= 0 && creal(rate) > LEAST_GROWTH * cabs(rate) &&
            cabs(rate) >= rates.lowest && cabs(rate) <= rates.highest)
            modes.rates[modes.count++] = rate;
    }
    return modes;
}

static double complex faster(double complex a, double complex b)
{
    return cabs(a) > cabs(b) ? a : b;
}

static Rates around(double middle, double reach, Rates bounds)
{
    return (Rates){fmax(bounds.lowest, middle / reach), fmin(bounds.highest, middle * reach)};
}

/* A true mode is the same from any shift. Returns the fastest such near that rate, or 0. */
static double complex confirm(ModeSearch *search, double rate, Rates bounds)
{
    const Rates near = around(rate, CONFIRMED_REACH, bounds);
    const GrowingModes first = seen_from(search, SHIFT_OVER_RATE * rate, near);
    if (first.count == 0)
        return 0;
    const GrowingModes second = seen_from(search, SECOND_SHIFT * SHIFT_OVER_RATE * rate, near);
    double complex fastest = 0;
    for (int i = 0; i < first.count; i++)
        for (int k = 0; k < second.count; k++)
            if (cabs(first.rates[i] - second.rates[k]) <
                AGREEMENT_OF_GROWTH * creal(first.rates[i]))
                fastest = faster(fastest, first.rates[i]);
    return fastest;
}

static double complex fastest_confirmed(ModeSearch *search, const GrowingModes *modes, Rates bounds)
{
    for (double below = INFINITY;;) {
        double rate = 0;
        for (int i = 0; i < modes->count; i++)
            rate = cabs(modes->rates[i]) < below ? fmax(rate, cabs(modes->rates[i])) : rate;
        const double complex mode = rate > 0 ? confirm(search, rate, bounds) : 0;
        if (rate == 0 || mode != 0)
            return mode;
        below = 2 * rate / CONFIRMED_REACH;
    }
}

static int shift_count(const Equations *equations, Rates rates)
{
    const double span = equations->jacobian.pattern.order <= MOST_FOR_ONE_SHIFT
                            ? SMALL_CIRCUIT_SPAN
                            : LARGE_CIRCUIT_SPAN;
    return (int)fmax(0, ceil(log(rates.highest / rates.lowest) / log(span)));
}

double complex fastest_growing_mode(ModeSearch *search, Rates rates)
{
    const int count = shift_count(search->equations, rates);
    const double reach = pow(rates.highest / rates.lowest, 0.5 / MAX(count, 1));
    double complex mode = 0;
    double shift = rates.highest / reach;
    for (int i = 0; i < count && mode == 0; i++) {
        const GrowingModes modes = seen_from(search, shift, around(shift, 2 * reach, rates));
        mode = fastest_confirmed(search, &modes, rates);
        shift /= reach * reach;
    }
    return mode;
}
