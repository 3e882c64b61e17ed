/* Counts a simulation's steps, so that it can be ended from outside: when it has taken too many, or
 * when the user asks. */
#ifndef MODELS_METER_H
#define MODELS_METER_H

#include "models/diagnostics.h"

#include <stdint.h>

/* Any thread may ask. Once true, it stays so. */
typedef bool (*StopQuery)(void);

/* The decisions that comparators make with their inputs within a margin of their thresholds. */
typedef struct {
    double margin; /* 0 counts none */
    int64_t count;
    bool went_high, went_low; /* in some of them */
    const char *first;        /* the name of the first to make one, or NULL */
} Ties;

struct Meter {
    int64_t steps;
    int64_t most;
    StopQuery should_stop; /* or NULL */
    int until_query;
    bool was_stopped;
    Ties ties;
};

/* 0 is no limit. */
static inline Meter meter_of(int64_t most_steps)
{
    return (Meter){.most = most_steps > 0 ? most_steps : INT64_MAX};
}

/* The rare part of meter_step(). Returns whether it gave an error. */
bool meter_refuse(Meter *meter, Diagnostics *diagnostics);

/* Counts a step on the meter that goes with the diagnostics, if any. False, with an error, if the
 * simulation is to end. */
static inline bool meter_step(Diagnostics *diagnostics)
{
    Meter *meter = diagnostics->meter;
    if (!meter || (meter->steps++ != meter->most && meter->until_query-- > 0))
        return true;
    return !meter_refuse(meter, diagnostics);
}

#endif
