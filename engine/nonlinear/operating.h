/* A circuit made ready for Newton's method, and its operating point. */
#ifndef ENGINE_NONLINEAR_OPERATING_H
#define ENGINE_NONLINEAR_OPERATING_H

#include "engine/logic.h"
#include "engine/nonlinear/newton.h"
#include "engine/plan.h"

typedef struct {
    const Plan *plan;
    Circuit *circuit; /* with an ammeter at each part whose current is no unknown */
    Probe *probes;
    int probe_count;
    Network *network;
    Equations *equations;
    Newton newton;
    Logic *logic;
    double *differences; /* at the comparators */
    bool has_guess;      /* from an earlier solution, so that .nodeset and off have had their say */
} Bench;

Bench *bench_new(const Plan *plan, const Circuit *circuit);
void bench_free(Bench *bench);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Bench, bench_free)

/* Puts the clocks as they are just before time zero, the logic at its initial values, and the
 * sources where the plan's analysis begins. */
bool bench_prepare(Bench *bench, Diagnostics *diagnostics);

/* Starts from the fault-free solution, if the plan has it. */
void bench_guess(Bench *bench);

/* From the present guess. For a message, it takes the sweep's value or NAN. */
bool bench_operate(Bench *bench, double swept, Diagnostics *diagnostics);

/* "at the operating point", or at that value of the sweep. */
const char *bench_point_text(const Bench *bench, double swept);

/* At the present solution. */
double bench_probe(const Bench *bench, int index);
void bench_read_comparators(const Bench *bench);

/* The first comparator that should turn over there, or -1. */
int bench_flipping_comparator(const Bench *bench);

/* Sets the inputs to a transient's sources, some time after they had these generators. */
void set_inputs(Equations *equations, const Stimulus *stimulus, const double *generators,
                double time, double *later);

/* Stores the fault-free solution in the plan, if there is one. */
void plan_find_guess(Plan *plan);

/* Starts a linear circuit's capacitors and inductors at its operating point, and its logic
 * unless that is NULL. */
bool start_at_operating_point(const Plan *plan, Network *network, Logic *logic,
                              Diagnostics *diagnostics);

#endif
