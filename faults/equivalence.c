#include "faults/equivalence.h"

#include "models/behavior/expression.h"

#include <math.h>
#include <string.h>

static bool is_passive(const Element *part)
{
    return part->kind == &CAPACITOR || part->kind == &RESISTOR || part->kind == &SWITCH;
}

/* Two numbers that were not given are the same. */
static bool is_same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static bool have_one_threshold(const Element *a, const Element *b)
{
    const SwitchThreshold *x = a->threshold;
    const SwitchThreshold *y = b->threshold;
    return x == y || (x && y && x->level == y->level && x->hysteresis == y->hysteresis &&
                      x->transition == y->transition && x->closes_below == y->closes_below &&
                      x->starts_closed == y->starts_closed &&
                      x->senses_current == y->senses_current && a->sensed == b->sensed);
}

static bool are_alike(const Element *a, const Element *b)
{
    bool alike = a->kind == b->kind && a->control == b->control && a->value == b->value &&
                 memcmp(a->nodes, b->nodes, sizeof a->nodes) == 0 && have_one_threshold(a, b);
    for (int k = 0; alike && k < MAX_KEYS; k++)
        alike = is_same(a->keys[k], b->keys[k]);
    return alike;
}

static bool reads_passive_current(const Circuit *circuit)
{
    for (int i = 0; i < circuit->element_count; i++) {
        const Behavior *behavior = circuit->elements[i].behavior;
        for (int k = 0; behavior && k < behavior->count; k++)
            if (behavior->operations[k].kind == OPERATION_CURRENT &&
                is_passive(&circuit->elements[behavior->operations[k].element]))
                return true;
    }
    return false;
}

/* Whether something in the deck could tell one part from its twin: a draw of its own, a probe, or
 * an expression of its current. */
static bool parts_are_singled_out(const Campaign *campaign)
{
    const Deck *deck = campaign->deck;
    bool are = deck->spreads->len + deck->corners->len + deck->specs->len > 0;
    for (const CampaignTest *test = campaign->tests; test < campaign->tests + campaign->test_count;
         test++) {
        const Analysis *analysis = test->plan->analysis;
        are |= reads_passive_current(test->circuit) || analysis->swept.circuits ||
               analysis->transient.has_noise || analysis->kind == ANALYSIS_NOISE;
        for (guint i = 0; i < analysis->formula.probes->len; i++) {
            const ProbeKind kind = formula_probes(&analysis->formula)[i].kind;
            are |= kind != PROBE_VOLTAGE && kind != PROBE_LOGIC && kind != PROBE_DELAY;
        }
    }
    return are;
}

static guint hash_part(gconstpointer key)
{
    const Element *part = key;
    return ((guint)part->nodes[0] * 2654435761U + (guint)part->nodes[1]) * 40503U +
           (guint)part->control + g_double_hash(&part->value);
}

static gboolean is_same_part(gconstpointer left, gconstpointer right)
{
    return are_alike(left, right);
}

/* For each part, the first that is like it and in parallel with it in every test. */
static int *find_twins(const Campaign *campaign)
{
    const Circuit *circuit = campaign->tests[0].circuit;
    const bool has_none = parts_are_singled_out(campaign);
    int *twins = g_new0(int, (size_t)circuit->element_count);
    g_autoptr(GHashTable) seen = g_hash_table_new(hash_part, is_same_part);
    for (int i = 0; i < circuit->element_count; i++) {
        const Element *part = &circuit->elements[i];
        twins[i] = i;
        if (has_none || !is_passive(part))
            continue;
        const Element *first = g_hash_table_lookup(seen, part);
        if (!first)
            g_hash_table_add(seen, (gpointer)part);
        twins[i] = first ? (int)(first - circuit->elements) : i;
        for (int k = 1; k < campaign->test_count && twins[i] != i; k++) {
            const Element *parts = campaign->tests[k].circuit->elements;
            twins[i] = are_alike(&parts[i], &parts[twins[i]]) ? twins[i] : i;
        }
    }
    return twins;
}

/* What a fault does to the circuit. */
typedef struct {
    FaultKind kind;
    int place[2]; /* two nets, or a part and its pin */
    double factor, resistance;
    const Terminal *cut;
    int cut_count;
    const struct Syntax *expression; /* two that agree here may differ in a test or at a corner */
} Effect;

static Effect effect_of(const Circuit *circuit, const int *twins, const Fault *fault)
{
    Effect effect = {
        .kind = fault->kind, .place = {fault->element, 0}, .resistance = fault->resistance};
    if (fault->kind == FAULT_SHORT || fault->kind == FAULT_BRIDGE) {
        const int *nodes = circuit->elements[MAX(fault->element, 0)].nodes;
        const int a = fault->kind == FAULT_SHORT ? nodes[fault->pins[0]] : fault->nets[0];
        const int b = fault->kind == FAULT_SHORT ? nodes[fault->pins[1]] : fault->nets[1];
        return (Effect){FAULT_BRIDGE, {MIN(a, b), MAX(a, b)}, .resistance = fault->resistance};
    }
    if (fault->kind == FAULT_BREAK && fault->cut_count > 1)
        return (Effect){FAULT_BREAK, .resistance = fault->resistance, .cut = fault->cut,
                        .cut_count = fault->cut_count};
    if (fault->kind == FAULT_BREAK || fault->kind == FAULT_OPEN) {
        const Terminal end =
            fault->kind == FAULT_BREAK ? fault->cut[0] : (Terminal){fault->element, fault->pins[0]};
        /* In series with two terminals, either side is the same. */
        effect = (Effect){FAULT_OPEN,
                          {end.element, is_passive(&circuit->elements[end.element]) ? 0 : end.pin},
                          .resistance = fault->resistance};
    } else {
        effect.resistance = 0;
        effect.factor =
            fault->kind == FAULT_SCALE || fault->kind == FAULT_OFFSET ? fault->factor : 0;
    }
    effect.place[0] = twins[effect.place[0]];
    return effect;
}

static guint hash_effect(gconstpointer key)
{
    const Effect *effect = key;
    const guint first = (guint)(effect->cut ? effect->cut->element : effect->place[0]);
    return ((first * 2654435761U + (guint)effect->place[1]) * 40503U + (guint)effect->cut_count) *
               31U +
           effect->kind;
}

static gboolean is_same_effect(gconstpointer left, gconstpointer right)
{
    const Effect *a = left;
    const Effect *b = right;
    return a->kind == b->kind && a->place[0] == b->place[0] && a->place[1] == b->place[1] &&
           a->factor == b->factor && is_same(a->resistance, b->resistance) &&
           a->expression == b->expression && a->cut_count == b->cut_count &&
           (!a->cut || memcmp(a->cut, b->cut, (size_t)a->cut_count * sizeof(Terminal)) == 0);
}

int *find_equivalents(const Campaign *campaign)
{
    const FaultList *list = &campaign->list;
    g_autofree int *twins = find_twins(campaign);
    g_autofree Effect *effects = g_new0(Effect, (size_t)list->count + 1);
    g_autoptr(GHashTable) seen = g_hash_table_new(hash_effect, is_same_effect);
    int *firsts = g_new0(int, (size_t)list->count + 1);
    for (int i = 0; i < list->count; i++) {
        firsts[i] = i;
        if (list->faults[i].obstacle || list->faults[i].spec)
            continue;
        effects[i] = effect_of(campaign->deck->circuit, twins, &list->faults[i]);
        effects[i].expression = list->faults[i].expression;
        const Effect *first = g_hash_table_lookup(seen, &effects[i]);
        if (first)
            firsts[i] = (int)(first - effects);
        else
            g_hash_table_add(seen, &effects[i]);
    }
    return firsts;
}
