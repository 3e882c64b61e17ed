/* The part of kernels_body.h that solves equations. */

INLINE void subtract_multiple(double *row, double factor, const double *other, size_t from,
                              size_t to)
{
    for (size_t j = from; j < to; j += WIDTH)
        store(row + j, load(row + j) - factor * load(other + j));
}

INLINE double inverse_size(const double *row, size_t count)
{
    Vector largest = {0};
    for (size_t j = 0; j < count; j += WIDTH)
        largest = VECTOR_MAX(largest, magnitude(load(row + j)));
    const double size = LARGEST_LANE(largest);
    return size > 0 ? 1 / size : 0;
}

/* Brings up the row whose entry in column k is largest for the row's own size. Lists the rows that
 * have an entry there, and returns their number; 0 if none will do. */
INLINE size_t raise_pivot(const Tableau *t, size_t k)
{
    size_t count = 0;
    size_t best = k;
    double largest = 0;
    for (size_t i = k; i < t->order; i++) {
        if (t->rows[i][k] == 0)
            continue;
        t->listed[count++] = t->rows[i];
        const double size = fabs(t->rows[i][k]) * t->scales[i];
        best = size > largest ? i : best;
        largest = MAX(size, largest);
    }
    double *row = t->rows[best];
    t->rows[best] = t->rows[k];
    t->rows[k] = row;
    t->scales[best] = t->scales[k];
    return largest > 0 ? count : 0;
}

/* Takes the unknowns from `first` on, which are solved, out of a row. */
INLINE void substitute(const Tableau *t, double *row, size_t first)
{
    for (size_t j = first / WIDTH * WIDTH; j < t->order; j += WIDTH) {
        for (uint64_t lanes = (uint64_t)NONZERO_LANES(load(row + j)); lanes; lanes &= lanes - 1) {
            const size_t k = j + lowest_bit(lanes);
            if (k >= first && k < t->order)
                subtract_multiple(row, row[k], t->rows[k], padded(t->order), t->stride);
        }
    }
}

/* Gaussian elimination that skips zeros, which most entries of a circuit's matrix are. What it
 * leaves to the left of the diagonal is never read. */
TARGET static int schur(const Tableau *tableau)
{
    const Tableau t = *tableau;
    const size_t known = padded(t.order);
    for (size_t i = 0; i < t.order; i++)
        t.scales[i] = inverse_size(t.rows[i], known);
    for (size_t k = 0; k < t.order; k++) {
        const size_t count = raise_pivot(&t, k);
        if (count == 0)
            return (int)k;
        for (size_t i = 0; i < count; i++)
            if (t.listed[i] != t.rows[k])
                subtract_multiple(t.listed[i], t.listed[i][k] / t.rows[k][k], t.rows[k],
                                  (k + 1) / WIDTH * WIDTH, t.stride);
    }
    for (size_t k = t.order; k-- > 0;) {
        const Vector pivot = splat(t.rows[k][k]);
        substitute(&t, t.rows[k], k + 1);
        for (size_t j = known; j < t.stride; j += WIDTH)
            store(t.rows[k] + j, load(t.rows[k] + j) / pivot);
    }
    for (size_t i = t.order; i < t.row_count; i++)
        substitute(&t, t.rows[i], 0);
    return -1;
}
