#include "parser/circuit/switch_to_clock.h"

#include "models/behavior/expression.h"
#include "models/devices/device.h"
#include "models/name.h"

#include <string.h>

static bool is_pulse_source(const Element *element)
{
    return element->kind == &VOLTAGE_SOURCE && element->source && element->source->arguments &&
           element->source->wave == WAVE_PULSE && element->source->hold == NO_CLOCK;
}

static bool is_clock_source(const Element *element)
{
    return is_pulse_source(element) && element->source->arguments[PULSE_PERIOD] > 0;
}

static int named_node(const Element *source)
{
    return source->nodes[source->nodes[0] == GROUND];
}

static Element part_for_signal(const FlatCircuit *flat, const ElementKind *kind, int signal,
                               Location where)
{
    Element part = element_of_kind(kind);
    part.name = arena_printf(flat->arena, "d(%s)", (const char *)flat->signal_names->pdata[signal]);
    part.where = where;
    return part;
}

static void drive_node(FlatCircuit *flat, int signal, int node, Location where)
{
    Operation *level = ARENA_NEW(flat->arena, Operation, 1);
    Behavior *behavior = ARENA_NEW(flat->arena, Behavior, 1);
    *level = (Operation){OPERATION_LEVEL, .control = 2 * signal};
    *behavior = (Behavior){.operations = level, .count = 1};
    Element driver = part_for_signal(flat, &LOGIC_DRIVER, signal, where);
    driver.nodes[0] = node;
    driver.behavior = behavior;
    g_array_append_val(flat->elements, driver);
}

/* The signal is high while the node is nearer to the pulse's higher level. */
static void follow_pulse(FlatCircuit *flat, int signal, Element source)
{
    const double *a = source.source->arguments;
    const double sign = source.nodes[0] == GROUND ? -1 : 1;
    LogicPins *pins = ARENA_NEW(flat->arena, LogicPins, 1);
    *pins = (LogicPins){.output = 2 * signal, .clock = NO_CONTROL};
    Element detector = part_for_signal(flat, &LEVEL_DETECTOR, signal, source.where);
    detector.nodes[0] = source.nodes[sign < 0];
    detector.nodes[1] = source.nodes[sign > 0];
    detector.keys[COMPARATOR_VOS] = -sign * (a[PULSE_LOW] + a[PULSE_HIGH]) / 2;
    detector.pins = pins;
    g_array_append_val(flat->elements, detector);
}

void join_signals_to_nodes(FlatCircuit *flat)
{
    if (flat->signals->len == 0)
        return;
    g_autofree int *sources = g_new0(int, flat->node_names->len); /* their indices plus 1 */
    for (guint i = flat->elements->len; i-- > 0;)
        if (is_pulse_source(&g_array_index(flat->elements, Element, i)))
            sources[named_node(&g_array_index(flat->elements, Element, i))] = (int)i + 1;
    for (guint i = 0; i < flat->signals->len; i++) {
        SignalUse *use = &g_array_index(flat->signals, SignalUse, i);
        const int signal = flat->circuit->clock_count + (int)i;
        const int node =
            name_table_index(flat->circuit->node_index, flat->signal_names->pdata[signal]);
        if (node > GROUND && use->driver) {
            drive_node(flat, signal, node, use->driver->where);
        } else if (node > GROUND && sources[node] > 0) {
            follow_pulse(flat, signal, g_array_index(flat->elements, Element, sources[node] - 1));
            use->driver = use->first_use;
        }
    }
}

/* From where the pulse passes `enters` of its swing, to where it is back at `leaves`. */
static bool set_pulse_edges(Clock *clock, const Element *source, Arena *arena)
{
    const double *a = source->source->arguments;
    const double period = a[PULSE_PERIOD];
    const double from = a[PULSE_DELAY] + clock->enters * a[PULSE_RISE];
    const double to =
        a[PULSE_DELAY] +
        fmin(a[PULSE_RISE] + a[PULSE_WIDTH] + (1 - clock->leaves) * a[PULSE_FALL], period);
    const double whole = floor(from / period);
    const double fractions[] = {from / period - whole, to / period - whole};
    clock->period = period;
    return to > from && clock_set_pulses(clock, fractions, 2, arena);
}

typedef struct {
    Circuit *circuit;
    Arena *arena;
    GArray *clocks;
    GHashTable *sources; /* that are periodic pulses, by their nodes */
    GHashTable *made;    /* the sources and thresholds that have a clock */
    int *first_clocks;   /* for each element, its first clock plus 1 */
} ClockNamer;

static const char *nodes_key(const ClockNamer *namer, int p, int n)
{
    return arena_printf(namer->arena, "%d %d", p, n);
}

static void add_clock(const ClockNamer *namer, const Element *source, int node, Clock clock)
{
    const Circuit *circuit = namer->circuit;
    const char *key =
        arena_printf(namer->arena, "%s %.12g %.12g", source->name, clock.enters, clock.leaves);
    if (!g_hash_table_add(namer->made, (gpointer)key) ||
        !set_pulse_edges(&clock, source, namer->arena))
        return;
    clock.name = circuit->node_names[node];
    clock.where = source->where;
    clock.source = (int)(source - circuit->elements) + 1;
    for (int number = 2; name_table_index(circuit->clock_index, clock.name) >= 0; number++)
        clock.name = arena_printf(namer->arena, "%s_%d", circuit->node_names[node], number);
    name_table_put_index(circuit->clock_index, clock.name, (int)namer->clocks->len);
    g_array_append_val(namer->clocks, clock);
    if (namer->first_clocks[clock.source - 1] == 0)
        namer->first_clocks[clock.source - 1] = (int)namer->clocks->len;
}

/* A pulse right across a switch's control pins names a clock that has that switch's edges, so that
 * a sample is taken just before it opens. Returns whether there is such a source. */
static bool name_switch_clock(const ClockNamer *namer, const Element *part)
{
    const int *pins = part->nodes + 2;
    const Element *source = g_hash_table_lookup(namer->sources, nodes_key(namer, pins[0], pins[1]));
    const double sign = source ? 1 : -1;
    source =
        source ? source : g_hash_table_lookup(namer->sources, nodes_key(namer, pins[1], pins[0]));
    if (!source)
        return false;
    const double rest = sign * source->source->arguments[PULSE_LOW];
    const double swing = sign * source->source->arguments[PULSE_HIGH] - rest;
    const double margin = copysign(part->threshold->hysteresis, swing);
    const Clock clock = {.enters = (part->threshold->level + margin - rest) / swing,
                         .leaves = (part->threshold->level - margin - rest) / swing};
    if (clock.leaves >= 0 && clock.enters <= 1)
        add_clock(namer, source, pins[pins[0] == GROUND], clock);
    return true;
}

/* Such a switch is a diode. Were it to step at a level other than zero, no state of it could carry
 * a current between level / roff and level / ron, and it would chatter. */
static bool controls_itself(const Element *part)
{
    const int *n = part->nodes;
    return part->kind == &CONTROLLED_SWITCH && part->model->keys[CONTROLLED_VT] != 0 &&
           ((n[0] == n[2] && n[1] == n[3]) || (n[0] == n[3] && n[1] == n[2]));
}

/* SPICE's negative hysteresis, like PSpice's two levels, is a range over which the resistance moves
 * smoothly, and is at its geometric mean halfway. */
static void give_threshold(Element *part, Arena *arena, Diagnostics *diagnostics)
{
    const double *keys = part->model->keys;
    SwitchThreshold *threshold = ARENA_NEW(arena, SwitchThreshold, 1);
    *threshold = (SwitchThreshold){keys[CONTROLLED_VT], fmax(keys[CONTROLLED_VH], 0),
                                   .closes_below = part->model->polarity < 0,
                                   .starts_closed = part->keys[CONTROLLED_IC] != 0,
                                   .senses_current = part->kind == &CURRENT_CONTROLLED_SWITCH};
    if (keys[CONTROLLED_VH] < 0 && controls_itself(part))
        threshold->transition = -2 * keys[CONTROLLED_VH];
    else if (keys[CONTROLLED_VH] < 0)
        diagnose_note(diagnostics, NOWHERE,
                      "a switch whose resistance moves gradually while its control goes from %g to "
                      "%g is taken to change at once, at %g",
                      threshold->level + keys[CONTROLLED_VH],
                      threshold->level - keys[CONTROLLED_VH], threshold->level);
    element_make_switch(part, threshold, keys[CONTROLLED_RON], keys[CONTROLLED_ROFF]);
}

/* A logic signal that follows a pulse source takes the threshold of the clock of its name, so that
 * a sample meets the edges of the switches on it. A source that is held by one takes that clock. */
static void align_followers(const ClockNamer *namer, int *held)
{
    Circuit *circuit = namer->circuit;
    for (Element *part = circuit->elements; part < circuit->elements + circuit->element_count;
         part++) {
        if (part->kind != &LEVEL_DETECTOR)
            continue;
        const int *nodes = part->nodes;
        const Element *source =
            g_hash_table_lookup(namer->sources, nodes_key(namer, nodes[0], nodes[1]));
        const double sign = source ? 1 : -1;
        source = source ? source
                        : g_hash_table_lookup(namer->sources, nodes_key(namer, nodes[1], nodes[0]));
        const int index = source ? namer->first_clocks[source - circuit->elements] - 1 : -1;
        if (index < 0)
            continue;
        Clock *clock = &g_array_index(namer->clocks, Clock, index);
        const double *a = source->source->arguments;
        const double swing = sign * (a[PULSE_HIGH] - a[PULSE_LOW]);
        const double middle = (clock->enters + clock->leaves) / 2;
        clock->is_idle = false;
        held[part->pins->output / 2] = 2 * index + (swing < 0);
        if (clock->leaves <= 0 ||
            clock->enters >= 1) /* rounding would decide at the pulse's level */
            continue;
        part->keys[COMPARATOR_VOS] = -(sign * a[PULSE_LOW] + middle * swing);
        part->keys[COMPARATOR_HYSTERESIS] = (clock->enters - clock->leaves) * fabs(swing);
    }
}

static void link_holds(const ClockNamer *namer, const int *held, Diagnostics *diagnostics)
{
    const Circuit *circuit = namer->circuit;
    for (Element *part = circuit->elements; part < circuit->elements + circuit->element_count;
         part++) {
        if (!part->source || part->source->hold < 2 * circuit->clock_count)
            continue;
        Source *source = ARENA_NEW(namer->arena, Source, 1);
        *source = *part->source;
        const int signal = source->hold / 2;
        if (held[signal] == NO_CLOCK)
            diagnose_error(diagnostics, part->where, "hold takes a clock, and '%s' is none",
                           circuit->signal_names[signal]);
        source->hold = held[signal] == NO_CLOCK ? NO_CLOCK : held[signal] ^ source->hold % 2;
        part->source = source;
    }
}

/* The logic signals move up, to make room for the new clocks. */
static void insert_clocks(const ClockNamer *namer)
{
    Circuit *circuit = namer->circuit;
    const int added = (int)namer->clocks->len - circuit->clock_count;
    const char **names = ARENA_NEW(namer->arena, const char *, circuit->signal_count + added);
    g_autofree int *controls = g_new(int, (size_t)circuit->signal_count + 1);
    for (int i = 0; i < circuit->signal_count; i++) {
        controls[i] = 2 * (i < circuit->clock_count ? i : i + added);
        names[controls[i] / 2] = circuit->signal_names[i];
    }
    circuit_map_controls(circuit, controls, namer->arena);
    GHashTableIter each;
    gpointer name = NULL;
    for (g_hash_table_iter_init(&each, circuit->control_index);
         g_hash_table_iter_next(&each, &name, NULL);)
        g_hash_table_iter_replace(
            &each,
            GINT_TO_POINTER(GPOINTER_TO_INT(g_hash_table_lookup(circuit->control_index, name)) +
                            2 * added));
    circuit->clocks = (const void *)namer->clocks->data;
    circuit->clock_count += added;
    circuit->signal_count += added;
    for (int i = 0; i < circuit->clock_count; i++)
        names[i] = circuit->clocks[i].name;
    circuit->signal_names = names;
}

void name_pulse_clocks(Circuit *circuit, Arena *arena, Diagnostics *diagnostics)
{
    if (diagnostics->errors > 0)
        return;
    Element *end = circuit->elements + circuit->element_count;
    g_autofree int *first_clocks = g_new0(int, (size_t)circuit->element_count + 1);
    const ClockNamer namer = {circuit,
                              arena,
                              arena_array(arena, sizeof(Clock)),
                              arena_names(arena),
                              arena_names(arena),
                              first_clocks};
    g_array_append_vals(namer.clocks, circuit->clocks, (guint)circuit->clock_count);
    for (const Element *part = circuit->elements; part < end; part++)
        if (is_clock_source(part))
            name_table_put(namer.sources, nodes_key(&namer, part->nodes[0], part->nodes[1]), part);
    bool are_idle = true; /* unless some control takes a longer way */
    for (Element *part = circuit->elements; part < end; part++) {
        if (part->kind == &CONTROLLED_SWITCH || part->kind == &CURRENT_CONTROLLED_SWITCH)
            give_threshold(part, arena, diagnostics);
        if (part->threshold)
            are_idle &= name_switch_clock(&namer, part);
    }
    for (const Element *part = circuit->elements; part < end; part++)
        if (is_clock_source(part) && first_clocks[part - circuit->elements] == 0)
            add_clock(&namer, part, named_node(part),
                      (Clock){.enters = 0.5, .leaves = 0.5, .is_idle = are_idle});
    g_autofree int *held = g_new(int, (size_t)circuit->signal_count + 1);
    for (int i = 0; i < circuit->signal_count; i++)
        held[i] = NO_CLOCK;
    align_followers(&namer, held);
    link_holds(&namer, held, diagnostics);
    if ((int)namer.clocks->len > circuit->clock_count)
        insert_clocks(&namer);
}

void retime_pulse_clocks(Circuit *circuit, Arena *arena)
{
    Clock *clocks = ARENA_NEW(arena, Clock, circuit->clock_count);
    for (int i = 0; i < circuit->clock_count; i++) {
        clocks[i] = circuit->clocks[i];
        const Element *source = &circuit->elements[MAX(clocks[i].source - 1, 0)];
        if (clocks[i].source > 0 &&
            !(is_clock_source(source) && set_pulse_edges(&clocks[i], source, arena)))
            clocks[i].edge_count = 0;
    }
    circuit->clocks = clocks;
}
