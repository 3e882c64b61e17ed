#include "models/devices/bipolar_law.h"

#include "models/devices/single.h"

static double inverse(double value)
{
    return value > 0 ? 1 / value : 0;
}

/* The substrate meets a vertical transistor's collector, and a lateral one's base. */
static double substrate_voltage(const double *model, const double *voltages)
{
    return model[SUBS] > 0 ? voltages[VSC] : voltages[VBC] - voltages[VSC];
}

static bool limit(const double *model, const double *old, double *voltages)
{
    const double thermal = model[BIPOLAR_THERMAL];
    double substrate = substrate_voltage(model, voltages);
    bool is_limited = junction_limit(old[VBE], &voltages[VBE], thermal);
    is_limited |= junction_limit(old[VBC], &voltages[VBC], thermal);
    if (model[ISS] == 0)
        return is_limited;
    is_limited |= junction_limit(substrate_voltage(model, old), &substrate, thermal);
    voltages[VSC] = model[SUBS] > 0 ? substrate : voltages[VBC] - substrate;
    return is_limited;
}

/* SPICE's critical voltage, at which the junction's curve bends most. */
static void prime(const double *model, double *voltages)
{
    voltages[VBE] = model[NF] * log(model[NF] / (G_SQRT2 * model[BIPOLAR_AREA] * model[IS]));
    voltages[VBC] = 0;
}

/* The base's charge over that with no bias: the Early effect, times high injection. */
static Dual base_charge(const double *model, const Dual *voltages, Dual forward, Dual reverse)
{
    Dual early = dual_line(
        1, dual_mix(-inverse(model[VAF]), voltages[VBC], -inverse(model[VAR]), voltages[VBE]), 1);
    early = early.value > 1e-3 ? early : (Dual){.value = 1e-3};
    const Dual load =
        dual_line(4, dual_mix(inverse(model[IKF]), forward, inverse(model[IKR]), reverse), 1);
    const double power = model[NKF] == 0.5 ? sqrt(load.value) : pow(load.value, model[NKF]);
    return dual_over(dual_chain(load, (1 + power) / 2, model[NKF] * power / (2 * load.value)),
                     early);
}

static Dual base_current(Dual ideal, double beta, Dual voltage, double leakage, double emission)
{
    return dual_mix(1 / beta, ideal, 1,
                    leakage > 0 ? junction_current(voltage, leakage, emission) : (Dual){0});
}

static Dual base_resistance(const double *model, Dual charge, Dual current)
{
    const double least = model[RBM];
    if (model[IRB] == 0)
        return dual_line(model[RB] - least, dual_over((Dual){.value = 1}, charge), least);
    const Dual x = current.value > 1e-9 * model[IRB] ? dual_line(1 / model[IRB], current, 0)
                                                     : (Dual){.value = 1e-9};
    const Dual z = dual_over(dual_line(1, dual_sqrt(dual_line(144 / (G_PI * G_PI), x, 1)), -1),
                             dual_line(24 / (G_PI * G_PI), dual_sqrt(x), 0));
    const Dual t = dual_chain(z, tan(z.value), 1 / pow(cos(z.value), 2));
    return dual_line(3 * (model[RB] - least),
                     dual_over(dual_subtract(t, z), dual_times(z, dual_times(t, t))), least);
}

static Dual transit_charge(const double *model, Dual vbc, Dual forward, Dual charge)
{
    Dual stored = dual_line(model[TF], dual_over(forward, charge), 0);
    if (model[XTF] == 0 || forward.value <= 0)
        return stored;
    const double rate = inverse(1.44 * model[VTF]);
    const double excess = model[XTF] * exp(fmin(rate * vbc.value, 50));
    const Dual share = dual_over(forward, dual_line(1, forward, model[ITF]));
    return dual_times(
        stored,
        dual_line(1, dual_times(dual_chain(vbc, excess, rate * excess), dual_times(share, share)),
                  1));
}

static void add_substrate(const double *model, const Dual *voltages, DeviceResponse *response)
{
    const bool is_vertical = model[SUBS] > 0;
    const double area = model[BIPOLAR_AREA];
    const Dual v = is_vertical ? voltages[VSC] : dual_subtract(voltages[VBC], voltages[VSC]);
    const Dual flow = model[ISS] > 0 ? junction_current(v, model[ISS], model[NS]) : (Dual){0};
    const Dual current = dual_mix(area, flow, model[BIPOLAR_GMIN], v);
    const Dual charge = junction_charge(v, area * model[CJS], model[VJS], model[MJS], 0);
    if (is_vertical) {
        device_pass(response->currents, SUBSTRATE, COLLECTOR, current);
        device_pass(response->charges, SUBSTRATE, COLLECTOR, charge);
    } else {
        device_pass(response->currents, BASE, SUBSTRATE, current);
        device_pass(response->charges, BASE, SUBSTRATE, charge);
    }
}

static void evaluate(const double *model, const Dual *voltages, DeviceResponse *response)
{
    const double area = model[BIPOLAR_AREA];
    const Dual vbe = voltages[VBE];
    const Dual vbc = voltages[VBC];
    const Dual forward = junction_current(vbe, model[IS], model[NF]);
    const Dual reverse = junction_current(vbc, model[IS], model[NR]);
    const Dual charge = base_charge(model, voltages, forward, reverse);
    const Dual emitter = base_current(forward, model[BF], vbe, model[ISE], model[NE]);
    const Dual collector = base_current(reverse, model[BR], vbc, model[ISC], model[NC]);
    Dual *currents = response->currents;
    device_pass(currents, COLLECTOR, EMITTER,
                dual_over(dual_mix(area, forward, -area, reverse), charge));
    currents[DELAY_LINE] = dual_over(dual_line(-area, forward, 0), charge);
    device_pass(currents, BASE, EMITTER, dual_mix(area, emitter, model[BIPOLAR_GMIN], vbe));
    device_pass(currents, BASE, COLLECTOR, dual_mix(area, collector, model[BIPOLAR_GMIN], vbc));
    if (model[RB] > 0)
        device_pass(currents, OUTER_BASE, BASE,
                    dual_over(dual_line(area, voltages[VRB], 0),
                              base_resistance(model, charge, dual_add(emitter, collector))));
    Dual *charges = response->charges;
    const double inner = model[XCJC] * model[CJC];
    device_pass(charges, BASE, EMITTER,
                dual_mix(area, junction_charge(vbe, model[CJE], model[VJE], model[MJE], model[FC]),
                         area, transit_charge(model, vbc, forward, charge)));
    device_pass(charges, BASE, COLLECTOR,
                dual_mix(area, junction_charge(vbc, inner, model[VJC], model[MJC], model[FC]),
                         area * model[TR], reverse));
    device_pass(charges, OUTER_BASE, COLLECTOR,
                junction_charge(dual_add(vbc, voltages[VRB]), area * (model[CJC] - inner),
                                model[VJC], model[MJC], model[FC]));
    add_substrate(model, voltages, response);
}

DEVICE_KERNEL Bend bipolars_respond(DeviceBatch *batch, Demand demand, BatchResponse *response)
{
    static const SingleLaw law = {BIPOLAR_WIRING, .limit = limit, .prime = prime,
                                  .evaluate = evaluate};
    return respond_singly(&law, batch, demand, response);
}
