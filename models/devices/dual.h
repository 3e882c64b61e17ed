/* A number with its derivatives by a device's controlling voltages, so that a model is written
 * once and its Jacobian is exact. */
#ifndef MODELS_DEVICES_DUAL_H
#define MODELS_DEVICES_DUAL_H

#include <math.h>

enum {
    DEVICE_VOLTAGES = 4
};

/* The compilers' own vector, aligned as a double is. */
typedef double Slopes
    __attribute__((vector_size(DEVICE_VOLTAGES * sizeof(double)), aligned(sizeof(double))));

typedef struct {
    double value;
    Slopes slopes;
} Dual;

/* Along the tangent. */
static inline double dual_at(const Dual *x, const double *changes)
{
    return x->value + (x->slopes[0] * changes[0] + x->slopes[1] * changes[1]) +
           (x->slopes[2] * changes[2] + x->slopes[3] * changes[3]);
}

/* A function of x, given its value and its slope there. */
static inline Dual dual_chain(Dual x, double value, double slope)
{
    return (Dual){value, x.slopes * slope};
}

/* a x + b */
static inline Dual dual_line(double a, Dual x, double b)
{
    return dual_chain(x, a * x.value + b, a);
}

/* a x + b y */
static inline Dual dual_mix(double a, Dual x, double b, Dual y)
{
    return (Dual){a * x.value + b * y.value, a * x.slopes + b * y.slopes};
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
    return (Dual){x.value * y.value, y.value * x.slopes + x.value * y.slopes};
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
