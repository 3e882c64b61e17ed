#include "tests/unit/random_features.h"

#include <math.h>
#include <stdbool.h>

typedef struct {
    GRand *random;
    unsigned features;
    GString *text;
} Writer;

static bool draws(const Writer *writer, Feature feature)
{
    return g_rand_boolean(writer->random) && (writer->features & feature);
}

static double between(const Writer *writer, double low, double high)
{
    return low * pow(high / low, g_rand_double(writer->random));
}

static void add_key(const Writer *writer, const char *key, double low, double high)
{
    g_string_append_printf(writer->text, " %s=%.4g", key, between(writer, low, high));
}

/* `stage` is written for each # in the line. */
static void begin_line(const Writer *writer, int stage, const char *line)
{
    g_string_append_c(writer->text, '\n');
    for (; *line; line++)
        g_string_append_c(writer->text, *line == '#' ? (char)('0' + stage) : *line);
}

static void add_switch(const Writer *writer, int stage, const char *line, char clock, int phase)
{
    begin_line(writer, stage, line);
    g_string_append_printf(writer->text, " %c%d", clock, phase);
    if (draws(writer, FEATURE_IDEAL))
        return;
    add_key(writer, "ron", 300, 5e4);
    add_key(writer, "roff", 1e9, 1e12);
}

static void add_valued(const Writer *writer, int stage, const char *line, double low, double high)
{
    begin_line(writer, stage, line);
    g_string_append_printf(writer->text, "%.4g}", between(writer, low, high));
}

static void add_amplifier(const Writer *writer, int stage)
{
    begin_line(writer, stage, "A# o# 0 s# opamp");
    add_key(writer, "gain", 300, 1e6);
    const bool is_slow = draws(writer, FEATURE_SLOW);
    if (is_slow) {
        add_key(writer, "gbw", 5e6, 3e8);
        add_key(writer, "rout", 100, 3e4);
    }
    if (draws(writer, FEATURE_RAILS)) {
        add_key(writer, "vmax", 0.2, 1.5);
        g_string_append_printf(writer->text, " vmin=-%.4g", between(writer, 0.2, 1.5));
    }
    if (draws(writer, FEATURE_RAILS) && is_slow)
        add_key(writer, "slew", 2e6, 1e8);
    add_valued(writer, stage, "Cl# o# 0 {", 2e-13, 5e-12);
    if (draws(writer, FEATURE_INDUCTOR)) {
        add_valued(writer, stage, "L# o# l# {", 1e-5, 1e-3);
        add_valued(writer, stage, "Rl# l# m# {", 300, 1e4);
        add_valued(writer, stage, "Cm# m# 0 {", 2e-13, 2e-12);
    }
}

static void add_decision(const Writer *writer, int stage, char clock)
{
    begin_line(writer, stage, "Ac# d# o# 0 comparator");
    if (g_rand_boolean(writer->random))
        g_string_append_printf(writer->text, " clock=%c1", clock);
    add_key(writer, "hysteresis", 0.02, 0.1);
    add_key(writer, "vos", 0.01, 0.1);
    begin_line(writer, stage, "Sd# a# e# d# ron=2k roff=1t");
    add_valued(writer, stage, "Cd# e# 0 {", 1e-13, 1e-12);
}

static void add_feedback(const Writer *writer, int stage)
{
    static const char *const bridges[] = {"Rx# a# b# {", "Rx# s# o# {", "Rx# s# 0 {", "Rx# b# c# {",
                                          "Rx# a# s# {"};
    const bool is_faulty = (writer->features & FEATURE_DEFECT) && g_rand_boolean(writer->random);
    const bool is_open = is_faulty && g_rand_int_range(writer->random, 0, 3) == 0;
    g_autofree char *line =
        g_strdup_printf("Cf# s# %s {%s", is_open ? "x#" : "o#", stage == 1 ? "kf*" : "");
    add_valued(writer, stage, line, 1e-12, 3e-12);
    if (is_open)
        add_valued(writer, stage, "Rx# x# o# {", 1e6, 1e9);
    else if (is_faulty)
        add_valued(writer, stage,
                   bridges[g_rand_int_range(writer->random, 0, G_N_ELEMENTS(bridges))], 1, 1e5);
}

static void add_stage(const Writer *writer, int stage)
{
    const char clock = "pqr"[draws(writer, FEATURE_RATES) ? 1 + g_rand_boolean(writer->random) : 0];
    const int phase = g_rand_int_range(writer->random, 1, 3);
    g_autofree char *sampler = g_strdup_printf("Sa# o%d a#", stage - 1);
    add_switch(writer, stage, sampler, clock, phase);
    add_switch(writer, stage, "Sb# a# 0", clock, 3 - phase);
    add_switch(writer, stage, "Sc# b# 0", clock, 1);
    add_switch(writer, stage, "Se# b# s#", clock, 2);
    add_switch(writer, stage, "Sf# c# o#", clock, 2);
    add_switch(writer, stage, "Sg# c# 0", clock, 1);
    add_valued(writer, stage, stage == 1 ? "Cs# a# b# {ks*" : "Cs# a# b# {", 4e-13, 1.5e-12);
    add_valued(writer, stage, "Cr# c# b# {", 4e-13, 1e-12);
    add_feedback(writer, stage);
    add_valued(writer, stage, "Cp# b# 0 {", 1e-14, 2e-13);
    add_amplifier(writer, stage);
    if (draws(writer, FEATURE_LOGIC))
        add_decision(writer, stage, clock);
}

char *random_filter(guint32 seed, unsigned features)
{
    static const char *const holds[] = {"p1", "p2", "!p1", "!p2"};
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    const Writer writer = {random, features,
                           g_string_new(".clock p1 freq=1meg high=(0 0.44)\n"
                                        ".clock p2 freq=1meg high=(0.5 0.94)\n")};
    if (features & FEATURE_RATES)
        g_string_append(writer.text, ".clock q1 freq=2meg high=(0.1 0.45)\n"
                                     ".clock q2 freq=2meg high=(0.55 1.05)\n"
                                     ".clock r1 freq=1.5meg high=(0 0.4)\n"
                                     ".clock r2 freq=1.5meg high=(0.5 0.9)\n");
    g_string_append_printf(writer.text, "V1 o0 0 ac 1 sin(0.05 0.8 125k 0 0 %.4g)",
                           between(&writer, 1, 360));
    if (draws(&writer, FEATURE_HOLD))
        g_string_append_printf(writer.text, " hold=%s", holds[g_rand_int_range(random, 0, 4)]);
    const int stages = g_rand_int_range(random, 1, 4);
    for (int stage = 1; stage <= stages; stage++)
        add_stage(&writer, stage);
    begin_line(&writer, stages, "Vout o# out 0\nRout out 0 1g\n");
    return g_string_free(writer.text, FALSE);
}

guint32 seed_count(guint32 usual)
{
    const char *asked = g_getenv("ROUTE_SEEDS");
    return asked ? (guint32)g_ascii_strtoull(asked, NULL, 10) : usual;
}
