/* Jname drain gate source MODEL [area=] [off=1] [icvds=] [icvgs=]
 *
 * SPICE's JFET, by Shichman and Hodges, with PSpice's recombination and impact ionization. */
#include "models/devices/single.h"
#include "models/network.h"

#include <string.h>

enum {
    KEY_AREA,
    KEY_OFF,
    KEY_ICVDS,
    KEY_ICVGS
};
enum {
    DRAIN,
    GATE,
    SOURCE
};
enum {
    VGS,
    VGD
};

/* A device's constants are these keys for its whole area and at its temperature, with the emission
 * coefficients times the thermal voltage, and then gmin. */
enum {
    VTO,
    BETA,
    LAMBDA,
    RD,
    RS,
    CGS,
    CGD,
    PB,
    IS,
    FC,
    TCV,
    VTOTC,
    BEX,
    BETATCE,
    XTI,
    EG,
    GRADING,
    N,
    ISR,
    NR,
    ALPHA,
    VK,
    KEYS,
    GMIN = KEYS
};

static const Key MODEL_KEYS[KEYS] = {
    [VTO] = FINITE_KEY("vto", -2),    [BETA] = SIZE_KEY("beta", 1e-4),
    [LAMBDA] = SIZE_KEY("lambda", 0), [RD] = SIZE_KEY("rd", 0),
    [RS] = SIZE_KEY("rs", 0),         [CGS] = SIZE_KEY("cgs", 0),
    [CGD] = SIZE_KEY("cgd", 0),       [PB] = POSITIVE_KEY("pb", 1),
    [IS] = SIZE_KEY("is", 1e-14),     [FC] = {"fc", QUANTITY_ANY, RANGE_FRACTION, 0.5},
    [TCV] = FINITE_KEY("tcv", 0),     [VTOTC] = FINITE_KEY("vtotc", NAN),
    [BEX] = FINITE_KEY("bex", 0),     [BETATCE] = FINITE_KEY("betatce", NAN),
    [XTI] = FINITE_KEY("xti", 0),     [EG] = SIZE_KEY("eg", 1.11),
    [GRADING] = SIZE_KEY("m", 0.5),   [N] = POSITIVE_KEY("n", 1),
    [ISR] = SIZE_KEY("isr", 0),       [NR] = POSITIVE_KEY("nr", 2),
    [ALPHA] = SIZE_KEY("alpha", 0),   [VK] = SIZE_KEY("vk", 0)};

static const Alias ALIASES[] = {{"vt0", "vto"}, {NULL, NULL}};

static const char *const INERT[] = {"kf", "af", "nlev", "gdsnoi", "mfg", NULL};

static const Neutral NEUTRALS[] = {{"b", 1}, {NULL, 0}};

static void prepare_lane(const Element *element, const Options *options, double *c)
{
    const double *model = element->model->keys;
    const Temperature temperature = device_temperature(element, options);
    const double rise = temperature.actual - temperature.nominal;
    const double area = element->value * element->keys[KEY_AREA] * element->keys[ELEMENT_M];
    const double growth = saturation_growth(temperature, model[EG], model[XTI]);
    const double depletion = depletion_factor(temperature, model[PB], model[GRADING]);
    memcpy(c, model, KEYS * sizeof(double));
    c[VTO] += given_or(model[VTOTC], -model[TCV]) * rise;
    c[BETA] *=
        area * (isnan(model[BETATCE]) ? pow(temperature.actual / temperature.nominal, model[BEX])
                                      : pow(1.01, model[BETATCE] * rise));
    c[IS] *= area * exp(growth / model[N]);
    c[ISR] *= area * exp(growth / model[NR]);
    c[N] *= thermal_voltage(temperature.actual);
    c[NR] *= thermal_voltage(temperature.actual);
    c[CGS] *= area * depletion;
    c[CGD] *= area * depletion;
    c[PB] = potential_at(temperature, model[PB]);
    c[GMIN] = element->keys[ELEMENT_M] * options->gmin;
}

static void prepare(DeviceBatch *batch)
{
    for (int lane = 0; lane < batch->count; lane++)
        prepare_lane(batch->elements[lane], batch->options, batch->lane_constants[lane]);
}

static bool limit(const double *c, const double *old, double *voltages)
{
    const bool is_limited = junction_limit(old[VGS], &voltages[VGS], c[N]);
    return junction_limit(old[VGD], &voltages[VGD], c[N]) || is_limited;
}

static Dual gate_current(const double *c, Dual v)
{
    const Dual ideal = dual_mix(1, junction_current(v, c[IS], c[N]), c[GMIN], v);
    return c[ISR] > 0 ? dual_add(ideal, junction_recombination(v, c[ISR], c[NR], c[PB], c[GRADING]))
                      : ideal;
}

/* From the gate to the channel's upper end, where the voltage past saturation makes a strong field.
 */
static Dual ionization(const double *c, Dual channel, Dual excess)
{
    if (c[ALPHA] == 0 || excess.value <= 0)
        return (Dual){0};
    const double rate = c[ALPHA] * exp(-c[VK] / excess.value);
    return dual_times(channel,
                      dual_chain(excess, -rate * excess.value, -rate * (1 + c[VK] / excess.value)));
}

static Dual positive_part(Dual x)
{
    return x.value > 0 ? x : (Dual){0};
}

/* The channel carries beta (near^2 - far^2) (1 + lambda |vds|), with the gate's overdrive at its
 * lower and its upper end. */
static void evaluate(const double *c, const Dual *voltages, DeviceResponse *response)
{
    const bool is_reversed = voltages[VGS].value < voltages[VGD].value;
    const Dual at_lower = dual_line(1, voltages[is_reversed ? VGD : VGS], -c[VTO]);
    const Dual at_upper = dual_line(1, voltages[is_reversed ? VGS : VGD], -c[VTO]);
    const Dual near = positive_part(at_lower);
    const Dual far = positive_part(at_upper);
    const Dual channel =
        dual_times(dual_times(dual_subtract(near, far), dual_add(near, far)),
                   dual_line(c[BETA] * c[LAMBDA], dual_subtract(at_lower, at_upper), c[BETA]));
    const int upper = is_reversed ? SOURCE : DRAIN;
    device_pass(response->currents, upper, is_reversed ? DRAIN : SOURCE, channel);
    device_pass(response->currents, GATE, upper,
                ionization(c, channel, dual_line(-1, at_upper, 0)));
    for (int k = VGS; k <= VGD; k++) {
        const int end = k == VGS ? SOURCE : DRAIN;
        device_pass(response->currents, GATE, end, gate_current(c, voltages[k]));
        device_pass(
            response->charges, GATE, end,
            junction_charge(voltages[k], c[k == VGS ? CGS : CGD], c[PB], c[GRADING], c[FC]));
    }
}

#define JFET_WIRING .terminals = 3, .voltages = 2, .pairs = {{GATE, SOURCE}, {GATE, DRAIN}}

DEVICE_KERNEL static Bend respond(DeviceBatch *batch, Demand demand, BatchResponse *response)
{
    static const SingleLaw law = {JFET_WIRING, .limit = limit, .evaluate = evaluate};
    return respond_singly(&law, batch, demand, response);
}

static void start(const Element *element, double *voltages)
{
    const double polarity = element->model->polarity;
    const double vds = given_or(polarity * element->keys[KEY_ICVDS], voltages[VGS] - voltages[VGD]);
    voltages[VGS] = given_or(polarity * element->keys[KEY_ICVGS], voltages[VGS]);
    voltages[VGD] = voltages[VGS] - vds;
}

static int lower(const Element *element, Network *network)
{
    const double *model = element->model->keys;
    const double area = element->value * element->keys[KEY_AREA];
    const int drain = network_node_behind(network, element->nodes[DRAIN], model[RD] / area);
    const int source = network_node_behind(network, element->nodes[SOURCE], model[RS] / area);
    return network_add_device(network, (Device){element, {drain, element->nodes[GATE], source}});
}

static const DeviceLaw LAW = {
    .types = {"njf", "pjf"},
    .keys = MODEL_KEYS,
    .key_count = KEYS,
    .ngspice_key_count = GRADING,
    .aliases = ALIASES,
    .inert = INERT,
    .neutrals = NEUTRALS,
    .pins = "dgs",
    JFET_WIRING,
    .joined = 1U << DRAIN | 1U << GATE | 1U << SOURCE,
    .prepare = prepare,
    .start = start,
    .respond = respond,
};

const ElementKind JFET = {
    .name = "jfet",
    .letter = 'J',
    .usage = "Jname drain gate source MODEL [area=]",
    .terminals = 3,
    .form = FORM_DEVICE,
    .value = {.absent = 1},
    .keys = {[KEY_AREA] = POSITIVE_KEY("area", 1),
             [KEY_OFF] = BIT_KEY("off", 0),
             [KEY_ICVDS] = {"icvds", QUANTITY_VOLTAGE, RANGE_FINITE, NAN},
             [KEY_ICVGS] = {"icvgs", QUANTITY_VOLTAGE, RANGE_FINITE, NAN}},
    .faults = {[FAULT_SHORT] = true, [FAULT_OPEN] = true, [FAULT_SCALE] = true},
    .has_temperature = true,
    .law = &LAW,
    .lower = lower,
};
