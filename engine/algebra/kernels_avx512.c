#include "engine/algebra/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNELS AVX512_KERNELS
#define KERNELS_NAME "AVX-512"
#define TARGET __attribute__((target("avx512f,avx512dq,fma")))
#define WIDTH 8
#define BLOCK_VECTORS 4
#define VECTOR_MAX _mm512_max_pd
#define VECTOR_MIN _mm512_min_pd
#define LARGEST_LANE _mm512_reduce_max_pd
#define NONZERO_LANES(a) _mm512_cmp_pd_mask(a, _mm512_setzero_pd(), _CMP_NEQ_UQ)
#include "engine/algebra/kernels_body.h"
#endif
