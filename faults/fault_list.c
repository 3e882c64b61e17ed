#include "faults/lister.h"
#include "faults/targets.h"
#include "models/devices/device.h"
#include "models/limits.h"

#include <math.h>
#include <string.h>

static const FaultRule DEFAULT_RULES[] = {
    {.target = "switch", .kind = FAULT_STUCK_ON, .resistance = NAN},
    {.target = "switch", .kind = FAULT_STUCK_OPEN, .resistance = NAN},
    {.target = "switch", .kind = FAULT_SHORT, .resistance = NAN},
    {.target = "capacitor", .kind = FAULT_SHORT, .resistance = NAN},
    {.target = "capacitor", .kind = FAULT_OPEN, .resistance = NAN},
    {.target = "capacitor", .kind = FAULT_SCALE, .factor = 2, .resistance = NAN},
    {.target = "capacitor", .kind = FAULT_SCALE, .factor = 0.5, .resistance = NAN},
    {.target = "mos", .kind = FAULT_SHORT, .resistance = NAN},
    {.target = "mos", .kind = FAULT_OPEN, .resistance = NAN},
    {.target = "bjt", .kind = FAULT_SHORT, .resistance = NAN},
    {.target = "bjt", .kind = FAULT_OPEN, .resistance = NAN},
};

#define PLAIN_RULES(class)                                       \
    {.target = (class), .kind = FAULT_SHORT, .resistance = NAN}, \
    {                                                            \
        .target = (class), .kind = FAULT_OPEN, .resistance = NAN \
    }
#define GAIN_RULES(class)                                                        \
    {.target = (class), .kind = FAULT_SCALE, .factor = 2, .resistance = NAN},    \
    {                                                                            \
        .target = (class), .kind = FAULT_SCALE, .factor = 0.5, .resistance = NAN \
    }

/* For a circuit that has none of the parts above. */
static const FaultRule FALLBACK_RULES[] = {
    PLAIN_RULES("resistor"),
    PLAIN_RULES("inductor"),
    PLAIN_RULES("diode"),
    PLAIN_RULES("jfet"),
    GAIN_RULES("vcvs"),
    GAIN_RULES("vccs"),
    GAIN_RULES("cccs"),
    GAIN_RULES("ccvs"),
    GAIN_RULES("behavioral"),
    {.target = "logic", .kind = FAULT_STUCK_0, .resistance = NAN},
    {.target = "logic", .kind = FAULT_STUCK_1, .resistance = NAN}};

static Lister lister_new(const Deck *deck, Diagnostics *diagnostics)
{
    return (Lister){deck->circuit,
                    deck->specs,
                    deck->arena,
                    diagnostics,
                    arena_array(deck->arena, sizeof(Fault)),
                    arena_names(deck->arena),
                    connections_new(deck)};
}

/* A fault that is named again takes the later line's weight and resistance, so that a pattern can
 * refine a class. */
void add_fault(const Lister *lister, const FaultRule *rule, Fault fault)
{
    fault.kind = rule->kind;
    fault.factor = fault.spec ? fault.factor : rule->factor;
    fault.resistance = rule->resistance;
    fault.expression = rule->expression;
    fault.weight = weight_value(
        rule->weight, fault.element >= 0 ? &lister->circuit->elements[fault.element] : NULL,
        lister->diagnostics);
    const int earlier = name_table_index(lister->index, fault.id);
    if (earlier >= 0) {
        g_array_index(lister->faults, Fault, earlier) = fault;
        return;
    }
    name_table_put_index(lister->index, fault.id, (int)lister->faults->len);
    g_array_append_val(lister->faults, fault);
}

/* The middle terminal, the gate or the base, is named first. Returns how many the rule names. */
static int add_transistor_faults(const Lister *lister, const FaultRule *rule, int index)
{
    static const int pairs[3][2] = {{1, 0}, {1, 2}, {0, 2}};
    const Element *part = &lister->circuit->elements[index];
    const char *letters = part->kind->law->pins;
    const bool is_short = rule->kind == FAULT_SHORT;
    int count = 0;
    for (int i = 0; i < 3; i++) {
        Fault fault = {.element = index,
                       .pins = {is_short ? pairs[i][0] : i, pairs[i][1]},
                       .where = part->where};
        const char name[] = {letters[fault.pins[0]],
                             (char)(is_short ? letters[fault.pins[1]] : '\0'), '\0'};
        const char reversed[] = {name[1], name[0], '\0'};
        if (rule->pins && !name_equal(rule->pins, name) &&
            !(is_short && name_equal(rule->pins, reversed)))
            continue;
        fault.id =
            arena_printf(lister->arena, "%s:%s=%s", part->name, fault_kind_name(rule->kind), name);
        add_fault(lister, rule, fault);
        count++;
    }
    return count;
}

static void add_part_faults(const Lister *lister, const FaultRule *rule, const GArray *parts)
{
    for (guint i = 0; i < parts->len; i++) {
        const int index = g_array_index(parts, int, i);
        const Element *part = &lister->circuit->elements[index];
        const bool has_pins = part->kind->law && part->kind->law->pins &&
                              (rule->kind == FAULT_SHORT || rule->kind == FAULT_OPEN);
        if ((has_pins ? add_transistor_faults(lister, rule, index) == 0 : rule->pins != NULL))
            diagnose_error(lister->diagnostics, rule->kind_where,
                           "%s has no terminals '%s' for that; a short takes two and an open one, "
                           "of d g s or c b e",
                           part->name, rule->pins);
        if (has_pins)
            continue;
        const char *id =
            rule->kind == FAULT_SCALE || rule->kind == FAULT_OFFSET
                ? arena_printf(lister->arena, "%s:%s=%.12g", part->name,
                               fault_kind_name(rule->kind), rule->factor)
                : arena_printf(lister->arena, "%s:%s", part->name, fault_kind_name(rule->kind));
        add_fault(lister, rule,
                  (Fault){.id = id, .element = index, .pins = {0, 1}, .where = part->where});
    }
}

static void add_bridges(const Lister *lister, const FaultRule *rule, const Targets *targets)
{
    const char *const *names = lister->circuit->node_names;
    for (guint i = 0; i < targets->first->len; i++) {
        for (guint k = 0; k < targets->second->len; k++) {
            const int a = g_array_index(targets->first, int, i);
            const int b = g_array_index(targets->second, int, k);
            const bool in_order = name_compare(names[a], names[b]) < 0;
            Fault fault = {
                .element = -1, .nets = {in_order ? a : b, in_order ? b : a}, .where = rule->where};
            if (a == b)
                continue;
            fault.id = arena_printf(lister->arena, "bridge:%s,%s", names[fault.nets[0]],
                                    names[fault.nets[1]]);
            add_fault(lister, rule, fault);
        }
    }
}

/* A mutant's value is the middle of the faulty ones. Returns how many the rule names. */
static int add_mutants(const Lister *lister, const FaultRule *rule)
{
    int count = 0;
    for (guint i = 0; i < 2 * lister->specs->len; i++) {
        const Spec *spec = &g_array_index(lister->specs, Spec, i / 2);
        const double limit = i % 2 == 0 ? spec->min : spec->max;
        if (isinf(limit) || rule->factor * (limit - spec->typical) < 0 ||
            !name_matches(rule->target, spec->name))
            continue;
        const char *id =
            arena_printf(lister->arena, "%s:%s", spec->name, i % 2 == 0 ? "low" : "high");
        add_fault(lister, rule,
                  (Fault){.id = id,
                          .element = spec->knob.element,
                          .factor = (limit + spec_far_value(spec, limit)) / 2,
                          .spec = spec,
                          .limit = limit,
                          .where = spec->where});
        count++;
    }
    return count;
}

static bool names_its_nets(const FaultRule *rule)
{
    return rule->kind == FAULT_BREAK || (rule->kind == FAULT_BRIDGE && rule->is_extracted);
}

/* Counts first, so that a list past the limit is refused before it is made. */
static bool expand_rules(const Lister *lister, const FaultRule *rules, guint count)
{
    Diagnostics *diagnostics = lister->diagnostics;
    const int errors = diagnostics->errors;
    double total = 0;
    for (guint i = 0; i < count && !diagnostics_full(diagnostics); i++) {
        total += names_its_nets(&rules[i]);
        if (rules[i].kind == FAULT_SPEC || names_its_nets(&rules[i]))
            continue;
        g_auto(Targets) targets = find_targets(lister->circuit, &rules[i]);
        total += targets_count(&targets);
        if (targets_count(&targets) == 0 && rules != DEFAULT_RULES && rules != FALLBACK_RULES)
            refuse_rule(lister->circuit, &rules[i], diagnostics);
        if (total > LIMIT_FAULTS)
            return diagnose_error(diagnostics, rules[i].where,
                                  "the list is past the limit of %d faults", LIMIT_FAULTS);
    }
    for (guint i = 0; i < count && diagnostics->errors == errors; i++) {
        if (rules[i].kind == FAULT_SPEC) {
            if (add_mutants(lister, &rules[i]) == 0)
                diagnose_error(diagnostics, rules[i].where, "no .spec has such a limit");
            continue;
        }
        if (names_its_nets(&rules[i])) {
            (rules[i].kind == FAULT_BREAK ? add_break : add_extracted_bridge)(lister, &rules[i]);
            continue;
        }
        g_auto(Targets) targets = find_targets(lister->circuit, &rules[i]);
        if (rules[i].kind == FAULT_BRIDGE)
            add_bridges(lister, &rules[i], &targets);
        else
            add_part_faults(lister, &rules[i], targets.first);
    }
    return diagnostics->errors == errors;
}

gint compare_fault_parts(gconstpointer left, gconstpointer right)
{
    const guint a = (guint)((const Fault *)left)->element; /* a bridge's -1 becomes the largest */
    const guint b = (guint)((const Fault *)right)->element;
    return (a > b) - (a < b);
}

bool list_faults(const Deck *deck, FaultList *list, Diagnostics *diagnostics)
{
    const Lister lister = lister_new(deck, diagnostics);
    const GArray *rules = deck->fault_rules;
    if (rules->len > 0 ? !expand_rules(&lister, (const void *)rules->data, rules->len)
                       : !expand_rules(&lister, DEFAULT_RULES, G_N_ELEMENTS(DEFAULT_RULES)))
        return false;
    const bool is_fallback = rules->len == 0 && lister.faults->len == 0;
    if (is_fallback && !expand_rules(&lister, FALLBACK_RULES, G_N_ELEMENTS(FALLBACK_RULES)))
        return false;
    g_array_sort(lister.faults, compare_fault_parts); /* stable */
    for (guint i = 0; deck->exclusions->len > 0 && i < lister.faults->len; i++)
        name_table_put_index(lister.index, g_array_index(lister.faults, Fault, i).id, (int)i);
    GArray *excluded = arena_array(deck->arena, sizeof(ExcludedFault));
    const bool good = apply_exclusions(&lister, deck->exclusions, excluded);
    const GArray *missing = review_layout_faults(&lister, rules);
    *list = (FaultList){(const void *)lister.faults->data,
                        (int)lister.faults->len,
                        (const void *)excluded->data,
                        (int)excluded->len,
                        (const void *)missing->data,
                        (int)missing->len,
                        is_fallback};
    return good;
}

/* One of a layout may have parts that the circuit lacks, which only the list lets pass. */
static bool find_listed_break(const Lister *listed, const FaultRule *rule, Fault *fault)
{
    const int index = rule->kind == FAULT_BREAK
                          ? name_table_index(listed->index, break_id(rule, listed->arena))
                          : -1;
    if (index < 0)
        return false;
    *fault = g_array_index(listed->faults, Fault, index);
    if (!isnan(rule->resistance)) {
        fault->resistance = rule->resistance;
        fault->expression = rule->expression;
    }
    return true;
}

bool find_fault(const Deck *deck, const FaultRule *rule, Fault *fault, Diagnostics *diagnostics)
{
    const Lister listed = lister_new(deck, diagnostics);
    if (!expand_rules(&listed, (const void *)deck->fault_rules->data, deck->fault_rules->len))
        return false;
    if (find_listed_break(&listed, rule, fault))
        return !fault->obstacle || diagnose_error(diagnostics, rule->where, "%s", fault->obstacle);
    const Lister named = lister_new(deck, diagnostics);
    if (!expand_rules(&named, rule, 1))
        return false;
    if (named.faults->len != 1)
        return diagnose_error(diagnostics, rule->where,
                              "this names %u faults, but one is injected at a time",
                              named.faults->len);
    *fault = g_array_index(named.faults, Fault, 0);
    const int index = name_table_index(listed.index, fault->id);
    if (index >= 0 && isnan(rule->resistance) && !rule->expression)
        *fault = g_array_index(listed.faults, Fault, index);
    return true;
}
