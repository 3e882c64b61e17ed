/* A number with its derivatives by a device's controlling voltages, so that a model is written
 * once and its Jacobian is exact. */
#ifndef MODELS_DEVICES_DUAL_H
#define MODELS_DEVICES_DUAL_H

#include <math.h>

enum {
    DEVICE_VOLTAGES = 4
};

typedef struct {
    double value;
    double slopes[DEVICE_VOLTAGES];
} Dual;

/* A function of x, given its value and its slope there. */
static inline Dual dual_chain(Dual x, double value, double slope)
{
    x.value = value;
    for (int i = 0; i < DEVICE_VOLTAGES; i++)
        x.slopes[i] *= slope;
    return x;
}

/* a x + b */
static inline Dual dual_line(double a, Dual x, double b)
{
    return dual_chain(x, a * x.value + b, a);
}

/* a x + b y */
static inline Dual dual_mix(double a, Dual x, double b, Dual y)
{
    x.value = a * x.value + b * y.value;
    for (int i = 0; i < DEVICE_VOLTAGES; i++)
        x.slopes[i] = a * x.slopes[i] + b * y.slopes[i];
    return x;
}

static inline Dual dual_add(Dual x, Dual y)
{
    return dual_mix(1, x, 1, y);
}

static inline Dual dual_subtract(Dual x, Dual y)
{
    return dual_mix(1, x, -1, y);
}

static inline Dual dual_times(Dual x, Dual y)
{
    Dual product = dual_mix(y.value, x, x.value, y);
    product.value = x.value * y.value;
    return product;
}

static inline Dual dual_over(Dual x, Dual y)
{
    return dual_times(x, dual_chain(y, 1 / y.value, -1 / (y.value * y.value)));
}

static inline Dual dual_sqrt(Dual x)
{
    const double root = sqrt(x.value > 0 ? x.value : 0);
    return dual_chain(x, root, root > 0 ? 0.5 / root : 0);
}

#endif
