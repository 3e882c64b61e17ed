/* The elements of a SWITCAP export.
 *
 * A resistance R becomes a capacitor of 1/(4 f' R) that a bridge of four switches turns over at
 * each half-cycle of f'. Left at that, it would enter each interval with a stale charge and ring.
 * So just before each turn it is cut off, a negligible empty capacitor finds the resistor's
 * voltage, and a buffer charges it to that. Within an interval this changes nothing. */
#include "report/switcap/writer.h"

#include <math.h>

static const double PICOFARAD = 1e-12;
static const double SENSING = 1e-9; /* the negligible capacitor, as a part of the resistor's */

static void add_switch(Writer *writer, const char *wanted, const char *a, const char *b,
                       const char *sign, const char *clock)
{
    g_string_append_printf(writer->circuit, "  %s (%s %s) %s%s;\n",
                           writer_name(writer, 'S', wanted), a, b, sign, clock);
}

static void add_capacitor(Writer *writer, const char *wanted, const char *a, const char *b,
                          double farads)
{
    g_string_append_printf(writer->circuit, "  %s (%s %s) %.15g;\n",
                           writer_name(writer, 'C', wanted), a, b, farads / PICOFARAD);
}

static void add_resistor(Writer *writer, const char *a, const char *b, double conductance)
{
    enum {
        FRONT,
        TOP,
        BOTTOM,
        BUFFER,
        SENSOR,
        NODES
    };
    const double capacitance = conductance / (4 * writer->fprime);
    const char *node[NODES];
    for (int i = 0; i < NODES; i++)
        node[i] = writer_name(writer, 'N', NULL);
    g_string_append_printf(writer->circuit, "  /* %s between %s and %s */\n",
                           quantity_text(1 / conductance, "Ohm").text, a, b);
    add_capacitor(writer, NULL, node[TOP], node[BOTTOM], capacitance);
    add_switch(writer, NULL, node[FRONT], node[TOP], "", writer->flip);
    add_switch(writer, NULL, node[BOTTOM], b, "", writer->flip);
    add_switch(writer, NULL, node[FRONT], node[BOTTOM], "#", writer->flip);
    add_switch(writer, NULL, node[TOP], b, "#", writer->flip);
    add_switch(writer, NULL, a, node[FRONT], "#", writer->charge);
    add_capacitor(writer, NULL, node[SENSOR], b, SENSING * capacitance);
    add_switch(writer, NULL, node[SENSOR], a, "", writer->charge);
    add_switch(writer, NULL, node[SENSOR], b, "#", writer->charge);
    g_string_append_printf(writer->circuit, "  %s (%s %s %s %s) 1;\n",
                           writer_name(writer, 'E', NULL), node[BUFFER], b, node[SENSOR], b);
    add_switch(writer, NULL, node[BUFFER], node[FRONT], "", writer->charge);
}

/* A source of 0 V stands for a wire, which SWITCAP has no other way to write. */
static void add_source(Writer *writer, int index, const char *wanted)
{
    const Branch *branch = &writer->network->branches[index];
    writer->branch_names[index] = writer_name(writer, 'V', wanted);
    g_string_append_printf(writer->circuit, "  %s (%s %s);\n", writer->branch_names[index],
                           writer->nodes[branch->p], writer->nodes[branch->n]);
}

/* A switch is its roff, beside an ideal switch in series with the rest of its conductance. */
static bool add_conductance(Writer *writer, int index, const Element *element)
{
    const Branch *branch = &writer->network->branches[index];
    const char *a = writer->nodes[branch->p];
    const char *b = writer->nodes[branch->n];
    const double always = branch->control == CONTROL_ALWAYS_ON ? branch->value : branch->off_value;
    if (isinf(always))
        add_source(writer, index, NULL);
    else if (always > 0)
        add_resistor(writer, a, b, always);
    if (branch->control < 0 || branch->value == always)
        return true;
    if (branch->value < always)
        return diagnose_error(writer->diagnostics, element->where,
                              "%s conducts better open than closed, which the export cannot build",
                              element->name);
    if (isfinite(branch->value)) {
        const char *inner = writer_name(writer, 'N', NULL);
        add_resistor(writer, inner, a, branch->value - always);
        a = inner;
    }
    const GPtrArray *clocks = writer->pulses[branch->control];
    for (guint i = 0; i < clocks->len; i++)
        add_switch(writer, i == 0 ? element->name : NULL, a, b, "", clocks->pdata[i]);
    return true;
}

static bool add_branch(Writer *writer, int index)
{
    const Branch *branch = &writer->network->branches[index];
    const Element *element = &writer->network->circuit->elements[branch->element];
    const char *wanted = writer->network->carrier[branch->element] == index ? element->name : NULL;
    const char *const *nodes = writer->nodes;
    if (branch->kind == BRANCH_CONDUCTANCE)
        return add_conductance(writer, index, element);
    if (branch->kind == BRANCH_CAPACITANCE && branch->initial == 0)
        add_capacitor(writer, wanted, nodes[branch->p], nodes[branch->n], branch->value);
    else if (branch->kind == BRANCH_VOLTAGE && branch->cause.kind == CAUSE_INPUT)
        add_source(writer, index, wanted);
    else if (branch->kind == BRANCH_VOLTAGE && branch->cause.kind == CAUSE_VOLTAGE)
        g_string_append_printf(writer->circuit, "  %s (%s %s %s %s) %s;\n",
                               writer_name(writer, 'E', wanted), nodes[branch->p], nodes[branch->n],
                               nodes[branch->cause.p], nodes[branch->cause.n],
                               exact_text(branch->value).text);
    else
        return diagnose_error(
            writer->diagnostics, element->where,
            "%s cannot be written for SWITCAP, which has no inductors, current sources, "
            "sensed currents, amplifier poles or initial values",
            element->name);
    return true;
}

bool write_circuit(Writer *writer)
{
    const Network *network = writer->network;
    const Circuit *circuit = network->circuit;
    for (int node = 0; node < network->node_count; node++)
        writer->nodes[node] = writer_name(
            writer, 'N', node < circuit->named_nodes ? circuit->node_names[node] : NULL);
    bool good = true;
    for (int i = 0; i < network->branch_count && !diagnostics_full(writer->diagnostics); i++)
        good &= add_branch(writer, i);
    return good;
}
