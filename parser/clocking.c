#include "parser/clocking.h"

#include "models/devices/device.h"
#include "models/name.h"

#include <string.h>

typedef struct {
    Circuit *circuit;
    Arena *arena;
    Diagnostics *diagnostics;
    GArray *clocks;
    GHashTable *drivers;  /* voltage sources, by their nodes */
    GHashTable *controls; /* by source, polarity and thresholds */
} Clocking;

static const char *nodes_key(const Clocking *clocking, int p, int n)
{
    return arena_printf(clocking->arena, "%d %d", p, n);
}

/* Returns its control, which is high during the pulse. */
static int add_clock(const Clocking *clocking, const Element *part, const Element *driver,
                     double enters, double leaves)
{
    const double *a = driver->source->arguments;
    const Circuit *circuit = clocking->circuit;
    const double from = a[PULSE_DELAY] + enters * a[PULSE_RISE];
    const double to =
        a[PULSE_DELAY] + a[PULSE_RISE] + a[PULSE_WIDTH] + (1 - leaves) * a[PULSE_FALL];
    const double whole = floor(from / a[PULSE_PERIOD]);
    const double fractions[] = {from / a[PULSE_PERIOD] - whole, to / a[PULSE_PERIOD] - whole};
    const char *node = circuit->node_names[part->nodes[part->nodes[2] == GROUND ? 3 : 2]];
    Clock clock = {.name = node, .where = driver->where, .period = a[PULSE_PERIOD]};
    for (int number = 2; name_table_index(circuit->clock_index, clock.name) >= 0; number++)
        clock.name = arena_printf(clocking->arena, "%s_%d", node, number);
    if (!clock_set_pulses(&clock, fractions, 2, clocking->arena))
        return CONTROL_ALWAYS_OFF;
    if (to > a[PULSE_PERIOD] * (1 + 1e-9))
        diagnose_warning(
            clocking->diagnostics, driver->where,
            "as a clock, %s repeats from before time zero, and does not wait out its delay of %s",
            driver->name, quantity_text(a[PULSE_DELAY], "s").text);
    name_table_put_index(circuit->clock_index, clock.name, (int)clocking->clocks->len);
    g_array_append_val(clocking->clocks, clock);
    return 2 * ((int)clocking->clocks->len - 1);
}

static int control_of(const Clocking *clocking, const Element *part, const Element *driver,
                      double sign)
{
    const Source *source = driver->source;
    const double threshold = part->model->keys[CONTROLLED_VT];
    const double hysteresis = part->model->keys[CONTROLLED_VH];
    const double rest =
        sign * (source->wave == WAVE_PULSE ? source->arguments[PULSE_LOW] : source->dc);
    const double peak =
        sign * (source->wave == WAVE_PULSE ? source->arguments[PULSE_HIGH] : source->dc);
    if (fmax(rest, peak) <= threshold + hysteresis)
        return CONTROL_ALWAYS_OFF;
    if (fmin(rest, peak) > threshold + hysteresis ||
        (rest > peak && peak >= threshold - hysteresis))
        return CONTROL_ALWAYS_ON;
    if (rest < peak && rest > threshold - hysteresis)
        diagnose_error(clocking->diagnostics, part->where,
                       "%s would never open again, as its control stays above vt - vh", part->name);
    const double margin = copysign(hysteresis, peak - rest);
    const double enters = (threshold + margin - rest) / (peak - rest);
    const double leaves = fmax((threshold - margin - rest) / (peak - rest), 0);
    const char *key = arena_printf(clocking->arena, "%s %.12g %.12g", driver->name, enters, leaves);
    int control = name_table_index(clocking->controls, key);
    if (control < 0 && (control = add_clock(clocking, part, driver, enters, leaves)) >= 0)
        name_table_put_index(clocking->controls, key, control);
    return control >= 0  ? control + (rest > peak)
           : rest > peak ? CONTROL_ALWAYS_ON
                         : CONTROL_ALWAYS_OFF;
}

static void convert(const Clocking *clocking, Element *part)
{
    const Element *driver =
        g_hash_table_lookup(clocking->drivers, nodes_key(clocking, part->nodes[2], part->nodes[3]));
    const double sign = driver ? 1 : -1;
    driver = driver ? driver
                    : g_hash_table_lookup(clocking->drivers,
                                          nodes_key(clocking, part->nodes[3], part->nodes[2]));
    const Source *source = driver ? driver->source : NULL;
    if (!source || source->hold != NO_CLOCK || driver->keys[SOURCE_ROUT] > 0 ||
        (source->wave != WAVE_NONE &&
         (source->wave != WAVE_PULSE || source->arguments[PULSE_PERIOD] == 0)))
        diagnose_error(clocking->diagnostics, part->where,
                       "the control of %s must be one dc or periodic pulse source; for any other, "
                       "drive the switch from a comparator",
                       part->name);
    else
        part->control = control_of(clocking, part, driver, sign);
    part->kind = &SWITCH;
    part->keys[SWITCH_RON] = part->model->keys[CONTROLLED_RON];
    part->keys[SWITCH_ROFF] = part->model->keys[CONTROLLED_ROFF];
    part->model = NULL;
}

void clock_controlled_switches(Circuit *circuit, Arena *arena, Diagnostics *diagnostics)
{
    Element *end = circuit->elements + circuit->element_count;
    Element *first = circuit->elements;
    while (first < end && first->kind != &CONTROLLED_SWITCH)
        first++;
    if (first == end || diagnostics->errors > 0)
        return;
    if (circuit->signal_count > circuit->clock_count) {
        diagnose_error(diagnostics, first->where,
                       "beside logic signals, a switch takes a .clock and no control voltage");
        return;
    }
    const Clocking clocking = {circuit,
                               arena,
                               diagnostics,
                               arena_array(arena, sizeof(Clock)),
                               arena_names(arena),
                               arena_names(arena)};
    g_array_append_vals(clocking.clocks, circuit->clocks, (guint)circuit->clock_count);
    for (const Element *part = circuit->elements; part < end; part++)
        if (part->kind == &VOLTAGE_SOURCE)
            name_table_put(clocking.drivers, nodes_key(&clocking, part->nodes[0], part->nodes[1]),
                           part);
    for (Element *part = first; part < end; part++)
        if (part->kind == &CONTROLLED_SWITCH)
            convert(&clocking, part);
    const char **names = ARENA_NEW(arena, const char *, clocking.clocks->len);
    circuit->clocks = (const void *)clocking.clocks->data;
    circuit->signal_count = circuit->clock_count = (int)clocking.clocks->len;
    for (int i = 0; i < circuit->clock_count; i++)
        names[i] = circuit->clocks[i].name;
    circuit->signal_names = names;
}
