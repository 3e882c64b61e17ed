#include "engine/algebra/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNELS AVX512_KERNELS
#define KERNELS_NAME "AVX-512"
#define TARGET __attribute__((target("avx512f,avx512dq,fma")))
#define WIDTH 8
#define TILE_VECTORS 4
#define VECTOR_MAX _mm512_max_pd
#define VECTOR_MIN _mm512_min_pd
#include "engine/algebra/kernels_body.h"
#endif
