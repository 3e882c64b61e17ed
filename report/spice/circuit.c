/* A flat circuit for ngspice, branch by branch. */
#include "report/spice/behavioral.h"
#include "report/spice/devices.h"
#include "report/spice/waves.h"

static const double NO_CONDUCTANCE = 1e15; /* ohms */

static bool is_gradual(const Network *network, const Branch *branch)
{
    return branch->kind == BRANCH_CONDUCTANCE && branch->control == CONTROL_SENSED &&
           network->circuit->elements[branch->element].threshold->transition > 0;
}

static const char *letter_of(const Network *network, const Branch *branch)
{
    const Element *element = &network->circuit->elements[branch->element];
    static const char *const caused[2][3] = {{"V", "E", "H"}, {"I", "G", "F"}};
    if (is_gradual(network, branch))
        return "B";
    if (branch->kind == BRANCH_CONDUCTANCE)
        return branch->control == CONTROL_SENSED && element->threshold->senses_current ? "W"
               : branch->control >= 0 || branch->control == CONTROL_SENSED             ? "S"
                                                                                       : "R";
    if (branch->kind == BRANCH_CAPACITANCE || branch->kind == BRANCH_INDUCTANCE)
        return branch->kind == BRANCH_CAPACITANCE ? "C" : "L";
    return branch->limiter >= 0 ? "B" : caused[branch->kind == BRANCH_CURRENT][branch->cause.kind];
}

/* With a pole, the drive less the leak is bounded, and steep conductances stand at the rails. */
static void write_limited(const SpiceWriter *writer, const Branch *branch)
{
    const Limiter *limiter = &g_array_index(writer->network->limiters, Limiter, branch->limiter);
    const char *difference = spice_voltage(writer, limiter->difference.p, limiter->difference.n);
    const char *level = spice_voltage(writer, limiter->level.p, limiter->level.n);
    const double low = fmax(limiter->low, -1e30);
    const double high = fmin(limiter->high, 1e30);
    const double most = fmin(limiter->most_drive, 1e30);
    if (limiter->pole < 0)
        spice_put(writer, " v=max(%.15g,min(%.15g,%.15g*%s))", low, high, limiter->gain,
                  difference);
    else
        spice_put(writer,
                  " i=max(%.15g,min(%.15g,%s-%s/%.15g))-1e5*(uramp(%s-(%.15g))-uramp((%.15g)-%s))",
                  -most, most, difference, level, limiter->gain, level, high, low, level);
}

static void write_caused(const SpiceWriter *writer, const Branch *branch)
{
    const Cause cause = branch->cause;
    if (branch->limiter >= 0)
        write_limited(writer, branch);
    else if (cause.kind == CAUSE_VOLTAGE)
        spice_put(writer, " %s %s %.15g", writer->nodes[cause.p], writer->nodes[cause.n],
                  branch->value);
    else if (cause.kind == CAUSE_CURRENT)
        spice_put(writer, " %s %.15g", spice_ammeter(writer, cause.index, 0), branch->value);
    else
        spice_put(writer, " dc %.15g", branch->value);
}

/* One that closes below its level is one that opens there, with its resistances exchanged. */
static void write_threshold(const SpiceWriter *writer, const Element *part, double on, double off,
                            const char *name)
{
    const SwitchThreshold *threshold = part->threshold;
    const bool is_current = threshold->senses_current;
    const double scale = is_current ? part->copies : 1;
    if (is_current)
        spice_put(writer, " %s", spice_ammeter(writer, part->sensed, 0));
    else
        spice_put(writer, " %s %s", writer->nodes[part->nodes[2]], writer->nodes[part->nodes[3]]);
    spice_put(writer, " m%s %s\n.model m%s ", name,
              threshold->starts_closed != threshold->closes_below ? "on" : "off", name);
    spice_put(writer,
              is_current ? "csw(it=%.15g ih=%.15g ron=%.15g roff=%.15g)"
                         : "sw(vt=%.15g vh=%.15g ron=%.15g roff=%.15g)",
              scale * threshold->level, scale * threshold->hysteresis,
              threshold->closes_below ? off : on, threshold->closes_below ? on : off);
}

/* The law of models/devices/gradual_switch.c. */
static void write_gradual(const SpiceWriter *writer, const Branch *branch, double on, double off)
{
    const Element *part = &writer->network->circuit->elements[branch->element];
    const SwitchThreshold *threshold = part->threshold;
    const char *place =
        arena_printf(writer->arena, "min(max((%s-(%.15g))/(%.15g),-0.5),0.5)",
                     spice_voltage(writer, part->nodes[2], part->nodes[3]), threshold->level,
                     threshold->closes_below ? -threshold->transition : threshold->transition);
    spice_put(writer, " i=%.15g*%s*exp((%.15g)*%s*(1.5-2*%s*%s))", 1 / sqrt(on * off),
              spice_voltage(writer, branch->p, branch->n), log(off / on), place, place, place);
}

static void write_conductance(const SpiceWriter *writer, const Branch *branch, const char *name)
{
    const bool is_switch = writer->network->circuit->elements[branch->element].kind == &SWITCH;
    const double on = isinf(branch->value) ? (is_switch ? writer->ideal_ron : LEAST_RESISTANCE)
                                           : fmin(1 / branch->value, NO_CONDUCTANCE);
    const double off = branch->off_value > 0 ? 1 / branch->off_value : 1e12;
    if (is_switch && isinf(branch->value))
        diagnose_note(writer->diagnostics, NOWHERE,
                      "SPICE has no ideal switch: using %s and 1 TOhm",
                      quantity_text(on, "Ohm").text);
    if (is_gradual(writer->network, branch)) {
        write_gradual(writer, branch, on, off);
        return;
    }
    if (branch->control == CONTROL_SENSED) {
        write_threshold(writer, &writer->network->circuit->elements[branch->element], on, off,
                        name);
        return;
    }
    if (branch->control < 0) {
        spice_put(writer, " %.15g", branch->control == CONTROL_ALWAYS_ON ? on : off);
        return;
    }
    const char *clock = writer->signals[branch->control / 2];
    const bool is_inverted = branch->control % 2 == 1;
    spice_put(writer, " %s %s m%s\n.model m%s sw(vt=%g ron=%.15g roff=%.15g)",
              is_inverted ? "0" : clock, is_inverted ? clock : "0", name, name,
              is_inverted ? -0.5 : 0.5, on, off);
}

static void write_branch(const SpiceWriter *writer, int index)
{
    const Branch *branch = &writer->network->branches[index];
    if (branch->kind == BRANCH_CONDUCTANCE && branch->limiter >= 0)
        return; /* the leak of a limited pole is part of its drive */
    if ((branch->kind == BRANCH_VOLTAGE || branch->kind == BRANCH_CURRENT) && branch->limiter < 0 &&
        branch->cause.kind == CAUSE_INPUT && branch->cause.index != INPUT_UNITY) {
        spice_write_source(writer, index);
        return;
    }
    spice_put(writer, "%s %s %s", writer->branches[index], writer->nodes[branch->p],
              writer->nodes[branch->n]);
    if (branch->kind == BRANCH_CONDUCTANCE)
        write_conductance(writer, branch, writer->branches[index]);
    else if (branch->kind == BRANCH_VOLTAGE || branch->kind == BRANCH_CURRENT)
        write_caused(writer, branch);
    else
        spice_put(writer,
                  branch->initial != 0 || writer->design->initial_voltages ? " %.15g ic=%.15g"
                                                                           : " %.15g",
                  branch->value, branch->initial);
    spice_put(writer, "\n");
}

/* One source in series for each pulse. Its edges begin at the clock's, so that a value read there
 * is the one just before. */
static const char *write_clock(const SpiceWriter *writer, const Clock *clock)
{
    const char *name = spice_name(writer, "", arena_printf(writer->arena, "clock_%s", clock->name));
    const char *top = name;
    const double edge = EDGE_OF_PERIOD * clock->period;
    if (clock->edge_count == 0)
        spice_put(writer, "%s %s 0 %d\n", spice_name(writer, "V", name), name,
                  clock->high_before_zero);
    for (int i = 0; i + 1 < clock->edge_count; i += 2) {
        const char *bottom = i + 2 < clock->edge_count ? spice_name(writer, "", name) : "0";
        const int rest = i == 0 && clock->high_before_zero;
        const double width = (clock->edges[i + 1].phase - clock->edges[i].phase) * clock->period;
        spice_put(writer, "%s %s %s pulse(%d %d %.15g %.15g %.15g %.15g %.15g)\n",
                  spice_name(writer, "V", name), top, bottom, rest,
                  rest + (clock->edges[i].rising ? 1 : -1), clock->edges[i].phase * clock->period,
                  edge, edge, width - edge, clock->period);
        top = bottom;
    }
    return name;
}

void spice_name_everything(const SpiceWriter *writer)
{
    const Network *network = writer->network;
    const Circuit *circuit = network->circuit;
    for (int i = 0; i < network->node_count; i++)
        writer->nodes[i] =
            spice_name(writer, "",
                       i < circuit->named_nodes ? circuit->node_names[i]
                                                : arena_printf(writer->arena, "inner%d", i));
    for (int i = 0; i < circuit->element_count; i++) {
        const int carrier = network->carrier[i];
        if (carrier < 0)
            continue;
        const Branch *branch = &network->branches[carrier];
        writer->branches[carrier] =
            spice_name(writer, letter_of(network, branch), circuit->elements[i].name);
    }
    for (int i = 0; i < network->branch_count; i++)
        if (!writer->branches[i])
            writer->branches[i] = spice_name(
                writer, letter_of(network, &network->branches[i]),
                i < network->shunt_count ? "shunt"
                                         : circuit->elements[network->branches[i].element].name);
}

static void write_signals(const SpiceWriter *writer, const GArray *readings)
{
    const Circuit *circuit = writer->network->circuit;
    g_autofree bool *is_used = circuit_used_signals(circuit, USES_OF_LOGIC_TOO);
    for (guint i = 0; i < readings->len; i++) {
        const Probe *probe = &g_array_index(readings, Probe, i);
        if (probe->kind == PROBE_LOGIC && probe->control >= 0)
            is_used[probe->control / 2] = true;
    }
    for (int i = 0; i < circuit->signal_count; i++)
        writer->signals[i] = i >= circuit->clock_count
                                 ? spice_node(writer, circuit->signal_names[i], "level")
                             : is_used[i] ? write_clock(writer, &circuit->clocks[i])
                                          : NULL;
}

void spice_write_elements(const SpiceWriter *writer, const GArray *readings)
{
    write_signals(writer, readings);
    const Network *network = writer->network;
    const Circuit *circuit = network->circuit;
    for (int i = 0; i < network->branch_count; i++)
        if (i < network->shunt_count || !circuit->elements[network->branches[i].element].kind->law)
            write_branch(writer, i);
    for (int i = 0; i < circuit->element_count; i++) {
        const Element *part = &circuit->elements[i];
        if (part->kind->law)
            spice_write_device(writer, part,
                               spice_name(writer, (char[]){part->kind->letter, '\0'}, part->name));
        else if (part->behavior)
            spice_write_behavioral(writer, i);
        else if (!part->kind->lower && !part->pins && !part->windings)
            diagnose_error(writer->diagnostics, part->where, "%s cannot be written as SPICE",
                           part->name);
    }
    spice_write_logic(writer);
}
