/* Circuits that are solved partition by partition, against theory and against the whole circuit. */
#include "engine/stepper.h"
#include "tests/unit/harness.h"

#include <math.h>

#define GATES                                                                         \
    "Vdd vdd 0 1\n.model n sw vt=0.5 ron=1k roff=1e18\n.model p sw vt=-0.5 ron=1k "   \
    "roff=1e18\n.subckt inv a y vdd c=1p\nSp vdd y 0 a p\nSn y 0 a 0 n\nC1 y 0 {c}\n" \
    ".ends\n.subckt nand a b y vdd c=1p\nSa vdd y 0 a p\nSb vdd y 0 b p\nSc y m a 0 " \
    "n\nSd m 0 b 0 n\nC1 y 0 {c}\nC2 m 0 0.1p\n.ends\n.option solver=continuous\n"

enum {
    STAGES = 30
};

static bool is_partitioned(const Trial *trial)
{
    g_auto(Diagnostics) ignored = {0};
    const Experiment *experiment = experiment_at(trial->deck->analyses, 0);
    g_autoptr(Plan) plan = plan_new(experiment->circuit, experiment->analysis, &ignored);
    System system = transient_system(plan, plan->circuit);
    Stepper stepper = stepper_new(plan, &system);
    const bool has_partitions = stepper.partitioned != NULL;
    stepper_clear(&stepper);
    system_clear(&system);
    return has_partitions;
}

/* Stage k has k pF, and node n0 rises at 1 us. */
static char *inverter_chain(const char *rest)
{
    GString *text = g_string_new(GATES "Vin n0 0 pulse(0 1 1u)\n");
    for (int k = 1; k <= STAGES; k++)
        g_string_append_printf(text, "X%d n%d n%d vdd inv c=%dp\n", k, k - 1, k, k);
    g_string_append(text, rest);
    return g_string_free(text, FALSE);
}

/* Each stage passes the edge on after RC ln 2. */
static void an_edge_runs_down_a_chain(void)
{
    g_autofree char *text = inverter_chain(".tran stop=1.35u step=1.35u start=op\n.print v(n30)\n");
    g_autoptr(Trial) trial = simulate("%s", text);
    const double arrival = 1e-9 * G_LN2 * STAGES * (STAGES - 1) / 2;
    EXPECT(is_partitioned(trial));
    EXPECT_NEAR(value_at(trial, 0, 1), 1 - exp(-(0.35e-6 - arrival) / 30e-9), 1e-6);
}

static void a_supply_whose_current_is_read_keeps_its_loads_together(void)
{
    g_autofree char *text = inverter_chain(".tran stop=1.35u step=1.35u start=op\n.print i(Vdd)\n");
    g_autoptr(Trial) trial = simulate("%s", text);
    const double arrival = 1e-9 * G_LN2 * STAGES * (STAGES - 1) / 2;
    double current = 0;
    for (int k = 2; k <= STAGES; k += 2)
        current -=
            1e-3 * exp(-(0.35e-6 - arrival * k * (k - 1) / (STAGES * (STAGES - 1))) / (k * 1e-9));
    EXPECT_NEAR(value_at(trial, 0, 1), current, 1e-9);
}

static void an_error_in_a_partition_names_its_place(void)
{
    g_autofree char *text = inverter_chain("I1 0 lost 1m\nSx lost 0 !q\nAc q n20 0 comparator "
                                           "vos=-0.5\n.tran stop=2u step=2u\n.print v(n30)\n");
    g_autoptr(Trial) trial = try_simulating(text);
    EXPECT(!trial->is_good);
    EXPECT_TEXT(trial->messages, "the current of I1 has nowhere to go from node 'lost'");
    EXPECT_TEXT(trial->messages, "while q is high");
}

/* A stage of each kind takes one or two earlier nodes, $a and $b, to a new one, $y. */
static const char *const STAGE_KINDS[] = {
    "X$y $a $y vdd inv c={$c}",
    "X$y $a $b $y vdd nand c={$c}",
    "S$y $a $y $b 0 n\nC$y $y 0 {$c}\nR$y $y half 30k",
    "A$y o$y $a half opamp gain=5 vmin=0 vmax=1\nR$y o$y $y 2k\nC$y $y 0 {$c}",
    "A$y o$y $a $y opamp gain=1k gbw=200meg slew=50meg vmin=0.1 vmax=0.9\nR$y o$y $y 500\nC$y $y 0 "
    "{$c}",
    "Ac$y q$y $a half comparator delay={1k*$c}\nS$y vdd $y q$y ron=1k\nSb$y $y 0 !q$y ron=1k\nC$y "
    "$y 0 1p",
    "Ac$y q$y $a half adc\nAs$y s$y $b half comparator clock=q$y\nS$y vdd $y s$y ron=2k\nR$y $y 0 "
    "9k\nC$y $y 0 {$c}",
    "As$y s$y $a half comparator clock=k\nB$y o$y 0 v={0.1+0.8*d(s$y)}\nR$y o$y $y 1k\nC$y $y 0 "
    "{$c}",
    "S$y vdd m$y $a 0 n\nV$y m$y 0 0\nF$y 0 $y V$y 0.2\nR$y $y 0 4k\nC$y $y held {$c}"};

static void add_stage(GString *deck, GRand *random, int node)
{
    g_autoptr(GString) stage =
        g_string_new(STAGE_KINDS[g_rand_int_range(random, 0, G_N_ELEMENTS(STAGE_KINDS))]);
    g_autofree char *a = g_strdup_printf("n%d", g_rand_int_range(random, MAX(node - 4, 0), node));
    g_autofree char *b = g_strdup_printf("n%d", g_rand_int_range(random, 0, 2));
    g_autofree char *y = g_strdup_printf("n%d", node);
    g_autofree char *c = g_strdup_printf("%df", g_rand_int_range(random, 500, 5000));
    g_string_replace(stage, "$a", a, 0);
    g_string_replace(stage, "$b", b, 0);
    g_string_replace(stage, "$y", y, 0);
    g_string_replace(stage, "$c", c, 0);
    g_string_append_printf(deck, "%s\n.print v(%s)\n", stage->str, y);
}

static void random_mixed_circuits_agree_with_the_whole(void)
{
    for (guint32 seed = 1; seed <= 6; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(GString) deck = g_string_new(
            GATES ".clock k freq=9meg\nVh half 0 0.47\nVs held 0 sin(0 0.1 2meg) hold=k\n"
                  "V0 n0 0 sin(0.5 0.5 7meg)\nV1 n1 0 pulse(0 1 11n 5n 5n 40n 93n)\n");
        g_string_append_printf(deck, ".tran stop=300n step=23n %s\n", seed % 2 ? "read=after" : "");
        for (int node = 2; node < STAGES; node++)
            add_stage(deck, random, node);
        g_autoptr(Trial) parts = simulate("%s", deck->str);
        g_autoptr(Trial) whole = simulate(".option matrix=dense\n%s", deck->str);
        EXPECT(is_partitioned(parts) && !is_partitioned(whole));
        if (!EXPECT_NEAR(largest_difference(parts, whole), 0, 1e-5))
            fprintf(stderr, "seed %u\n", seed);
    }
}

const TestCase PARTITION_TESTS[] = {TEST(an_edge_runs_down_a_chain),
                                    TEST(a_supply_whose_current_is_read_keeps_its_loads_together),
                                    TEST(an_error_in_a_partition_names_its_place),
                                    TEST(random_mixed_circuits_agree_with_the_whole),
                                    {0}};
