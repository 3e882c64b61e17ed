#include "engine/logic.h"

#include "engine/track.h"
#include "models/meter.h"

#include <string.h>

enum {
    SPARE_ROUNDS = 8,
    MOST_NAMED = 12
};

static const double SAME_THRESHOLD = 1e-7;   /* of the hysteresis */
static const double LEAST_HYSTERESIS = 1e-8; /* less is only the margin against rounding */

static double delay_to(const Element *part, bool level)
{
    return part->keys[LOGIC_DELAY] + part->keys[level ? LOGIC_RISE : LOGIC_FALL];
}

Logic *logic_new(const Circuit *circuit, const double *differences)
{
    const size_t controls = circuit_control_count(circuit);
    Logic *logic = g_new(Logic, 1);
    *logic = (Logic){.circuit = circuit,
                     .parts = g_new0(const Element *, (size_t)circuit->signal_count + 1),
                     .controls = controls,
                     .is_high = g_new0(bool, 3 * controls + 1),
                     .differences = differences};
    logic->before = logic->is_high + controls;
    logic->seen = logic->before + controls;
    for (int pass = 0; pass < 2; pass++) {
        logic->comparator_count = logic->part_count;
        for (int i = 0; i < circuit->element_count; i++)
            if (circuit->elements[i].pins &&
                (circuit->elements[i].kind->role == LOGIC_COMPARATOR) == (pass == 0))
                logic->parts[logic->part_count++] = &circuit->elements[i];
    }
    for (int i = 0; i < logic->part_count && !logic->pending; i++) {
        if (delay_to(logic->parts[i], true) + delay_to(logic->parts[i], false) == 0)
            continue;
        logic->pending = g_array_new(FALSE, FALSE, sizeof(PendingChange));
        logic->targets = g_new0(bool, (size_t)logic->part_count);
    }
    return logic;
}

void logic_free(Logic *logic)
{
    if (!logic)
        return;
    g_clear_pointer(&logic->pending, g_array_unref);
    g_free(logic->targets);
    g_free(logic->parts);
    g_free(logic->is_high);
    g_free(logic);
}

static bool set_output(Logic *logic, int index, bool level)
{
    const int output = logic->parts[index]->pins->output;
    const bool changes = logic->is_high[output] != level;
    logic->is_high[output] = level;
    logic->is_high[output + 1] = !level;
    return changes;
}

static bool target_of(const Logic *logic, int index)
{
    return logic->targets ? logic->targets[index]
                          : logic->is_high[logic->parts[index]->pins->output];
}

/* A transport delay: a short pulse comes through, unless its end would overtake its start. Returns
 * whether the change waits. */
static bool postpone(Logic *logic, int index, bool level)
{
    GArray *pending = logic->pending;
    const double delay =
        logic->is_starting && !logic->oscillates ? 0 : delay_to(logic->parts[index], level);
    const PendingChange change = {logic->now + delay, index, level};
    guint place = pending->len;
    for (; place > 0 && g_array_index(pending, PendingChange, place - 1).time >= change.time;
         place--)
        if (g_array_index(pending, PendingChange, place - 1).part == index)
            g_array_remove_index(pending, place - 1);
    if (delay > 0)
        g_array_insert_val(pending, place, change);
    logic->targets[index] = level;
    return delay > 0;
}

/* Returns whether the output changed. */
static bool drive(Logic *logic, int index, bool level)
{
    const Stuck stuck = logic->parts[index]->stuck;
    level = stuck == STUCK_NOT ? level : stuck == STUCK_HIGH;
    if (logic->pending && (level == logic->targets[index] || postpone(logic, index, level)))
        return false;
    return set_output(logic, index, level);
}

double logic_threshold(const Logic *logic, int comparator)
{
    const Element *part = logic->parts[comparator];
    const double half = part->keys[COMPARATOR_HYSTERESIS] / 2;
    return (target_of(logic, comparator) ? -half : half) - part->keys[COMPARATOR_VOS];
}

static bool decision(const Logic *logic, int comparator)
{
    return logic->differences[comparator] > logic_threshold(logic, comparator);
}

static bool update_gate(Logic *logic, int index)
{
    const Element *gate = logic->parts[index];
    int high = 0;
    for (int i = 0; i < gate->pins->input_count; i++)
        high += control_level(logic->is_high, gate->pins->inputs[i]);
    return drive(logic, index, gate->kind->gate(high, gate->pins->input_count));
}

/* A flip-flop takes its data as it was before this instant, so that no race decides what it gets.
 * `now` holds the levels that all the clocked parts act on together. */
static bool update_clocked(Logic *logic, int index, const bool *now)
{
    const Element *part = logic->parts[index];
    const LogicPins *pins = part->pins;
    const bool was_high = control_level(logic->seen, pins->clock);
    const bool is_high = control_level(now, pins->clock);
    if (part->kind->role == LOGIC_COMPARATOR)
        return was_high && !is_high && !control_is_clock(logic->circuit, pins->clock) &&
               drive(logic, index, decision(logic, index));
    if (pins->input_count > 1 && control_level(now, pins->inputs[1]))
        return drive(logic, index, false);
    if (pins->input_count > 2 && control_level(now, pins->inputs[2]))
        return drive(logic, index, true);
    if (part->kind == &LATCH)
        return is_high && drive(logic, index, control_level(now, pins->inputs[0]));
    return !was_high && is_high &&
           drive(logic, index, control_level(logic->before, pins->inputs[0]));
}

typedef enum {
    UPDATE_GATES,
    UPDATE_ALL
} Update;

/* One round: the gates, or if none of them changes, the clocked parts. Marks in `changed`, unless
 * that is NULL, the parts that did. */
static bool run_round(Logic *logic, Update update, bool *changed)
{
    bool any = false;
    for (int i = logic->comparator_count; i < logic->part_count; i++) {
        const bool changes = logic->parts[i]->kind->role == LOGIC_GATE && update_gate(logic, i);
        any |= changes;
        if (changed)
            changed[i] |= changes;
    }
    if (any || update == UPDATE_GATES)
        return any;
    g_autofree bool *now = g_memdup2(logic->is_high, logic->controls + 1);
    for (int i = 0; i < logic->part_count; i++) {
        const bool changes =
            logic->parts[i]->kind->role != LOGIC_GATE && update_clocked(logic, i, now);
        any |= changes;
        if (changed)
            changed[i] |= changes;
    }
    memcpy(logic->seen, now, logic->controls);
    return any;
}

static bool refuse_loop(Logic *logic, Update update, Diagnostics *diagnostics)
{
    g_autofree bool *changed = g_new0(bool, (size_t)logic->part_count + 1);
    for (int i = 0; i < 2 * logic->part_count + SPARE_ROUNDS; i++)
        run_round(logic, update, changed);
    g_autoptr(GString) names = g_string_new(NULL);
    Location where = NOWHERE;
    for (int i = 0, count = 0; i < logic->part_count && count <= MOST_NAMED; i++) {
        if (!changed[i])
            continue;
        where = count == 0 ? logic->parts[i]->where : where;
        g_string_append_printf(
            names, "%s%s", count > 0 ? ", " : "",
            count == MOST_NAMED ? "..."
                                : logic->circuit->signal_names[logic->parts[i]->pins->output / 2]);
        count++;
    }
    return diagnose_error(diagnostics, where,
                          "a logic loop never settles: %s change without end; break it with a dff",
                          names->str);
}

static bool settle(Logic *logic, Update update, Diagnostics *diagnostics)
{
    for (int i = 0; i < 4 * logic->part_count + SPARE_ROUNDS; i++)
        if (!run_round(logic, update, NULL))
            return true;
    if (logic->is_starting && logic->pending && !logic->oscillates) {
        logic->oscillates = true;
        return settle(logic, update, diagnostics);
    }
    return refuse_loop(logic, update, diagnostics);
}

static void begin_instant(Logic *logic)
{
    memcpy(logic->before, logic->is_high, logic->controls);
    memcpy(logic->seen, logic->is_high, logic->controls);
}

bool logic_hold_with_clocks(Logic *logic, const bool *clocks, Diagnostics *diagnostics)
{
    memcpy(logic->is_high, clocks, 2 * (size_t)logic->circuit->clock_count);
    return settle(logic, UPDATE_GATES, diagnostics);
}

bool logic_start(Logic *logic, const bool *clocks, Diagnostics *diagnostics)
{
    logic->now = 0;
    logic->is_starting = true;
    logic->oscillates = false;
    logic->starting_flips = 0;
    if (logic->pending)
        g_array_set_size(logic->pending, 0);
    for (int i = 0; i < logic->part_count; i++) {
        set_output(logic, i, target_of(logic, i));
        drive(logic, i, logic->parts[i]->keys[LOGIC_IC] != 0);
    }
    if (!logic_hold_with_clocks(logic, clocks, diagnostics))
        return false;
    begin_instant(logic);
    return settle(logic, UPDATE_ALL, diagnostics);
}

bool logic_set_clocks(Logic *logic, const bool *clocks, Diagnostics *diagnostics)
{
    begin_instant(logic);
    memcpy(logic->is_high, clocks, 2 * (size_t)logic->circuit->clock_count);
    return settle(logic, UPDATE_ALL, diagnostics);
}

bool logic_will_latch(const Logic *logic, int comparator, const bool *next_clocks)
{
    const int clock = logic->parts[comparator]->pins->clock;
    return control_is_clock(logic->circuit, clock) && logic->is_high[clock] && !next_clocks[clock];
}

/* One that has no clock, or that logic clocks, may decide at any time. */
static void count_ties(const Logic *logic, const bool *next_clocks, Ties *ties)
{
    for (int i = 0; i < logic->comparator_count; i++) {
        const Element *part = logic->parts[i];
        if (part->kind != &COMPARATOR || part->stuck != STUCK_NOT ||
            !(fabs(logic->differences[i] - logic_threshold(logic, i)) < ties->margin) ||
            (control_is_clock(logic->circuit, part->pins->clock) &&
             !logic_will_latch(logic, i, next_clocks)))
            continue;
        *(decision(logic, i) ? &ties->went_high : &ties->went_low) = true;
        ties->first = ties->count++ == 0 ? part->name : ties->first;
    }
}

bool logic_latch(Logic *logic, const bool *next_clocks, Diagnostics *diagnostics)
{
    if (diagnostics->meter && diagnostics->meter->ties.margin > 0)
        count_ties(logic, next_clocks, &diagnostics->meter->ties);
    begin_instant(logic);
    bool any = false;
    for (int i = 0; i < logic->comparator_count; i++)
        any |= logic_will_latch(logic, i, next_clocks) && drive(logic, i, decision(logic, i));
    return !any || settle(logic, UPDATE_ALL, diagnostics);
}

bool logic_wants_flip(const Logic *logic, int comparator, double difference)
{
    const Element *part = logic->parts[comparator];
    return part->pins->clock == NO_CONTROL && part->stuck == STUCK_NOT &&
           (difference > logic_threshold(logic, comparator)) != target_of(logic, comparator);
}

int logic_first_to_flip(const Logic *logic)
{
    for (int i = 0; i < logic->comparator_count; i++)
        if (logic_wants_flip(logic, i, logic->differences[i]))
            return i;
    return -1;
}

/* Two switches with one threshold change together. Were one to go first, it could stop the signal
 * a rounding error short of the other's threshold, and the pair would never move again.
 * So do the inputs of flip-flops on one clock, or the first one's output would race to the next. */
static void flip_companions(Logic *logic, int comparator, const GArray *companions)
{
    const int count = companions ? (int)companions->len : logic->comparator_count;
    for (int k = 0; k < count; k++) {
        const int i = companions ? g_array_index(companions, int, k) : k;
        const Element *part = logic->parts[i];
        const double hysteresis = part->keys[COMPARATOR_HYSTERESIS];
        const double nudge = (target_of(logic, i) ? -SAME_THRESHOLD : SAME_THRESHOLD) * hysteresis;
        const bool follows = part->kind == &LEVEL_DETECTOR
                                 ? hysteresis > LEAST_HYSTERESIS
                                 : part->kind == &ADC && logic->parts[comparator]->kind == &ADC;
        if (i != comparator && follows && logic_wants_flip(logic, i, logic->differences[i] + nudge))
            drive(logic, i, !target_of(logic, i));
    }
}

bool logic_flip(Logic *logic, int comparator, Diagnostics *diagnostics)
{
    return logic_flip_among(logic, comparator, NULL, diagnostics);
}

bool logic_flip_among(Logic *logic, int comparator, const GArray *companions,
                      Diagnostics *diagnostics)
{
    logic->starting_flips += logic->is_starting;
    logic->oscillates |= logic->starting_flips > logic_flip_limit(logic) / 2;
    begin_instant(logic);
    drive(logic, comparator, !target_of(logic, comparator));
    flip_companions(logic, comparator, companions);
    if (logic->is_starting && logic->parts[comparator]->kind != &COMPARATOR) {
        if (!settle(logic, UPDATE_GATES, diagnostics))
            return false;
        begin_instant(logic);
    }
    return settle(logic, UPDATE_ALL, diagnostics);
}

/* Delays that add up to the same time by two ways end together. */
bool logic_fire(Logic *logic, Diagnostics *diagnostics)
{
    const double latest = logic->now * (1 + SAME_TIME);
    if (logic_next_due(logic) > latest)
        return true;
    begin_instant(logic);
    for (; logic_next_due(logic) <= latest; g_array_remove_index(logic->pending, 0)) {
        const PendingChange *change = &g_array_index(logic->pending, PendingChange, 0);
        set_output(logic, change->part, change->level);
    }
    return settle(logic, UPDATE_ALL, diagnostics);
}

void logic_copy_levels(Logic *logic, const Logic *other)
{
    logic->now = 0;
    memcpy(logic->is_high, other->is_high, logic->controls);
    if (!logic->pending)
        return;
    g_array_set_size(logic->pending, 0);
    g_array_append_vals(logic->pending, other->pending->data, other->pending->len);
    memcpy(logic->targets, other->targets, (size_t)logic->part_count);
}

GBytes *logic_state(const Logic *logic, double unit)
{
    GByteArray *bytes = g_byte_array_new();
    g_byte_array_append(bytes, (const guint8 *)logic->is_high, (guint)logic->controls);
    for (guint i = 0; logic->pending && i < logic->pending->len; i++) {
        const PendingChange *change = &g_array_index(logic->pending, PendingChange, i);
        const double entry[] = {round((change->time - logic->now) / unit) + 0.0, change->part,
                                change->level};
        g_byte_array_append(bytes, (const guint8 *)entry, sizeof entry);
    }
    return g_byte_array_free_to_bytes(bytes);
}

bool logic_has_unclocked_comparator(const Logic *logic)
{
    for (int i = 0; i < logic->comparator_count; i++)
        if (logic->parts[i]->pins->clock == NO_CONTROL)
            return true;
    return false;
}

bool logic_samples_only_on_clocks(const Logic *logic)
{
    for (int i = 0; i < logic->comparator_count; i++)
        if (!control_is_clock(logic->circuit, logic->parts[i]->pins->clock))
            return false;
    return true;
}
