#include "engine/precedent.h"

#include "engine/stepper.h"

enum {
    MOST_STEPS = 64
};

struct Precedent {
    System system;
    Stepper stepper;
};

size_t plan_set_precedent(Plan *plan)
{
    const Cycle *cycle = plan->cycle;
    if (plan->analysis->kind != ANALYSIS_TRAN || plan->uses_newton || !cycle || plan->precedent)
        return 0;
    Precedent *precedent = g_new(Precedent, 1);
    precedent->system = transient_system(plan, plan->circuit);
    precedent->stepper = stepper_new(plan, &precedent->system);
    g_auto(Diagnostics) messages = {0};
    for (int i = 0;
         i < MIN(cycle->step_count, MOST_STEPS) && stepper_is_linear(&precedent->stepper); i++)
        segments_get(&precedent->stepper.segments, &cycle->steps[i].setting, &messages);
    if (messages.count > 0) { /* each run must then solve the interval, and so draw them itself */
        precedent_free(precedent);
        return 0;
    }
    plan->precedent = precedent;
    return precedent->stepper.segments.bytes;
}

void precedent_free(Precedent *precedent)
{
    if (!precedent)
        return;
    stepper_clear(&precedent->stepper);
    system_clear(&precedent->system);
    g_free(precedent);
}

static double value_in(const Branch *branch, const Setting *setting)
{
    return branch_is_on(branch, setting) ? branch->value : branch->off_value;
}

static bool branches_agree(const Branch *a, const Branch *b, const Setting *setting)
{
    return value_in(a, setting) == value_in(b, setting) && a->kind == b->kind && a->p == b->p &&
           a->n == b->n && a->cause.kind == b->cause.kind && a->cause.index == b->cause.index &&
           a->cause.p == b->cause.p && a->cause.n == b->cause.n && a->noise == b->noise &&
           a->element == b->element && a->state == b->state && a->unknown == b->unknown;
}

static bool probes_agree(const Probe *a, const Probe *b)
{
    return a->kind == b->kind && a->p == b->p && a->n == b->n && a->element == b->element;
}

static bool systems_agree(const System *a, const System *b, const Setting *setting)
{
    bool agree = a->network->branch_count == b->network->branch_count &&
                 a->unknown_count == b->unknown_count && a->state_count == b->state_count &&
                 a->probe_count == b->probe_count && a->storage == b->storage &&
                 a->network->smallest_capacitance == b->network->smallest_capacitance &&
                 a->network->smallest_resistance == b->network->smallest_resistance;
    for (int i = 0; agree && i < a->network->branch_count; i++)
        agree = branches_agree(&a->network->branches[i], &b->network->branches[i], setting);
    for (int i = 0; agree && i < a->probe_count; i++)
        agree = probes_agree(&a->probes[i], &b->probes[i]);
    return agree;
}

static bool methods_agree(Method a, Method b)
{
    return a.fprime == b.fprime && a.is_automatic == b.is_automatic && a.tolerance == b.tolerance;
}

const Segment *precedent_find(const Precedent *precedent, const Problem *problem,
                              const Setting *setting)
{
    if (!precedent || setting->regimes)
        return NULL;
    const Segments *segments = &precedent->stepper.segments;
    return methods_agree(segments->problem.method, problem->method) &&
                   systems_agree(&precedent->system, problem->system, setting)
               ? segments_known(segments, setting)
               : NULL;
}
