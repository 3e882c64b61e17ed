/* The exact map across an interval, exp(A T), at any stiffness. F and K are as in interval.h. */
#ifndef ENGINE_EXPONENTIAL_H
#define ENGINE_EXPONENTIAL_H

#include "engine/resolvent.h"

/* `estimate`, or NULL, is the state's map as found from shorter intervals. If the result agrees
 * with it, no finer levels are needed to confirm it. */
bool exponential_segment(const Problem *problem, const Setting *setting, const Matrix *estimate,
                         Segment *segment, Diagnostics *diagnostics);

#endif
