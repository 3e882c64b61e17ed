#include "models/devices/diode_law.h"

#include "models/devices/single.h"

static bool limit(const double *c, const double *old, double *voltages)
{
    if (c[DIODE_ON] > 0)
        return false;
    const double breakdown = c[DIODE_BREAKDOWN];
    double beyond = -voltages[0] - breakdown;
    if (!junction_limit(-old[0] - breakdown, &beyond, c[DIODE_BREAKDOWN_THERMAL]))
        return junction_limit(old[0], voltages, c[DIODE_THERMAL]);
    voltages[0] = -beyond - breakdown;
    return true;
}

/* Less its value at no bias, so that no current flows there. */
static Dual soft_breakdown(const double *c, Dual v)
{
    const double thermal = c[DIODE_SOFT_THERMAL];
    const double at_rest = exp(-c[DIODE_SOFT_VOLTAGE] / thermal);
    const double growth = exp(fmin(-(v.value + c[DIODE_SOFT_VOLTAGE]) / thermal, 150));
    return dual_chain(v, c[DIODE_SOFT_BREAKDOWN] * (growth - at_rest),
                      -c[DIODE_SOFT_BREAKDOWN] * growth / thermal);
}

static Dual junction_total(const double *c, Dual v)
{
    Dual current = junction_current(v, c[DIODE_SATURATION], c[DIODE_THERMAL]);
    if (c[DIODE_RECOMBINATION] > 0)
        current = dual_add(current, junction_recombination(v, c[DIODE_RECOMBINATION],
                                                           c[DIODE_RECOMBINATION_THERMAL],
                                                           c[DIODE_POTENTIAL], c[DIODE_GRADING]));
    if (v.value < -c[DIODE_BREAKDOWN])
        current = dual_subtract(current,
                                junction_current(dual_line(-1, v, -c[DIODE_BREAKDOWN]),
                                                 c[DIODE_SATURATION], c[DIODE_BREAKDOWN_THERMAL]));
    if (c[DIODE_SOFT_BREAKDOWN] > 0)
        current = dual_subtract(current, soft_breakdown(c, v));
    const double knee = current.value > 0 ? c[DIODE_FORWARD_KNEE] : -c[DIODE_REVERSE_KNEE];
    return knee == 0
               ? current
               : dual_over(current, dual_line(1, dual_sqrt(dual_line(1 / knee, current, 0)), 1));
}

/* What flows beyond the off conductance in one direction: a straight line from the onset, reached
 * by a parabola, and bent by tanh towards its limit. */
static Dual idealized_flow(const double *c, int side, Dual v)
{
    const double past = v.value - c[DIODE_ONSET + side];
    const double rounding = c[DIODE_ROUNDING + side];
    const double on = c[DIODE_ON + side] - c[DIODE_GMIN];
    const double most = c[DIODE_MOST_CURRENT + side];
    if (past <= 0)
        return (Dual){0};
    const Dual flow = past < rounding
                          ? dual_chain(v, on * past * past / (2 * rounding), on * past / rounding)
                          : dual_chain(v, on * (past - rounding / 2), on);
    if (isinf(most))
        return flow;
    const double share = tanh(flow.value / most);
    return dual_chain(flow, most * share, 1 - share * share);
}

static void evaluate(const double *c, const Dual *voltages, DeviceResponse *response)
{
    const Dual v = voltages[0];
    const Dual current = c[DIODE_ON] > 0 ? dual_subtract(idealized_flow(c, 0, v),
                                                         idealized_flow(c, 1, dual_line(-1, v, 0)))
                                         : junction_total(c, v);
    Dual charge = dual_line(c[DIODE_TRANSIT], current, 0);
    for (int part = 0; part < 2; part++)
        charge = dual_add(charge,
                          junction_charge(v, c[DIODE_CAPACITANCE + part], c[DIODE_POTENTIAL + part],
                                          c[DIODE_GRADING + part], c[DIODE_FORWARD + part]));
    device_pass(response->currents, 0, 1, dual_mix(1, current, c[DIODE_GMIN], v));
    device_pass(response->charges, 0, 1, charge);
}

DEVICE_KERNEL Bend diodes_respond(DeviceBatch *batch, Demand demand, BatchResponse *response)
{
    static const SingleLaw law = {DIODE_WIRING, .limit = limit, .evaluate = evaluate};
    return respond_singly(&law, batch, demand, response);
}
