#include "faults/connections.h"

#include <string.h>

struct Connections {
    const Deck *deck;
    int *starts; /* of each node's terminals; NULL until they are needed */
    Terminal *terminals;
    GHashTable *wirings; /* by net */
};

Connections *connections_new(const Deck *deck)
{
    Connections *connections = ARENA_NEW(deck->arena, Connections, 1);
    *connections = (Connections){.deck = deck, .wirings = arena_names(deck->arena)};
    return connections;
}

static void list_terminals(Connections *connections)
{
    const Circuit *circuit = connections->deck->circuit;
    Arena *arena = connections->deck->arena;
    int *starts = connections->starts = ARENA_NEW(arena, int, circuit->node_count + 2);
    for (int i = 0; i < circuit->element_count; i++)
        for (int pin = 0; pin < circuit->elements[i].kind->terminals; pin++)
            starts[circuit->elements[i].nodes[pin] + 2]++;
    for (int node = 0; node <= circuit->node_count; node++)
        starts[node + 1] += starts[node];
    connections->terminals = ARENA_NEW(arena, Terminal, starts[circuit->node_count + 1]);
    for (int i = 0; i < circuit->element_count; i++)
        for (int pin = 0; pin < circuit->elements[i].kind->terminals; pin++)
            connections->terminals[starts[circuit->elements[i].nodes[pin] + 1]++] =
                (Terminal){i, pin};
}

static char *part_of(const char *name)
{
    return g_strndup(name, strcspn(name, ":"));
}

/* The terminal that a name's pin means on an element, if that is on the node; otherwise -1. */
static int pin_of(const char *name, const Element *element, int node)
{
    static const char *const two[][4] = {{"p", "plus", "pos", "+"}, {"n", "minus", "neg", "-"}};
    const char *pin = strchr(name, ':');
    const char *letters = element->kind == &MOSFET    ? "dgsb"
                          : element->kind == &BIPOLAR ? "cbes"
                          : element->kind == &DIODE   ? "ak"
                                                      : "    ";
    for (int i = 0; pin && i < element->kind->terminals; i++) {
        bool matches =
            pin[1] && !pin[2] && (pin[1] == '1' + i || g_ascii_tolower(pin[1]) == letters[i]);
        for (size_t k = 0; element->kind->terminals == 2 && k < G_N_ELEMENTS(two[0]); k++)
            matches |= name_equal(pin + 1, two[i][k]);
        if (matches && element->nodes[i] == node)
            return i;
    }
    return -1;
}

/* The names of one list, by their parts. */
typedef struct {
    TerminalNames names;
    GHashTable *first;
    int *next; /* of the same part, or -1 */
} Parts;

static int first_naming(const Parts *parts, const char *part)
{
    const int first = name_table_index(parts->first, part);
    return first < 0 && g_ascii_tolower(part[0]) == 'x' ? name_table_index(parts->first, part + 1)
                                                        : first;
}

/* The name that stands for a terminal, or -1. */
static int owner_of(const Parts *parts, const Element *element, int pin, bool *is_by_pin)
{
    int owner = -1;
    for (int i = name_table_index(parts->first, element->name); i >= 0; i = parts->next[i]) {
        const int named = pin_of(parts->names.names[i], element, element->nodes[pin]);
        is_by_pin[i] = named >= 0;
        if (named == pin)
            return i;
        owner = owner < 0 && named < 0 ? i : owner;
    }
    g_autofree char *path = g_strdup(element->name);
    for (char *dot; owner < 0 && (dot = strrchr(path, '.'));) {
        *dot = '\0';
        owner = first_naming(parts, path);
    }
    return owner;
}

static void gather(Wiring *wiring, const Terminal *all, const int *owners, int count, Arena *arena)
{
    int *starts = ARENA_NEW(arena, int, wiring->names.count + 2);
    Terminal *terminals = ARENA_NEW(arena, Terminal, count);
    for (int k = 0; k < count; k++)
        starts[owners[k] + 2] += owners[k] >= 0;
    for (int i = 0; i <= wiring->names.count; i++)
        starts[i + 1] += starts[i];
    for (int k = 0; k < count; k++)
        if (owners[k] >= 0)
            terminals[starts[owners[k] + 1]++] = all[k];
    wiring->starts = starts;
    wiring->terminals = terminals;
}

static void find_ties_and_lacks(Wiring *wiring, const Parts *parts, const bool *is_by_pin)
{
    for (int i = wiring->names.count; i-- > 0;) {
        g_autofree char *part = part_of(wiring->names.names[i]);
        if (wiring->starts[i + 1] > wiring->starts[i] || name_equal(part, "PIN"))
            continue;
        int holder = name_table_index(parts->first, part);
        while (holder >= 0 &&
               (is_by_pin[holder] || wiring->starts[holder + 1] == wiring->starts[holder]))
            holder = parts->next[holder];
        if (holder >= 0)
            g_array_append_val(wiring->ties, ((Tie){{holder, i}}));
        else
            wiring->lacking = i;
    }
}

const Wiring *wiring_new(Connections *connections, int node, TerminalNames names)
{
    const Circuit *circuit = connections->deck->circuit;
    Arena *arena = connections->deck->arena;
    if (!connections->starts)
        list_terminals(connections);
    Wiring *wiring = ARENA_NEW(arena, Wiring, 1);
    *wiring =
        (Wiring){names, arena_names(arena), .ties = arena_array(arena, sizeof(Tie)), .lacking = -1};
    g_autoptr(GHashTable) first = name_table_new();
    g_autoptr(GPtrArray) keys = g_ptr_array_new_with_free_func(g_free);
    const Parts parts = {names, first, ARENA_NEW(arena, int, names.count)};
    for (int i = names.count; i-- > 0;) {
        char *part = part_of(names.names[i]);
        g_ptr_array_add(keys, part);
        parts.next[i] = name_table_index(first, part);
        name_table_put_index(first, part, i);
        name_table_put_index(wiring->index, names.names[i], i);
    }
    const Terminal *all = connections->terminals + connections->starts[node];
    const int count = connections->starts[node + 1] - connections->starts[node];
    g_autofree int *owners = g_new0(int, (size_t)count + 1);
    g_autofree bool *is_by_pin = g_new0(bool, (size_t)names.count + 1);
    for (int k = 0; k < count; k++)
        owners[k] = owner_of(&parts, &circuit->elements[all[k].element], all[k].pin, is_by_pin);
    gather(wiring, all, owners, count, arena);
    find_ties_and_lacks(wiring, &parts, is_by_pin);
    return wiring;
}

const Wiring *routed_wiring(Connections *connections, const char *net, int node)
{
    const TerminalNames *names = g_hash_table_lookup(connections->deck->routings, net);
    if (names && !g_hash_table_contains(connections->wirings, net))
        name_table_put(connections->wirings, net, wiring_new(connections, node, *names));
    return g_hash_table_lookup(connections->wirings, net);
}

int ports_on(const Circuit *circuit, const char *terminal, int node)
{
    g_autofree char *part = part_of(terminal);
    GHashTableIter each;
    gpointer name = NULL;
    int count = 0;
    for (g_hash_table_iter_init(&each, circuit->node_index);
         g_hash_table_iter_next(&each, &name, NULL);) {
        const char *dot = strrchr(name, '.');
        count += dot && (size_t)(dot - (const char *)name) == strlen(part) &&
                 g_ascii_strncasecmp(name, part, strlen(part)) == 0 &&
                 name_table_index(circuit->node_index, name) == node;
    }
    return count;
}
