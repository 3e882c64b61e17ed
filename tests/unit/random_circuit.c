#include "tests/unit/random_circuit.h"

#include "tests/unit/harness.h"

enum {
    GROUND_NODE = -1,
    INPUT = RANDOM_NODES,
    OUTPUT,
    SUM,
    PLATE,
    NODES
};

typedef struct {
    GRand *random;
    GRand *disguise; /* NULL for none */
    GPtrArray *lines;
    char names[NODES][16];
} Writer;

static const char *node(const Writer *writer, int index)
{
    return index == GROUND_NODE ? "0" : writer->names[index];
}

static double between(const Writer *writer, double low, double high)
{
    return low * pow(high / low, g_rand_double(writer->random));
}

G_GNUC_PRINTF(2, 3) static void add_line(const Writer *writer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int count = (int)writer->lines->len;
    g_ptr_array_insert(writer->lines,
                       writer->disguise ? g_rand_int_range(writer->disguise, 0, count + 1) : count,
                       g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

static void add_part(const Writer *writer, char letter, int a, int b, const char *rest)
{
    const bool turns = writer->disguise && g_rand_boolean(writer->disguise);
    add_line(writer, "%c%s%u %s %s %s", letter, writer->disguise ? "other" : "", writer->lines->len,
             node(writer, turns ? b : a), node(writer, turns ? a : b), rest);
}

static void add_valued(const Writer *writer, char letter, int a, int b, double low, double high)
{
    add_part(writer, letter, a, b, exact_text(between(writer, low, high)).text);
}

static void add_switch(const Writer *writer, int a, int b)
{
    static const char *const controls[] = {"p1", "p2", "!p1", "fast"};
    const char *control = controls[g_rand_int_range(writer->random, 0, 4)];
    const int style = g_rand_int_range(writer->random, 0, 3);
    g_autofree char *rest =
        style == 0 ? g_strdup(control)
                   : g_strdup_printf("%s ron=%.3g%s", control, between(writer, 1e3, 1e5),
                                     style == 1 ? "" : " roff=100meg");
    add_part(writer, 'S', a, b, rest);
}

static void add_mesh(const Writer *writer)
{
    for (int i = 0; i < 2 * RANDOM_NODES; i++) {
        const int a = g_rand_int_range(writer->random, 0, RANDOM_NODES);
        const int b = (a + g_rand_int_range(writer->random, 1, RANDOM_NODES)) % RANDOM_NODES;
        if (i % 3 == 0)
            add_valued(writer, 'C', a, b, 0.2e-12, 5e-12);
        else
            add_switch(writer, a, b);
    }
}

static void add_charges(const Writer *writer)
{
    double total = 0;
    g_autoptr(GString) sum = g_string_new("0");
    for (int i = 0; i < RANDOM_NODES; i++) {
        const double capacitance = between(writer, 0.2e-12, 5e-12);
        const double volts = between(writer, 0.1, 2);
        add_line(writer, "Cg%d %s 0 %.17g ic=%.17g", i, node(writer, i), capacitance, volts);
        g_string_append_printf(sum, "+q(Cg%d)", i);
        total += capacitance * volts;
    }
    add_line(writer, ".let charge={%s} start=%.17g", sum->str, total);
}

static void add_drive(const Writer *writer)
{
    add_line(writer, "V1 %s 0 ac 1 sin(0 1 125k 0 0 90)", node(writer, INPUT));
    add_part(writer, 'S', INPUT, 0, "p1 ron=5k");
    for (int i = 0; i < RANDOM_NODES; i++) {
        add_valued(writer, 'C', i, i == 2 ? INPUT : GROUND_NODE, 0.2e-12, 2e-12);
        add_valued(writer, 'R', i, GROUND_NODE, 1e5, 1e6);
    }
    add_part(writer, 'S', 1, PLATE, "p1");
    add_part(writer, 'S', PLATE, SUM, "p2");
    add_valued(writer, 'C', PLATE, GROUND_NODE, 0.2e-12, 1e-12);
    add_valued(writer, 'C', SUM, OUTPUT, 1e-12, 2e-12);
    add_valued(writer, 'R', SUM, OUTPUT, 1e5, 1e6);
    add_line(writer, "A1 %s 0 %s opamp gain=%.3g", node(writer, OUTPUT), node(writer, SUM),
             between(writer, 1e2, 1e20));
}

char *random_circuit(RandomCircuit recipe)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(recipe.seed);
    g_autoptr(GRand) disguise = recipe.disguise ? g_rand_new_with_seed(recipe.disguise) : NULL;
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    Writer writer = {.random = random, .disguise = disguise, .lines = lines};
    for (int i = 0; i < NODES; i++)
        g_snprintf(writer.names[i], sizeof writer.names[i], "%s%d", disguise ? "Net_" : "n",
                   disguise ? NODES - i : i);
    add_line(&writer, ".clock p1 freq=1meg high=(0 0.4)");
    add_line(&writer, ".clock p2 freq=1meg high=(0.5 0.9)");
    add_line(&writer, ".clock fast freq=2meg high=(0.1 0.7)");
    add_mesh(&writer);
    (recipe.kind == RANDOM_ISOLATED ? add_charges : add_drive)(&writer);
    for (int i = 0; i < RANDOM_NODES; i++)
        add_line(&writer, ".let v%d={v(%s)}", i,
                 node(&writer, i == 0 && recipe.kind == RANDOM_DRIVEN ? OUTPUT : i));
    g_ptr_array_add(lines, g_strdup(""));
    g_ptr_array_add(lines, NULL);
    return g_strjoinv("\n", (char **)lines->pdata);
}
