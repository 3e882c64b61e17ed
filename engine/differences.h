/* A circuit's equations term by term, as weights on differences of two unknowns.
 *
 * An open can put both plates of a capacitor at 1e5 times the signal. Their difference then loses
 * five digits, and the powers of the step multiply that loss. The assembled matrix cannot win them
 * back, since its own sums are rounded; a residual that subtracts before it weighs can. */
#ifndef ENGINE_DIFFERENCES_H
#define ENGINE_DIFFERENCES_H

#include "engine/algebra/matrix.h"

typedef struct {
    int row;
    int plus, minus; /* unknowns; minus may be -1 for none */
    double weight;
} Difference;

/* Adds to each row, from that column on, what its terms come to when the unknowns are the rows of
 * the estimate. The equations' unknowns are then the estimate's errors. */
void differences_add(const GArray *differences, const Matrix *estimate, MatrixBuilder *matrix,
                     int first_column);

#endif
