/* The map across one interval in which no switch moves.
 *
 * Everything is built from F = (I - a A)^-1 and K = I - F, never from A, which ideal switches and
 * capacitor loops make infinite and high gain makes huge. A mode with rate r has K = a r / (1 + a
 * r): near 0 if it is slow, and exactly 1 if it is instant. So the powers of K sort the modes. */
#ifndef ENGINE_INTERVAL_H
#define ENGINE_INTERVAL_H

#include "engine/resolvent.h"

bool interval_segment(const Problem *problem, const Setting *setting, Segment *segment,
                      Diagnostics *diagnostics);

#endif
