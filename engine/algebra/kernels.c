#include "engine/algebra/kernels.h"

#include <math.h>

const Kernels *kernels_at(int index)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && index-- == 0)
        return &AVX512_KERNELS;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && index-- == 0)
        return &AVX2_KERNELS;
#endif
    return index == 0 ? &PLAIN_KERNELS : NULL;
}

const Kernels *kernels(void)
{
    return kernels_at(0);
}

Summary summary_empty(void)
{
    return (Summary){.min = INFINITY, .max = -INFINITY};
}
