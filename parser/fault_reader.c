#include "parser/fault_reader.h"

#include "parser/arguments.h"
#include "parser/weight_reader.h"

#include <math.h>

enum {
    WEIGHT,
    RESISTANCE,
    RULE_KEYS
};

static const char *const KEY_NAMES[] = {"weight", "r", "scale", "offset", NULL};

static bool is_deviation(const Syntax *item)
{
    return item->kind == SYNTAX_ASSIGNMENT &&
           (name_equal(item->text, "scale") || name_equal(item->text, "offset") ||
            name_equal(item->text, "short") || name_equal(item->text, "open"));
}

/* Nobody writes a sign before a factor, so +20% is the deviation that makes it 1.2. */
static bool read_scale(const Syntax *item, Scope *scope, double *factor)
{
    static const Key plain = {"scale", QUANTITY_ANY, RANGE_POSITIVE, 1};
    static const Key deviation = {"scale", QUANTITY_ANY, RANGE_FINITE, 0};
    Diagnostics *diagnostics = scope_diagnostics(scope);
    if (!is_signed_percentage(item)) {
        const Syntax *literal = scope_literal(scope, item);
        if (!scope_value(scope, item, &plain, factor))
            return false;
        if (is_signed_percentage(literal))
            diagnose_warning(diagnostics, item->where,
                             "a parameter is a plain number, so this is the factor %g; for a "
                             "deviation, write scale={1+NAME}",
                             *factor);
        return true;
    }
    if (!scope_value(scope, item, &deviation, factor))
        return false;
    *factor += 1;
    if (*factor <= 0)
        return diagnose_error(diagnostics, item->where, "a deviation must be above -100%%");
    diagnose_note(diagnostics, item->where,
                  "a percentage with a sign is a deviation: this is scale=%.12g", *factor);
    return true;
}

bool read_fault_value(const Syntax *item, FaultKind kind, Scope *scope, double *value)
{
    static const Key resistance = {"r", QUANTITY_RESISTANCE, RANGE_POSITIVE_OR_INFINITE, NAN};
    static const Key volts = {"offset", QUANTITY_VOLTAGE, RANGE_FINITE, 0};
    return kind == FAULT_SCALE
               ? read_scale(item, scope, value)
               : scope_value(scope, item, kind == FAULT_OFFSET ? &volts : &resistance, value);
}

bool names_parameter(const Syntax *item, const Scope *scope)
{
    for (const Syntax *child = item->child; child; child = child->next)
        if (names_parameter(child, scope))
            return true;
    return item->kind == SYNTAX_WORD && scope_defines(scope, item->text);
}

static bool read_value(const Syntax *item, Scope *scope, FaultRule *rule)
{
    const bool good = read_fault_value(
        item, rule->kind, scope, fault_is_sized(rule->kind) ? &rule->factor : &rule->resistance);
    rule->expression = good && item && names_parameter(item, scope) ? item : NULL;
    return good;
}

/* The keys hold for every kind on the line. */
static void read_shared_keys(const Syntax *first, Scope *scope, Arena *arena, FaultRule *rule)
{
    const Syntax *values[RULE_KEYS + 2] = {0};
    for (const Syntax *item = first; item; item = item->next)
        if (rule->kind >= FAULT_BRIDGE || (item->kind == SYNTAX_ASSIGNMENT && !is_deviation(item)))
            collect_key(item, KEY_NAMES, values, scope_diagnostics(scope));
    if (values[RULE_KEYS] || values[RULE_KEYS + 1])
        diagnose_error(scope_diagnostics(scope), rule->kind_where, "a %s has no scale or offset",
                       fault_kind_name(rule->kind));
    rule->weight = values[WEIGHT] ? read_weight(values[WEIGHT], scope, arena) : NULL;
    read_value(values[RESISTANCE], scope, rule);
}

static bool read_kind(const Syntax *item, Scope *scope, FaultRule *rule)
{
    rule->kind_where = item->where;
    if (item->kind == SYNTAX_ASSIGNMENT &&
        (name_equal(item->text, "short") || name_equal(item->text, "open"))) {
        rule->kind = name_equal(item->text, "short") ? FAULT_SHORT : FAULT_OPEN;
        rule->pins = item->child->text;
        return true;
    }
    if (is_deviation(item)) {
        rule->kind = name_equal(item->text, "scale") ? FAULT_SCALE : FAULT_OFFSET;
        return read_value(item->child, scope, rule);
    }
    if (syntax_is_word(item, "low") || syntax_is_word(item, "high")) {
        rule->kind = FAULT_SPEC;
        rule->factor = syntax_is_word(item, "low") ? -1 : 1;
        return true;
    }
    const char *names[FAULT_KINDS] = {0};
    for (FaultKind kind = 0; kind < FAULT_BRIDGE; kind++)
        names[kind] = fault_kind_name(kind);
    const int kind = expect_choice(item, "fault kind", names, scope_diagnostics(scope));
    if (kind == FAULT_SCALE || kind == FAULT_OFFSET)
        return diagnose_error(scope_diagnostics(scope), item->where,
                              "this fault needs its size, as in scale=2 or offset=10m");
    rule->kind = (FaultKind)MAX(kind, 0);
    return kind >= 0;
}

static void read_bridge(const Syntax *statement, Scope *scope, Deck *deck)
{
    Diagnostics *diagnostics = scope_diagnostics(scope);
    const Syntax *first = statement->next->next;
    if (!expect_word(first, statement, "two nets", diagnostics) ||
        !expect_word(first->next, statement, "a second net", diagnostics))
        return;
    FaultRule rule = {.target = first->text,
                      .where = first->where,
                      .other_net = first->next->text,
                      .other_where = first->next->where,
                      .kind = FAULT_BRIDGE,
                      .kind_where = statement->next->where};
    read_shared_keys(first->next->next, scope, deck->arena, &rule);
    g_array_append_val(deck->fault_rules, rule);
}

/* The words from *item on, which it then moves past. */
static TerminalNames take_terminals(const Syntax **item, Arena *arena)
{
    int count = 0;
    for (const Syntax *word = *item; word && word->kind == SYNTAX_WORD; word = word->next)
        count++;
    const char **names = ARENA_NEW(arena, const char *, count);
    Location *places = ARENA_NEW(arena, Location, count);
    for (int i = 0; i < count && *item; i++, *item = (*item)->next) {
        names[i] = (*item)->text;
        places[i] = (*item)->where;
    }
    return (TerminalNames){names, places, count};
}

static void read_break(const Syntax *statement, Scope *scope, Deck *deck)
{
    Diagnostics *diagnostics = scope_diagnostics(scope);
    const Syntax *net = statement->next->next;
    if (!expect_word(net, statement, "a net", diagnostics) ||
        !expect_word(net->next, statement, "the terminals that it loses", diagnostics))
        return;
    const Syntax *rest = net->next;
    FaultRule rule = {.target = net->text,
                      .where = net->where,
                      .kind = FAULT_BREAK,
                      .kind_where = statement->next->where,
                      .cut = take_terminals(&rest, deck->arena)};
    read_shared_keys(rest, scope, deck->arena, &rule);
    g_array_append_val(deck->fault_rules, rule);
}

static void read_fault_rules(const Syntax *statement, Scope *scope, Deck *deck)
{
    Diagnostics *diagnostics = scope_diagnostics(scope);
    const Syntax *target = statement->next;
    if (!expect_word(target, statement, "a class or a pattern", diagnostics))
        return;
    if (syntax_is_word(target, "bridge") || syntax_is_word(target, "break")) {
        (syntax_is_word(target, "bridge") ? read_bridge : read_break)(statement, scope, deck);
        return;
    }
    FaultRule rule = {.target = target->text, .where = target->where, .kind = FAULT_SHORT};
    read_shared_keys(target->next, scope, deck->arena, &rule);
    if (syntax_is_word(target, "spec") &&
        (!target->next || target->next->kind == SYNTAX_ASSIGNMENT)) {
        const FaultRule all = {.target = "*",
                               .where = rule.where,
                               .kind = FAULT_SPEC,
                               .resistance = NAN,
                               .weight = rule.weight};
        for (const Syntax *item = target->next; item; item = item->next)
            if (!name_equal(item->text, "weight"))
                expect_end(item, diagnostics);
        g_array_append_val(deck->fault_rules, all);
        return;
    }
    int kinds = 0;
    int resistive = 0;
    for (const Syntax *item = target->next; item; item = item->next) {
        if (item->kind == SYNTAX_ASSIGNMENT && !is_deviation(item))
            continue;
        kinds++;
        FaultRule own = rule;
        const bool is_read = read_kind(item, scope, &own);
        const bool has_resistance = own.kind == FAULT_SHORT || own.kind == FAULT_OPEN;
        own.expression = has_resistance || fault_is_sized(own.kind) ? own.expression : NULL;
        if (is_read)
            g_array_append_val(deck->fault_rules, own);
        resistive += has_resistance;
    }
    if (kinds == 0)
        diagnose_error(diagnostics, statement_end(statement),
                       ".fault needs its kinds here, such as stuck_on, short, open or scale=K");
    else if (!isnan(rule.resistance) && resistive != 1)
        diagnose_error(diagnostics, statement->where,
                       "r is the resistance of either a short or an open: list one of the two");
}

static void read_routing(const Syntax *statement, Deck *deck, Diagnostics *diagnostics)
{
    const Syntax *net = statement->next;
    if (!expect_word(net, statement, "a net", diagnostics) ||
        !expect_word(net->next, statement, "its terminals", diagnostics))
        return;
    const Syntax *rest = net->next;
    const TerminalNames *earlier = g_hash_table_lookup(deck->routings, net->text);
    TerminalNames *routing = ARENA_NEW(deck->arena, TerminalNames, 1);
    *routing = take_terminals(&rest, deck->arena);
    expect_end(rest, diagnostics);
    if (earlier)
        refuse_repeat("the routing of", net, earlier->places[0], diagnostics);
    name_table_put(deck->routings, net->text, routing);
}

void read_fault_statements(const GPtrArray *statements, Scope *scope, Deck *deck)
{
    Diagnostics *diagnostics = scope_diagnostics(scope);
    const Syntax *layout = NULL;
    for (guint i = 0; i < statements->len && !diagnostics_full(diagnostics); i++) {
        const Syntax *statement = statements->pdata[i];
        const guint first = deck->fault_rules->len;
        const bool opens = syntax_is_word(statement, ".layout");
        if (syntax_is_word(statement, ".fault"))
            read_fault_rules(statement, scope, deck);
        else if (syntax_is_word(statement, ".terminals"))
            read_routing(statement, deck, diagnostics);
        else if (opens == (layout != NULL))
            diagnose_error(diagnostics, statement->where,
                           opens ? "the .layout before this has no .endlayout"
                                 : "no .layout is open");
        else
            layout = opens ? statement : NULL;
        for (guint k = first; k < deck->fault_rules->len; k++)
            g_array_index(deck->fault_rules, FaultRule, k).is_extracted = layout != NULL;
    }
    if (layout && !diagnostics_full(diagnostics))
        diagnose_error(diagnostics, layout->where,
                       "this has no .endlayout; was the file cut short?");
}

const FaultRule *read_one_fault(const Syntax *statement, Scope *scope, Arena *arena)
{
    Diagnostics *diagnostics = scope_diagnostics(scope);
    const int errors = diagnostics->errors;
    Deck alone = {.arena = arena, .fault_rules = arena_array(arena, sizeof(FaultRule))};
    read_fault_rules(statement, scope, &alone);
    if (alone.fault_rules->len > 1)
        diagnose_error(diagnostics, statement->where, "one fault is injected at a time");
    return diagnostics->errors > errors ? NULL : &g_array_index(alone.fault_rules, FaultRule, 0);
}

/* A fault's id such as Ca:scale=2 reads as an assignment, and bridge:a,b as two items. */
static const char *take_pattern(const Syntax **item, Arena *arena)
{
    const Syntax *first = *item;
    *item = first->next;
    if (first->kind == SYNTAX_ASSIGNMENT)
        return arena_printf(arena, "%s=%s", first->text, first->child->text);
    const char *pattern = first->text;
    for (; fault_id_has_nets(pattern) && *item && (*item)->separator != SEPARATOR_BLANK;
         *item = (*item)->next)
        pattern = arena_printf(arena, "%s,%s", pattern, (*item)->text);
    return pattern;
}

static bool is_pattern_item(const Syntax *item)
{
    if (!item)
        return false;
    return item->kind == SYNTAX_WORD || item->kind == SYNTAX_STRING ||
           (item->kind == SYNTAX_ASSIGNMENT && name_matches("*:*", item->text));
}

void read_exclusions(const Syntax *statement, Diagnostics *diagnostics, Deck *deck)
{
    static const char *const names[] = {"reason", NULL};
    const Syntax *item = statement->next;
    if (!is_pattern_item(item)) {
        expect_word(item, statement, "a part, a fault or a pattern", diagnostics);
        return;
    }
    const guint first = deck->exclusions->len;
    while (is_pattern_item(item)) {
        Exclusion exclusion = {.where = item->where};
        exclusion.pattern = take_pattern(&item, deck->arena);
        g_array_append_val(deck->exclusions, exclusion);
    }
    const Syntax *reason = NULL;
    collect_keys(item, names, &reason, diagnostics);
    for (guint i = first; i < deck->exclusions->len; i++)
        g_array_index(deck->exclusions, Exclusion, i).reason = reason ? reason->text : "";
}
