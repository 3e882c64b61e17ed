/* Qname collector base emitter [substrate] MODEL [area=] [m=]: SPICE's Gummel-Poon transistor. */
#include "models/network.h"

enum {
    KEY_AREA,
    KEY_M
};
enum {
    IS,
    BF,
    NF,
    VAF,
    IKF,
    ISE,
    NE,
    BR,
    NR,
    VAR,
    IKR,
    ISC,
    NC,
    RB,
    IRB,
    RBM,
    RE,
    RC,
    CJE,
    VJE,
    MJE,
    TF,
    XTF,
    VTF,
    ITF,
    CJC,
    VJC,
    MJC,
    XCJC,
    TR,
    CJS,
    VJS,
    MJS,
    FC,
    NKF,
    PTF,
    KEYS
};
enum {
    COLLECTOR,
    BASE,
    EMITTER,
    SUBSTRATE,
    OUTER_BASE
};
enum {
    VBE,
    VBC,
    VSC,
    VRB
};

/* As in SPICE, 0 stands for infinity in vaf, var, ikf, ikr, irb and vtf. */
static const Key MODEL_KEYS[KEYS] = {
    [IS] = POSITIVE_KEY("is", 1e-16),  [BF] = POSITIVE_KEY("bf", 100),
    [NF] = POSITIVE_KEY("nf", 1),      [VAF] = SIZE_KEY("vaf", 0),
    [IKF] = SIZE_KEY("ikf", 0),        [ISE] = SIZE_KEY("ise", 0),
    [NE] = POSITIVE_KEY("ne", 1.5),    [BR] = POSITIVE_KEY("br", 1),
    [NR] = POSITIVE_KEY("nr", 1),      [VAR] = SIZE_KEY("var", 0),
    [IKR] = SIZE_KEY("ikr", 0),        [ISC] = SIZE_KEY("isc", 0),
    [NC] = POSITIVE_KEY("nc", 2),      [RB] = SIZE_KEY("rb", 0),
    [IRB] = SIZE_KEY("irb", 0),        [RBM] = SIZE_KEY("rbm", NAN),
    [RE] = SIZE_KEY("re", 0),          [RC] = SIZE_KEY("rc", 0),
    [CJE] = SIZE_KEY("cje", 0),        [VJE] = POSITIVE_KEY("vje", 0.75),
    [MJE] = SIZE_KEY("mje", 0.33),     [TF] = SIZE_KEY("tf", 0),
    [XTF] = SIZE_KEY("xtf", 0),        [VTF] = SIZE_KEY("vtf", 0),
    [ITF] = SIZE_KEY("itf", 0),        [CJC] = SIZE_KEY("cjc", 0),
    [VJC] = POSITIVE_KEY("vjc", 0.75), [MJC] = SIZE_KEY("mjc", 0.33),
    [XCJC] = SIZE_KEY("xcjc", 1),      [TR] = SIZE_KEY("tr", 0),
    [CJS] = SIZE_KEY("cjs", 0),        [VJS] = POSITIVE_KEY("vjs", 0.75),
    [MJS] = SIZE_KEY("mjs", 0),        [FC] = {"fc", QUANTITY_ANY, RANGE_FRACTION, 0.5},
    [NKF] = POSITIVE_KEY("nkf", 0.5),  [PTF] = SIZE_KEY("ptf", 0)};

static const char *const INERT[] = {"eg",       "xti", "xtb",  "kf",   "af",   "vceo",
                                    "icrating", "mfg", "trb1", "trc1", "tre1", NULL};

static double area_of(const Element *element)
{
    return element->value * element->keys[KEY_AREA] * element->keys[KEY_M];
}

static double inverse(double value)
{
    return value > 0 ? 1 / value : 0;
}

static bool limit(const Element *element, const double *old, double *voltages)
{
    (void)element;
    const bool is_limited = junction_limit(old[VBE], &voltages[VBE], THERMAL_VOLTAGE);
    return junction_limit(old[VBC], &voltages[VBC], THERMAL_VOLTAGE) || is_limited;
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
                    leakage > 0 ? junction_current(voltage, leakage, emission * THERMAL_VOLTAGE)
                                : (Dual){0});
}

static Dual base_resistance(const double *model, Dual charge, Dual current)
{
    const double least = isnan(model[RBM]) ? model[RB] : model[RBM];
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

DEVICE_KERNEL static void evaluate(const Element *element, const Dual *voltages,
                                   DeviceResponse *response)
{
    const double *model = element->model->keys;
    const double area = area_of(element);
    const Dual vbe = voltages[VBE];
    const Dual vbc = voltages[VBC];
    const Dual forward = junction_current(vbe, model[IS], model[NF] * THERMAL_VOLTAGE);
    const Dual reverse = junction_current(vbc, model[IS], model[NR] * THERMAL_VOLTAGE);
    const Dual charge = base_charge(model, voltages, forward, reverse);
    const Dual emitter = base_current(forward, model[BF], vbe, model[ISE], model[NE]);
    const Dual collector = base_current(reverse, model[BR], vbc, model[ISC], model[NC]);
    Dual *currents = response->currents;
    device_pass(currents, COLLECTOR, EMITTER,
                dual_over(dual_mix(area, forward, -area, reverse), charge));
    device_pass(currents, BASE, EMITTER, dual_mix(area, emitter, JUNCTION_LEAK, vbe));
    device_pass(currents, BASE, COLLECTOR, dual_mix(area, collector, JUNCTION_LEAK, vbc));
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
    device_pass(charges, SUBSTRATE, COLLECTOR,
                junction_charge(voltages[VSC], area * model[CJS], model[VJS], model[MJS], 0));
}

static Bend respond(DeviceBatch *batch, Demand demand, BatchResponse *response)
{
    (void)demand;
    return respond_singly((SingleLaw){limit, evaluate}, batch, response);
}

static int lower(const Element *element, Network *network)
{
    const double *model = element->model->keys;
    const int *nodes = element->nodes;
    const int collector =
        network_node_behind(network, nodes[COLLECTOR], model[RC] / area_of(element));
    const int emitter = network_node_behind(network, nodes[EMITTER], model[RE] / area_of(element));
    const int base = model[RB] > 0 ? network_add_node(network) : nodes[BASE];
    return network_add_device(
        network, (Device){element, {collector, base, emitter, nodes[SUBSTRATE], nodes[BASE]}});
}

static const char *inconsistency(const Element *element)
{
    return element->model->keys[PTF] > 0 ? "the model's excess phase ptf is not supported" : NULL;
}

static const DeviceLaw LAW = {
    {"npn", "pnp"},
    MODEL_KEYS,
    KEYS,
    INERT,
    "cbe",
    5,
    4,
    {{BASE, EMITTER}, {BASE, COLLECTOR}, {SUBSTRATE, COLLECTOR}, {OUTER_BASE, BASE}},
    NULL,
    respond};

const ElementKind BIPOLAR = {
    .name = "bjt",
    .letter = 'Q',
    .usage = "Qname collector base emitter [substrate] MODEL [area=] [m=]",
    .terminals = 4,
    .form = FORM_DEVICE,
    .value = {.absent = 1},
    .keys = {[KEY_AREA] = POSITIVE_KEY("area", 1), [KEY_M] = POSITIVE_KEY("m", 1)},
    .faults = {[FAULT_SHORT] = true, [FAULT_OPEN] = true, [FAULT_SCALE] = true},
    .law = &LAW,
    .lower = lower,
    .inconsistency = inconsistency,
};
