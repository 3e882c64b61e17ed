/* Mname drain gate source bulk MODEL [w=] [l=] [m=] [ad=] [as=] [pd=] [ps=] [nrd=] [nrs=] [dvt=]
 *
 * SPICE's level 1. Its gate capacitances there do not conserve charge, which a switched-capacitor
 * circuit would show; here the channel's charge is shared out as Ward and Dutton gave. */
#include "models/network.h"

enum {
    KEY_W,
    KEY_L,
    KEY_M,
    KEY_AD,
    KEY_AS,
    KEY_PD,
    KEY_PS,
    KEY_NRD,
    KEY_NRS,
    KEY_DVT
};
enum {
    VTO,
    KP,
    GAMMA,
    PHI,
    LAMBDA,
    RD,
    RS,
    RSH,
    CBD,
    CBS,
    IS,
    JS,
    PB,
    CGSO,
    CGDO,
    CGBO,
    CJ,
    MJ,
    CJSW,
    MJSW,
    FC,
    TOX,
    LD,
    UO,
    NSUB,
    KEYS
};
enum {
    DRAIN,
    GATE,
    SOURCE,
    BULK
};
enum {
    VGS,
    VDS,
    VBS
};

static const double OXIDE_PERMITTIVITY = 3.9 * 8.854214871e-12;

#define SIZE(name, absent)                             \
    {                                                  \
        name, QUANTITY_ANY, RANGE_NOT_NEGATIVE, absent \
    }
#define POSITIVE(name, absent)                     \
    {                                              \
        name, QUANTITY_ANY, RANGE_POSITIVE, absent \
    }

static const Key MODEL_KEYS[KEYS] = {[VTO] = {"vto", QUANTITY_ANY, RANGE_FINITE, NAN},
                                     [KP] = SIZE("kp", NAN),
                                     [GAMMA] = SIZE("gamma", NAN),
                                     [PHI] = POSITIVE("phi", NAN),
                                     [LAMBDA] = SIZE("lambda", 0),
                                     [RD] = SIZE("rd", NAN),
                                     [RS] = SIZE("rs", NAN),
                                     [RSH] = SIZE("rsh", 0),
                                     [CBD] = SIZE("cbd", NAN),
                                     [CBS] = SIZE("cbs", NAN),
                                     [IS] = SIZE("is", 1e-14),
                                     [JS] = SIZE("js", 0),
                                     [PB] = POSITIVE("pb", 0.8),
                                     [CGSO] = SIZE("cgso", 0),
                                     [CGDO] = SIZE("cgdo", 0),
                                     [CGBO] = SIZE("cgbo", 0),
                                     [CJ] = SIZE("cj", 0),
                                     [MJ] = SIZE("mj", 0.5),
                                     [CJSW] = SIZE("cjsw", 0),
                                     [MJSW] = SIZE("mjsw", 0.5),
                                     [FC] = {"fc", QUANTITY_ANY, RANGE_FRACTION, 0.5},
                                     [TOX] = SIZE("tox", 0),
                                     [LD] = SIZE("ld", 0),
                                     [UO] = POSITIVE("uo", 600),
                                     [NSUB] = SIZE("nsub", 0)};

static const char *const INERT[] = {"kf", "af", "tpg", "nss", "mfg", NULL};

static double given_or(double value, double otherwise)
{
    return isnan(value) ? otherwise : value;
}

typedef struct {
    double threshold, gamma, phi; /* with no body bias */
    double beta, oxide;           /* of the whole channel, in A/V^2 and F */
    double width, length;
} Channel;

static Channel channel_of(const Element *element)
{
    const double *model = element->model->keys;
    const double oxide = model[TOX] > 0 ? OXIDE_PERMITTIVITY / model[TOX] : 0;
    const double kp = given_or(model[KP], oxide > 0 ? 1e-4 * model[UO] * oxide : 2e-5);
    const double width = element->value * element->keys[KEY_W] * element->keys[KEY_M];
    const double length = element->keys[KEY_L] - 2 * model[LD];
    return (Channel){element->model->polarity * given_or(model[VTO], 0) + element->keys[KEY_DVT],
                     given_or(model[GAMMA], 0),
                     given_or(model[PHI], 0.6),
                     kp * width / length,
                     oxide * width * length,
                     width,
                     length};
}

static bool limit_swing(double old, double *voltage)
{
    const double most = 1 + fabs(old) / 2;
    const bool is_limited = fabs(*voltage - old) > most;
    *voltage = CLAMP(*voltage, old - most, old + most);
    return is_limited;
}

/* The voltages are limited against whichever end is the source. */
static bool limit(const Element *element, const double *old, double *voltages)
{
    (void)element;
    const double was = MIN(old[VDS], 0);
    double gate = voltages[VGS] - (was < 0 ? voltages[VDS] : 0);
    double bulk = voltages[VBS] - MIN(voltages[VDS], 0);
    bool is_limited = limit_swing(old[VGS] - was, &gate);
    is_limited |= limit_swing(old[VDS], &voltages[VDS]);
    is_limited |= junction_limit(old[VBS] - was, &bulk, THERMAL_VOLTAGE);
    if (is_limited) {
        voltages[VGS] = gate + (was < 0 ? voltages[VDS] : 0);
        voltages[VBS] = bulk + MIN(voltages[VDS], 0);
    }
    return is_limited;
}

/* The channel seen from its lower end. */
typedef struct {
    int source, drain;
    Dual vgs, vds, vbs;
} Ends;

static Dual bulk_charge_when_off(const Channel *channel, const Ends *ends)
{
    const double gamma = channel->gamma;
    const double flat_band = channel->threshold - channel->phi - gamma * sqrt(channel->phi);
    const Dual above = dual_line(1, dual_subtract(ends->vgs, ends->vbs), -flat_band);
    if (above.value <= 0)
        return above;
    return dual_line(gamma, dual_sqrt(dual_line(1, above, gamma * gamma / 4)), -gamma * gamma / 2);
}

/* a and b are the gate's overdrive at the source and at the drain. */
static void add_channel_charge(const Channel *channel, const Ends *ends, Dual a, Dual b,
                               Dual *charges)
{
    const Dual sum = dual_add(a, b);
    const Dual share = dual_over(b, sum);
    const double s = share.value;
    const Dual all = dual_times(sum, dual_chain(share, 1 - s + s * s, 2 * s - 1));
    const Dual drain = dual_times(
        sum, dual_chain(share, 2 - 2 * s + 4 * s * s - s * s * s, -2 + 8 * s - 3 * s * s));
    device_pass(charges, GATE, ends->source,
                dual_mix(channel->oxide * 2 / 3, all, -channel->oxide * 2 / 15, drain));
    device_pass(charges, GATE, ends->drain, dual_line(channel->oxide * 2 / 15, drain, 0));
}

static void add_channel(const Channel *channel, double lambda, const Ends *ends,
                        DeviceResponse *response)
{
    const double root = sqrt(channel->phi);
    Dual depth = ends->vbs.value <= 0 ? dual_sqrt(dual_line(-1, ends->vbs, channel->phi))
                                      : dual_line(-0.5 / root, ends->vbs, root);
    depth = depth.value > 0 ? depth : (Dual){0};
    const Dual a = dual_line(1, dual_mix(1, ends->vgs, -channel->gamma, depth),
                             channel->gamma * root - channel->threshold);
    if (channel->oxide > 0) {
        /* The lesser of the two laws, so that the charge has no step where they meet. */
        const Dual off = bulk_charge_when_off(channel, ends);
        const Dual on = dual_line(channel->gamma, depth, 0);
        device_pass(response->charges, GATE, BULK,
                    dual_line(channel->oxide, off.value < on.value ? off : on, 0));
    }
    if (a.value <= 0)
        return;
    const Dual b = a.value > ends->vds.value ? dual_subtract(a, ends->vds) : (Dual){0};
    const Dual current =
        dual_times(dual_times(dual_subtract(a, b), dual_add(a, b)),
                   dual_line(channel->beta / 2 * lambda, ends->vds, channel->beta / 2));
    device_pass(response->currents, ends->drain, ends->source, current);
    if (channel->oxide > 0)
        add_channel_charge(channel, ends, a, b, response->charges);
}

static void add_junction(const Element *element, int end, Dual voltage, DeviceResponse *response)
{
    const double *model = element->model->keys;
    const double *keys = element->keys;
    const double area = keys[end == DRAIN ? KEY_AD : KEY_AS];
    const double saturation =
        model[JS] * keys[KEY_AD] * keys[KEY_AS] > 0 ? model[JS] * area : model[IS];
    const double bottom = given_or(model[end == DRAIN ? CBD : CBS], model[CJ] * area);
    const double side = model[CJSW] * keys[end == DRAIN ? KEY_PD : KEY_PS];
    device_pass(response->currents, BULK, end,
                dual_mix(keys[KEY_M], junction_current(voltage, saturation, THERMAL_VOLTAGE),
                         JUNCTION_LEAK, voltage));
    if (bottom + side > 0)
        device_pass(response->charges, BULK, end,
                    dual_mix(keys[KEY_M],
                             junction_charge(voltage, bottom, model[PB], model[MJ], model[FC]),
                             keys[KEY_M],
                             junction_charge(voltage, side, model[PB], model[MJSW], model[FC])));
}

DEVICE_KERNEL static void evaluate(const Element *element, const Dual *voltages,
                                   DeviceResponse *response)
{
    const double *model = element->model->keys;
    const Channel channel = channel_of(element);
    const Dual vgd = dual_subtract(voltages[VGS], voltages[VDS]);
    const Dual vbd = dual_subtract(voltages[VBS], voltages[VDS]);
    const Ends ends = voltages[VDS].value >= 0
                          ? (Ends){SOURCE, DRAIN, voltages[VGS], voltages[VDS], voltages[VBS]}
                          : (Ends){DRAIN, SOURCE, vgd, dual_line(-1, voltages[VDS], 0), vbd};
    add_channel(&channel, model[LAMBDA], &ends, response);
    add_junction(element, SOURCE, voltages[VBS], response);
    add_junction(element, DRAIN, vbd, response);
    device_pass(response->charges, GATE, SOURCE,
                dual_line(model[CGSO] * channel.width, voltages[VGS], 0));
    device_pass(response->charges, GATE, DRAIN, dual_line(model[CGDO] * channel.width, vgd, 0));
    const double overlap = model[CGBO] * channel.length * element->keys[KEY_M];
    device_pass(response->charges, GATE, BULK,
                dual_mix(overlap, voltages[VGS], -overlap, voltages[VBS]));
}

static int lower(const Element *element, Network *network)
{
    const double *model = element->model->keys;
    const double *keys = element->keys;
    const int *nodes = element->nodes;
    const int drain = network_node_behind(
        network, nodes[DRAIN], given_or(model[RD], model[RSH] * keys[KEY_NRD]) / keys[KEY_M]);
    const int source = network_node_behind(
        network, nodes[SOURCE], given_or(model[RS], model[RSH] * keys[KEY_NRS]) / keys[KEY_M]);
    return network_add_device(network,
                              (Device){element, {drain, nodes[GATE], source, nodes[BULK]}});
}

static const char *inconsistency(const Element *element)
{
    const double *model = element->model->keys;
    if (model[NSUB] > 0 && model[TOX] > 0 && isnan(model[VTO] + model[GAMMA] + model[PHI]))
        return "the model leaves vto, gamma or phi to nsub, which is not supported; give all three";
    return channel_of(element).length > 0 ? NULL : "l is not above twice the model's ld";
}

static const DeviceLaw LAW = {{"nmos", "pmos"},
                              MODEL_KEYS,
                              KEYS,
                              INERT,
                              "dgs",
                              4,
                              3,
                              {{GATE, SOURCE}, {DRAIN, SOURCE}, {BULK, SOURCE}},
                              limit,
                              evaluate};

const ElementKind MOSFET = {
    .name = "mos",
    .letter = 'M',
    .usage = "Mname drain gate source bulk MODEL [w=] [l=]",
    .terminals = 4,
    .form = FORM_DEVICE,
    .value = {.absent = 1},
    .keys = {[KEY_W] = POSITIVE("w", 1e-4),
             [KEY_L] = POSITIVE("l", 1e-4),
             [KEY_M] = POSITIVE("m", 1),
             [KEY_AD] = SIZE("ad", 0),
             [KEY_AS] = SIZE("as", 0),
             [KEY_PD] = SIZE("pd", 0),
             [KEY_PS] = SIZE("ps", 0),
             [KEY_NRD] = SIZE("nrd", 1),
             [KEY_NRS] = SIZE("nrs", 1),
             [KEY_DVT] = {"dvt", QUANTITY_VOLTAGE, RANGE_FINITE, 0}},
    .faults =
        {[FAULT_SHORT] = true, [FAULT_OPEN] = true, [FAULT_SCALE] = true, [FAULT_OFFSET] = true},
    .law = &LAW,
    .lower = lower,
    .inconsistency = inconsistency,
};
