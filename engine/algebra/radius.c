#include "engine/algebra/radius.h"

#include "engine/algebra/factors.h"
#include "engine/algebra/library.h"
#include "engine/algebra/sparse.h"

#include <btf.h>
#include <math.h>

enum {
    MOST_SQUARINGS = 46,
    SMALLEST_WORTH_SPLITTING = 48
};

/* A coupling this weak is rounding, and must not join the stages of a cascade into one loop. */
static const double NO_COUPLING = 1e-15;

static const double MOST_CANCELLATION = 1e-3; /* in a square, against the square of the norm */
static const double NO_GROWTH = 5e-10;
static const double CLEAR_GROWTH = 1e-5;

/* At least 1. If the eigenvalues cannot be found, `bound` stands in. */
static double largest_eigenvalue(const Matrix *a, double bound)
{
    g_autofree double complex *values = eigenvalues(a);
    if (!values)
        return fmax(1, bound);
    double radius = 1;
    for (int i = 0; i < a->rows; i++)
        radius = fmax(radius, cabs(values[i]));
    return radius;
}

/* The radius is the limit of the Nth root of the norm of the Nth power, which squaring finds in a
 * fraction of the time that eigenvalues take. They settle the cases that rounding leaves in doubt.
 */
static double block_growth(const Matrix *a)
{
    if (!isfinite(matrix_norm(a)))
        return INFINITY;
    g_autoptr(Matrix) power = matrix_copy(a); /* over the norms so far */
    double logarithm = 0;                     /* of the root, which is an upper bound */
    bool has_cancelled = false;
    for (int i = 0; i < MOST_SQUARINGS; i++) {
        const double norm = matrix_norm(power);
        logarithm += ldexp(log(norm), -i);
        has_cancelled |= i > 0 && !(norm > MOST_CANCELLATION);
        if (!(norm > 1 / sqrt(SATURATION) && norm < sqrt(SATURATION)))
            return norm == 0 && i == 0 ? 1 : largest_eigenvalue(a, exp(logarithm));
        if (logarithm < (has_cancelled ? 0 : NO_GROWTH))
            return 1;
        g_autoptr(Matrix) scaled = matrix_shifted(1 / norm, power, 0);
        matrix_replace(&power, matrix_product(scaled, scaled));
    }
    return has_cancelled || logarithm < CLEAR_GROWTH ? largest_eigenvalue(a, exp(logarithm))
                                                     : exp(logarithm);
}

static Matrix *significant_part(const Matrix *a)
{
    g_autoptr(Matrix) sparse = matrix_as(STORAGE_SPARSE, a);
    for (int k = 0; k < sparse->starts[sparse->rows]; k++)
        sparse->values[k] = fabs(sparse->values[k]) < NO_COUPLING ? 0 : sparse->values[k];
    return matrix_copy(sparse);
}

/* `members` lists a block's states, and `place` gives each state's position in the whole order. */
static Matrix *gather_block(const Matrix *a, const int *members, const int *place, int count)
{
    const int first = place[members[0]];
    MatrixBuilder block =
        matrix_builder(count < 1000 ? STORAGE_DENSE : STORAGE_SPARSE, count, count);
    for (int i = 0; i < count; i++) {
        for (int k = a->starts[members[i]]; k < a->starts[members[i] + 1]; k++) {
            const int j = place[a->indices[k]] - first;
            if (j >= 0 && j < count)
                matrix_add(&block, i, j, a->values[k]);
        }
    }
    return matrix_finish(&block);
}

/* The diagonal blocks of the block triangular form. The eigenvalues of a cascade are those of its
 * stages, and taken together they would be both slow to find and too sensitive to trust. */
static GPtrArray *stages_of(const Matrix *whole, int size)
{
    GPtrArray *stages = g_ptr_array_new_with_free_func((GDestroyNotify)matrix_free);
    g_autoptr(Matrix) leading = matrix_block(whole, 0, 0, size, size);
    if (size < SMALLEST_WORTH_SPLITTING) {
        g_ptr_array_add(stages, g_steal_pointer(&leading));
        return stages;
    }
    g_autoptr(Matrix) a = significant_part(leading);
    const size_t n = (size_t)a->rows;
    g_autofree int *order = g_new(int, 6 * n + 1);
    int *starts = order + n;
    int *work = starts + n + 1;
    const int blocks =
        BTF(btf_strongcomp)(a->rows, a->starts, a->indices, NULL, order, starts, work);
    int *place = work;
    for (int i = 0; i < a->rows; i++)
        place[order[i]] = i;
    for (int i = 0; i < blocks; i++)
        g_ptr_array_add(stages,
                        gather_block(a, order + starts[i], place, starts[i + 1] - starts[i]));
    return stages;
}

double growth_factor(const Matrix *a, int order)
{
    g_autoptr(GPtrArray) stages = stages_of(a, order);
    double growth = 1;
    for (guint i = 0; i < stages->len; i++)
        growth = fmax(growth, block_growth(stages->pdata[i]));
    return growth;
}

double complex *eigenvalues_by_stages(const Matrix *a, int order)
{
    g_autoptr(GPtrArray) stages = stages_of(a, order);
    g_autofree double complex *all = g_new(double complex, (size_t)order + 1);
    double complex *next = all;
    for (guint i = 0; i < stages->len; i++) {
        const Matrix *stage = stages->pdata[i];
        g_autofree double complex *values = eigenvalues(stage);
        if (!values)
            return NULL;
        for (int k = 0; k < stage->rows; k++)
            *next++ = values[k];
    }
    return g_steal_pointer(&all);
}
