/* Dname anode cathode MODEL [area=] [pj=] [off=1] [ic=VOLTS]
 *
 * SPICE's diode and LTspice's idealized one: their keys, and the constants that follow from them.
 */
#include "models/devices/diode_law.h"
#include "models/network.h"

enum {
    KEY_AREA,
    KEY_PJ,
    KEY_OFF,
    KEY_IC
};
enum {
    IS,
    N,
    RS,
    CJO,
    VJ,
    GRADING,
    FC,
    TT,
    BV,
    IBV,
    NBV,
    ISR,
    NR,
    IKF,
    IKR,
    JSW,
    CJSW,
    PHP,
    MJSW,
    FCS,
    AREA,
    PJ,
    EG,
    XTI,
    TRS1,
    TRS2,
    TCV,
    TTT1,
    TTT2,
    TM1,
    TM2,
    TBV1,
    TBV2,
    TIKF,
    IBVL,
    NBVL,
    RON,
    ROFF,
    VFWD,
    VREV,
    RREV,
    EPSILON,
    REVEPSILON,
    ILIMIT,
    REVILIMIT,
    KEYS
};

static const Key MODEL_KEYS[KEYS] = {[IS] = POSITIVE_KEY("is", 1e-14),
                                     [N] = POSITIVE_KEY("n", 1),
                                     [RS] = SIZE_KEY("rs", 0),
                                     [CJO] = SIZE_KEY("cjo", 0),
                                     [VJ] = POSITIVE_KEY("vj", 1),
                                     [GRADING] = SIZE_KEY("m", 0.5),
                                     [FC] = KEY_IN(RANGE_FRACTION, "fc", 0.5),
                                     [TT] = SIZE_KEY("tt", 0),
                                     [BV] = SIZE_KEY("bv", INFINITY),
                                     [IBV] = SIZE_KEY("ibv", 1e-3),
                                     [NBV] = POSITIVE_KEY("nbv", NAN),
                                     [ISR] = SIZE_KEY("isr", 0),
                                     [NR] = POSITIVE_KEY("nr", NAN),
                                     [IKF] = SIZE_KEY("ikf", 0),
                                     [IKR] = SIZE_KEY("ikr", 0),
                                     [JSW] = SIZE_KEY("jsw", 0),
                                     [CJSW] = SIZE_KEY("cjsw", 0),
                                     [PHP] = POSITIVE_KEY("php", 1),
                                     [MJSW] = SIZE_KEY("mjsw", 0.33),
                                     [FCS] = KEY_IN(RANGE_FRACTION, "fcs", 0.5),
                                     [AREA] = POSITIVE_KEY("area", 1),
                                     [PJ] = SIZE_KEY("pj", 0),
                                     [EG] = SIZE_KEY("eg", 1.11),
                                     [XTI] = FINITE_KEY("xti", 3),
                                     [TRS1] = FINITE_KEY("trs1", 0),
                                     [TRS2] = FINITE_KEY("trs2", 0),
                                     [TCV] = FINITE_KEY("tcv", 0),
                                     [TTT1] = FINITE_KEY("ttt1", 0),
                                     [TTT2] = FINITE_KEY("ttt2", 0),
                                     [TM1] = FINITE_KEY("tm1", 0),
                                     [TM2] = FINITE_KEY("tm2", 0),
                                     [TBV1] = FINITE_KEY("tbv1", 0),
                                     [TBV2] = FINITE_KEY("tbv2", 0),
                                     [TIKF] = FINITE_KEY("tikf", 0),
                                     [IBVL] = SIZE_KEY("ibvl", 0),
                                     [NBVL] = POSITIVE_KEY("nbvl", 1),
                                     [RON] = POSITIVE_KEY("ron", NAN),
                                     [ROFF] = POSITIVE_KEY("roff", NAN),
                                     [VFWD] = FINITE_KEY("vfwd", NAN),
                                     [VREV] = FINITE_KEY("vrev", NAN),
                                     [RREV] = POSITIVE_KEY("rrev", NAN),
                                     [EPSILON] = SIZE_KEY("epsilon", 0),
                                     [REVEPSILON] = SIZE_KEY("revepsilon", 0),
                                     [ILIMIT] = POSITIVE_KEY("ilimit", INFINITY),
                                     [REVILIMIT] = POSITIVE_KEY("revilimit", INFINITY)};

static const Alias ALIASES[] = {{"js", "is"},    {"cj0", "cjo"},  {"cj", "cjo"},  {"pb", "vj"},
                                {"mj", "m"},     {"ik", "ikf"},   {"ib", "ibv"},  {"vb", "bv"},
                                {"cjp", "cjsw"}, {"vjsw", "php"}, {"isw", "jsw"}, {"trs", "trs1"},
                                {NULL, NULL}};

static const char *const INERT[] = {
    "kf",     "af",     "iave",   "ipk",    "vpk",    "irms", "diss", "mfg", "type",
    "fv_max", "bv_max", "id_max", "te_max", "pd_max", "cta",  "ctc",  "ctp", "tpb",
    "tvj",    "tphp",   "ntun",   "xtitun", "keg",    "rth0", "cth0", NULL};

static const Neutral NEUTRALS[] = {
    {"tlev", 0}, {"tlevc", 0}, {"jtun", 0}, {"jtunsw", 0}, {NULL, 0}};

static double area_of(const Element *element)
{
    return element->value * element->keys[KEY_AREA];
}

static bool is_idealized(const double *model)
{
    return !isnan(model[RON]) || !isnan(model[ROFF]) || !isnan(model[VFWD]) ||
           !isnan(model[VREV]) || !isnan(model[RREV]);
}

/* The reverse current is saturation (exp((v - onset) / thermal) - 1 + onset / kT), by SPICE's
 * reckoning. This finds the onset at which it is ibv at bv; as in ngspice, the area does not scale
 * ibv. Each round gains many digits, as the logarithm barely moves. */
static double breakdown_onset(double bv, double ibv_over_is, double thermal, double kt)
{
    double onset = bv;
    for (int round = 0; round < 8 && ibv_over_is >= bv / kt; round++)
        onset = bv - thermal * log(ibv_over_is + 1 - onset / kt);
    return onset;
}

static void prepare_currents(const Element *element, Temperature temperature, double *c)
{
    const double *model = element->model->keys;
    const double m = element->keys[ELEMENT_M];
    const double area = m * area_of(element);
    const double kt = thermal_voltage(temperature.actual);
    const double growth = saturation_growth(temperature, model[EG], model[XTI]);
    const double nr = given_or(model[NR], 2);
    /* As in ngspice, the side's current grows as that of an ideal junction. */
    c[DIODE_SATURATION] = area * model[IS] * exp(growth / model[N]) +
                          m * element->keys[KEY_PJ] * model[JSW] * exp(growth);
    c[DIODE_THERMAL] = model[N] * kt;
    c[DIODE_RECOMBINATION] = area * model[ISR] * exp(growth / nr);
    c[DIODE_RECOMBINATION_THERMAL] = nr * kt;
    c[DIODE_FORWARD_KNEE] = area * model[IKF] * temperature_factor(temperature, model[TIKF], 0);
    c[DIODE_REVERSE_KNEE] = area * model[IKR];
    const double bv = model[BV] * temperature_factor(temperature, model[TBV1], model[TBV2]) -
                      model[TCV] * (temperature.actual - temperature.nominal);
    c[DIODE_BREAKDOWN_THERMAL] = given_or(model[NBV], model[N]) * kt;
    c[DIODE_BREAKDOWN] = isinf(bv) ? INFINITY
                                   : breakdown_onset(bv, m * model[IBV] / c[DIODE_SATURATION],
                                                     c[DIODE_BREAKDOWN_THERMAL], kt);
    c[DIODE_SOFT_BREAKDOWN] = isinf(bv) ? 0 : area * model[IBVL];
    c[DIODE_SOFT_THERMAL] = model[NBVL] * kt;
    c[DIODE_SOFT_VOLTAGE] = bv;
}

static void prepare_charges(const Element *element, Temperature temperature, double *c)
{
    const double *model = element->model->keys;
    const double capacitances[] = {area_of(element) * model[CJO],
                                   element->keys[KEY_PJ] * model[CJSW]};
    const double potentials[] = {model[VJ], model[PHP]};
    const double gradings[] = {
        model[GRADING] * temperature_factor(temperature, model[TM1], model[TM2]), model[MJSW]};
    for (int part = 0; part < 2; part++) {
        const double grading = is_idealized(model) ? 0 : gradings[part];
        c[DIODE_CAPACITANCE + part] = element->keys[ELEMENT_M] * capacitances[part] *
                                      depletion_factor(temperature, potentials[part], grading);
        c[DIODE_POTENTIAL + part] = potential_at(temperature, potentials[part]);
        c[DIODE_GRADING + part] = grading;
        c[DIODE_FORWARD + part] = model[part == 0 ? FC : FCS];
    }
    c[DIODE_TRANSIT] = model[TT] * temperature_factor(temperature, model[TTT1], model[TTT2]);
}

static void prepare_idealized(const Element *element, double *c)
{
    const double *model = element->model->keys;
    const double area = element->keys[ELEMENT_M] * area_of(element);
    c[DIODE_GMIN] = isnan(model[ROFF]) ? c[DIODE_GMIN] : area / model[ROFF];
    c[DIODE_ON] = area / given_or(model[RON], 1);
    c[DIODE_ON + 1] = area / given_or(model[RREV], given_or(model[RON], 1));
    c[DIODE_ONSET] = given_or(model[VFWD], 0);
    c[DIODE_ONSET + 1] = given_or(model[VREV], INFINITY);
    for (int side = 0; side < 2; side++) {
        c[DIODE_ROUNDING + side] = model[EPSILON + side];
        c[DIODE_MOST_CURRENT + side] = area * model[ILIMIT + side];
    }
}

static void prepare(DeviceBatch *batch)
{
    for (int lane = 0; lane < batch->count; lane++) {
        const Element *element = batch->elements[lane];
        const Temperature temperature = device_temperature(element, batch->options);
        double *constants = batch->lane_constants[lane];
        constants[DIODE_GMIN] = batch->options->gmin;
        prepare_currents(element, temperature, constants);
        prepare_charges(element, temperature, constants);
        if (is_idealized(element->model->keys))
            prepare_idealized(element, constants);
    }
}

static void start(const Element *element, double *voltages)
{
    voltages[0] = given_or(element->keys[KEY_IC], voltages[0]);
}

static double series_resistance(const Element *element, const Options *options)
{
    const double *model = element->model->keys;
    return model[RS] / area_of(element) *
           temperature_factor(device_temperature(element, options), model[TRS1], model[TRS2]);
}

static int lower(const Element *element, Network *network)
{
    const int anode = network_node_behind(network, element->nodes[0],
                                          series_resistance(element, &network->circuit->options));
    return network_add_device(network, (Device){element, {anode, element->nodes[1]}});
}

/* As in SPICE, a bv of 0 stands for none. */
static const char *complete(Element *element, DeviceModel *model, const Options *options)
{
    double *card = model->keys;
    element->keys[KEY_AREA] = given_or(element->keys[KEY_AREA], card[AREA]);
    element->keys[KEY_PJ] = given_or(element->keys[KEY_PJ], card[PJ]);
    card[BV] = card[BV] == 0 ? INFINITY : card[BV];
    card[NR] = card[ISR] > 0 ? given_or(card[NR], 2) : card[NR];
    return series_resistance(element, options) < 0
               ? "trs1 and trs2 take rs below zero at this temperature"
               : NULL;
}

static const DeviceLaw LAW = {
    .types = {"d"},
    .keys = MODEL_KEYS,
    .key_count = KEYS,
    .ngspice_key_count = TBV1,
    .aliases = ALIASES,
    .inert = INERT,
    .neutrals = NEUTRALS,
    DIODE_WIRING,
    .joined = 1U << 0 | 1U << 1,
    .prepare = prepare,
    .start = start,
    .respond = diodes_respond,
};

const ElementKind DIODE = {
    .name = "diode",
    .letter = 'D',
    .usage = "Dname anode cathode MODEL [area=] [m=]",
    .terminals = 2,
    .form = FORM_DEVICE,
    .value = {.absent = 1},
    .keys = {[KEY_AREA] = POSITIVE_KEY("area", NAN),
             [KEY_PJ] = SIZE_KEY("pj", NAN),
             [KEY_OFF] = BIT_KEY("off", 0),
             [KEY_IC] = {"ic", QUANTITY_VOLTAGE, RANGE_FINITE, NAN}},
    .faults = {[FAULT_SHORT] = true, [FAULT_OPEN] = true, [FAULT_SCALE] = true},
    .has_temperature = true,
    .law = &LAW,
    .lower = lower,
    .complete = complete,
};
