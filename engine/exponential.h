/* The exact map across an interval, exp(A T), at any stiffness. F and K are as in interval.h. */
#ifndef ENGINE_EXPONENTIAL_H
#define ENGINE_EXPONENTIAL_H

#include "engine/resolvent.h"

bool exponential_segment(const Problem *problem, const Setting *setting, Segment *segment,
                         Diagnostics *diagnostics);

#endif
