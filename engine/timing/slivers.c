#include "engine/timing/slivers.h"

#include "engine/track.h"
#include "models/disjoint_sets.h"

#include <math.h>

/* A number typed to three digits is this far off, as 0.667 is from 2/3. */
static const double TYPED_ROUNDING = 5e-4;

/* In this part of a time constant, too little happens to show. */
static const double NEGLIGIBLE = 1e-4;

/* Ratios of larger whole numbers are so dense that any two periods are near one. */
enum {
    LARGEST_DENOMINATOR = 16
};

/* Where the edges of one control lie after those of another. */
typedef struct {
    double least, most; /* over the whole run; both are 0 if no two edges are meant to meet */
} Lag;

typedef struct {
    const Circuit *circuit;
    const Analysis *analysis;
    Arena *arena;
    bool *is_used; /* for each control of a clock */
    /* Nodes between which a signal passes with every switch open; NULL until it is needed. */
    int *groups;
    Diagnostics *diagnostics;
} SliverSearch;

static const Clock *clock_of(const SliverSearch *search, int control)
{
    return &search->circuit->clocks[control / 2];
}

/* The lag of the falling edges of `falls` behind the rising edges of `rises`. If the periods are
 * nearly p and q times one length, all lags are alike but for multiples of that length, and drift
 * by the error of that ratio. */
static Lag lag_between(const SliverSearch *search, int rises, int falls)
{
    const Clock *a = clock_of(search, rises);
    const Clock *b = clock_of(search, falls);
    const double shorter = fmin(a->period, b->period);
    const double quotient = fmax(a->period, b->period) / shorter;
    Ratio ratio = ratio_near(quotient, SAME_TIME);
    if (ratio.denominator == 0 || ratio.denominator > LARGEST_DENOMINATOR)
        ratio = ratio_near(quotient, TYPED_ROUNDING);
    Lag lag = {0};
    if (ratio.denominator == 0 || ratio.denominator > LARGEST_DENOMINATOR)
        return lag;
    const double unit = shorter / ratio.denominator;
    const double a_units = round(a->period / unit);
    const double b_units = round(b->period / unit);
    const double error = (b->period / b_units) / (a->period / a_units) - 1;
    const double drift = fabs(error) > SAME_TIME ? error * search->analysis->transient.stop : 0;
    const double rounding = SAME_TIME * fmax(a->period, b->period);
    for (const ClockEdge *rise = a->edges; rise < a->edges + a->edge_count; rise++) {
        for (const ClockEdge *fall = b->edges;
             rise->rising == (rises % 2 == 0) && fall < b->edges + b->edge_count; fall++) {
            double first = remainder(fall->phase * b_units - rise->phase * a_units, 1) * unit;
            first = fabs(first) > rounding ? first : 0;
            const bool is_near = fabs(first) <= TYPED_ROUNDING * unit;
            const bool drifts_across = first < 0 && first + drift > 0;
            if (fall->rising == (falls % 2 == 0) || !(is_near || drifts_across))
                continue;
            lag.most = fmax(lag.most, first + fmax(drift, 0));
            lag.least = is_near ? fmin(lag.least, first + fmin(drift, 0)) : lag.least;
        }
    }
    return lag;
}

/* Ground and the nodes that sources hold pass nothing on, so each stays alone. */
static int *find_groups(const Circuit *circuit, Arena *arena)
{
    const Element *end = circuit->elements + circuit->element_count;
    int *groups = sets_new(circuit->node_count, arena);
    bool *is_held = ARENA_NEW(arena, bool, circuit->node_count);
    is_held[GROUND] = true;
    for (const Element *part = circuit->elements; part < end; part++)
        if (part->kind == &VOLTAGE_SOURCE && MIN(part->nodes[0], part->nodes[1]) == GROUND)
            is_held[MAX(part->nodes[0], part->nodes[1])] = true;
    for (const Element *part = circuit->elements; part < end; part++) {
        if (part->kind == &SWITCH && control_is_clock(circuit, part->control))
            continue;
        for (int pin = 0, last = GROUND; pin < part->kind->terminals; pin++) {
            if (is_held[part->nodes[pin]])
                continue;
            if (last != GROUND)
                sets_join(groups, last, part->nodes[pin]);
            last = part->nodes[pin];
        }
    }
    for (int node = 0; node < circuit->node_count; node++)
        groups[node] = sets_find(groups, node);
    for (int node = 0; node < circuit->node_count; node++)
        groups[node] = is_held[node] ? GROUND : groups[node];
    return groups;
}

static bool are_joined(SliverSearch *search, const Element *a, const Element *b)
{
    if (!search->groups)
        search->groups = find_groups(search->circuit, search->arena);
    for (int i = 0; i < 4; i++) {
        const int group = search->groups[a->nodes[i / 2]];
        if (group != GROUND && group == search->groups[b->nodes[i % 2]])
            return true;
    }
    return false;
}

static double smallest_value(const Circuit *circuit, const ElementKind *kind)
{
    double smallest = INFINITY;
    for (int i = 0; i < circuit->element_count; i++)
        if (circuit->elements[i].kind == kind && circuit->elements[i].value > 0)
            smallest = fmin(smallest, circuit->elements[i].value);
    return smallest;
}

static double on_resistance(const Element *part)
{
    return part->kind == &SWITCH && part->keys[SWITCH_RON] > 0 ? part->keys[SWITCH_RON] : 0;
}

/* A switch acts as it closes, and a held source as it takes its next value. */
static bool acts_on(const Element *part, int control)
{
    return part->kind == &SWITCH ? part->control == control
                                 : part->source && part->source->hold == control;
}

/* A switch keeps what it has as it opens, and a comparator as it latches. */
static bool samples_on(const Element *part, int control)
{
    return part->kind == &SWITCH ? part->control == control
                                 : part->kind == &COMPARATOR && part->pins->clock == control;
}

static bool report(const SliverSearch *search, int rises, int falls, const char *what)
{
    const Clock *late = clock_of(search, falls);
    diagnose_warning(search->diagnostics, late->where,
                     "edges of the clocks %s and %s nearly meet, so that %s, which can change the "
                     "result; if they should meet, write both with the same numbers",
                     clock_of(search, rises)->name, late->name, what);
    return true;
}

/* What the first lets through in the overlap is caught by a part that samples after it. */
static bool warn_of_overlap(SliverSearch *search, int rises, int falls, double length)
{
    const Circuit *circuit = search->circuit;
    const Element *end = circuit->elements + circuit->element_count;
    const double resistance = length / (NEGLIGIBLE * smallest_value(circuit, &CAPACITOR));
    for (const Element *first = circuit->elements; first < end; first++) {
        if (!acts_on(first, rises) || on_resistance(first) > resistance)
            continue;
        for (const Element *second = circuit->elements; second < end; second++)
            if (samples_on(second, falls) &&
                on_resistance(first) + on_resistance(second) <= resistance &&
                (first->source || are_joined(search, first, second)))
                return report(search, rises, falls,
                              arena_printf(search->arena, "%s %s up to %s before %s %s",
                                           first->name, first->source ? "steps" : "closes",
                                           quantity_text(length, "s").text, second->name,
                                           second->pins ? "decides" : "opens"));
    }
    return false;
}

/* A sample is meant to be read on one side of the edge, and is read on the other. */
static bool warn_of_read(const SliverSearch *search, int rises, int falls, Lag lag)
{
    const Circuit *circuit = search->circuit;
    const bool is_after = search->analysis->side == READ_AFTER;
    const double length = is_after ? -lag.least : lag.most;
    if (falls != 2 * search->analysis->clock || length == 0)
        return false;
    const double resistance =
        is_after ? 0 : length / (NEGLIGIBLE * smallest_value(circuit, &CAPACITOR));
    for (int i = 0; i < circuit->element_count; i++) {
        const Element *part = &circuit->elements[i];
        if (acts_on(part, rises) && on_resistance(part) <= resistance)
            return report(search, rises, falls,
                          arena_printf(search->arena, "%s %s up to %s %s the sample is read",
                                       part->name, part->source ? "steps" : "closes",
                                       quantity_text(length, "s").text,
                                       is_after ? "after" : "before"));
    }
    return false;
}

/* The inductor whose current has no other way out of a node than clocked switches, or NULL. */
static const Element *stranded_inductor(const Circuit *circuit, int node)
{
    const Element *inductor = NULL;
    for (int i = 0; node != GROUND && i < circuit->element_count; i++) {
        const Element *part = &circuit->elements[i];
        if ((part->nodes[0] != node && part->nodes[1] != node) ||
            (part->kind == &SWITCH && control_is_clock(circuit, part->control)))
            continue;
        if (part->kind != &INDUCTOR)
            return NULL;
        inductor = part;
    }
    return inductor;
}

static bool has_switch_at(const Circuit *circuit, int control, int node)
{
    for (int i = 0; i < circuit->element_count; i++) {
        const Element *part = &circuit->elements[i];
        if (part->kind == &SWITCH && part->control == control &&
            (part->nodes[0] == node || part->nodes[1] == node))
            return true;
    }
    return false;
}

/* A gap leaves charge where it is, but an inductor's current dies in it with L / roff. */
static bool warn_of_gap(const SliverSearch *search, int rises, int falls, double length)
{
    const Circuit *circuit = search->circuit;
    const double resistance = NEGLIGIBLE * smallest_value(circuit, &INDUCTOR) / length;
    for (int i = 0; isfinite(resistance) && i < 2 * circuit->element_count; i++) {
        const Element *part = &circuit->elements[i / 2];
        const int node = part->nodes[i % 2];
        if (part->kind != &SWITCH || part->control != falls || part->keys[SWITCH_ROFF] < resistance)
            continue;
        const Element *inductor = stranded_inductor(circuit, node);
        if (inductor && has_switch_at(circuit, rises, node))
            return report(search, rises, falls,
                          arena_printf(search->arena, "the current of %s has no path for up to %s",
                                       inductor->name, quantity_text(length, "s").text));
    }
    return false;
}

static void use_control(const SliverSearch *search, int control)
{
    if (control_is_clock(search->circuit, control) && clock_of(search, control)->edge_count > 0)
        search->is_used[control] = true;
}

void warn_of_slivers(const Circuit *circuit, const Analysis *analysis, Diagnostics *diagnostics)
{
    if (circuit->clock_count < 2 || analysis_is_by_tones(analysis))
        return;
    g_autoptr(Arena) arena = arena_new();
    const int controls = 2 * circuit->clock_count;
    SliverSearch search = {circuit, analysis,   arena, ARENA_NEW(arena, bool, controls),
                           NULL,    diagnostics};
    use_control(&search, 2 * analysis->clock);
    for (int i = 0; i < circuit->element_count; i++) {
        const Element *part = &circuit->elements[i];
        use_control(&search, part->source                ? part->source->hold
                             : part->kind == &COMPARATOR ? part->pins->clock
                                                         : part->control);
    }
    for (int rises = 0; rises < controls; rises++) {
        for (int falls = 0; search.is_used[rises] && falls < controls; falls++) {
            if (!search.is_used[falls] || rises / 2 == falls / 2)
                continue;
            const Lag lag = lag_between(&search, rises, falls);
            if ((lag.most > 0 && warn_of_overlap(&search, rises, falls, lag.most)) ||
                (lag.least < 0 && warn_of_gap(&search, rises, falls, -lag.least)) ||
                warn_of_read(&search, rises, falls, lag))
                return;
        }
    }
}
