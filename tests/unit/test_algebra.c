/* Every instruction set's kernels, and both kinds of storage, against plain loops. */
#include "engine/algebra/radius.h"
#include "engine/algebra/schur.h"
#include "engine/algebra/shifted.h"
#include "engine/algebra/tiles.h"
#include "tests/unit/harness.h"

static Matrix *random_matrix(GRand *random, int rows, int columns, double fill)
{
    Matrix *a = matrix_zeros(rows, columns);
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++)
            matrix_row(a, i)[j] =
                g_rand_double(random) < fill ? g_rand_double_range(random, -1, 1) : 0;
    return a;
}

static void expect_product(const Matrix *a, const Matrix *b, const Matrix *product)
{
    g_autoptr(Matrix) c = matrix_as(STORAGE_DENSE, product);
    double worst = 0;
    for (int i = 0; i < a->rows; i++) {
        for (int j = 0; j < b->columns; j++) {
            double error = -matrix_row(c, i)[j];
            for (int k = 0; k < a->columns; k++)
                error += matrix_row(a, i)[k] * matrix_row(b, k)[j];
            worst = fabs(error) <= worst ? worst : fabs(error);
        }
    }
    EXPECT_NEAR(worst, 0, 1e-12);
}

static void kernels_multiply_every_shape(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int set = 0; kernels_at(set); set++) {
        for (int shape = 0; shape < 60; shape++) {
            g_autoptr(Matrix) a = random_matrix(random, 1 + shape % 9, 1 + shape % 7, 1);
            g_autoptr(Matrix) b = random_matrix(random, a->columns, 1 + shape, 1);
            g_autoptr(Matrix) c = matrix_unfilled(a->rows, b->columns);
            kernels_at(set)->multiply(&(Product){(size_t)a->rows, (size_t)a->columns, b->stride,
                                                 a->values, a->stride, b->values, b->stride,
                                                 c->values, c->stride, (ProductMode)(shape % 2)});
            expect_product(a, b, c);
            g_autoptr(Matrix) x = random_matrix(random, 1, b->columns, 1);
            g_autoptr(Matrix) y = matrix_zeros(1, b->rows);
            g_autoptr(Matrix) transposed = matrix_transpose(b);
            kernels_at(set)->apply(y->values, b->values, x->values, (size_t)b->rows, b->stride);
            expect_product(x, transposed, y);
        }
    }
}

static void tiled_products_match_at_any_fill(void)
{
    static const double fills[] = {0.002, 0.02, 1};
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    for (int shape = 0; shape < 24; shape++) {
        g_autoptr(Matrix) a = random_matrix(random, 1 + 3 * shape, 48 + shape, fills[shape % 3]);
        g_autoptr(Matrix) b = random_matrix(random, a->columns, a->columns, fills[shape / 8]);
        matrix_tile(a);
        matrix_tile(b);
        g_autoptr(Matrix) shifted = matrix_shifted(2, b, -1);
        g_autoptr(Matrix) sum = matrix_combination(1, shifted, 0.5, b);
        g_autoptr(Matrix) product = matrix_product(a, sum);
        g_autoptr(Matrix) again = matrix_product(product, b);
        EXPECT(again->tiles != NULL);
        EXPECT_NEAR(matrix_row(sum, 47)[47], 2.5 * matrix_row(b, 47)[47] - 1, 1e-15);
        expect_product(a, sum, product);
        expect_product(product, b, again);
    }
}

static void kernels_skip_only_negligible_tiles(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(8);
    for (int set = 0; kernels_at(set); set++) {
        const Kernels *vector = kernels_at(set);
        g_autoptr(Matrix) a = matrix_zeros(LANES, 4 * LANES);
        matrix_row(a, 0)[1] = 1;
        matrix_row(a, 0)[LANES] = 1e-21;
        matrix_row(a, 5)[3 * LANES - 1] = -1e-30; /* the largest of its row */
        matrix_row(a, 7)[4 * LANES - 1] = NAN;
        EXPECT(vector->prune_tiles(a->values, a->stride, 15, 0) == 13 &&
               matrix_row(a, 0)[LANES] == 0);
        matrix_row(a, 7)[4 * LANES - 1] = 3;
        g_autoptr(Matrix) b = random_matrix(random, a->columns, 2 * LANES, 1);
        g_autoptr(Matrix) c = matrix_unfilled(LANES, b->columns);
        const Product product = {LANES,     a->stride, b->stride, a->values, a->stride,
                                 b->values, b->stride, c->values, c->stride, PRODUCT_BOUNDED};
        EXPECT(vector->multiply_tiles(&product, 13, (TileSet[]){15, 15}) == 3);
        expect_product(a, b, c);
        g_autoptr(Matrix) x = random_matrix(random, 1, LANES, 1);
        g_autoptr(Matrix) y = matrix_zeros(1, c->columns);
        vector->add_tile_rows(y->values, x->values, c->values, c->stride, 3);
        expect_product(x, c, y);
    }
}

static void kernels_work_point_by_point(void)
{
    enum {
        COUNT = 37,
        HALF = 16
    };
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    g_autoptr(Matrix) data = random_matrix(random, 3, COUNT, 1);
    double *a = matrix_row(data, 0);
    const double *b = matrix_row(data, 1);
    double *c = matrix_row(data, 2);
    for (int set = 0; kernels_at(set); set++) {
        const Kernels *vector = kernels_at(set);
        for (Arithmetic operation = ARITHMETIC_ADD; operation <= ARITHMETIC_MIN; operation++) {
            vector->arithmetic(operation, c, a, b, COUNT);
            for (int i = 0; i < COUNT; i++) {
                const double expected[] = {
                    0,           a[i] + b[i],      a[i] - b[i],     a[i] * b[i],
                    a[i] / b[i], fmax(a[i], b[i]), fmin(a[i], b[i])};
                EXPECT(c[i] == expected[operation]);
            }
        }
        vector->band_ratio(c, a, b, 0.5, 2, COUNT);
        EXPECT_NEAR(c[COUNT - 1],
                    fabs(a[COUNT - 1] - b[COUNT - 1]) / (0.5 + 2 * fabs(b[COUNT - 1])), 1e-15);
        vector->combine(c, 2, a, -3, b, padded(COUNT));
        vector->add_complex_product(c, a, b, HALF);
        EXPECT_NEAR(c[9], 2 * a[9] - 3 * b[9] + a[9] * b[9] - a[HALF + 9] * b[HALF + 9], 1e-14);
    }
}

static void summaries_see_every_point(void)
{
    enum {
        COUNT = 37
    };
    for (int set = 0; kernels_at(set); set++) {
        for (int place = 0; place < COUNT; place++) {
            double x[COUNT] = {0};
            x[place] = 3;
            x[(place + 5) % COUNT] = -2;
            Summary summary = summary_empty();
            kernels_at(set)->summarize(&summary, x, COUNT);
            EXPECT(summary.min == -2 && summary.max == 3 && summary.sum == 1 &&
                   summary.squares == 13);
            x[place] = NAN;
            kernels_at(set)->summarize(&summary, x, COUNT);
            EXPECT(isnan(summary.squares) && summary.max == 3);
        }
    }
}

/* With [M M X; I 0], the complement is -X. */
static Matrix *system_with_solution(const Matrix *m, const Matrix *x)
{
    const int known = (int)padded((size_t)m->rows);
    g_autoptr(Matrix) b = matrix_product(m, x);
    Matrix *system = matrix_zeros(2 * m->rows, known + x->columns);
    for (int i = 0; i < m->rows; i++) {
        for (int j = 0; j < m->rows; j++)
            matrix_row(system, i)[j] = matrix_row(m, i)[j];
        for (int j = 0; j < x->columns; j++)
            matrix_row(system, i)[known + j] = matrix_row(b, i)[j];
        matrix_row(system, m->rows + i)[i] = 1;
    }
    return system;
}

static void elimination_finds_the_solution(void)
{
    enum {
        ORDER = 13
    };
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_autoptr(Matrix) m = random_matrix(random, ORDER, ORDER, 0.6);
    g_autoptr(Matrix) x = random_matrix(random, ORDER, 3, 1);
    for (int set = 0; kernels_at(set); set++) {
        g_autoptr(Matrix) system = system_with_solution(m, x);
        double *rows[2 * ORDER];
        double scales[ORDER];
        double *listed[ORDER];
        for (int i = 0; i < 2 * ORDER; i++)
            rows[i] = matrix_row(system, i);
        EXPECT(kernels_at(set)->schur(&(Tableau){rows, G_N_ELEMENTS(rows), ORDER, system->stride,
                                                 scales, listed}) == -1);
        for (int i = 0; i < ORDER; i++)
            EXPECT_NEAR(rows[ORDER + i][padded(ORDER) + 2], -matrix_row(x, i)[2], 1e-11);
    }
    g_autoptr(Matrix) dense = system_with_solution(m, x);
    g_autoptr(Matrix) sparse = matrix_as(STORAGE_SPARSE, dense);
    int singular = 0;
    g_autoptr(Matrix) solved = schur_complement(sparse, ORDER, &singular);
    g_autoptr(Matrix) error = matrix_combination(1, solved, 1, x);
    EXPECT_NEAR(matrix_norm(error), 0, 1e-11);
}

static void sparse_products_match_at_any_fill(void)
{
    static const double fills[] = {0.01, 0.1, 1};
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    for (size_t i = 0; i < G_N_ELEMENTS(fills); i++) {
        g_autoptr(Matrix) a = random_matrix(random, 70, 90, fills[i]);
        g_autoptr(Matrix) b = random_matrix(random, 90, 50, fills[i]);
        for (int mix = 1; mix < 4; mix++) {
            g_autoptr(Matrix) left = matrix_as((Storage)(mix / 2), a);
            g_autoptr(Matrix) right = matrix_as((Storage)(mix % 2), b);
            g_autoptr(Matrix) c = matrix_product(left, right);
            expect_product(a, b, c);
        }
    }
}

static void expect_shifted_solution(int order)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    g_autoptr(Matrix) a = random_matrix(random, order, order, 0.5);
    g_autoptr(Matrix) b = random_matrix(random, order, 2 * LANES, 1);
    const double complex shift = 0.3 + 0.8 * I;
    for (Storage storage = STORAGE_DENSE; storage <= STORAGE_SPARSE; storage++) {
        g_autoptr(Matrix) stored = matrix_as(storage, a);
        bool is_singular = true;
        g_autoptr(Matrix) x = solve_shifted(stored, &shift, 1, b, &is_singular);
        g_autoptr(Matrix) ax = matrix_product(a, x);
        EXPECT(!is_singular);
        for (int i = 0; i < a->rows; i++)
            EXPECT_NEAR(shift * (matrix_row(x, i)[0] + I * matrix_row(x, i)[LANES]) -
                            (matrix_row(ax, i)[0] + I * matrix_row(ax, i)[LANES]),
                        matrix_row(b, i)[0] + I * matrix_row(b, i)[LANES], 1e-12);
    }
}

/* The larger one is a single loop of more states than KLU is given. */
static void shifted_systems_are_solved(void)
{
    expect_shifted_solution(9);
    expect_shifted_solution(110);
}

/* A triangular matrix has its diagonal for eigenvalues, however large its powers get at first. */
static void growth_is_the_spectral_radius(void)
{
    for (int order = 6; order <= 600; order *= 10) {
        g_autoptr(Matrix) a = matrix_zeros(order, order);
        for (int i = 0; i < order; i++) {
            matrix_row(a, i)[i] = 0.99;
            if (i > 0)
                matrix_row(a, i)[i - 1] = 5;
        }
        EXPECT(growth_factor(a, order) == 1);
        matrix_row(a, 3)[3] = -1.0001;
        EXPECT_NEAR(growth_factor(a, order), 1.0001, 1e-12);
    }
}

const TestCase ALGEBRA_TESTS[] = {
    TEST(kernels_multiply_every_shape),       TEST(kernels_work_point_by_point),
    TEST(summaries_see_every_point),          TEST(elimination_finds_the_solution),
    TEST(sparse_products_match_at_any_fill),  TEST(shifted_systems_are_solved),
    TEST(growth_is_the_spectral_radius),      TEST(tiled_products_match_at_any_fill),
    TEST(kernels_skip_only_negligible_tiles), {0},
};
