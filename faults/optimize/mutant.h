/* How far past its specification a value must go before some test notices. */
#ifndef FAULTS_OPTIMIZE_MUTANT_H
#define FAULTS_OPTIMIZE_MUTANT_H

#include "faults/rig.h"

typedef struct {
    const Fault *fault;
    double limit;     /* of detection; NAN if no faulty value is detected */
    double rpc;       /* relative parametric coverage: 1 at the specification, 0 at the far value */
    double faulty;    /* the share of parts that are past the specification; NAN with no cpk */
    double escaping;  /* and of those that are short of the detection limit too */
    bool *tests;      /* those that reach the limit */
    const char *test; /* the kept one of them, or NULL */
} Mutant;

/* With the tests to try, or all of them for NULL. */
Mutant mutant_new(const Fault *fault, const bool *tests, int test_count, Arena *arena);

void mutant_bisect(const Rig *rig, Mutant *mutant);

#endif
