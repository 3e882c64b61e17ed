/* The positions of the switches, and how each branch behaves in them. */
#ifndef ENGINE_SETTING_H
#define ENGINE_SETTING_H

#include "models/network.h"

#include <math.h>

typedef struct {
    const bool *is_high; /* for each control: a clock, then its inverse */
    double start;        /* an interval in which the setting holds, for messages */
    double duration;
    const unsigned char *regimes; /* a Regime for each limiter; NULL if all are linear */
} Setting;

/* Each branch's admittance is its value times one of these, or over it for an inductance. For a
 * backward Euler step of length a they are 1, 1/a and a. */
typedef struct {
    double conductive;
    double capacitive;
    double inductive; /* INFINITY makes inductances wires */
} Weights;

static inline bool branch_is_on(const Branch *branch, const Setting *setting)
{
    return branch->control >= 0 ? setting->is_high[branch->control]
                                : branch->control == CONTROL_ALWAYS_ON;
}

static inline Regime branch_regime(const Branch *branch, const Setting *setting)
{
    return branch->limiter >= 0 && setting->regimes ? (Regime)setting->regimes[branch->limiter]
                                                    : REGIME_LINEAR;
}

/* INFINITY for a rigid branch, whose voltage does not depend on its current. */
static inline double branch_admittance(const Branch *branch, const Setting *setting,
                                       Weights weights)
{
    switch (branch->kind) {
    case BRANCH_CONDUCTANCE: {
        if (branch_regime(branch, setting) != REGIME_LINEAR)
            return 0;
        const double conductance =
            branch_is_on(branch, setting) ? branch->value : branch->off_value;
        return isinf(conductance) ? conductance : conductance * weights.conductive;
    }
    case BRANCH_CAPACITANCE:
        return branch->value * weights.capacitive;
    case BRANCH_INDUCTANCE:
        return weights.inductive / branch->value;
    case BRANCH_VOLTAGE:
        return INFINITY;
    default:
        return 0;
    }
}

#endif
