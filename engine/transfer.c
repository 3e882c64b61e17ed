#include "engine/transfer.h"

#include "engine/algebra/factors.h"
#include "engine/algebra/shifted.h"
#include "engine/map.h"

#include <math.h>

enum {
    TEST_POINTS = 32
};

/* A root, or a pair of them, is left out if it changes the response by less than this part. */
static const double NO_EFFECT = 1e-4;
static const double ROUNDING = 1e-12;

static GArray *roots_array(Arena *arena, const double complex *values, int count, double largest)
{
    GArray *roots = arena_array(arena, sizeof(Root));
    for (int i = 0; i < count; i++) {
        const Root root = {.z = cabs(values[i]) < NO_EFFECT / 100 ? 0 : values[i]};
        if (cabs(root.z) < largest)
            g_array_append_val(roots, root);
    }
    return roots;
}

static double complex root_at(const GArray *roots, guint index)
{
    return g_array_index(roots, Root, index).z;
}

/* The nearest pair first, so that a real pole is not cancelled by another mode's zero. */
static void cancel_pairs(GArray *poles, GArray *zeros)
{
    for (;;) {
        double least = 1;
        guint pair[2] = {0, 0};
        for (guint i = 0; i < poles->len; i++) {
            const double allowed = NO_EFFECT * fabs(1 - cabs(root_at(poles, i))) + 1e3 * ROUNDING;
            for (guint k = 0; k < zeros->len; k++) {
                const double distance = cabs(root_at(poles, i) - root_at(zeros, k)) / allowed;
                if (distance < least) {
                    least = distance;
                    pair[0] = i;
                    pair[1] = k;
                }
            }
        }
        if (least == 1)
            return;
        g_array_remove_index(poles, pair[0]);
        g_array_remove_index(zeros, pair[1]);
    }
}

static gint compare_roots(gconstpointer left, gconstpointer right)
{
    const Root *a = left;
    const Root *b = right;
    if ((float)a->f0 != (float)b->f0)
        return a->f0 < b->f0 ? -1 : 1;
    return (cimag(a->z) < cimag(b->z)) - (cimag(a->z) > cimag(b->z));
}

static void finish_roots(GArray *roots, double rate)
{
    for (guint i = 0; i < roots->len; i++) {
        Root *root = &g_array_index(roots, Root, i);
        const double complex s = clog(root->z);
        root->f0 = cabs(s) * rate / (2 * G_PI);
        root->q = cimag(s) == 0               ? 0.5
                  : fabs(creal(s)) < ROUNDING ? INFINITY
                                              : -cabs(s) / (2 * creal(s));
    }
    g_array_sort(roots, compare_roots);
}

/* gain z^-delay prod(1 - root / z), without its trailing zeros. */
static GArray *coefficients(const GArray *roots, double gain, guint delay, Arena *arena)
{
    g_autofree double complex *product = g_new0(double complex, roots->len + 1);
    guint degree = 0;
    product[0] = gain;
    for (guint i = 0; i < roots->len; i++) {
        degree += root_at(roots, i) != 0;
        for (guint k = degree; k > 0; k--)
            product[k] -= root_at(roots, i) * product[k - 1];
    }
    GArray *result = arena_array(arena, sizeof(double));
    g_array_set_size(result, delay + degree + 1);
    for (guint k = 0; k <= degree; k++)
        g_array_index(result, double, delay + k) = creal(product[k]);
    return result;
}

static void true_response(const Matrix *system, const double complex *points,
                          double complex *response)
{
    const int order = system->rows - 1;
    g_autoptr(Matrix) a = matrix_block(system, 0, 0, order, order);
    g_autoptr(Matrix) c = matrix_block(system, order, 0, 1, order);
    g_autoptr(Matrix) b = matrix_zeros(order, 2 * TEST_POINTS);
    for (int i = 0; i < order; i++)
        for (int k = 0; k < TEST_POINTS; k++)
            matrix_row(b, i)[k] = matrix_row(system, i)[order];
    bool is_singular[TEST_POINTS];
    g_autoptr(Matrix) states = solve_shifted(a, points, TEST_POINTS, b, is_singular);
    g_autoptr(Matrix) outputs = matrix_product(c, states);
    for (int k = 0; k < TEST_POINTS; k++)
        response[k] = lane_get(outputs->values, TEST_POINTS, k) + matrix_row(system, order)[order];
}

static double complex shape_at(const TransferFunction *transfer, double complex z)
{
    double complex value = 1;
    for (guint i = 0; i < MAX(transfer->poles->len, transfer->zeros->len); i++)
        value *= (i < transfer->zeros->len ? z - root_at(transfer->zeros, i) : 1) /
                 (i < transfer->poles->len ? z - root_at(transfer->poles, i) : 1);
    return value;
}

/* Matches the gain where the response is largest. False if it is zero everywhere. */
static bool fit_gain(TransferFunction *transfer, const Matrix *system, double *misfit)
{
    double complex points[TEST_POINTS];
    double complex response[TEST_POINTS];
    for (int k = 0; k < TEST_POINTS; k++)
        points[k] = cexp(CMPLX(0, 3 * pow(0.77, k)));
    true_response(system, points, response);
    int peak = 0;
    for (int k = 0; k < TEST_POINTS; k++)
        peak = cabs(response[k]) > cabs(response[peak]) ? k : peak;
    transfer->gain = creal(response[peak] / shape_at(transfer, points[peak]));
    *misfit = 0;
    for (int k = 0; k < TEST_POINTS; k++)
        *misfit =
            fmax(*misfit, cabs((transfer->gain * shape_at(transfer, points[k]) - response[k]) /
                               response[peak]));
    return cabs(response[peak]) > ROUNDING;
}

TransferFunction *transfer_function(const Matrix *system, double rate, Arena *arena, double *misfit)
{
    const int order = system->rows - 1;
    /* Exact zeros let LAPACK split off the pure delays, whose multiple roots rounding would
     * scatter. */
    g_autoptr(Matrix) clean = matrix_as(STORAGE_DENSE, system);
    for (size_t i = 0; i < (size_t)clean->rows * clean->stride; i++)
        clean->values[i] = fabs(clean->values[i]) < ROUNDING / 10 ? 0 : clean->values[i];
    g_autoptr(Matrix) a = matrix_block(clean, 0, 0, order, order);
    g_autoptr(Matrix) states_only = matrix_identity(STORAGE_DENSE, order + 1);
    matrix_row(states_only, order)[order] = 0;
    g_autofree double complex *poles = eigenvalues(a);
    g_autofree double complex *zeros = pencil_eigenvalues(clean, states_only);
    *misfit = poles && zeros ? 0 : NAN;
    if (!poles || !zeros)
        return NULL;
    TransferFunction *transfer = ARENA_NEW(arena, TransferFunction, 1);
    *transfer = (TransferFunction){.rate = rate,
                                   .poles = roots_array(arena, poles, order, INFINITY),
                                   .zeros = roots_array(arena, zeros, order + 1, 1 / NO_EFFECT)};
    cancel_pairs(transfer->poles, transfer->zeros);
    if (!fit_gain(transfer, clean, misfit))
        return NULL;
    finish_roots(transfer->poles, rate);
    finish_roots(transfer->zeros, rate);
    transfer->numerator =
        coefficients(transfer->zeros, transfer->gain,
                     transfer->poles->len - MIN(transfer->zeros->len, transfer->poles->len), arena);
    transfer->denominator = coefficients(transfer->poles, 1, 0, arena);
    return transfer;
}
