/* Dname anode cathode MODEL [area=] [m=]: SPICE's diode. */
#include "models/network.h"

enum {
    KEY_AREA,
    KEY_M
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
    ISR,
    NR,
    IKF,
    KEYS
};

static const Key MODEL_KEYS[KEYS] = {[IS] = {"is", QUANTITY_ANY, RANGE_POSITIVE, 1e-14},
                                     [N] = {"n", QUANTITY_ANY, RANGE_POSITIVE, 1},
                                     [RS] = {"rs", QUANTITY_ANY, RANGE_NOT_NEGATIVE, 0},
                                     [CJO] = {"cjo", QUANTITY_ANY, RANGE_NOT_NEGATIVE, 0},
                                     [VJ] = {"vj", QUANTITY_ANY, RANGE_POSITIVE, 1},
                                     [GRADING] = {"m", QUANTITY_ANY, RANGE_NOT_NEGATIVE, 0.5},
                                     [FC] = {"fc", QUANTITY_ANY, RANGE_FRACTION, 0.5},
                                     [TT] = {"tt", QUANTITY_ANY, RANGE_NOT_NEGATIVE, 0},
                                     [BV] = {"bv", QUANTITY_ANY, RANGE_POSITIVE, INFINITY},
                                     [IBV] = {"ibv", QUANTITY_ANY, RANGE_POSITIVE, 1e-3},
                                     [ISR] = {"isr", QUANTITY_ANY, RANGE_NOT_NEGATIVE, 0},
                                     [NR] = {"nr", QUANTITY_ANY, RANGE_POSITIVE, 2},
                                     [IKF] = {"ikf", QUANTITY_ANY, RANGE_NOT_NEGATIVE, 0}};

static const char *const INERT[] = {"eg",   "xti", "kf",   "af",  "tbv1", "tbv2", "trs",  "trs1",
                                    "trs2", "tcv", "iave", "ipk", "vpk",  "mfg",  "type", NULL};

static double area_of(const Element *element)
{
    return element->value * element->keys[KEY_AREA] * element->keys[KEY_M];
}

/* The reverse current mirrors the forward one about this voltage, so that it is ibv at bv. */
static double breakdown_of(const double *model)
{
    return isinf(model[BV])
               ? INFINITY
               : model[BV] - model[N] * THERMAL_VOLTAGE * log(fmax(model[IBV] / model[IS], 1));
}

static bool limit(const Element *element, const double *old, double *voltages)
{
    const double *model = element->model->keys;
    const double thermal = model[N] * THERMAL_VOLTAGE;
    const double breakdown = breakdown_of(model);
    double beyond = -voltages[0] - breakdown;
    if (!junction_limit(-old[0] - breakdown, &beyond, thermal))
        return junction_limit(old[0], voltages, thermal);
    voltages[0] = -beyond - breakdown;
    return true;
}

static Dual recombination(const double *model, Dual v)
{
    const Dual depth = dual_line(-1 / model[VJ], v, 1);
    const Dual base = dual_line(1, dual_times(depth, depth), 0.005);
    const double factor = pow(base.value, model[GRADING] / 2);
    return dual_times(junction_current(v, model[ISR], model[NR] * THERMAL_VOLTAGE),
                      dual_chain(base, factor, factor * model[GRADING] / (2 * base.value)));
}

DEVICE_KERNEL static void evaluate(const Element *element, const Dual *voltages,
                                   DeviceResponse *response)
{
    const double *model = element->model->keys;
    const double thermal = model[N] * THERMAL_VOLTAGE;
    const Dual v = voltages[0];
    Dual current = junction_current(v, model[IS], thermal);
    if (model[ISR] > 0)
        current = dual_add(current, recombination(model, v));
    if (model[IKF] > 0 && current.value > 0)
        current =
            dual_over(current, dual_line(1, dual_sqrt(dual_line(1 / model[IKF], current, 0)), 1));
    const double breakdown = breakdown_of(model);
    if (v.value < -breakdown)
        current = dual_subtract(current,
                                junction_current(dual_line(-1, v, -breakdown), model[IS], thermal));
    const Dual depletion = junction_charge(v, model[CJO], model[VJ], model[GRADING], model[FC]);
    const double area = area_of(element);
    device_pass(response->currents, 0, 1, dual_mix(area, current, JUNCTION_LEAK, v));
    device_pass(response->charges, 0, 1, dual_mix(area, depletion, area * model[TT], current));
}

static Bend respond(DeviceBatch *batch, Demand demand, BatchResponse *response)
{
    (void)demand;
    return respond_singly((SingleLaw){limit, evaluate}, batch, response);
}

static int lower(const Element *element, Network *network)
{
    const int anode = network_node_behind(network, element->nodes[0],
                                          element->model->keys[RS] / area_of(element));
    return network_add_device(network, (Device){element, {anode, element->nodes[1]}});
}

static const DeviceLaw LAW = {{"d", NULL}, MODEL_KEYS, KEYS,     INERT, NULL,
                              2,           1,          {{0, 1}}, NULL,  respond};

const ElementKind DIODE = {
    .name = "diode",
    .letter = 'D',
    .usage = "Dname anode cathode MODEL [area=] [m=]",
    .terminals = 2,
    .form = FORM_DEVICE,
    .value = {.absent = 1},
    .keys = {[KEY_AREA] = {"area", QUANTITY_ANY, RANGE_POSITIVE, 1},
             [KEY_M] = {"m", QUANTITY_ANY, RANGE_POSITIVE, 1}},
    .faults = {[FAULT_SHORT] = true, [FAULT_OPEN] = true, [FAULT_SCALE] = true},
    .law = &LAW,
    .lower = lower,
};
