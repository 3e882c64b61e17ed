/* A flat circuit for ngspice, branch by branch. */
#include "report/spice/writer.h"

#include <string.h>

static const double EDGE_OF_PERIOD = 1e-4;
static const double NO_CONDUCTANCE = 1e15; /* ohms */

/* A name of plain characters that nothing else has, and that starts with the letter if one is
 * given. */
static const char *fresh_name(const SpiceWriter *writer, const char *letter, const char *wanted)
{
    const bool has_letter = !letter[0] || g_ascii_toupper(wanted[0]) == letter[0];
    char *base = g_strcanon(arena_printf(writer->arena, "%s%s", has_letter ? "" : letter, wanted),
                            G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '_');
    const char *name = base;
    for (int number = 2;
         !g_hash_table_add(writer->taken, arena_printf(writer->arena, "%s %s", letter, name));
         number++)
        name = arena_printf(writer->arena, "%s_%d", base, number);
    return name;
}

static void put(const SpiceWriter *writer, const char *format, ...) G_GNUC_PRINTF(2, 3);
static void put(const SpiceWriter *writer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(writer->text, format, arguments);
    va_end(arguments);
}

static const char *letter_of(const Branch *branch)
{
    static const char *const caused[2][3] = {{"V", "E", "H"}, {"I", "G", "F"}};
    if (branch->kind == BRANCH_CONDUCTANCE)
        return branch->control >= 0 ? "S" : "R";
    if (branch->kind == BRANCH_CAPACITANCE || branch->kind == BRANCH_INDUCTANCE)
        return branch->kind == BRANCH_CAPACITANCE ? "C" : "L";
    return branch->limiter >= 0 ? "B" : caused[branch->kind == BRANCH_CURRENT][branch->cause.kind];
}

static void write_pulse(const SpiceWriter *writer, const double *a, double scale)
{
    const double rise = a[PULSE_RISE] > 0 ? a[PULSE_RISE] : writer->edge;
    const double fall = a[PULSE_FALL] > 0 ? a[PULSE_FALL] : writer->edge;
    const double width = fmin(fmax(a[PULSE_WIDTH] + a[PULSE_RISE] - rise, writer->edge), 1e9);
    put(writer, " pulse(%.15g %.15g %.15g %.15g %.15g %.15g %.15g)", scale * a[PULSE_LOW],
        scale * a[PULSE_HIGH], a[PULSE_DELAY], rise, fall, width,
        a[PULSE_PERIOD] > 0 ? a[PULSE_PERIOD] : 2e9);
}

static void write_source(const SpiceWriter *writer, const Source *source, double scale)
{
    put(writer, " dc %.15g", scale * source_operating_value(source));
    if (source->ac_magnitude != 0)
        put(writer, " ac %.15g %.15g", scale * source->ac_magnitude, source->ac_degrees);
    if (source->wave == WAVE_PULSE)
        write_pulse(writer, source->arguments, scale);
    if (source->wave == WAVE_PULSE || source->wave == WAVE_NONE)
        return;
    put(writer, " %s(", wave_form(source->wave)->name);
    double time = -1;
    for (int i = 0; i < source->argument_count; i++) {
        const bool is_level = source->wave == WAVE_PWL ? i % 2 == 1 : i < 2;
        double value = is_level ? scale * source->arguments[i] : fmin(source->arguments[i], 1e30);
        if (source->wave == WAVE_PWL && !is_level)
            time = value = value > time ? value : time + writer->edge;
        if (source->wave == WAVE_EXP && i == EXP_RISE_DELAY && value == 0)
            value = writer->edge; /* SPICE takes 0 for one step */
        put(writer, "%s%.15g", i == 0 ? "" : i % 8 == 0 ? "\n+ " : " ", value);
    }
    put(writer, ")");
}

static const char *voltage_text(const SpiceWriter *writer, Cause cause)
{
    return arena_printf(writer->arena, "(v(%s)-v(%s))", writer->nodes[cause.p],
                        writer->nodes[cause.n]);
}

/* With a pole, the drive less the leak is bounded, and steep conductances stand at the rails. */
static void write_limited(const SpiceWriter *writer, const Branch *branch)
{
    const Limiter *limiter = &g_array_index(writer->network->limiters, Limiter, branch->limiter);
    const char *difference = voltage_text(writer, limiter->difference);
    const char *level = voltage_text(writer, limiter->level);
    const double low = fmax(limiter->low, -1e30);
    const double high = fmin(limiter->high, 1e30);
    const double most = fmin(limiter->most_drive, 1e30);
    if (limiter->pole < 0)
        put(writer, " v=max(%.15g,min(%.15g,%.15g*%s))", low, high, limiter->gain, difference);
    else
        put(writer,
            " i=max(%.15g,min(%.15g,%s-%s/%.15g))-1e5*(uramp(%s-(%.15g))-uramp((%.15g)-%s))", -most,
            most, difference, level, limiter->gain, level, high, low, level);
}

static void write_caused(const SpiceWriter *writer, const Branch *branch)
{
    const Cause cause = branch->cause;
    if (branch->limiter >= 0)
        write_limited(writer, branch);
    else if (cause.kind == CAUSE_VOLTAGE)
        put(writer, " %s %s %.15g", writer->nodes[cause.p], writer->nodes[cause.n], branch->value);
    else if (cause.kind == CAUSE_CURRENT)
        put(writer, " %s %.15g", writer->branches[writer->network->carrier[cause.index]],
            branch->value);
    else if (cause.index == INPUT_UNITY)
        put(writer, " dc %.15g", branch->value);
    else
        write_source(writer, writer->sources[cause.index], branch->value);
}

static void write_conductance(const SpiceWriter *writer, const Branch *branch,
                              const char *const *clocks, const char *name)
{
    const bool is_switch = writer->network->circuit->elements[branch->element].kind == &SWITCH;
    const double on =
        isinf(branch->value) ? (is_switch ? 1 : 1e-6) : fmin(1 / branch->value, NO_CONDUCTANCE);
    const double off = branch->off_value > 0 ? 1 / branch->off_value : 1e12;
    if (is_switch && isinf(branch->value))
        diagnose_note(writer->diagnostics, NOWHERE,
                      "SPICE has no ideal switch: using 1 Ohm and 1 TOhm");
    if (branch->control < 0) {
        put(writer, " %.15g", branch->control == CONTROL_ALWAYS_ON ? on : off);
        return;
    }
    const char *clock = clocks[branch->control / 2];
    const bool is_inverted = branch->control % 2 == 1;
    put(writer, " %s %s m%s\n.model m%s sw(vt=%g ron=%.15g roff=%.15g)", is_inverted ? "0" : clock,
        is_inverted ? clock : "0", name, name, is_inverted ? -0.5 : 0.5, on, off);
}

static void write_branch(const SpiceWriter *writer, int index, const char *const *clocks)
{
    const Branch *branch = &writer->network->branches[index];
    if (branch->kind == BRANCH_CONDUCTANCE && branch->limiter >= 0)
        return; /* the leak of a limited pole is part of its drive */
    put(writer, "%s %s %s", writer->branches[index], writer->nodes[branch->p],
        writer->nodes[branch->n]);
    if (branch->kind == BRANCH_CONDUCTANCE)
        write_conductance(writer, branch, clocks, writer->branches[index]);
    else if (branch->kind == BRANCH_VOLTAGE || branch->kind == BRANCH_CURRENT)
        write_caused(writer, branch);
    else
        put(writer, branch->initial != 0 ? " %.15g ic=%.15g" : " %.15g", branch->value,
            branch->initial);
    put(writer, "\n");
}

/* One source in series for each pulse. Its edges begin at the clock's, so that a value read there
 * is the one just before. */
static const char *write_clock(const SpiceWriter *writer, const Clock *clock)
{
    const char *name = fresh_name(writer, "", arena_printf(writer->arena, "clock_%s", clock->name));
    const char *top = name;
    const double edge = EDGE_OF_PERIOD * clock->period;
    if (clock->edge_count == 0)
        put(writer, "%s %s 0 %d\n", fresh_name(writer, "V", name), name, clock->high_before_zero);
    for (int i = 0; i + 1 < clock->edge_count; i += 2) {
        const char *bottom = i + 2 < clock->edge_count ? fresh_name(writer, "", name) : "0";
        const int rest = i == 0 && clock->high_before_zero;
        const double width = (clock->edges[i + 1].phase - clock->edges[i].phase) * clock->period;
        put(writer, "%s %s %s pulse(%d %d %.15g %.15g %.15g %.15g %.15g)\n",
            fresh_name(writer, "V", name), top, bottom, rest,
            rest + (clock->edges[i].rising ? 1 : -1), clock->edges[i].phase * clock->period, edge,
            edge, width - edge, clock->period);
        top = bottom;
    }
    return name;
}

static void write_keys(const SpiceWriter *writer, const Key *keys, const double *values, int count)
{
    for (int i = 0, written = 0; i < count && keys[i].name; i++)
        if (isfinite(values[i]) && values[i] != keys[i].absent)
            put(writer, "%s%s=%.15g", ++written % 6 == 0 ? "\n+ " : " ", keys[i].name, values[i]);
}

/* Each has a model of its own, which carries its change of threshold. */
static void write_device(const SpiceWriter *writer, Element device)
{
    const DeviceLaw *law = device.kind->law;
    const char *name = fresh_name(writer, (char[]){device.kind->letter, '\0'}, device.name);
    DeviceModel model = *device.model;
    const int shift = element_key(device.kind, "dvt");
    if (shift >= 0 && device.keys[shift] != 0) {
        model.keys[0] =
            (isnan(model.keys[0]) ? 0 : model.keys[0]) + model.polarity * device.keys[shift];
        device.keys[shift] = 0;
    }
    device.keys[0] *= device.value; /* the width or the area */
    put(writer, "%s", name);
    for (int k = 0; k < device.kind->terminals; k++)
        put(writer, " %s", writer->nodes[device.nodes[k]]);
    put(writer, " m%s", name);
    write_keys(writer, device.kind->keys, device.keys, MAX_KEYS);
    put(writer, "\n.model m%s %s", name, law->types[model.polarity < 0]);
    write_keys(writer, law->keys, model.keys, law->key_count);
    /* ngspice would hang a pnp's substrate on its base. */
    put(writer, device.kind == &BIPOLAR && model.polarity < 0 ? " subs=1\n" : "\n");
}

static bool can_export(const Export *export, Diagnostics *diagnostics)
{
    for (int i = 0; i < export->circuit->element_count; i++) {
        const Element *part = &export->circuit->elements[i];
        const char *what = part->pins                       ? "logic"
                           : part->kind->radio              ? "an RF block"
                           : !part->source                  ? NULL
                           : part->source->tones            ? "a source of tones"
                           : part->source->hold != NO_CLOCK ? "a held source"
                                                            : NULL;
        if (what)
            return diagnose_error(diagnostics, part->where,
                                  "%s is %s, which cannot be written as SPICE", part->name, what);
    }
    return true;
}

static void name_everything(const SpiceWriter *writer)
{
    const Network *network = writer->network;
    const Circuit *circuit = network->circuit;
    fresh_name(writer, "", "gnd");
    fresh_name(writer, "", "time");
    for (int i = 0; i < network->node_count; i++)
        writer->nodes[i] =
            fresh_name(writer, "",
                       i < circuit->named_nodes ? circuit->node_names[i]
                                                : arena_printf(writer->arena, "inner%d", i));
    for (int i = 0, count = 1; i < circuit->element_count; i++) {
        const int carrier = network->carrier[i];
        if (circuit->elements[i].source)
            writer->sources[count++] = circuit->elements[i].source;
        if (carrier >= 0)
            writer->branches[carrier] = fresh_name(writer, letter_of(&network->branches[carrier]),
                                                   circuit->elements[i].name);
    }
    for (int i = 0; i < network->branch_count; i++)
        if (!writer->branches[i])
            writer->branches[i] = fresh_name(writer, letter_of(&network->branches[i]),
                                             circuit->elements[network->branches[i].element].name);
}

static double shortest_time(const Deck *deck)
{
    double time = 1 / fmax(circuit_fastest_clock(deck->circuit), 1);
    const GArray *experiments = deck->analyses->len > 0 ? deck->analyses : deck->tests;
    for (guint i = 0; i < experiments->len; i++) {
        const Analysis *analysis = experiment_at(experiments, i)->analysis;
        time = analysis->kind == ANALYSIS_TRAN ? fmin(time, analysis->transient.stop / 100) : time;
    }
    return time;
}

GString *export_spice(const Export *export, Diagnostics *diagnostics)
{
    if (!can_export(export, diagnostics))
        return NULL;
    const Circuit *circuit = export->circuit;
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Network) network = network_new(circuit, (Effects){.limits = true});
    const SpiceWriter writer = {arena,
                                diagnostics,
                                g_string_new(NULL),
                                network,
                                arena_names(arena),
                                ARENA_NEW(arena, const char *, network->node_count),
                                ARENA_NEW(arena, const char *, network->branch_count),
                                ARENA_NEW(arena, const Source *, network->input_count),
                                EDGE_OF_PERIOD * shortest_time(export->deck)};
    name_everything(&writer);
    put(&writer, "* %s\n", export->deck->title ? export->deck->title : "Converted by scfault");
    if (export->fault)
        put(&writer, "* With the fault %s\n", export->fault->id);
    const char **clocks = ARENA_NEW(arena, const char *, circuit->clock_count);
    for (int i = 0; i < network->branch_count; i++) {
        const int control = network->branches[i].control;
        if (control >= 0 && !clocks[control / 2])
            clocks[control / 2] = write_clock(&writer, &circuit->clocks[control / 2]);
    }
    for (int i = 0; i < network->branch_count; i++)
        if (!circuit->elements[network->branches[i].element].kind->law)
            write_branch(&writer, i, clocks);
    for (int i = 0; i < circuit->element_count; i++)
        if (circuit->elements[i].kind->law)
            write_device(&writer, circuit->elements[i]);
    for (int i = 0; circuit->initial_voltages && i < circuit->named_nodes; i++)
        if (!isnan(circuit->initial_voltages[i]))
            put(&writer, ".ic v(%s)=%.15g\n", writer.nodes[i], circuit->initial_voltages[i]);
    spice_write_analyses(&writer, export->deck);
    put(&writer, ".end\n");
    return writer.text;
}
