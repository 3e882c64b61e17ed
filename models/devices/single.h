/* A batch of devices, taken one at a time. Inlined with a constant law, the loops over terminals
 * unroll and a device's numbers stay in registers. */
#ifndef MODELS_DEVICES_SINGLE_H
#define MODELS_DEVICES_SINGLE_H

#include "models/devices/device.h"

typedef struct {
    int terminals, voltages;
    int pairs[DEVICE_VOLTAGES][2]; /* these are as in its DeviceLaw */
    /* Shortens a Newton step from the old voltages. Returns whether it did. */
    bool (*limit)(const double *constants, const double *old, double *voltages);
    void (*prime)(const double *constants, double *voltages); /* for LIMIT_PRIMED; or NULL */
    void (*evaluate)(const double *constants, const Dual *voltages, DeviceResponse *response);
} SingleLaw;

static inline void put_amounts(const SingleLaw *law, double polarity, int lane,
                               const Dual *terminals, const double *shortfall,
                               BatchAmounts *amounts)
{
#pragma GCC unroll 8
    for (int t = 0; t < law->terminals; t++) {
        double slopes[DEVICE_TERMINALS] = {-0.0, -0.0, -0.0, -0.0, -0.0, -0.0}; /* folds away */
        double value = terminals[t].value;
#pragma GCC unroll 8
        for (int k = 0; k < law->voltages; k++) {
            value += terminals[t].slopes[k] * shortfall[k];
            slopes[law->pairs[k][0]] += terminals[t].slopes[k];
            slopes[law->pairs[k][1]] -= terminals[t].slopes[k];
        }
        amounts->values[t][lane] = polarity * value;
#pragma GCC unroll 8
        for (int k = 0; k < law->terminals; k++)
            amounts->slopes[t][k][lane] = slopes[k];
    }
}

/* Inlined first, so that the law's functions are known, and can be inlined in turn. */
__attribute__((always_inline)) static inline Bend
respond_singly(const SingleLaw *law, DeviceBatch *batch, Demand demand, BatchResponse *response)
{
    const bool is_primed = law->prime && demand.limiting == LIMIT_PRIMED;
    bool is_limited = is_primed;
    for (int lane = 0; lane < batch->count; lane++) {
        const double *constants = batch->lane_constants[lane];
        double old[DEVICE_VOLTAGES] = {0};
        double v[DEVICE_VOLTAGES] = {0};
#pragma GCC unroll 8
        for (int k = 0; k < law->voltages; k++) {
            old[k] = batch->voltages[k][lane];
            v[k] = batch->wanted[k][lane];
        }
        if (is_primed)
            law->prime(constants, v);
        else
            is_limited |= law->limit(constants, old, v);
        const Dual voltages[DEVICE_VOLTAGES] = {
            {v[0], {1, 0, 0, 0}}, {v[1], {0, 1, 0, 0}}, {v[2], {0, 0, 1, 0}}, {v[3], {0, 0, 0, 1}}};
        DeviceResponse one = {0};
        law->evaluate(constants, voltages, &one);
        double shortfall[DEVICE_VOLTAGES] = {0};
#pragma GCC unroll 8
        for (int k = 0; k < law->voltages; k++) {
            batch->voltages[k][lane] = v[k];
            shortfall[k] = batch->wanted[k][lane] - v[k];
        }
        put_amounts(law, batch->polarity[lane], lane, one.currents, shortfall, &response->currents);
        put_amounts(law, batch->polarity[lane], lane, one.charges, shortfall, &response->charges);
    }
    return is_limited ? BEND_LIMITED : BEND_SHARP;
}

#endif
