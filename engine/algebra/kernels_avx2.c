#include "engine/algebra/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNELS AVX2_KERNELS
#define KERNELS_NAME "AVX2"
#define TARGET __attribute__((target("avx2,fma")))
#define WIDTH 4
#define TILE_VECTORS 2
#define VECTOR_MAX _mm256_max_pd
#define VECTOR_MIN _mm256_min_pd
#include "engine/algebra/kernels_body.h"
#endif
