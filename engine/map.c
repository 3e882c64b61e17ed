#include "engine/map.h"

void map_clear(Map *map)
{
    matrix_free(map->state);
    if (map->drive) {
        matrix_free(map->drive);
        matrix_free(map->phase);
        matrix_free(map->gather);
        matrix_free(map->direct);
        matrix_free(map->turn);
    }
    *map = (Map){0};
}

void map_replace(Map *place, Map map)
{
    map_clear(place);
    *place = map;
}

/* c += a factor, for every complex vector in `a`. */
static void add_scaled(Matrix *c, const Matrix *a, const double *factor, size_t lanes)
{
    const Kernels *vector = kernels();
    for (size_t i = 0; i < (size_t)a->rows * a->stride; i += 2 * lanes)
        vector->add_complex_product(c->values + i, a->values + i, factor, lanes);
}

Matrix *lanes_scaled(const Matrix *a, const Matrix *factor)
{
    Matrix *c = matrix_zeros(a->rows, a->columns);
    add_scaled(c, a, factor->values, factor->stride / 2);
    return c;
}

static void multiply_first_row(const Map *a, const Map *b, Map *c)
{
    const size_t lanes = b->phase->stride / 2;
    g_autoptr(Matrix) transposed = matrix_transpose(b->state);
    c->turn = lanes_scaled(a->turn, b->turn);
    c->gather = matrix_product(transposed, a->gather);
    add_scaled(c->gather, b->gather, a->turn->values, lanes);
    c->direct = lanes_scaled(b->direct, a->turn);
    add_scaled(c->direct, a->direct, b->phase->values, lanes);
    for (int i = 0; i < a->gather->rows; i++) {
        Matrix row = *a->gather;
        row.rows = 1;
        row.values = matrix_row(a->gather, i);
        add_scaled(c->direct, &row, matrix_row(b->drive, i), lanes);
    }
}

Map map_product(const Map *a, const Map *b)
{
    Map c = {.state = matrix_product(a->state, b->state)};
    if (!a->drive)
        return c;
    c.phase = lanes_scaled(a->phase, b->phase);
    c.drive = matrix_product(a->state, b->drive);
    add_scaled(c.drive, a->drive, b->phase->values, b->phase->stride / 2);
    if (a->gather && b->gather)
        multiply_first_row(a, b, &c);
    return c;
}

/* The parts beside `state`. */
static void combine_borders(double alpha, const Map *a, double beta, const Map *b, Map *c)
{
    if (a->drive) {
        c->drive = matrix_combination(alpha, a->drive, beta, b->drive);
        c->phase = matrix_combination(alpha, a->phase, beta, b->phase);
    }
    if (a->gather) {
        c->gather = matrix_combination(alpha, a->gather, beta, b->gather);
        c->direct = matrix_combination(alpha, a->direct, beta, b->direct);
        c->turn = matrix_combination(alpha, a->turn, beta, b->turn);
    }
}

Map map_combination(double alpha, const Map *a, double beta, const Map *b)
{
    Map c = {.state = matrix_combination(alpha, a->state, beta, b->state)};
    combine_borders(alpha, a, beta, b, &c);
    return c;
}

static void add_to_real_parts(Matrix *row, double value)
{
    for (int i = 0; row && i < row->columns / 2; i++)
        row->values[i] += value;
}

Map map_shifted(double alpha, const Map *a, double beta)
{
    Map c = {.state = matrix_shifted(alpha, a->state, beta)};
    combine_borders(alpha, a, 0, a, &c);
    add_to_real_parts(c.phase, beta);
    add_to_real_parts(c.turn, beta);
    return c;
}

Map map_copy(const Map *a)
{
    return map_combination(1, a, 0, a);
}

Map map_power(const Map *a, int exponent)
{
    Map power = map_copy(a);
    for (int bit = g_bit_nth_msf((gulong)exponent, -1); bit-- > 0;) {
        map_replace(&power, map_product(&power, &power));
        if (exponent >> bit & 1)
            map_replace(&power, map_product(&power, a));
    }
    return power;
}

size_t map_bytes(const Map *map)
{
    return matrix_bytes(map->state) + matrix_bytes(map->drive) + matrix_bytes(map->gather);
}

Matrix *lanes_conjugate(const Matrix *a)
{
    Matrix *c = matrix_copy(a);
    for (int i = 0; i < c->rows; i++)
        for (int k = c->columns / 2; k < c->columns; k++)
            matrix_row(c, i)[k] *= -1;
    return c;
}
