/* Breaks, and the faults of a layout. A layout has more than its circuit does, such as supplies and
 * clock lines. Their faults stay in the list with their weights, and say why they cannot be run. */
#include "faults/lister.h"

#include <string.h>

enum {
    MOST_NAMED_NETS = 5
};

/* Returns its node, or -1 after noting that it is lacking. */
static int find_net(const Lister *lister, const char *name, int side, Fault *fault)
{
    const Circuit *circuit = lister->circuit;
    const int node = name_table_index(circuit->node_index, name);
    const bool is_signal = name_table_index(circuit->clock_index, name) >= 0 ||
                           name_table_index(circuit->control_index, name) >= 0;
    if (node >= 0)
        return node;
    fault->lacking[side] = name;
    fault->obstacle =
        arena_printf(lister->arena,
                     is_signal ? "'%s' is a clock or a logic signal of the circuit, not a net"
                               : "the circuit has no net '%s'",
                     name);
    return -1;
}

void add_extracted_bridge(const Lister *lister, const FaultRule *rule)
{
    const bool in_order = name_compare(rule->target, rule->other_net) < 0;
    const char *names[] = {in_order ? rule->target : rule->other_net,
                           in_order ? rule->other_net : rule->target};
    Fault fault = {.id = arena_printf(lister->arena, "bridge:%s,%s", names[0], names[1]),
                   .element = -1,
                   .where = rule->where};
    for (int side = 2; side-- > 0;)
        fault.nets[side] = find_net(lister, names[side], side, &fault);
    add_fault(lister, rule, fault);
}

const char *break_id(const FaultRule *rule, Arena *arena)
{
    g_autoptr(GString) id = g_string_new(rule->target);
    for (int i = 0; i < rule->cut.count; i++)
        g_string_append_printf(id, ",%s", rule->cut.names[i]);
    return arena_printf(arena, "break:%s", id->str);
}

/* Some names of a Wiring. */
typedef struct {
    int first, last;
} Run;

static bool holds(const GArray *runs, int name)
{
    for (guint i = 0; i < runs->len; i++)
        if (g_array_index(runs, Run, i).first <= name && name <= g_array_index(runs, Run, i).last)
            return true;
    return false;
}

/* False if the wiring lacks a name. Neighbouring runs become one. */
static bool choose_runs(const Wiring *wiring, TerminalNames cut, GArray *runs)
{
    for (int i = 0; i < cut.count; i++) {
        const int first = name_table_index(wiring->index, cut.names[i]);
        i += i + 2 < cut.count && name_equal(cut.names[i + 1], "to") ? 2 : 0;
        const int last = name_table_index(wiring->index, cut.names[i]);
        if (first < 0 || last < first)
            return false;
        if (runs->len > 0 && g_array_index(runs, Run, runs->len - 1).last + 1 == first)
            g_array_index(runs, Run, runs->len - 1).last = last;
        else
            g_array_append_val(runs, ((Run){first, last}));
    }
    return true;
}

static void take_terminals(const Lister *lister, const Wiring *wiring, const GArray *runs,
                           Fault *fault)
{
    GArray *joined = runs->len > 1 ? arena_array(lister->arena, sizeof(Terminal)) : NULL;
    for (guint i = 0; i < runs->len; i++) {
        const Run run = g_array_index(runs, Run, i);
        const int count = wiring->starts[run.last + 1] - wiring->starts[run.first];
        fault->cut = wiring->terminals + wiring->starts[run.first];
        fault->cut_count += count;
        if (joined)
            fault->cut =
                (const Terminal *)g_array_append_vals(joined, fault->cut, (guint)count)->data;
    }
    const char *const *names = wiring->names.names;
    if (fault->cut_count == 0)
        fault->obstacle = arena_printf(lister->arena, "the circuit has nothing on the side of %s",
                                       names[g_array_index(runs, Run, 0).first]);
    for (guint i = 0; i < wiring->ties->len; i++) {
        const int *pair = g_array_index(wiring->ties, Tie, i).names;
        if (holds(runs, pair[0]) != holds(runs, pair[1]))
            fault->obstacle = arena_printf(lister->arena, "the circuit cannot part %s from %s",
                                           names[pair[0]], names[pair[1]]);
    }
}

/* The wiring of a break's own names, for a net with no .terminals. NULL on an error. */
static const Wiring *own_wiring(const Lister *lister, const FaultRule *rule, int node)
{
    const Wiring *wiring = wiring_new(lister->connections, node, rule->cut);
    for (int i = 0; i < rule->cut.count; i++) {
        const char *name = rule->cut.names[i];
        if (name_equal(name, "to") || (i == wiring->lacking && !rule->is_extracted))
            diagnose_error(lister->diagnostics, rule->cut.places[i],
                           name_equal(name, "to")
                               ? "'%s' needs a .terminals of '%s' with both names, in that order"
                               : "'%s' is no terminal on the net '%s'",
                           name, rule->target);
        else if (strchr(name, ':') && ports_on(lister->circuit, name, node) > 1)
            diagnose_error(lister->diagnostics, rule->cut.places[i],
                           "several ports of this instance are on the net; name the instance "
                           "alone, or the parts in it");
        else
            continue;
        return NULL;
    }
    return wiring;
}

void add_break(const Lister *lister, const FaultRule *rule)
{
    Fault fault = {.id = break_id(rule, lister->arena), .element = -1, .where = rule->where};
    const int node = fault.nets[0] = fault.nets[1] = find_net(lister, rule->target, 0, &fault);
    g_autoptr(GArray) runs = g_array_new(FALSE, FALSE, sizeof(Run));
    const Wiring *wiring =
        node >= 0 ? routed_wiring(lister->connections, rule->target, node) : NULL;
    if (node >= 0 && (!wiring || !choose_runs(wiring, rule->cut, runs))) {
        if (!(wiring = own_wiring(lister, rule, node)))
            return;
        g_array_set_size(runs, 0);
        g_array_append_val(runs, ((Run){0, rule->cut.count - 1}));
    }
    if (wiring)
        take_terminals(lister, wiring, runs, &fault);
    if (wiring && wiring->lacking >= 0)
        diagnose_warning(lister->diagnostics, wiring->names.places[wiring->lacking],
                         "the circuit has no such part on '%s', so the breaks leave it out",
                         rule->target);
    if (fault.obstacle && !rule->is_extracted)
        diagnose_error(lister->diagnostics, rule->where, "%s", fault.obstacle);
    add_fault(lister, rule, fault);
}

static gint heaviest_first(gconstpointer left, gconstpointer right)
{
    const double a = ((const MissingNet *)left)->weight;
    const double b = ((const MissingNet *)right)->weight;
    return (a < b) - (a > b);
}

static GArray *missing_nets(const Lister *lister)
{
    GArray *missing = arena_array(lister->arena, sizeof(MissingNet));
    g_autoptr(GHashTable) index = name_table_new();
    for (guint i = 0; i < 2 * lister->faults->len; i++) {
        const Fault *fault = &g_array_index(lister->faults, Fault, i / 2);
        const char *name = fault->lacking[i % 2];
        if (!name)
            continue;
        if (name_table_index(index, name) < 0) {
            name_table_put_index(index, name, (int)missing->len);
            g_array_append_val(missing, ((MissingNet){name, 0}));
        }
        g_array_index(missing, MissingNet, name_table_index(index, name)).weight += fault->weight;
    }
    g_array_sort(missing, heaviest_first);
    return missing;
}

static void warn_if_mixed(const GArray *rules, Diagnostics *diagnostics)
{
    const FaultRule *unweighted = NULL;
    bool has_layout = false;
    for (guint i = rules->len; i-- > 0;) {
        const FaultRule *rule = &g_array_index(rules, FaultRule, i);
        has_layout |= rule->is_extracted;
        unweighted = rule->weight ? unweighted : rule;
    }
    if (has_layout && unweighted)
        diagnose_warning(diagnostics, unweighted->where,
                         "each of these faults weighs 1, as much as all of the layout's together; "
                         "give them a weight=, or leave them out");
}

const GArray *review_layout_faults(const Lister *lister, const GArray *rules)
{
    const GArray *missing = missing_nets(lister);
    double total = 0;
    double lost = 0;
    int count = 0;
    for (guint i = 0; i < lister->faults->len; i++) {
        const Fault *fault = &g_array_index(lister->faults, Fault, i);
        total += fault->weight;
        lost += fault->obstacle ? fault->weight : 0;
        count += fault->obstacle != NULL;
    }
    total = total > 0 ? total : 1;
    g_autoptr(GString) nets = g_string_new(NULL);
    for (guint i = 0; i < MIN(missing->len, MOST_NAMED_NETS); i++)
        g_string_append_printf(nets, "%s%s (%.3g%%)", i == 0 ? "; it lacks the nets " : ", ",
                               g_array_index(missing, MissingNet, i).name,
                               100 * g_array_index(missing, MissingNet, i).weight / total);
    if (missing->len > MOST_NAMED_NETS)
        g_string_append_printf(nets, " and %u more", missing->len - MOST_NAMED_NETS);
    if (count > 0)
        diagnose_warning(
            lister->diagnostics, NOWHERE,
            "the circuit cannot have %d of the layout's faults, with %.3g%% of the weight, so "
            "they stay unsimulated%s",
            count, 100 * lost / total, nets->str);
    warn_if_mixed(rules, lister->diagnostics);
    return missing;
}
