#include "engine/explain.h"

enum {
    MOST_NAMED = 12
};

static const Element *element_of(const Network *network, int branch)
{
    return &network->circuit->elements[network->branches[branch].element];
}

static void append_list(GString *text, const GPtrArray *names)
{
    for (guint i = 0; i < MIN(names->len, MOST_NAMED); i++) {
        if (i > 0)
            g_string_append(text, i + 1 == names->len ? " and " : ", ");
        g_string_append(text, names->pdata[i]);
    }
    if (names->len > MOST_NAMED)
        g_string_append_printf(text, " and %u more", names->len - MOST_NAMED);
}

/* " from 120 ns to 125 ns, while p1 and p2 are high", or nothing if no clock plays a part. */
static char *describe_interval(const Network *network, const Setting *setting)
{
    const Circuit *circuit = network->circuit;
    GString *text = g_string_new(NULL);
    g_autofree bool *is_used = g_new0(bool, (size_t)circuit->signal_count + 1);
    bool any = false;
    for (int i = 0; i < network->branch_count; i++)
        if (network->branches[i].control >= 0)
            any = is_used[network->branches[i].control / 2] = true;
    if (!any)
        return g_string_free(text, FALSE);
    g_autoptr(GPtrArray) high = g_ptr_array_new();
    for (size_t i = 0; i < (size_t)circuit->signal_count; i++)
        if (is_used[i] && setting->is_high[2 * i])
            g_ptr_array_add(high, (gpointer)circuit->signal_names[i]);
    g_string_append_printf(text, " %s %s", setting->duration > 0 ? "from" : "at",
                           quantity_text(setting->start, "s").text);
    if (setting->duration > 0)
        g_string_append_printf(text, " to %s",
                               quantity_text(setting->start + setting->duration, "s").text);
    g_string_append(text, high->len > 0 ? ", while " : ", while no clock");
    append_list(text, high);
    g_string_append(text, high->len > 1 ? " are high" : " is high");
    return g_string_free(text, FALSE);
}

/* For each node that the forest's branches connect to `start`, the branch that leads back to it. */
static int *paths_to(const Network *network, const ForestNode *forest, int start)
{
    int *back = g_new(int, (size_t)network->node_count);
    for (int node = 0; node < network->node_count; node++)
        back[node] = -1;
    for (bool grew = true; grew;) {
        grew = false;
        for (int node = 0; node < network->node_count; node++) {
            if (forest[node].branch < 0)
                continue;
            const Branch *branch = &network->branches[forest[node].branch];
            const bool has_p = branch->p == start || back[branch->p] >= 0;
            if (has_p == (branch->n == start || back[branch->n] >= 0))
                continue;
            back[has_p ? branch->n : branch->p] = forest[node].branch;
            grew = true;
        }
    }
    return back;
}

typedef struct {
    GPtrArray *sources;
    GPtrArray *wires;
    bool all_switches;
    Location where;
} Loop;

static void add_to_loop(Loop *loop, const Network *network, int branch)
{
    const Element *element = element_of(network, branch);
    const bool is_source = network->branches[branch].kind == BRANCH_VOLTAGE;
    GPtrArray *names = is_source ? loop->sources : loop->wires;
    if (!is_source && names->len == 0)
        loop->where = element->where;
    loop->all_switches &= is_source || element->kind == &SWITCH;
    if (!g_ptr_array_find(names, element->name, NULL))
        g_ptr_array_add(names, (gpointer)element->name);
}

static void describe_loop(GString *text, const Loop *loop, const char *interval)
{
    const bool several = loop->wires->len > 1;
    if (loop->wires->len == 0) {
        append_list(text, loop->sources);
        g_string_append(text, loop->sources->len > 1
                                  ? " each set the same voltage; put a resistance between them"
                                  : " is short-circuited: its ends are the same node");
        return;
    }
    if (loop->all_switches)
        g_string_append(text, several ? "ideal switches " : "ideal switch ");
    append_list(text, loop->wires);
    if (loop->sources->len == 0) {
        g_string_append_printf(text, " form%s a loop%s, so the current in one is not determined",
                               several ? "" : "s", interval);
    } else {
        g_string_append(text, several ? " short " : " shorts ");
        append_list(text, loop->sources);
        g_string_append(text, interval);
    }
    g_string_append(text, loop->all_switches ? "; check the clocks, or set ron"
                                             : "; add a resistance to the loop");
}

bool explain_loop(const Network *network, const ForestNode *forest, int closing,
                  const Setting *setting, Diagnostics *diagnostics)
{
    const Branch *branches = network->branches;
    g_autoptr(GPtrArray) sources = g_ptr_array_new();
    g_autoptr(GPtrArray) wires = g_ptr_array_new();
    Loop loop = {sources, wires, true, element_of(network, closing)->where};
    add_to_loop(&loop, network, closing);
    g_autofree int *back = paths_to(network, forest, branches[closing].n);
    for (int node = branches[closing].p; back[node] >= 0;) {
        const Branch *branch = &branches[back[node]];
        add_to_loop(&loop, network, back[node]);
        node = branch->p == node ? branch->n : branch->p;
    }
    g_autofree char *interval = describe_interval(network, setting);
    g_autoptr(GString) text = g_string_new(NULL);
    describe_loop(text, &loop, interval);
    return diagnose_error(diagnostics, loop.where, "%s", text->str);
}

static const char *node_name(const Circuit *circuit, int node)
{
    return node < circuit->named_nodes ? circuit->node_names[node] : "(inner)";
}

bool explain_dead_end(const Network *network, int branch, int node, const Setting *setting,
                      Diagnostics *diagnostics)
{
    const Element *element = element_of(network, branch);
    g_autofree char *interval = describe_interval(network, setting);
    return diagnose_error(diagnostics, element->where,
                          "the current of %s has nowhere to go from node '%s'%s; give it a path, "
                          "such as a resistor or roff",
                          element->name, node_name(network->circuit, node), interval);
}

bool explain_singular(const Network *network, int unknown, const Setting *setting,
                      Diagnostics *diagnostics)
{
    const int node = unknown + 1;
    int culprit = 0;
    for (int i = 0; i < network->branch_count; i++) {
        const Branch *branch = &network->branches[i];
        const bool touches = branch->p == node || branch->n == node || branch->unknown == unknown;
        if (touches && (culprit == 0 || branch->cause.kind != CAUSE_INPUT))
            culprit = i;
    }
    const Element *element = element_of(network, culprit);
    const bool is_named = node < network->circuit->named_nodes;
    g_autofree char *interval = describe_interval(network, setting);
    return diagnose_error(diagnostics, element->where,
                          "nothing determines the %s '%s'%s; look for controlled sources in a loop "
                          "of gain 1, or with nothing to sense",
                          is_named ? "voltage of node" : "output of",
                          is_named ? node_name(network->circuit, node) : element->name, interval);
}
