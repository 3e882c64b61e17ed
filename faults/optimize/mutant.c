#include "faults/optimize/mutant.h"

#include <math.h>
#include <string.h>

enum {
    BISECTIONS = 10
};

Mutant mutant_new(const Fault *fault, const bool *tests, int test_count, Arena *arena)
{
    const Mutant mutant = {.fault = fault, .tests = ARENA_NEW(arena, bool, test_count)};
    for (int i = 0; i < test_count; i++)
        mutant.tests[i] = !tests || tests[i];
    return mutant;
}

/* Marks in `catching` the candidates that detect it. Unknown if none could simulate it. */
static Status try_value(const Rig *rig, const Fault *fault, const bool *candidates, bool *catching,
                        FaultOutcome *scratch)
{
    bool is_caught = false;
    bool is_judged = false;
    for (int i = 0; i < rig->outcome->test_count; i++) {
        const TestOutcome *test = &rig->outcome->tests[i];
        g_auto(Diagnostics) ignored = {0};
        Judgement judgement = {.drops = true, .readings = scratch->readings + test->first_check};
        const bool has_run =
            candidates[i] && rig_test(rig, i, (Condition){.fault = fault}, &judgement, &ignored);
        catching[i] = candidates[i] && fault_excursion(scratch, checks_of(test)) > 1;
        is_caught |= catching[i];
        is_judged |= has_run;
    }
    return is_caught ? STATUS_DETECTED : is_judged ? STATUS_UNDETECTED : STATUS_UNKNOWN;
}

/* Once some test detects a value, those that do not would bisect outwards from there and can never
 * be the best. So one bisection with a shrinking field finds what one for each test would. A value
 * that is no circuit at all, such as a negative capacitance, sends it inwards. */
void mutant_bisect(const Rig *rig, Mutant *mutant)
{
    const size_t count = (size_t)rig->outcome->test_count;
    g_autofree bool *catching = g_new0(bool, count);
    FaultOutcome scratch = rig_scratch(rig);
    Fault trial = *mutant->fault;
    const Spec *spec = trial.spec;
    const double far = spec_far_value(spec, trial.limit);
    double inner = trial.limit;
    double outer = far;
    mutant->limit = NAN;
    for (int i = 0; i < BISECTIONS; i++) {
        trial.factor = (inner + outer) / 2;
        const Status status = try_value(rig, &trial, mutant->tests, catching, &scratch);
        *(status == STATUS_UNDETECTED ? &inner : &outer) = trial.factor;
        if (status == STATUS_DETECTED) {
            mutant->limit = trial.factor;
            memcpy(mutant->tests, catching, count);
        }
    }
    scratch_clear(&scratch);
    mutant->escaping = mutant->faulty = spec_tail(spec, trial.limit);
    if (isnan(mutant->limit)) {
        memset(mutant->tests, 0, count);
        return;
    }
    mutant->rpc = 1 - (mutant->limit - trial.limit) / (far - trial.limit);
    mutant->escaping -= spec_tail(spec, mutant->limit);
}
