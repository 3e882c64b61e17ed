/* SPICE reads a zero as "use the default" in many places of a wave, and ngspice's releases differ
 * on sffm, am and the number of pulses. So zeros are replaced, and what no plain wave can say is
 * written as a pwl or as a function of time. */
#include "report/spice/waves.h"

enum {
    MOST_LISTED_PULSES = 100000
};

static const double NEVER = 1e9;

void spice_write_corners(const SpiceWriter *writer, const double *pairs, int count, double delay,
                         double scale)
{
    double time = -INFINITY;
    spice_put(writer, " pwl(");
    if (delay + pairs[0] < 0)
        spice_put(writer, "%g %.15g", time = 0, scale * polyline_value(pairs, count, -delay));
    const bool starts_early = time == 0;
    for (int i = 0; i < count; i++, pairs += 2) {
        const double wanted = delay + pairs[0];
        if (starts_early && wanted <= 0)
            continue;
        const char *before = isinf(time) ? "" : i % 4 == 0 ? "\n+ " : " ";
        time = wanted > time * (1 + 1e-13) ? wanted : time + writer->edge;
        spice_put(writer, "%s%.15g %.15g", before, time, scale * pairs[1]);
    }
    spice_put(writer, ")");
}

static void add_corner(GArray *corners, double time, double value)
{
    g_array_append_vals(corners, (const double[]){time, value}, 2);
}

static void write_counted_pulses(const SpiceWriter *writer, const double *a, double scale)
{
    g_autoptr(GArray) corners = g_array_new(FALSE, FALSE, sizeof(double));
    double pairs[2 * PULSE_CORNERS];
    const size_t count = (size_t)pulse_corners(a, pairs);
    const double period = a[PULSE_PERIOD] > 0 ? a[PULSE_PERIOD] : NEVER;
    for (int cycle = 0; cycle < a[PULSE_CYCLES]; cycle++) {
        const double length = period * fmin(a[PULSE_CYCLES] - cycle, 1);
        for (size_t i = 0; i < count && pairs[2 * i] < length; i++)
            add_corner(corners, cycle * period + pairs[2 * i], pairs[2 * i + 1]);
        const double last = polyline_value(pairs, (int)count, length);
        if (last != a[PULSE_LOW] || pairs[2 * count - 2] >= length)
            add_corner(corners, cycle * period + length, last);
        if (last != a[PULSE_LOW] && cycle + 1 >= a[PULSE_CYCLES])
            add_corner(corners, cycle * period + length, a[PULSE_LOW]);
    }
    spice_write_corners(writer, (const double *)(const void *)corners->data, (int)corners->len / 2,
                        a[PULSE_DELAY], scale);
}

/* ngspice tells a pulse's corners apart to 1e-7 of its width. After an edge that is shorter it sets
 * no more breakpoints, and meets the later edges up to a time step late. */
static void write_pulse(const SpiceWriter *writer, const double *a, double scale)
{
    const double shortest = 1e-6 * fmin(a[PULSE_WIDTH], writer->stop);
    const double rise = a[PULSE_RISE] > 0 ? fmax(a[PULSE_RISE], shortest) : writer->edge;
    const double fall = a[PULSE_FALL] > 0 ? fmax(a[PULSE_FALL], shortest) : writer->edge;
    const double least = a[PULSE_RISE] > 0 ? 1e-3 * writer->edge : writer->edge;
    const double width = fmin(fmax(a[PULSE_WIDTH] + a[PULSE_RISE] - rise, least), NEVER);
    spice_put(writer, " pulse(%.15g %.15g %.15g %.15g %.15g %.15g %.15g)", scale * a[PULSE_LOW],
              scale * a[PULSE_HIGH], a[PULSE_DELAY], rise, fall, width,
              a[PULSE_PERIOD] > 0 ? a[PULSE_PERIOD] : 2 * NEVER);
}

/* ngspice sets no breakpoints in the repeats of a pwl, so they are listed up to the last stop. */
static void write_pwl(const SpiceWriter *writer, const Source *source, double scale)
{
    const double *a = source->arguments;
    const int count = source->argument_count;
    const double period = a[count - 2] - source->repeat;
    g_autoptr(GArray) corners = g_array_new(FALSE, FALSE, sizeof(double));
    g_array_append_vals(corners, a, (guint)count);
    for (int n = 1; source->repeats && source->delay + source->repeat + n * period < writer->stop;
         n++)
        for (int i = 0; i < count; i += 2)
            if (a[i] > source->repeat || (a[i] == source->repeat && a[i + 1] != a[count - 1]))
                add_corner(corners, a[i] + n * period, a[i + 1]);
    spice_write_corners(writer, (const double *)(const void *)corners->data, (int)corners->len / 2,
                        source->delay, scale);
}

static double listed_cycles(const SpiceWriter *writer, const Source *source)
{
    const double *a = source->arguments;
    if (source->wave == WAVE_PULSE)
        return a[PULSE_CYCLES];
    return source->wave == WAVE_PWL && source->repeats
               ? (writer->stop - source->delay) / (a[source->argument_count - 2] - source->repeat) *
                     source->argument_count / (2 * PULSE_CORNERS)
               : 0;
}

static bool is_level(WaveKind wave, int argument)
{
    if (wave == WAVE_TRNOISE)
        return argument == TRNOISE_WHITE || argument == TRNOISE_FLICKER ||
               argument == TRNOISE_TELEGRAPH;
    return wave == WAVE_TRRANDOM ? argument >= TRRANDOM_SPREAD : argument < 2;
}

static void write_arguments(const SpiceWriter *writer, const Source *source, double scale)
{
    const WaveKind wave = source->wave;
    spice_put(writer, " %s(", wave_form(wave)->name);
    for (int i = 0; i < (wave == WAVE_SIN ? SIN_CYCLES : source->argument_count); i++) {
        double value =
            is_level(wave, i) ? scale * source->arguments[i] : fmin(source->arguments[i], 1e30);
        if (value == 0 && wave == WAVE_EXP && (i == EXP_RISE_DELAY || i == EXP_FALL_DELAY))
            value = writer->edge;
        if (value == 0 && wave == WAVE_SIN && i == SIN_FREQUENCY)
            value = 1e-30;
        spice_put(writer, "%s%.15g", i == 0 ? "" : " ", value);
    }
    spice_put(writer, ")");
}

static const char *sine_text(const SpiceWriter *writer, double frequency, const char *time,
                             double degrees, const char *more)
{
    return arena_printf(writer->arena, "sin(%.15g*%s+(%.15g)%s)", 2 * G_PI * frequency, time,
                        degrees * (G_PI / 180), more);
}

/* NULL if SPICE has the wave. */
static const char *function_of_time(const SpiceWriter *writer, const Source *source)
{
    Arena *arena = writer->arena;
    const double *a = source->arguments;
    if (source->wave == WAVE_SFFM) {
        const char *swing =
            arena_printf(arena, "+(%.15g)*%s", a[SFFM_INDEX],
                         sine_text(writer, a[SFFM_SIGNAL], "time", a[SFFM_SIGNAL_PHASE], ""));
        return arena_printf(
            arena, "%.15g+(%.15g)*%s", a[SFFM_OFFSET], a[SFFM_AMPLITUDE],
            sine_text(writer, a[SFFM_CARRIER], "time", a[SFFM_CARRIER_PHASE], swing));
    }
    if (source->wave == WAVE_AM) {
        const char *time = arena_printf(arena, "max(time-%.15g,0)", a[AM_DELAY]);
        return arena_printf(arena, "%.15g*(%.15g+%s)*%s", a[AM_AMPLITUDE], a[AM_OFFSET],
                            sine_text(writer, a[AM_SIGNAL], time, 0, ""),
                            sine_text(writer, a[AM_CARRIER], time, 0, ""));
    }
    if (source->wave != WAVE_SIN || a[SIN_CYCLES] == 0)
        return NULL;
    const char *time = arena_printf(arena, "((time<%.15g) ? max(time-(%.15g),0) : 0)",
                                    a[SIN_DELAY] + a[SIN_CYCLES] / a[SIN_FREQUENCY], a[SIN_DELAY]);
    return arena_printf(arena, "%.15g+(%.15g)*exp((%.15g)*%s)*%s", a[SIN_OFFSET], a[SIN_AMPLITUDE],
                        -a[SIN_DAMPING], time,
                        sine_text(writer, a[SIN_FREQUENCY], time, a[SIN_PHASE], ""));
}

static void write_wave(const SpiceWriter *writer, const Element *element, double scale)
{
    const Source *source = element->source;
    if (listed_cycles(writer, source) > MOST_LISTED_PULSES)
        diagnose_error(writer->diagnostics, element->where,
                       "%s repeats too often to be written out for SPICE", element->name);
    else if (source->wave == WAVE_PULSE)
        (source->arguments[PULSE_CYCLES] > 0 ? write_counted_pulses
                                             : write_pulse)(writer, source->arguments, scale);
    else if (source->wave == WAVE_PWL)
        write_pwl(writer, source, scale);
    else if (source->wave != WAVE_NONE)
        write_arguments(writer, source, scale);
    if (source->wave == WAVE_TRNOISE || source->wave == WAVE_TRRANDOM)
        diagnose_warning(writer->diagnostics, element->where,
                         "ngspice will draw other random values for %s", element->name);
}

/* A function of time is a B source beside the source itself, which keeps its dc and ac values. It
 * is multiplied by a voltage that is 1 in a transient and otherwise 0. */
void spice_write_source(const SpiceWriter *writer, int index)
{
    const Branch *branch = &writer->network->branches[index];
    const Element *element = &writer->network->circuit->elements[branch->element];
    const Source *source = element->source;
    const char *name = writer->branches[index];
    const char *function = function_of_time(writer, source);
    const bool is_voltage = branch->kind == BRANCH_VOLTAGE;
    const char *p = writer->nodes[branch->p];
    const char *n = writer->nodes[branch->n];
    const char *inner = function && is_voltage ? spice_node(writer, name, "wave") : n;
    const bool is_random = source->wave == WAVE_TRNOISE || source->wave == WAVE_TRRANDOM;
    spice_put(writer, "%s %s %s dc %.15g", name, p, inner,
              branch->value * (is_random ? source->dc : source_operating_value(source)));
    if (source->ac_magnitude != 0)
        spice_put(writer, " ac %.15g %.15g", branch->value * source->ac_magnitude,
                  source->ac_degrees);
    if (!function) {
        write_wave(writer, element, branch->value);
        spice_put(writer, "\n");
        return;
    }
    const char *gate = spice_node(writer, name, "runs");
    spice_put(writer, " pwl(0 0 1 0)\n%s %s 0 dc 0 pwl(0 1 1 1)\n", spice_name(writer, "V", gate),
              gate);
    spice_put(writer, "%s %s %s %c=(%.15g)*v(%s)*(%s)\n", spice_name(writer, "B", name),
              is_voltage ? inner : p, n, is_voltage ? 'v' : 'i', branch->value, gate, function);
}
