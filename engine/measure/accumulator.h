/* One measure's running account of a waveform, which arrives as a chain of parabolic arcs. */
#ifndef ENGINE_MEASURE_ACCUMULATOR_H
#define ENGINE_MEASURE_ACCUMULATOR_H

#include "models/formula.h"

/* The values are those at its start, its middle and its end. An arc need not begin at the value
 * that the last one ended on: the waveform then jumps. */
typedef struct {
    double start;
    double width; /* negative in a falling sweep */
    double signal[3];
    double trigger[3];
} Arc;

typedef struct {
    const Measure *measure;
    bool has_points, has_nan;
    double width, area, absolute_area, squared_area;
    double low, high, low_at, high_at;

    double deadband; /* a trigger this near its level has not left it */
    int side;        /* of the level that the trigger is on: 1 or -1 */
    bool has_left_level;
    int crossings;
    Arc last;
    bool is_found;
    double found;
    /* The latest clock edge or source corner, and how long after one the event came. */
    double corner, delay;
} Accumulator;

Accumulator accumulator_new(const Measure *measure);

void accumulator_add(Accumulator *accumulator, const Arc *arc);

/* Adds a stretch of which only the mean is known, to an average or an integral. */
void accumulator_add_mean(Accumulator *accumulator, double width, double mean);

/* Takes the value or the slope at a fraction of the arc's width as the result. */
void accumulator_read(Accumulator *accumulator, const Arc *arc, double fraction);

/* Whether no later arc can change the result. */
bool accumulator_is_done(const Accumulator *accumulator);

typedef struct {
    double value;
    double scale;    /* the size of what it was taken from, which its errors are relative to */
    bool is_missing; /* its event never came, or its window holds no point; the value is NAN */
} Measured;

Measured accumulator_result(const Accumulator *accumulator);

#endif
