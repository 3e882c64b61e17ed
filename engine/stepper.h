/* Takes a transient across one interval at a time, with its logic, its limits and its noise. */
#ifndef ENGINE_STEPPER_H
#define ENGINE_STEPPER_H

#include "engine/equations/partition.h"
#include "engine/logic.h"
#include "engine/plan.h"
#include "engine/segments.h"

/* Is shown each stretch of time before it is taken: 2^-level of an interval, from the stepper's
 * present state. Together the stretches fill the step. */
typedef struct StepObserver {
    void (*see)(struct StepObserver *observer, Interval *interval, int level);
} StepObserver;

typedef struct PartitionedStepper PartitionedStepper;

typedef struct {
    const Plan *plan;
    Segments segments;
    Matrix *vectors; /* holds the three below, each padded */
    double *state;
    double *trial;  /* room for a next state */
    double *probes; /* at the end of the last step, if that was read or has logic */

    Logic *logic;           /* or NULL */
    bool *drives_switch;    /* for each control */
    double *slacks;         /* for each comparator, the rounding that it has been seen to have */
    bool *switched;         /* the logic's levels, less those that drive no switch */
    unsigned char *regimes; /* for each limiter; NULL if there is none */
    bool has_guards;        /* limiters, or comparators with no clock */
    GRand *random;          /* NULL with no noise */
    StepObserver *observer; /* or NULL */
    double natural_rate;    /* of the system, if it has guards */

    PartitionedStepper *partitioned; /* or NULL, if the circuit is solved whole */
    const Partition
        *partition; /* if this is the stepper of one: it shares the whole's logic and slacks */
} Stepper;

/* The system must outlive it. */
System transient_system(const Plan *plan, const Circuit *circuit);

Stepper stepper_new(const Plan *plan, const System *system);
Stepper stepper_of_partition(const Stepper *whole, const Partition *partition);
void stepper_clear(Stepper *stepper);

/* `clocks` holds the controls of the clocks just before time zero. */
bool stepper_start(Stepper *stepper, const bool *clocks, Diagnostics *diagnostics);
bool stepper_read_at_zero(Stepper *stepper, const bool *clocks, Diagnostics *diagnostics);

/* Refuses a starting state that has an amplifier past its limits. */
bool stepper_check_linear(Stepper *stepper, const bool *clocks, Diagnostics *diagnostics);

bool stepper_step(Stepper *stepper, const Step *step, Diagnostics *diagnostics);

/* A setting of the clocks, completed by the logic and the amplifiers as they are now. It points
 * into the stepper until the next call. */
Setting stepper_setting(Stepper *stepper, const Setting *clocks);

/* The logic's number for one of the system's comparators. */
static inline int stepper_comparator(const Stepper *stepper, int index)
{
    return stepper->partition ? stepper->partition->comparators[index] : index;
}

/* Whether the clocks alone decide the circuit's map. */
bool stepper_is_linear(const Stepper *stepper);

/* Makes the trial state, which is 2^-level of the interval later, the state. */
void stepper_accept(Stepper *stepper, Interval *interval, int level);

#endif
