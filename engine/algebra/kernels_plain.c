/* Pairs of doubles, which the compiler maps to SSE2, NEON or scalar code. */
#include "engine/algebra/kernels.h"

#define KERNELS PLAIN_KERNELS
#define KERNELS_NAME "plain"
#define TARGET
#define WIDTH 2
#define BLOCK_VECTORS 2
#define VECTOR_MAX(a, b) ((Vector){MAX((a)[0], (b)[0]), MAX((a)[1], (b)[1])})
#define VECTOR_MIN(a, b) ((Vector){MIN((a)[0], (b)[0]), MIN((a)[1], (b)[1])})
#define LARGEST_LANE(a) MAX((a)[0], (a)[1])
#define NONZERO_LANES(a) (((a)[0] != 0) | ((a)[1] != 0) << 1)
#include "engine/algebra/kernels_body.h"
