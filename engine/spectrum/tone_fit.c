/* With time counted from the record's middle, the window's transform W is real, and a tone of
 * amplitude c at the position f puts c W(k - f) + conj(c) W(k + f) into bin k. The amplitudes and
 * positions are found by Gauss and Newton's method on the bins near the tones. */
#include "engine/spectrum/tone_fit.h"

#include <string.h>

enum {
    PARTS = 3, /* the unknowns of a tone: its real part, its imaginary part and its position */
    MOST_UNKNOWNS = PARTS * MOST_TONES,
    NEAR_BINS = 9,
    MOST_ITERATIONS = 20
};

static const double LONGEST_MOVE = 0.4; /* in bins */
static const double NUDGE = 1e-5;       /* likewise, for a derivative */
static const double LEAST_PIVOT = 1e-11;
static const double LEAST_AMPLITUDE = 1e-12; /* of the signal's amplitude */
static const double CONVERGED = 1e-4;        /* the part of the misfit that a step still removes */
static const double ON_HALF_RATE = 0.02;

typedef struct {
    const Spectrum *spectrum;
    double position;
    double sine; /* of pi times that, which Hann's transform has in every bin */
} Lobe;

static Lobe lobe_at(const Spectrum *spectrum, double position)
{
    const double whole = round(position);
    return (Lobe){spectrum, position, sin(G_PI * (position - whole)) * (fmod(whole, 2) ? -1 : 1)};
}

/* W(bin - side position), which is 1 at the tone. */
static double transform(const Lobe *lobe, int bin, int side)
{
    const double x = bin - side * lobe->position;
    if (lobe->spectrum->window == WINDOW_KAISER)
        return kaiser_transform(x);
    if (lobe->sine == 0)
        return x == 0 ? 1 : fabs(x) == 1 ? 0.5 : 0;
    /* Each factor is formed from the position itself, so that it is exact where it vanishes. */
    return (bin % 2 == 0 ? side : -side) * lobe->sine /
           (G_PI * x * (bin - 1 - side * lobe->position) * (bin + 1 - side * lobe->position));
}

/* What the real and the imaginary part of the amplitude each put into that part of the bin. */
static double complex response(const Lobe *lobe, int bin)
{
    const int points = lobe->spectrum->points;
    const double own = transform(lobe, bin, 1);
    const double images =
        transform(lobe, bin, -1) + (points % 2 == 0 ? 1 : -1) * transform(lobe, bin - points, -1);
    return CMPLX(own + images, own - images);
}

static double complex by_parts(double complex a, double complex b)
{
    return CMPLX(creal(a) * creal(b), cimag(a) * cimag(b));
}

static double dot(double complex a, double complex b)
{
    return creal(a) * creal(b) + cimag(a) * cimag(b);
}

/* Hann's side lobes fall with the cube of the distance. */
static void find_residual(ToneFit *fit)
{
    const Spectrum *spectrum = fit->spectrum;
    const double least = LEAST_AMPLITUDE * cabs(fit->tones[TONE_SIGNAL].amplitude);
    memcpy(fit->residual, spectrum->bins, (size_t)spectrum->bin_count * sizeof(double complex));
    for (const FittedTone *tone = fit->tones; tone < fit->tones + fit->count; tone++) {
        const Lobe lobe = lobe_at(spectrum, tone->position);
        const double skirt = spectrum->window == WINDOW_KAISER || !(least > 0)
                                 ? 0
                                 : cbrt(cabs(tone->amplitude * lobe.sine) / least);
        const double reach = fmax(NEAR_BINS, skirt);
        const int last = (int)fmin(tone->position + reach, spectrum->bin_count - 1);
        for (int k = (int)fmax(tone->position - reach, 0); k <= last; k++)
            fit->residual[k] -= by_parts(tone->amplitude, response(&lobe, k));
    }
}

typedef struct {
    int order;
    double matrix[MOST_UNKNOWNS][MOST_UNKNOWNS];
    double right[MOST_UNKNOWNS];
    double misfit;
} NormalEquations;

/* The derivatives of one bin by each unknown. */
static void differentiate(const ToneFit *fit, const Lobe *lobes, int bin, double complex *row)
{
    const double signal = fit->tones[TONE_SIGNAL].position;
    for (size_t i = 0; i < (size_t)fit->count; i++) {
        const FittedTone *tone = &fit->tones[i];
        if (fabs(bin - tone->position) > NEAR_BINS)
            continue;
        const double complex value = response(&lobes[2 * i], bin);
        const double complex slope =
            by_parts(tone->amplitude, response(&lobes[2 * i + 1], bin) - value) / NUDGE;
        row[PARTS * i] = creal(value);
        row[PARTS * i + 1] = CMPLX(0, cimag(value));
        if (tone->order < 0)
            row[PARTS * i + 2] = slope;
        else
            row[PARTS * TONE_SIGNAL + 2] +=
                slope *
                copysign(tone->order, remainder(tone->order * signal, fit->spectrum->points));
    }
}

static void add_bin(NormalEquations *equations, const double complex *row, double complex residual)
{
    int used[MOST_UNKNOWNS];
    int count = 0;
    for (int i = 0; i < equations->order; i++)
        if (row[i] != 0)
            used[count++] = i;
    for (int i = 0; i < count; i++) {
        equations->right[used[i]] += dot(row[used[i]], residual);
        for (int j = 0; j < count; j++)
            equations->matrix[used[i]][used[j]] += dot(row[used[i]], row[used[j]]);
    }
    equations->misfit += dot(residual, residual);
}

static bool is_near_earlier_tone(const ToneFit *fit, int tone, int bin, double reach)
{
    for (int i = 0; i < tone; i++)
        if (fabs(bin - fit->tones[i].position) <= reach)
            return true;
    return false;
}

static void form_equations(const ToneFit *fit, NormalEquations *equations)
{
    const double reach = fit->spectrum->window == WINDOW_KAISER ? NEAR_BINS - 2 : 3.5;
    Lobe lobes[2 * MOST_TONES];
    for (int i = 0; i < 2 * fit->count; i++)
        lobes[i] = lobe_at(fit->spectrum, fit->tones[i / 2].position + (i % 2) * NUDGE);
    *equations = (NormalEquations){.order = PARTS * fit->count};
    for (int i = 0; i < fit->count; i++) {
        const int last = (int)fmin(fit->tones[i].position + reach, fit->spectrum->bin_count - 1);
        for (int k = (int)ceil(fmax(fit->tones[i].position - reach, 0)); k <= last; k++) {
            if (is_near_earlier_tone(fit, i, k, reach))
                continue;
            double complex row[MOST_UNKNOWNS] = {0};
            differentiate(fit, lobes, k, row);
            add_bin(equations, row, fit->residual[k]);
        }
    }
}

/* Gauss and Jordan's elimination in place. An unknown that has no effect, or none beyond that of
 * the earlier ones, gets a row of zeros, and so stays as it is. */
static void invert(NormalEquations *equations, const double *diagonal)
{
    for (int p = 0; p < equations->order; p++) {
        double *pivots = equations->matrix[p];
        const double scale = pivots[p] > LEAST_PIVOT * diagonal[p] ? 1 / pivots[p] : 0;
        pivots[p] = 1;
        for (int j = 0; j < equations->order; j++)
            pivots[j] *= scale;
        for (int i = 0; i < equations->order; i++) {
            double *row = equations->matrix[i];
            const double factor = row[p];
            if (i == p || factor == 0)
                continue;
            row[p] = 0;
            for (int j = 0; j < equations->order; j++)
                row[j] -= factor * pivots[j];
        }
    }
}

static void move_tones(ToneFit *fit, const double *step)
{
    double longest = LONGEST_MOVE;
    for (int i = 0; i < fit->count; i++)
        longest = fmax(longest, fabs(step[PARTS * i + 2]));
    const double part = LONGEST_MOVE / longest;
    for (FittedTone *tone = fit->tones; tone < fit->tones + fit->count; tone++, step += PARTS) {
        const double position = tone->order > 1 ? tone->order * fit->tones[TONE_SIGNAL].position
                                                : tone->position + part * step[2];
        tone->amplitude += part * CMPLX(step[0], step[1]);
        tone->position = fabs(remainder(position, fit->spectrum->points));
        if (fit->spectrum->points / 2.0 - tone->position < ON_HALF_RATE)
            tone->position = fit->spectrum->points / 2.0;
    }
}

/* Returns whether another step is needed. */
static bool take_step(ToneFit *fit, NormalEquations *equations)
{
    double diagonal[MOST_UNKNOWNS] = {0};
    double step[MOST_UNKNOWNS] = {0};
    form_equations(fit, equations);
    for (int i = 0; i < equations->order; i++)
        diagonal[i] = equations->matrix[i][i];
    invert(equations, diagonal);
    double gain = 0;
    for (int i = 0; i < equations->order; i++) {
        for (int j = 0; j < equations->order; j++)
            step[i] += equations->matrix[i][j] * equations->right[j];
        gain += step[i] * equations->right[i];
        FittedTone *tone = &fit->tones[i / PARTS];
        tone->inflation = fmax(i % PARTS == 0 ? 1 : tone->inflation,
                               i % PARTS == 2 ? 1 : equations->matrix[i][i] * diagonal[i]);
    }
    if (!isfinite(gain))
        return false;
    move_tones(fit, step);
    find_residual(fit);
    return gain > CONVERGED * equations->misfit +
                      pow(LEAST_AMPLITUDE * cabs(fit->tones[TONE_SIGNAL].amplitude), 2);
}

void tone_fit_solve(ToneFit *fit)
{
    g_autofree NormalEquations *equations = g_new(NormalEquations, 1);
    find_residual(fit);
    /* A new tone has no amplitude, and so no position to improve, until the second step. */
    for (int i = 0; i < MOST_ITERATIONS; i++)
        if (!take_step(fit, equations) && i > 0)
            return;
}

double tone_power(const Spectrum *spectrum, const FittedTone *tone)
{
    if (2 * tone->position < spectrum->points)
        return 2 * dot(tone->amplitude, tone->amplitude);
    return pow(2 * (spectrum->points % 2 == 0 ? creal(tone->amplitude) : cimag(tone->amplitude)),
               2);
}
