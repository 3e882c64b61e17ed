#include "engine/nonlinear/batches.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

enum {
    TERMINAL_PAIRS = DEVICE_TERMINALS * DEVICE_TERMINALS
};

/* From a place among a batch's values or slopes, counted flat. */
typedef struct {
    int from, to;
} Route;

typedef struct {
    DeviceBatch devices;
    /* Each voltage is x[plus] - x[minus], which for p-type are the other way round. */
    int plus[DEVICE_VOLTAGES][DEVICE_LANES], minus[DEVICE_VOLTAGES][DEVICE_LANES];
    int nodes[DEVICE_LANES][DEVICE_TERMINALS];
    int value_count, slope_count;
    Route values[DEVICE_TERMINALS * DEVICE_LANES], slopes[TERMINAL_PAIRS * DEVICE_LANES];
} Batch;

struct Batches {
    BatchResponse response;
    int count;
    Batch items[];
};

static int device_count(const Network *network)
{
    return network->devices ? (int)network->devices->len : 0;
}

void devices_list_places(const Network *network, GArray *places)
{
    for (int i = 0; i < device_count(network); i++) {
        const Device *device = &g_array_index(network->devices, Device, i);
        const int terminals = device->element->kind->law->terminals;
        Place own[TERMINAL_PAIRS];
        for (int t = 0; t < terminals; t++)
            for (int k = 0; k < terminals; k++)
                own[t * terminals + k] = (Place){device->nodes[t], device->nodes[k]};
        g_array_append_vals(places, own, (guint)(terminals * terminals));
    }
}

static void connect_lane(Batch *batch, int lane, const int *nodes)
{
    const DeviceLaw *law = batch->devices.law;
    const double polarity = batch->devices.polarity[lane];
    for (int k = 0; k < law->voltages; k++) {
        batch->plus[k][lane] = nodes[law->pairs[k][polarity < 0]];
        batch->minus[k][lane] = nodes[law->pairs[k][polarity > 0]];
    }
}

static void add_to_batch(Batch *batch, const Device *device, const Jacobian *jacobian)
{
    const DeviceLaw *law = batch->devices.law;
    const double polarity = device->element->model->polarity;
    const int lane = batch->devices.count++;
    for (int i = lane; i < (lane == 0 ? DEVICE_LANES : lane + 1); i++) {
        batch->devices.elements[i] = device->element;
        batch->devices.polarity[i] = polarity;
    }
    memcpy(batch->nodes[lane], device->nodes, sizeof device->nodes);
    connect_lane(batch, lane, device->nodes);
    for (int t = 0; t < law->terminals; t++) {
        if (jacobian->rows[device->nodes[t]] < 0)
            continue;
        batch->values[batch->value_count++] = (Route){t * DEVICE_LANES + lane, device->nodes[t]};
        for (int k = 0; k < law->terminals; k++) {
            const int slot = jacobian_slot(jacobian, device->nodes[t], device->nodes[k]);
            if (slot < jacobian->count)
                batch->slopes[batch->slope_count++] =
                    (Route){(t * DEVICE_TERMINALS + k) * DEVICE_LANES + lane, slot};
        }
    }
}

/* Gives each device a batch of its own law, and returns how many batches there are. */
static int share_out(const Network *network, int *batch_of)
{
    typedef struct {
        const DeviceLaw *law;
        int batch, count;
    } Open;
    g_autoptr(GArray) open = g_array_new(FALSE, FALSE, sizeof(Open));
    int count = 0;
    for (int i = 0; i < device_count(network); i++) {
        const DeviceLaw *law = g_array_index(network->devices, Device, i).element->kind->law;
        guint k = 0;
        while (k < open->len && g_array_index(open, Open, k).law != law)
            k++;
        if (k == open->len)
            g_array_append_vals(open, &(Open){.law = law}, 1);
        Open *own = &g_array_index(open, Open, k);
        own->batch = own->count++ % DEVICE_LANES == 0 ? count++ : own->batch;
        batch_of[i] = own->batch;
    }
    return count;
}

Batches *batches_new(const Network *network, const Jacobian *jacobian)
{
    g_autofree int *batch_of = g_new(int, (size_t)device_count(network) + 1);
    const int count = share_out(network, batch_of);
    const size_t bytes = sizeof(Batches) + (size_t)count * sizeof(Batch);
    Batches *batches = aligned_alloc(_Alignof(Batches), bytes);
    if (!batches)
        g_error("%d devices do not fit in memory", device_count(network));
    memset(batches, 0, sizeof(Batches));
    for (int i = 0; i < count; i++) /* the routes are written before they are read */
        memset(&batches->items[i], 0, offsetof(Batch, values));
    batches->count = count;
    for (int i = 0; i < device_count(network); i++) {
        const Device *device = &g_array_index(network->devices, Device, i);
        batches->items[batch_of[i]].devices.law = device->element->kind->law;
        batches->items[batch_of[i]].devices.options = &network->circuit->options;
        add_to_batch(&batches->items[batch_of[i]], device, jacobian);
    }
    for (Batch *batch = batches->items; batch < batches->items + count; batch++)
        if (batch->devices.law->prepare)
            batch->devices.law->prepare(&batch->devices);
    return batches;
}

void batches_free(Batches *batches)
{
    free(batches);
}

bool batches_hold_off(Batches *batches, bool is_held)
{
    static const int grounds[DEVICE_TERMINALS] = {GROUND};
    bool any = false;
    for (Batch *batch = batches->items; batch < batches->items + batches->count; batch++) {
        const int key = element_key(batch->devices.elements[0]->kind, "off");
        for (int lane = 0; key >= 0 && lane < batch->devices.count; lane++) {
            if (batch->devices.elements[lane]->keys[key] == 0)
                continue;
            connect_lane(batch, lane, is_held ? grounds : batch->nodes[lane]);
            any = true;
        }
    }
    return any;
}

/* All at once, so that the stores have landed by the time they are loaded as vectors. */
static void gather(Batches *batches, const double *x)
{
    for (Batch *batch = batches->items; batch < batches->items + batches->count; batch++)
        for (int k = 0; k < batch->devices.law->voltages; k++)
#pragma GCC unroll 8
            for (int i = 0; i < DEVICE_LANES; i++)
                batch->devices.wanted[k][i] = x[batch->plus[k][i]] - x[batch->minus[k][i]];
}

void batches_rest_at(Batches *batches, const double *x)
{
    gather(batches, x);
    for (Batch *batch = batches->items; batch < batches->items + batches->count; batch++)
        memcpy(batch->devices.voltages, batch->devices.wanted, sizeof batch->devices.wanted);
}

static void scatter(const Route *routes, int count, const double *from, double *to)
{
    for (int k = 0; k < count; k++)
        to[routes[k].to] += from[routes[k].from];
}

/* Returns whether that changed any. */
static bool want_starting_voltages(DeviceBatch *devices)
{
    bool has_changed = false;
    for (int lane = 0; devices->law->start && lane < devices->count; lane++) {
        double voltages[DEVICE_VOLTAGES];
        for (int k = 0; k < DEVICE_VOLTAGES; k++)
            voltages[k] = devices->wanted[k][lane];
        devices->law->start(devices->elements[lane], voltages);
        for (int k = 0; k < DEVICE_VOLTAGES; k++) {
            has_changed |= voltages[k] != devices->wanted[k][lane];
            devices->wanted[k][lane] = voltages[k];
        }
    }
    return has_changed;
}

static void add_resting_charges(Batches *batches, Batch *batch, double sign, double *q)
{
    DeviceBatch *devices = &batch->devices;
    const double *charges = (const double *)batches->response.charges.values;
    memcpy(devices->voltages, devices->wanted, sizeof devices->wanted);
    devices->law->respond(devices, (Demand){LIMIT_JUNCTIONS, true}, &batches->response);
    for (int k = 0; k < batch->value_count; k++)
        q[batch->values[k].to] += sign * charges[batch->values[k].from];
}

void batches_charge_initially(Batches *batches, const double *x, double *q)
{
    gather(batches, x);
    for (Batch *batch = batches->items; batch < batches->items + batches->count; batch++) {
        DeviceRow at_nodes[DEVICE_VOLTAGES];
        memcpy(at_nodes, batch->devices.wanted, sizeof at_nodes);
        if (!want_starting_voltages(&batch->devices))
            continue;
        add_resting_charges(batches, batch, 1, q);
        memcpy(batch->devices.wanted, at_nodes, sizeof at_nodes);
        add_resting_charges(batches, batch, -1, q);
    }
}

/* The same for currents and charges at once. */
static void scatter_both(const Route *routes, int count, const double *from, double *to,
                         const double *other_from, double *other_to)
{
    for (int k = 0; k < count; k++) {
        const Route route = routes[k];
        to[route.to] += from[route.from];
        other_to[route.to] += other_from[route.from];
    }
}

Bend batches_add(Batches *batches, const double *x, Demand demand, Totals currents, Totals charges)
{
    const double *f = (const double *)batches->response.currents.values;
    const double *g = (const double *)batches->response.currents.slopes;
    const double *q = (const double *)batches->response.charges.values;
    const double *c = (const double *)batches->response.charges.slopes;
    Bend bend = BEND_GENTLE;
    gather(batches, x);
    for (Batch *batch = batches->items; batch < batches->items + batches->count; batch++) {
        const Bend own = batch->devices.law->respond(&batch->devices, demand, &batches->response);
        bend = MAX(bend, own);
        if (demand.needs_charges) {
            scatter_both(batch->values, batch->value_count, f, currents.values, q, charges.values);
            scatter_both(batch->slopes, batch->slope_count, g, currents.slopes, c, charges.slopes);
        } else {
            scatter(batch->values, batch->value_count, f, currents.values);
            scatter(batch->slopes, batch->slope_count, g, currents.slopes);
        }
    }
    return bend;
}
