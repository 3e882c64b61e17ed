/* Francis's QR iteration with two implicit shifts, which stays in real arithmetic. */
#include "engine/algebra/francis.h"

#include <float.h>
#include <math.h>

enum {
    MOST_SWEEPS = 60,     /* for one eigenvalue or pair */
    SWEEPS_IN_A_RUT = 10, /* after which the usual shifts are taken to be going in circles */
};

/* The rows and columns that have not yet split off. */
typedef struct {
    int first, last;
} Block;

static Block last_block(const Hessenberg *h, int last)
{
    int first = last;
    while (first > 0 &&
           fabs(h->at[first][first - 1]) >
               DBL_EPSILON * (fabs(h->at[first][first]) + fabs(h->at[first - 1][first - 1])))
        first--;
    return (Block){first, last};
}

/* Of the two rows and columns that end at `last`. */
static void solve_pair(const Hessenberg *h, int last, double complex *values)
{
    const double corner = h->at[last][last];
    const double half = (h->at[last - 1][last - 1] - corner) / 2;
    const double product = h->at[last - 1][last] * h->at[last][last - 1];
    const double discriminant = half * half + product;
    const double root = sqrt(fabs(discriminant));
    const double far = half + copysign(root, half);
    values[last - 1] = discriminant < 0 ? corner + half + root * I : corner + far;
    values[last] = discriminant < 0 ? conj(values[last - 1])
                   : far == 0       ? corner
                                    : corner - product / far;
}

/* Applies from both sides the reflection that folds (x, y, z), in rows k to k + 2, into row k. At
 * the block's end there is no third row. */
static void reflect(Hessenberg *h, Block block, int k, double x, double y, double z)
{
    const double norm = copysign(sqrt(x * x + y * y + z * z), x);
    if (norm == 0)
        return;
    const double weight = (x + norm) / norm;
    const double v = y / (x + norm);
    const double w = z / (x + norm);
    const int third = k + 2 <= block.last ? k + 2 : k + 1;
    for (int j = k > block.first ? k - 1 : k; j <= block.last; j++) {
        const double sum = weight * (h->at[k][j] + v * h->at[k + 1][j] + w * h->at[third][j]);
        h->at[k][j] -= sum;
        h->at[k + 1][j] -= sum * v;
        h->at[third][j] -= sum * w;
    }
    if (k > block.first)
        h->at[k + 1][k - 1] = h->at[third][k - 1] = 0;
    for (int i = block.first; i <= block.last && i <= k + 3; i++) {
        double *row = h->at[i];
        const double sum = weight * (row[k] + v * row[k + 1] + w * row[third]);
        row[k] -= sum;
        row[k + 1] -= sum * v;
        row[third] -= sum * w;
    }
}

/* The shifts are the eigenvalues of the last two rows. The first column of (H - s1)(H - s2) is
 * formed from differences of the diagonal, so that a tight cluster keeps its digits. */
static void sweep(Hessenberg *h, Block block, bool is_in_a_rut)
{
    const int f = block.first;
    const int l = block.last;
    const double nudge = is_in_a_rut ? fabs(h->at[l][l - 1]) + fabs(h->at[l - 1][l - 2]) : 0;
    const double a = h->at[f][f] - h->at[l - 1][l - 1] - nudge;
    const double b = h->at[f][f] - h->at[l][l] - nudge;
    const double below = h->at[f + 1][f];
    reflect(h, block, f, a * b - h->at[l][l - 1] * h->at[l - 1][l] + h->at[f][f + 1] * below,
            below * (a + b + (h->at[f + 1][f + 1] - h->at[f][f])), below * h->at[f + 2][f + 1]);
    for (int k = f + 1; k < l; k++)
        reflect(h, block, k, h->at[k][k - 1], h->at[k + 1][k - 1],
                k + 2 <= l ? h->at[k + 2][k - 1] : 0);
}

bool hessenberg_eigenvalues(Hessenberg *h, double complex *values)
{
    for (int last = h->order - 1, sweeps = 0; last >= 0;) {
        const Block block = last_block(h, last);
        if (block.first < last - 1) {
            if (++sweeps > MOST_SWEEPS)
                return false;
            sweep(h, block, sweeps % SWEEPS_IN_A_RUT == 0);
            continue;
        }
        if (block.first == last)
            values[last] = h->at[last][last];
        else
            solve_pair(h, last, values);
        last = block.first - 1;
        sweeps = 0;
    }
    return true;
}
