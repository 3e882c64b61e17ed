/* Mname drain gate source bulk MODEL [w=] [l=] [m=] [ad=] [as=] [pd=] [ps=] [nrd=] [nrs=] [dvt=]
 *
 * SPICE's level 1: its keys, and the constants that follow from them. */
#include "models/devices/mosfet_law.h"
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

static const double OXIDE_PERMITTIVITY = 3.9 * 8.854214871e-12;

static const Key MODEL_KEYS[KEYS] = {[VTO] = {"vto", QUANTITY_ANY, RANGE_FINITE, NAN},
                                     [KP] = SIZE_KEY("kp", NAN),
                                     [GAMMA] = SIZE_KEY("gamma", NAN),
                                     [PHI] = POSITIVE_KEY("phi", NAN),
                                     [LAMBDA] = SIZE_KEY("lambda", 0),
                                     [RD] = SIZE_KEY("rd", NAN),
                                     [RS] = SIZE_KEY("rs", NAN),
                                     [RSH] = SIZE_KEY("rsh", 0),
                                     [CBD] = SIZE_KEY("cbd", NAN),
                                     [CBS] = SIZE_KEY("cbs", NAN),
                                     [IS] = SIZE_KEY("is", 1e-14),
                                     [JS] = SIZE_KEY("js", 0),
                                     [PB] = POSITIVE_KEY("pb", 0.8),
                                     [CGSO] = SIZE_KEY("cgso", 0),
                                     [CGDO] = SIZE_KEY("cgdo", 0),
                                     [CGBO] = SIZE_KEY("cgbo", 0),
                                     [CJ] = SIZE_KEY("cj", 0),
                                     [MJ] = SIZE_KEY("mj", 0.5),
                                     [CJSW] = SIZE_KEY("cjsw", 0),
                                     [MJSW] = SIZE_KEY("mjsw", 0.5),
                                     [FC] = {"fc", QUANTITY_ANY, RANGE_FRACTION, 0.5},
                                     [TOX] = SIZE_KEY("tox", 0),
                                     [LD] = SIZE_KEY("ld", 0),
                                     [UO] = POSITIVE_KEY("uo", 600),
                                     [NSUB] = SIZE_KEY("nsub", 0)};

static const char *const INERT[] = {"kf", "af", "tpg", "nss", "mfg", NULL};

static double given_or(double value, double otherwise)
{
    return isnan(value) ? otherwise : value;
}

static double length_of(const Element *element)
{
    return element->keys[KEY_L] - 2 * element->model->keys[LD];
}

static void prepare_channel(const Element *element, double *constants)
{
    const double *model = element->model->keys;
    const double *keys = element->keys;
    const double oxide = model[TOX] > 0 ? OXIDE_PERMITTIVITY / model[TOX] : 0;
    const double kp = given_or(model[KP], oxide > 0 ? 1e-4 * model[UO] * oxide : 2e-5);
    const double width = element->value * keys[KEY_W] * keys[KEY_M];
    constants[MOS_GAMMA] = given_or(model[GAMMA], 0);
    constants[MOS_PHI] = given_or(model[PHI], 0.6);
    constants[MOS_THRESHOLD] = element->model->polarity * given_or(model[VTO], 0) + keys[KEY_DVT] -
                               constants[MOS_GAMMA] * sqrt(constants[MOS_PHI]);
    constants[MOS_BETA] = kp * width / length_of(element);
    constants[MOS_LAMBDA] = model[LAMBDA];
    constants[MOS_OXIDE] = oxide * width * length_of(element);
    constants[MOS_GATE_SOURCE] = model[CGSO] * width;
    constants[MOS_GATE_DRAIN] = model[CGDO] * width;
    constants[MOS_GATE_BULK] = model[CGBO] * length_of(element) * keys[KEY_M];
}

static void prepare_junctions(const Element *element, double *constants)
{
    const double *model = element->model->keys;
    const double *keys = element->keys;
    for (int end = 0; end < 2; end++) {
        const double area = keys[end == 0 ? KEY_AS : KEY_AD];
        const bool has_areas = model[JS] * keys[KEY_AD] * keys[KEY_AS] > 0;
        constants[MOS_SATURATION + end] = keys[KEY_M] * (has_areas ? model[JS] * area : model[IS]);
        constants[MOS_BOTTOM + end] =
            keys[KEY_M] * given_or(model[end == 0 ? CBS : CBD], model[CJ] * area);
        constants[MOS_SIDE + end] = keys[KEY_M] * model[CJSW] * keys[end == 0 ? KEY_PS : KEY_PD];
    }
    constants[MOS_POTENTIAL] = model[PB];
    constants[MOS_FORWARD] = model[FC];
    constants[MOS_BOTTOM_GRADING] = model[MJ];
    constants[MOS_SIDE_GRADING] = model[MJSW];
}

static void prepare(DeviceBatch *batch)
{
    for (int lane = 0; lane < DEVICE_LANES; lane++) {
        double constants[MOS_CONSTANTS];
        prepare_channel(batch->elements[lane], constants);
        prepare_junctions(batch->elements[lane], constants);
        for (int k = 0; k < MOS_CONSTANTS; k++)
            batch->constants[k][lane] = constants[k];
        batch->has_oxide |= constants[MOS_OXIDE] > 0;
        batch->has_graded_junctions |=
            constants[MOS_BOTTOM_GRADING] != 0.5 || constants[MOS_SIDE_GRADING] != 0.5;
    }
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
    return length_of(element) > 0 ? NULL : "l is not above twice the model's ld";
}

static const DeviceLaw LAW = {{"nmos", "pmos"},
                              MODEL_KEYS,
                              KEYS,
                              INERT,
                              "dgs",
                              4,
                              3,
                              {{GATE, SOURCE}, {DRAIN, SOURCE}, {BULK, SOURCE}},
                              prepare,
                              mosfets_respond};

const ElementKind MOSFET = {
    .name = "mos",
    .letter = 'M',
    .usage = "Mname drain gate source bulk MODEL [w=] [l=]",
    .terminals = 4,
    .form = FORM_DEVICE,
    .value = {.absent = 1},
    .keys = {[KEY_W] = POSITIVE_KEY("w", 1e-4),
             [KEY_L] = POSITIVE_KEY("l", 1e-4),
             [KEY_M] = POSITIVE_KEY("m", 1),
             [KEY_AD] = SIZE_KEY("ad", 0),
             [KEY_AS] = SIZE_KEY("as", 0),
             [KEY_PD] = SIZE_KEY("pd", 0),
             [KEY_PS] = SIZE_KEY("ps", 0),
             [KEY_NRD] = SIZE_KEY("nrd", 1),
             [KEY_NRS] = SIZE_KEY("nrs", 1),
             [KEY_DVT] = {"dvt", QUANTITY_VOLTAGE, RANGE_FINITE, 0}},
    .faults =
        {[FAULT_SHORT] = true, [FAULT_OPEN] = true, [FAULT_SCALE] = true, [FAULT_OFFSET] = true},
    .law = &LAW,
    .lower = lower,
    .inconsistency = inconsistency,
};
