/* Qname collector base emitter [substrate] MODEL [area=] [off=1] [icvbe=] [icvce=]
 *
 * SPICE's Gummel-Poon transistor: its keys, and the constants that follow from them. */
#include "models/devices/bipolar_law.h"
#include "models/network.h"

#include <string.h>

enum {
    KEY_AREA,
    KEY_OFF,
    KEY_ICVBE,
    KEY_ICVCE
};
enum {
    NPN,
    PNP,
    LATERAL_PNP
};

/* Each second-order temperature coefficient follows its first-order one. */
enum {
    EG = BIPOLAR_KEYED,
    XTI,
    XTB,
    PTF,
    TBF1,
    TBF2,
    TBR1,
    TBR2,
    TRB1,
    TRB2,
    TRM1,
    TRM2,
    TRE1,
    TRE2,
    TRC1,
    TRC2,
    KEYS
};
_Static_assert((int)KEYS <= (int)MOST_MODEL_KEYS, "a model has room for them");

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
    [MJS] = SIZE_KEY("mjs", 0),        [FC] = KEY_IN(RANGE_FRACTION, "fc", 0.5),
    [NKF] = POSITIVE_KEY("nkf", 0.5),  [ISS] = SIZE_KEY("iss", 0),
    [NS] = POSITIVE_KEY("ns", 1),      [SUBS] = FINITE_KEY("subs", NAN),
    [EG] = SIZE_KEY("eg", 1.11),       [XTI] = FINITE_KEY("xti", 3),
    [PTF] = SIZE_KEY("ptf", 0),        [XTB] = FINITE_KEY("xtb", 0),
    [TBF1] = FINITE_KEY("tbf1", NAN),  [TBF2] = FINITE_KEY("tbf2", NAN),
    [TBR1] = FINITE_KEY("tbr1", NAN),  [TBR2] = FINITE_KEY("tbr2", NAN),
    [TRB1] = FINITE_KEY("trb1", 0),    [TRB2] = FINITE_KEY("trb2", 0),
    [TRM1] = FINITE_KEY("trm1", 0),    [TRM2] = FINITE_KEY("trm2", 0),
    [TRE1] = FINITE_KEY("tre1", 0),    [TRE2] = FINITE_KEY("tre2", 0),
    [TRC1] = FINITE_KEY("trc1", 0),    [TRC2] = FINITE_KEY("trc2", 0)};

static const Alias ALIASES[] = {
    {"va", "vaf"},   {"vbf", "vaf"},  {"vb", "var"}, {"ik", "ikf"}, {"jbf", "ikf"}, {"jbr", "ikr"},
    {"c2", "ise"},   {"jle", "ise"},  {"nle", "ne"}, {"c4", "isc"}, {"jlc", "isc"}, {"nlc", "nc"},
    {"pe", "vje"},   {"me", "mje"},   {"pc", "vjc"}, {"mc", "mjc"}, {"ccs", "cjs"}, {"csub", "cjs"},
    {"ps", "vjs"},   {"ms", "mjs"},   {"nk", "nkf"}, {"pt", "xti"}, {"tb", "xtb"},  {"trb", "trb1"},
    {"trc", "trc1"}, {"tre", "tre1"}, {NULL, NULL}};

static const char *const INERT[] = {
    "kf",     "af",     "vceo",   "icrating", "mfg",      "vbe_max", "vbc_max", "vce_max", "pd_max",
    "ic_max", "ib_max", "te_max", "rth0",     "ctc",      "cte",     "cts",     "tvjc",    "tvje",
    "tvjs",   "vo",     "gamma",  "qco",      "quasimod", "vg",      "cn",      "d",       NULL};

static const Neutral NEUTRALS[] = {{"tlev", 0}, {"tlevc", 0}, {"rco", 0},
                                   {"t*1", 0},  {"t*2", 0},   {NULL, 0}};

/* Past this, as in SPICE2, ise and isc are multiples of is. */
static const double LARGEST_LEAKAGE = 1e-4;

static double area_of(const Element *element)
{
    return element->value * element->keys[KEY_AREA];
}

static double factor_of(const double *model, int first, Temperature temperature)
{
    return temperature_factor(temperature, given_or(model[first], 0),
                              given_or(model[first + 1], 0));
}

static void prepare_currents(const double *model, Temperature temperature, double *c)
{
    const double growth = saturation_growth(temperature, model[EG], model[XTI]);
    const double gain = pow(temperature.actual / temperature.nominal, model[XTB]);
    c[IS] *= exp(growth);
    c[ISS] *= exp(growth);
    c[ISE] *= exp(growth / model[NE]) / gain;
    c[ISC] *= exp(growth / model[NC]) / gain;
    c[BF] *= isnan(model[TBF1]) && isnan(model[TBF2]) ? gain : factor_of(model, TBF1, temperature);
    c[BR] *= isnan(model[TBR1]) && isnan(model[TBR2]) ? gain : factor_of(model, TBR1, temperature);
    c[RB] *= factor_of(model, TRB1, temperature);
    c[RBM] = given_or(model[RBM], model[RB]) * factor_of(model, TRM1, temperature);
}

static void prepare(DeviceBatch *batch)
{
    static const int emissions[] = {NF, NR, NE, NC, NS};
    static const int junctions[][3] = {{CJE, VJE, MJE}, {CJC, VJC, MJC}, {CJS, VJS, MJS}};
    for (int lane = 0; lane < batch->count; lane++) {
        const Element *element = batch->elements[lane];
        const double *model = element->model->keys;
        const Temperature temperature = device_temperature(element, batch->options);
        double *c = memcpy(batch->lane_constants[lane], model, BIPOLAR_KEYED * sizeof(double));
        c[BIPOLAR_AREA] = element->keys[ELEMENT_M] * area_of(element);
        c[BIPOLAR_GMIN] = element->keys[ELEMENT_M] * batch->options->gmin;
        c[BIPOLAR_THERMAL] = thermal_voltage(temperature.actual);
        prepare_currents(model, temperature, c);
        for (size_t i = 0; i < G_N_ELEMENTS(emissions); i++)
            c[emissions[i]] *= c[BIPOLAR_THERMAL];
        for (size_t i = 0; i < G_N_ELEMENTS(junctions); i++) {
            const int *keys = junctions[i];
            c[keys[0]] *= depletion_factor(temperature, model[keys[1]], model[keys[2]]);
            c[keys[1]] = potential_at(temperature, model[keys[1]]);
        }
    }
}

static void start(const Element *element, double *voltages)
{
    const double polarity = element->model->polarity;
    const double vce = given_or(polarity * element->keys[KEY_ICVCE], voltages[VBE] - voltages[VBC]);
    voltages[VBE] = given_or(polarity * element->keys[KEY_ICVBE], voltages[VBE]);
    voltages[VBC] = voltages[VBE] - vce;
}

/* The excess phase delays the forward current by ptf tf, with ptf in radians. With p = s delay,
 * Pade's all-pass for that is 1 - 2 B, where B = 1 / (2 / p + 1 + p / 6): a resonator of 1 ohm,
 * whose inductor is a gyrator and a capacitor. Its phase is off by p^5 / 720. Returns its node. */
static int add_delay_line(Network *network, int collector, int emitter, double delay)
{
    const int band = network_add_node(network);
    const int low = network_add_node(network);
    network_add_resistance(network, band, GROUND, 1);
    network_add_capacitance(network, band, GROUND, delay / 6);
    network_add_capacitance(network, low, GROUND, delay / 2);
    network_add_caused(network, BRANCH_CURRENT, GROUND, low, 1, cause_voltage(band, GROUND));
    network_add_caused(network, BRANCH_CURRENT, band, GROUND, 1, cause_voltage(low, GROUND));
    network_add_caused(network, BRANCH_CURRENT, emitter, collector, 2, cause_voltage(band, GROUND));
    return band;
}

static int lower(const Element *element, Network *network)
{
    const double *model = element->model->keys;
    const int *nodes = element->nodes;
    const Temperature temperature = device_temperature(element, &network->circuit->options);
    const double area = area_of(element);
    const int collector = network_node_behind(
        network, nodes[COLLECTOR], model[RC] * factor_of(model, TRC1, temperature) / area);
    const int emitter = network_node_behind(network, nodes[EMITTER],
                                            model[RE] * factor_of(model, TRE1, temperature) / area);
    const int base = model[RB] > 0 ? network_add_node(network) : nodes[BASE];
    const double delay = model[PTF] * (G_PI / 180) * model[TF];
    const int line = delay > 0 ? add_delay_line(network, collector, emitter, delay) : GROUND;
    return network_add_device(
        network,
        (Device){element, {collector, base, emitter, nodes[SUBSTRATE], nodes[BASE], line}});
}

/* ngspice and HSPICE take a pnp to be lateral unless it says otherwise. */
static const char *complete(Element *element, DeviceModel *model, const Options *options)
{
    double *card = model->keys;
    const bool is_lateral = model->type == LATERAL_PNP || (model->type == PNP && model->is_spice);
    card[SUBS] = given_or(card[SUBS], is_lateral ? -1 : 1);
    card[ISE] *= card[ISE] > LARGEST_LEAKAGE ? card[IS] : 1;
    card[ISC] *= card[ISC] > LARGEST_LEAKAGE ? card[IS] : 1;
    for (int first = TBF1; first < KEYS; first += 2)
        if (factor_of(card, first, device_temperature(element, options)) <= 0)
            return "the model's temperature coefficients take a gain or a resistance to zero or "
                   "below";
    return fabs(card[SUBS]) == 1 ? NULL : "the model's subs must be 1 or -1";
}

static const DeviceLaw LAW = {
    .types = {[NPN] = "npn", [PNP] = "pnp", [LATERAL_PNP] = "lpnp"},
    .keys = MODEL_KEYS,
    .key_count = KEYS,
    .ngspice_key_count = KEYS,
    .aliases = ALIASES,
    .inert = INERT,
    .neutrals = NEUTRALS,
    .pins = "cbe",
    BIPOLAR_WIRING,
    .joined = 1U << COLLECTOR | 1U << BASE | 1U << EMITTER | 1U << SUBSTRATE | 1U << OUTER_BASE,
    .prepare = prepare,
    .start = start,
    .respond = bipolars_respond,
};

const ElementKind BIPOLAR = {
    .name = "bjt",
    .letter = 'Q',
    .usage = "Qname collector base emitter [substrate] MODEL [area=] [m=]",
    .terminals = 4,
    .form = FORM_DEVICE,
    .value = {.absent = 1},
    .keys = {[KEY_AREA] = POSITIVE_KEY("area", 1),
             [KEY_OFF] = BIT_KEY("off", 0),
             [KEY_ICVBE] = {"icvbe", QUANTITY_VOLTAGE, RANGE_FINITE, NAN},
             [KEY_ICVCE] = {"icvce", QUANTITY_VOLTAGE, RANGE_FINITE, NAN}},
    .faults = {[FAULT_SHORT] = true, [FAULT_OPEN] = true, [FAULT_SCALE] = true},
    .has_temperature = true,
    .law = &LAW,
    .lower = lower,
    .complete = complete,
};
