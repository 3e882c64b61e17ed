#include "engine/algebra/factors.h"

#include "engine/algebra/lapack.h"
#include "engine/algebra/library.h"

#include <math.h>

/* LAPACK ends the program on a value that is not a number. */
static bool is_finite(const Matrix *a)
{
    for (int i = 0; i < a->rows; i++)
        if (isinf(matrix_row_size(a, i, a->columns)))
            return false;
    return true;
}

/* LAPACK takes the rows for columns, and so works on the transposes, which have the same
 * eigenvalues. With no `b` it solves the standard problem. */
static double complex *find_eigenvalues(const Matrix *a, const Matrix *b)
{
    g_autoptr(Matrix) left = matrix_as(STORAGE_DENSE, a);
    g_autoptr(Matrix) right = b ? matrix_as(STORAGE_DENSE, b) : NULL;
    if (!is_finite(left) || (right && !is_finite(right)))
        return NULL;
    const int n = a->rows;
    const int stride = (int)left->stride;
    const int length = 64 * n;
    const int one = 1;
    g_autoptr(Matrix) parts = matrix_zeros(4, length);
    double *real = matrix_row(parts, 0);
    double *imaginary = matrix_row(parts, 1);
    double *divisors = matrix_row(parts, 2);
    int info = 0;
    if (n > 0 && right)
        LAPACK(dggev_)
    ("N", "N", &n, left->values, &stride, right->values, &stride, real, imaginary, divisors, NULL,
     &one, NULL, &one, matrix_row(parts, 3), &length, &info, 1, 1);
    else if (n > 0) LAPACK(dgeev_)("N", "N", &n, left->values, &stride, real, imaginary, NULL, &one,
                                   NULL, &one, matrix_row(parts, 3), &length, &info, 1, 1);
    g_assert(info >= 0); /* or an argument is wrong */
    if (info > 0)        /* the iteration did not converge */
        return NULL;
    double complex *values = g_new0(double complex, (size_t)n + 1);
    for (int i = 0; i < n; i++)
        values[i] = right ? CMPLX(real[i] / divisors[i], imaginary[i] / divisors[i])
                          : CMPLX(real[i], imaginary[i]);
    return values;
}

double complex *eigenvalues(const Matrix *a)
{
    return find_eigenvalues(a, NULL);
}

double complex *pencil_eigenvalues(const Matrix *a, const Matrix *b)
{
    return find_eigenvalues(a, b);
}

Matrix *semidefinite_root(const Matrix *a)
{
    g_autoptr(Matrix) factor = matrix_as(STORAGE_DENSE, a);
    if (!is_finite(factor))
        return NULL;
    const int n = a->rows;
    const int stride = (int)factor->stride;
    const double default_tolerance = -1;
    g_autofree int *pivots = g_new0(int, (size_t)n + 1);
    g_autofree double *work = g_new0(double, 2 * (size_t)n + 1);
    int rank = 0;
    int info = 0;
    if (n > 0)
        LAPACK(dpstrf_)
    ("U", &n, factor->values, &stride, pivots, &rank, &default_tolerance, work, &info, 1);
    g_assert(info >= 0); /* above 0, it only says that the rank is not full */
    Matrix *root = matrix_zeros(n, rank);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < MIN(i + 1, rank); j++)
            matrix_row(root, pivots[i] - 1)[j] = matrix_row(factor, i)[j];
    return root;
}
