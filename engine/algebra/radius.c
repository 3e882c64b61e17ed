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

static double largest_eigenvalue(const Matrix *a)
{
    g_autofree double complex *values = eigenvalues(a);
    double radius = 0;
    for (int i = 0; i < a->rows; i++)
        radius = fmax(radius, cabs(values[i]));
    return radius;
}

/* The radius is the limit of the Nth root of the norm of the Nth power, which squaring finds in a
 * fraction of the time that eigenvalues take. They settle the cases that rounding leaves in doubt.
 */
static double block_growth(const Matrix *a)
{
    g_autoptr(Matrix) power = matrix_copy(a); /* over the norms so far */
    double logarithm = 0;                     /* of the root, which is an upper bound */
    bool has_cancelled = false;
    for (int i = 0; i < MOST_SQUARINGS; i++) {
        const double norm = matrix_norm(power);
        logarithm += ldexp(log(norm), -i);
        has_cancelled |= i > 0 && !(norm > MOST_CANCELLATION);
        if (!(norm > 1 / sqrt(SATURATION) && norm < sqrt(SATURATION)))
            return norm == 0 && i == 0 ? 1 : fmax(1, largest_eigenvalue(a));
        if (logarithm < (has_cancelled ? 0 : NO_GROWTH))
            return 1;
        g_autoptr(Matrix) scaled = matrix_shifted(1 / norm, power, 0);
        matrix_replace(&power, matrix_product(scaled, scaled));
    }
    return has_cancelled || logarithm < CLEAR_GROWTH ? fmax(1, largest_eigenvalue(a))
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

/* The eigenvalues of a cascade are those of its stages, and taken together they would be both
 * slow to find and too sensitive to trust. */
static double growth_by_stages(const Matrix *whole)
{
    g_autoptr(Matrix) a = significant_part(whole);
    const size_t n = (size_t)a->rows;
    g_autofree int *order = g_new(int, 6 * n + 1);
    int *starts = order + n;
    int *work = starts + n + 1;
    const int blocks =
        BTF(btf_strongcomp)(a->rows, a->starts, a->indices, NULL, order, starts, work);
    int *place = work;
    for (int i = 0; i < a->rows; i++)
        place[order[i]] = i;
    double growth = 1;
    for (int i = 0; i < blocks; i++) {
        g_autoptr(Matrix) block =
            gather_block(a, order + starts[i], place, starts[i + 1] - starts[i]);
        growth = fmax(growth, block_growth(block));
    }
    return growth;
}

double growth_factor(const Matrix *a, int order)
{
    g_autoptr(Matrix) block = matrix_block(a, 0, 0, order, order);
    return order < SMALLEST_WORTH_SPLITTING ? block_growth(block) : growth_by_stages(block);
}
