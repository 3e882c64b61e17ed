#include "engine/algebra/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNELS AVX2_KERNELS
#define KERNELS_NAME "AVX2"
#define TARGET __attribute__((target("avx2,fma")))
#define WIDTH 4
#define BLOCK_VECTORS 2
#define VECTOR_MAX _mm256_max_pd
#define VECTOR_MIN _mm256_min_pd
#define LARGEST_LANE(a) MAX(MAX((a)[0], (a)[1]), MAX((a)[2], (a)[3]))
#define NONZERO_LANES(a) _mm256_movemask_pd(_mm256_cmp_pd(a, _mm256_setzero_pd(), _CMP_NEQ_UQ))
#include "engine/algebra/kernels_body.h"
#endif
