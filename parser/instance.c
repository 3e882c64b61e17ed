#include "parser/instance.h"

#include "parser/arguments.h"
#include "parser/settings.h"

#include <string.h>

const char *instance_full_name(const Instance *instance, const char *name)
{
    return instance->caller ? arena_printf(instance->flat->arena, "%s%s", instance->prefix, name)
                            : name;
}

/* Follows a name out through ports to the instance that owns the node. */
static const Instance *owner_of(const Instance *instance, const char **name)
{
    for (int port;
         instance->caller && (port = name_table_index(instance->block->port_index, *name)) >= 0;) {
        *name = instance->connections[port]->text;
        instance = instance->caller;
    }
    return instance;
}

static int existing_node(const Instance *owner, const char *name)
{
    GHashTable *nodes = owner->flat->circuit->node_index;
    if (name_is_ground(name))
        return GROUND;
    if (!owner->caller)
        return name_table_index(nodes, name);
    g_autofree char *full = g_strconcat(owner->prefix, name, NULL);
    return name_table_index(nodes, full);
}

int instance_node(const Instance *instance, const char *name)
{
    const Instance *owner = owner_of(instance, &name);
    const int existing = existing_node(owner, name);
    if (existing >= 0)
        return existing;
    FlatCircuit *flat = owner->flat;
    const char *full = instance_full_name(owner, name);
    name_table_put_index(flat->circuit->node_index, full, (int)flat->node_names->len);
    g_ptr_array_add(flat->node_names, (gpointer)full);
    return (int)flat->node_names->len - 1;
}

void instance_alias_ports(const Instance *instance)
{
    for (guint i = 0; i < instance->block->ports->len; i++) {
        const Syntax *port = instance->block->ports->pdata[i];
        const char *name = port->text;
        const Instance *owner = owner_of(instance, &name);
        const int node = existing_node(owner, name);
        if (node < 0)
            continue;
        const char *alias = instance_full_name(instance, port->text);
        if (existing_node(instance, port->text) >= 0 && !name_is_ground(port->text))
            diagnose_error(instance->flat->diagnostics, instance->connections[i]->where,
                           "%s is this port, and is also used as a node of its own; write %s there",
                           alias, name);
        name_table_put_index(instance->flat->circuit->node_index, alias, node);
    }
}

bool instance_control(const Instance *instance, const Syntax *word, int *control)
{
    size_t inversions = 0;
    for (;;) {
        const size_t marks = strspn(word->text, "!");
        const char *name = word->text + marks;
        inversions += marks;
        const int port = name_table_index(instance->block->port_index, name);
        if (port < 0 || !instance->caller) {
            const FlatCircuit *flat = instance->flat;
            const int clock = find_clock(flat->circuit, name, word->where, flat->diagnostics);
            *control = clock == NO_CLOCK ? CONTROL_ALWAYS_OFF : 2 * clock + (int)(inversions % 2);
            return clock != NO_CLOCK;
        }
        word = instance->connections[port];
        instance = instance->caller;
    }
}
