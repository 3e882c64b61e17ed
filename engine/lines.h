/* A signal as a sum of sinusoids, and what an RF block makes of it. */
#ifndef ENGINE_LINES_H
#define ENGINE_LINES_H

#include "models/radio.h"

/* Re(amplitude exp(j 2 pi frequency t)); at dc the amplitude is real. */
typedef struct {
    double frequency;
    double complex amplitude;
} Line;

typedef struct {
    Line *items;
    size_t count, capacity;
    double resolution; /* frequencies this near are one, whatever their rounding */
    bool is_too_many;
} Lines;

enum {
    MOST_PRODUCTS = 2000000
};

void lines_clear(Lines *lines);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Lines, lines_clear)

/* The frequency may be negative. */
void lines_add(Lines *lines, double frequency, double complex amplitude);

/* Sorts them, and joins those of one frequency. */
void lines_merge(Lines *lines);

/* Adds the source behind the block's output, for the voltages at its ports. Returns whether the
 * input saturates it. */
bool lines_through(const Element *block, Lines *input, const Lines *oscillator, Lines *output);

#endif
