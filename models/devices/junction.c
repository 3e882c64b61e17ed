/* The pn junction that all the devices share. */
#include "models/devices/device.h"

static const double LARGEST_EXPONENT = 150; /* beyond which it goes on in a straight line */
static const double CONDUCTING_EXPONENT = 20;

/* In reverse, SPICE's cubic stands for the exponential. */
Dual junction_current(Dual voltage, double saturation, double thermal)
{
    const double x = voltage.value / thermal;
    if (x < -3) {
        const double ratio = 3 / (x * G_E);
        const double cube = ratio * ratio * ratio;
        return dual_chain(voltage, -saturation * (1 + cube), 3 * saturation * cube / voltage.value);
    }
    const double growth = saturation * exp(MIN(x, LARGEST_EXPONENT));
    return dual_chain(voltage, growth * (1 + MAX(x - LARGEST_EXPONENT, 0)) - saturation,
                      growth / thermal);
}

Dual junction_charge(Dual voltage, double capacitance, double potential, double grading,
                     double forward)
{
    if (capacitance == 0)
        return (Dual){0};
    const double beyond = MAX(voltage.value - forward * potential, 0);
    const double depth = 1 - (voltage.value - beyond) / potential;
    const double here = capacitance * (grading == 0.5 ? 1 / sqrt(depth) : pow(depth, -grading));
    const double rise = here * grading / (potential * depth);
    const double charge = grading == 1 ? -capacitance * potential * log(depth)
                                       : potential * (capacitance - here * depth) / (1 - grading);
    return dual_chain(voltage, charge + (here + rise * beyond / 2) * beyond, here + rise * beyond);
}

bool junction_limit(double old, double *voltage, double thermal)
{
    const double base = MAX(old, CONDUCTING_EXPONENT * thermal);
    if (*voltage <= base + 2 * thermal)
        return false;
    *voltage = base + thermal * log1p((*voltage - base) / thermal);
    return true;
}
