#include "engine/algebra/shifted.h"

#include "engine/algebra/lapack.h"
#include "engine/algebra/library.h"
#include "engine/algebra/sparse.h"

#include <klu.h>
#include <math.h>
#include <string.h>
#include <umfpack.h>

/* Each system is also solved for an arbitrary right-hand side of size 1. The size of that solution
 * measures the nearness of an eigenvalue, even one that b does not excite. */
static const double SINGULAR_GROWTH = 1e10;

/* The Hessenberg form spreads the rounding of the largest entry over all states. An amplifier
 * left without feedback puts its whole gain into the matrix, and only elimination copes with that.
 */
static const double LARGEST_NORM_TO_ROTATE = 1e3;

static double arbitrary_entry(int index)
{
    const double turn = 0.6180339887498949 * (index + 1);
    return 0.5 + (turn - floor(turn));
}

static double size_of(double complex value)
{
    return fabs(creal(value)) + fabs(cimag(value));
}

static void get_column(const Matrix *b, int k, double complex *x)
{
    for (int i = 0; i < b->rows; i++)
        x[i] = CMPLX(matrix_row(b, i)[k], matrix_row(b, i)[b->columns / 2 + k]);
}

/* Returns whether the system was singular. */
static bool put_column(Matrix *result, int k, const double complex *x, const double complex *trial)
{
    bool is_singular = false;
    for (int i = 0; i < result->rows; i++) {
        is_singular |= !(size_of(trial[i]) < SINGULAR_GROWTH);
        matrix_row(result, i)[k] = creal(x[i]);
        matrix_row(result, i)[result->columns / 2 + k] = cimag(x[i]);
    }
    return is_singular;
}

/* A = out H in, with H upper Hessenberg. */
typedef struct {
    Matrix *hessenberg;
    Matrix *in;
    Matrix *out;
} Reduced;

static Reduced reduce(const Matrix *a)
{
    const int n = a->rows;
    const int one = 1;
    const int length = 64 * n;
    g_autofree double *reflectors = g_new(double, (size_t)(n + length));
    double *work = reflectors + n;
    Matrix *columns = matrix_transpose(a);
    const int stride = (int)columns->stride;
    int info = 0;
    LAPACK(dgehrd_)(&n, &one, &n, columns->values, &stride, reflectors, work, &length, &info);
    g_assert(info == 0); /* neither routine iterates, so only a wrong argument can fail */
    Matrix *hessenberg = matrix_transpose(columns);
    LAPACK(dorghr_)(&n, &one, &n, columns->values, &stride, reflectors, work, &length, &info);
    g_assert(info == 0);
    return (Reduced){hessenberg, columns, matrix_transpose(columns)};
}

static double complex reciprocal(double complex value)
{
    return conj(value) / (creal(value) * creal(value) + cimag(value) * cimag(value));
}

static void exchange(double complex *a, double complex *b)
{
    const double complex kept = *a;
    *a = *b;
    *b = kept;
}

/* Gaussian elimination, which has one row to choose from and one to change at each step. `u` has
 * room for n rows of n + 2, the last two being the right-hand sides. */
static void solve_hessenberg(const Matrix *h, double complex shift, double complex *u,
                             double complex *x, double complex *trial)
{
    const size_t n = (size_t)h->rows;
    const size_t width = n + 2;
    for (size_t i = 0; i < n; i++) {
        double complex *row = u + i * width;
        for (size_t j = i > 0 ? i - 1 : 0; j < n; j++)
            row[j] = -matrix_row(h, (int)i)[j];
        row[i] += shift;
        row[n] = x[i];
        row[n + 1] = arbitrary_entry((int)i);
        if (i == 0)
            continue;
        double complex *above = row - width;
        if (size_of(row[i - 1]) > size_of(above[i - 1]))
            for (size_t j = i - 1; j < width; j++)
                exchange(&row[j], &above[j]);
        above[i - 1] = reciprocal(above[i - 1]);
        const double complex factor = row[i - 1] * above[i - 1];
        for (size_t j = i; j < width; j++)
            row[j] -= factor * above[j];
    }
    u[n * width - 3] = reciprocal(u[n * width - 3]);
    for (size_t i = n; i-- > 0;) {
        double complex *row = u + i * width;
        for (size_t j = i + 1; j < n; j++) {
            row[n] -= row[j] * x[j];
            row[n + 1] -= row[j] * trial[j];
        }
        x[i] = row[n] * row[i];
        trial[i] = row[n + 1] * row[i];
    }
}

static Matrix *solve_dense(const Matrix *a, const double complex *shifts, int count,
                           const Matrix *b, bool *is_singular)
{
    const size_t n = (size_t)a->rows;
    const Reduced reduced = reduce(a);
    g_autoptr(Matrix) rotated = matrix_product(reduced.in, b);
    g_autoptr(Matrix) solution = matrix_zeros(b->rows, b->columns);
    g_autofree double complex *x = g_new(double complex, (n + 4) * n);
    for (int k = 0; k < count; k++) {
        get_column(rotated, k, x);
        solve_hessenberg(reduced.hessenberg, shifts[k], x + 2 * n, x, x + n);
        is_singular[k] = put_column(solution, k, x, x + n);
    }
    Matrix *result = matrix_product(reduced.out, solution);
    matrix_free(reduced.hessenberg);
    matrix_free(reduced.in);
    matrix_free(reduced.out);
    return result;
}

/* The columns of z I - A as the libraries take them; only the diagonal changes with z.
 * KLU factors only the blocks that are loops, which in a cascade are the single stages. On large
 * ones UMFPACK is several times faster. */
typedef struct {
    Matrix *pattern;
    double complex *values;
    klu_symbolic *blocks;
    klu_common common;
    void *symbolic; /* UMFPACK's, or NULL if the blocks are small */
    double control[UMFPACK_CONTROL];
} Pencil;

enum {
    LARGEST_SMALL_BLOCK = 100
};

static void analyze(Pencil *pencil)
{
    const Matrix *pattern = pencil->pattern;
    UMFPACK(umfpack_zi_defaults)(pencil->control);
    pencil->control[UMFPACK_IRSTEP] = 0;
    pencil->control[UMFPACK_SYM_PIVOT_TOLERANCE] = pencil->control[UMFPACK_PIVOT_TOLERANCE];
    KLU(klu_defaults)(&pencil->common);
    pencil->common.tol = pencil->control[UMFPACK_PIVOT_TOLERANCE];
    pencil->blocks =
        KLU(klu_analyze)(pattern->rows, pattern->starts, pattern->indices, &pencil->common);
    if (!pencil->blocks || pencil->blocks->maxblock > LARGEST_SMALL_BLOCK)
        UMFPACK(umfpack_zi_symbolic)
    (pattern->rows, pattern->rows, pattern->starts, pattern->indices, NULL, NULL, &pencil->symbolic,
     pencil->control, NULL);
}

static void set_shift(const Pencil *pencil, const Matrix *negated, double complex shift)
{
    const Matrix *pattern = pencil->pattern;
    for (int j = 0; j < pattern->rows; j++) {
        int from = negated->starts[j];
        for (int k = pattern->starts[j]; k < pattern->starts[j + 1]; k++) {
            const int row = pattern->indices[k];
            const bool is_given = from < negated->starts[j + 1] && negated->indices[from] == row;
            pencil->values[k] = (is_given ? negated->values[from++] : 0) + (row == j ? shift : 0);
        }
    }
}

/* In these two, x holds the right-hand side, the arbitrary one, and then room for both solutions.
 */

static bool solve_by_blocks(Pencil *pencil, double complex *x)
{
    const Matrix *pattern = pencil->pattern;
    const size_t n = (size_t)pattern->rows;
    klu_numeric *numeric =
        KLU(klu_z_factor)(pattern->starts, pattern->indices, (double *)pencil->values,
                          pencil->blocks, &pencil->common);
    if (pencil->common.status < KLU_OK)
        g_error("KLU could not factor the circuit's period (status %d)", pencil->common.status);
    if (!numeric)
        return false;
    memcpy(x + 2 * n, x, 2 * n * sizeof *x);
    KLU(klu_z_solve)
    (pencil->blocks, numeric, pattern->rows, 2, (double *)(x + 2 * n), &pencil->common);
    KLU(klu_z_free_numeric)(&numeric, &pencil->common);
    return true;
}

static bool solve_whole(const Pencil *pencil, double complex *x)
{
    const Matrix *pattern = pencil->pattern;
    const size_t n = (size_t)pattern->rows;
    const double *values = (const double *)pencil->values;
    void *numeric = NULL;
    int status = UMFPACK(umfpack_zi_numeric)(pattern->starts, pattern->indices, values, NULL,
                                             pencil->symbolic, &numeric, pencil->control, NULL);
    if (status < UMFPACK_OK)
        g_error("UMFPACK could not factor the circuit's period (status %d)", status);
    for (size_t side = 0; side < 2 && status == UMFPACK_OK; side++)
        status = UMFPACK(umfpack_zi_solve)(UMFPACK_A, pattern->starts, pattern->indices, values,
                                           NULL, (double *)(x + (side + 2) * n), NULL,
                                           (double *)(x + side * n), NULL, numeric, pencil->control,
                                           NULL);
    UMFPACK(umfpack_zi_free_numeric)(&numeric);
    return status == UMFPACK_OK;
}

static Matrix *solve_sparse(const Matrix *a, const double complex *shifts, int count,
                            const Matrix *b, bool *is_singular)
{
    const size_t n = (size_t)a->rows;
    g_autoptr(Matrix) rows = matrix_as(STORAGE_SPARSE, a);
    g_autoptr(Matrix) negated_rows = matrix_shifted(-1, rows, 0);
    g_autoptr(Matrix) with_diagonal = matrix_shifted(1, rows, 2 * matrix_norm(rows) + 1);
    g_autoptr(Matrix) negated = sparse_transpose(negated_rows);
    g_autoptr(Matrix) pattern = sparse_transpose(with_diagonal);
    g_autofree double complex *values = g_new(double complex, (size_t)pattern->starts[n]);
    Pencil pencil = {.pattern = pattern, .values = values};
    analyze(&pencil);
    Matrix *result = matrix_zeros(b->rows, b->columns);
    g_autofree double complex *x = g_new(double complex, 4 * n);
    for (size_t i = 0; i < n; i++)
        x[n + i] = arbitrary_entry((int)i);
    for (int k = 0; k < count; k++) {
        get_column(b, k, x);
        set_shift(&pencil, negated, shifts[k]);
        if (!(pencil.symbolic ? solve_whole(&pencil, x) : solve_by_blocks(&pencil, x)))
            x[2 * n] = x[3 * n] = NAN;
        is_singular[k] = put_column(result, k, x + 2 * n, x + 3 * n);
    }
    KLU(klu_free_symbolic)(&pencil.blocks, &pencil.common);
    UMFPACK(umfpack_zi_free_symbolic)(&pencil.symbolic);
    return result;
}

Matrix *solve_shifted(const Matrix *a, const double complex *shifts, int count, const Matrix *b,
                      bool *is_singular)
{
    for (int k = 0; k < count; k++)
        is_singular[k] = false;
    if (a->rows == 0)
        return matrix_copy(b);
    const bool rotates = a->storage == STORAGE_DENSE && matrix_norm(a) <= LARGEST_NORM_TO_ROTATE;
    return (rotates ? solve_dense : solve_sparse)(a, shifts, count, b, is_singular);
}
