/* The poles, zeros and coefficients of a discrete-time system. */
#ifndef ENGINE_TRANSFER_H
#define ENGINE_TRANSFER_H

#include "engine/algebra/matrix.h"
#include "engine/details.h"

/* `system` is [A B; C D], for s' = A s + B u and y = C s + D u. Poles that zeros cancel are left
 * out, as those are the modes which the input does not reach or the output does not show. The
 * result is in the arena; NULL if the output does not depend on the input. *misfit receives the
 * largest difference from the true response, as a part of its peak; it is NAN, with no result, if
 * the roots cannot be found. */
TransferFunction *transfer_function(const Matrix *system, double rate, Arena *arena,
                                    double *misfit);

#endif
