/* The clocks of a SWITCAP export. */
#include "report/switcap/writer.h"

#include <math.h>

/* The bilinear resistors are charged during this part of each half-cycle. */
static const double CHARGING = 1e-3;

static const char *add_clock(Writer *writer, const char *wanted, double period, double rise,
                             double fall)
{
    const char *name = writer_name(writer, 'K', wanted);
    g_string_append_printf(
        writer->timing, "  CLOCK %s %s (%s %s);\n", name, writer_fraction(writer, period).text,
        writer_fraction(writer, rise * period).text, writer_fraction(writer, fall * period).text);
    return name;
}

/* A SWITCAP clock has one pulse inside its period, so a control may take several. */
static GPtrArray *add_pulses(Writer *writer, const Clock *clock, bool level)
{
    GPtrArray *names = arena_list(writer->arena);
    bool is_high = clock->high_before_zero;
    double since = 0;
    for (int i = 0; i <= clock->edge_count; i++) {
        const double until = i < clock->edge_count ? clock->edges[i].phase : 1;
        if (is_high == level && until > since)
            g_ptr_array_add(
                names, (gpointer)add_clock(writer, level && names->len == 0 ? clock->name : NULL,
                                           clock->period, since, until));
        since = until;
        is_high = !is_high;
    }
    return names;
}

static void add_control(Writer *writer, int control)
{
    const Clock *clock = &writer->network->circuit->clocks[control / 2];
    GPtrArray **pair = &writer->pulses[control - control % 2];
    if (!pair[0])
        pair[0] = add_pulses(writer, clock, true);
    if (control % 2 == 0 || pair[1])
        return;
    pair[1] = pair[0]->len == 1 ? arena_list(writer->arena) : add_pulses(writer, clock, false);
    if (pair[0]->len == 1)
        g_ptr_array_add(pair[1],
                        arena_printf(writer->arena, "#%s", (const char *)pair[0]->pdata[0]));
}

static bool edges_fall_on_half_cycles(const Writer *writer)
{
    const Circuit *circuit = writer->network->circuit;
    for (int i = 0; i < circuit->clock_count; i++) {
        const Clock *clock = &circuit->clocks[i];
        for (int k = 0; k < clock->edge_count; k++) {
            const double half_cycles =
                2 * writer->fprime * clock->period * (1 + clock->edges[k].phase);
            if (fabs(half_cycles - round(half_cycles)) > 1e-6)
                return false;
        }
    }
    return true;
}

void write_timing(Writer *writer)
{
    const Network *network = writer->network;
    for (int i = 0; i < network->branch_count; i++)
        if (network->branches[i].control >= 0)
            add_control(writer, network->branches[i].control);
    if (writer->fprime == 0)
        return;
    writer->flip = add_clock(writer, "FS", 1 / writer->fprime, CHARGING / 2, (1 + CHARGING) / 2);
    writer->charge = add_clock(writer, "FC", 1 / (2 * writer->fprime), 0, CHARGING);
    if (!edges_fall_on_half_cycles(writer))
        diagnose_note(writer->diagnostics, NOWHERE,
                      "some clock edges fall inside a half-cycle of f', so what has not settled by "
                      "then differs slightly from the discrete solver's result");
}
