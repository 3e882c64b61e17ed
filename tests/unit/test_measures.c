/* .meas, .step and the forms of .dc and .noise, against closed forms. */
#include "tests/unit/harness.h"

#include <math.h>
#include <string.h>

/* A diode that does nothing sends the same circuit to Newton's method. */
static const struct {
    const char *parts;
    double tolerance; /* relative */
} SOLVERS[] = {{"", 1e-4}, {"D9 0 idle dd\nV9 idle 0 1\n.model dd d\n", 2e-3}};

#define EXPECT_MEASURE(label, expected) \
    EXPECT_NEAR(value_named(trial, label, 0), expected, tolerance *fabs(expected))

#define RC_STEP "V1 in 0 pulse(0 1 1u)\nR1 in out 1k\nC1 out 0 1n\n"

static void a_step_response_is_measured_between_its_points(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(SOLVERS); i++) {
        const double tolerance = SOLVERS[i].tolerance;
        g_autoptr(Trial) trial = simulate(
            RC_STEP
            "%s.tran stop=11u step=11u\n.print v(out) mean={avg(v(out))} "
            "charge={integ(i(C1))}\n"
            ".meas tran value find v(out) at=2.5u\n.meas slope deriv v(out) at 2.5u\n"
            ".meas half when v(out)=0.5\n.meas current find i(R1) when v(out)=0.75\n"
            ".meas rise trig v(out) val=0.1 rise=1 targ v(out) val=0.9 rise=1\n"
            ".meas delay trig v(in) val=0.5 targ v(out) val={value}\n"
            ".meas late trig at=0.5u targ v(out) val=0.5\n"
            ".meas peak max i(R1)\n.meas peak_at max_at i(R1)\n.meas low min v(out) from=2u\n"
            ".meas swing pp v(out) from=2u to=3u\n.meas heat rms i(R1) from=1u\n"
            ".meas energy integ {-v(in)*i(V1)}\n.meas early avg v(out) from=1u to=half\n"
            ".meas ratio param={rise/delay}\n.meas before find v(in) at=1u\n"
            ".meas above avg {v(out)>0.5}\n.meas steep deriv v(out) when v(out)=0.5\n",
            SOLVERS[i].parts);
        EXPECT_MEASURE("mean", (9 + exp(-10)) / 11);
        EXPECT_MEASURE("charge", 1e-9 * (1 - exp(-10)));
        EXPECT_MEASURE("value", 1 - exp(-1.5));
        EXPECT_NEAR(value_named(trial, "slope", 0), 1e6 * exp(-1.5), 5e3 * exp(-1.5));
        EXPECT_MEASURE("half", 1e-6 * (1 + log(2)));
        EXPECT_MEASURE("current", 0.25e-3);
        EXPECT_MEASURE("rise", 1e-6 * log(9));
        EXPECT_MEASURE("delay", 1.5e-6);
        EXPECT_MEASURE("late", 1e-6 * (0.5 + log(2)));
        EXPECT_MEASURE("peak", 1e-3);
        EXPECT_MEASURE("peak_at", 1e-6);
        EXPECT_MEASURE("low", 1 - exp(-1));
        EXPECT_MEASURE("swing", exp(-1) - exp(-2));
        EXPECT_MEASURE("heat", 1e-3 / sqrt(20));
        EXPECT_MEASURE("energy", 1e-9 * (1 - exp(-10)));
        EXPECT_MEASURE("early", 1 - 0.5 / log(2));
        EXPECT_MEASURE("ratio", log(9) / 1.5);
        EXPECT_NEAR(value_named(trial, "before", 0), 0, 1e-12);
        EXPECT_NEAR(value_named(trial, "above", 0), (10 - log(2)) / 11, 30 * tolerance);
        EXPECT_NEAR(value_named(trial, "steep", 0), 0.5e6, 2.5e3);
    }
}

static void crossings_are_counted_by_direction_and_window(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(SOLVERS); i++) {
        const double tolerance = SOLVERS[i].tolerance;
        g_autoptr(Trial) trial = simulate(
            "V1 a 0 sin(0 1 1k)\nR1 a 0 1\nV2 b 0 sin(0 1 1k 0 0 90)\nR2 b 0 1\n%s"
            ".tran stop=4.9m step=1m\n"
            ".meas rise when v(a)=0.5 rise=2\n.meas fall when v(a)=0.5 fall=2\n"
            ".meas cross when v(a)=0.5 cross=4\n.meas last when v(a)=0.5 rise=last\n"
            ".meas delayed when v(a)=0.5 td=2.2m\n.meas ended when v(a)=0.5 cross=last to=3m\n"
            ".meas equal when v(a)=v(b) fall=1\n.meas zero when v(a)=0 rise=1\n"
            ".meas top when v(a)=0.999\n.meas never when v(a)=0.5 rise=6\n"
            ".meas spanned rms v(a) trig v(a) val=0 fall=1 targ v(a) val=0 fall=3\n"
            ".meas period trig v(a) val=0.5 rise=1 targ v(a) val=0.5 rise=2 from=2m\n"
            ".meas zero param={2*zero}\n",
            SOLVERS[i].parts);
        EXPECT_MEASURE("rise", 1e-3 * (1 + 1.0 / 12));
        EXPECT_MEASURE("fall", 1e-3 * (1 + 5.0 / 12));
        EXPECT_MEASURE("cross", 1e-3 * (1 + 5.0 / 12));
        EXPECT_MEASURE("last", 1e-3 * (4 + 1.0 / 12));
        EXPECT_MEASURE("delayed", 1e-3 * (2 + 5.0 / 12));
        EXPECT_MEASURE("ended", 1e-3 * (2 + 5.0 / 12));
        EXPECT_MEASURE("equal", 0.625e-3);
        EXPECT_MEASURE("period", 1e-3);
        EXPECT_MEASURE("zero", 1e-3);
        EXPECT_MEASURE("zero_2", 2e-3);
        EXPECT_MEASURE("top", 1e-3 * asin(0.999) / (2 * G_PI));
        EXPECT_MEASURE("spanned", sqrt(0.5));
        EXPECT(isnan(value_named(trial, "never", 0)));
    }
}

/* The ringing is over, and back at its first value, long before the first point. */
static void a_brief_ringing_is_seen(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(SOLVERS); i++) {
        const double tolerance = SOLVERS[i].tolerance;
        g_autoptr(Trial) trial =
            simulate("V1 in 0 pulse(0 1 1m)\nR1 in a 200\nL1 a out 1u\nC1 out 0 1p\n%s"
                     ".tran stop=3m step=1m\n.meas peak max v(out)\n.meas charge integ i(L1)\n"
                     ".meas period trig v(out) val=1 rise=1 targ v(out) val=1 rise=2\n",
                     SOLVERS[i].parts);
        EXPECT_MEASURE("peak", 1 + exp(-G_PI * 0.1 / sqrt(0.99)));
        EXPECT_MEASURE("charge", 1e-12);
        EXPECT_MEASURE("period", 2 * G_PI * 1e-9 / sqrt(0.99));
    }
}

/* Each period takes C V from the supply, however narrow the spike. */
static void supply_current_counts_spikes_and_impulses(void)
{
    static const char *const resistances[] = {"0", "1m", "1", "10k"};
    for (size_t i = 0; i < G_N_ELEMENTS(SOLVERS); i++) {
        for (size_t k = 0; k < G_N_ELEMENTS(resistances); k++) {
            const double tolerance = SOLVERS[i].tolerance;
            g_autoptr(Trial) trial = simulate(
                CLOCKS ".option ron=%s\nVdd vdd 0 2\nS1 vdd a p1\nS2 a 0 p2\nC1 a 0 1p\n%s"
                       ".tran stop=6u sample=p1\n.meas supply avg i(Vdd) from=1u to=5u\n"
                       ".meas power avg {-v(vdd)*i(Vdd)} from=1u\n.meas spike min i(Vdd)\n",
                resistances[k], SOLVERS[i].parts);
            g_autofree char *messages = messages_of(&trial->diagnostics);
            EXPECT_MEASURE("supply", -2e-6);
            EXPECT_MEASURE("power", 4e-6);
            if (k > 1)
                EXPECT_MEASURE("spike", k == 2 ? -2.0 : -2e-4);
            if (i == 0)
                EXPECT((strstr(messages, "impulses of current") != NULL) == (k == 0));
        }
    }
}

static void integrals_of_probes_are_exact(void)
{
    static const char *const resistances[] = {"0", "1m", "1", "10k", "1meg"};
    const double tolerance = 1e-7;
    for (size_t k = 0; k < VARIANTS * G_N_ELEMENTS(resistances); k++) {
        g_autoptr(Trial) trial = simulate(
            CLOCKS "%s.option ron=%s\nVdd vdd 0 2\nS1 vdd a p1\nS2 a 0 p2\nC1 a 0 1p\n"
                   "V2 s 0 sin(0 1 3.3meg)\n.tran stop=6u from=2u sample=p1 start=steady\n"
                   ".print supply={-avg(i(Vdd))} drained={integ(i(S2))} level={avg(v(a))}\n"
                   ".print sum={avg(1-v(s)/2+time*1meg)} duty={avg(d(p1))}\n",
            variant_options((int)k % VARIANTS), resistances[k / VARIANTS]);
        /* The swing of an RC that is charged and drained for equal times. */
        const double tau = (const double[]){0, 1e-15, 1e-12, 1e-8, 1e-6}[k / VARIANTS];
        const double charge = 2e-12 * tanh(0.2e-6 / tau);
        const double angle = 2 * G_PI * 3.3;
        EXPECT_MEASURE("supply", charge * 1e6);
        EXPECT_MEASURE("drained", 4 * charge);
        EXPECT_MEASURE("level", 1.0);
        EXPECT_MEASURE("sum", 5 - (cos(2 * angle) - cos(6 * angle)) / (8 * angle));
        EXPECT_MEASURE("duty", 0.4);
    }
}

static void many_jumps_in_one_interval_are_all_placed(void)
{
    g_autoptr(Trial) trial =
        simulate("V1 a 0 sin(0 1 1k)\n.tran stop=0.2 step=0.2\n.print {avg(v(a)>0.5)}\n");
    EXPECT_NEAR(value_at(trial, 0, 0), 1.0 / 3, 2e-5);
}

#define DOUBLER                                                                               \
    ".clock p1 freq=1meg high=(0 0.48)\n.clock p2 freq=1meg high=(0.5 0.98)\n.option ron=1\n" \
    "Vdd vdd 0 3.3\nS1 vdd top p1\nS2 bottom 0 p1\nS3 vdd bottom p2\nS4 top out p2\n"         \
    "Cfly top bottom 10n\nCout out 0 100n\nIload out 0 1m\nRload out 0 1t\nV2 x 0 1\nC2 x 0 1p\n"

static void a_doubler_draws_twice_its_load(void)
{
    g_autoptr(Trial) trial =
        simulate(DOUBLER ".tran stop=10u start=steady\n.print {avg(i(Vdd))}\n");
    EXPECT_NEAR(value_at(trial, 0, 0), -2e-3, 1e-9);
}

static void points_of_a_switched_current_draw_a_warning(void)
{
    static const char *const cases[][2] = {{"\n.print {mean(i(Vdd))}", "use avg(x)"},
                                           {"\n.print {rms(v(vdd)*i(S1))}", "avg(x*x)"},
                                           {"noise=on\n.print {avg(i(Vdd))}", "with noise=on"},
                                           {"\n.print {avg(i(Vdd))} {max(i(Vdd))}", NULL},
                                           {"\n.print {mean(v(out)*i(Iload))}", NULL},
                                           {"\n.print {mean(i(Rload))} {rms(i(V2))}", NULL},
                                           {"\n.print {mean(v(out)*avg(i(Vdd)))}", NULL}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial = simulate(DOUBLER ".tran stop=2u %s\n", cases[i][0]);
        EXPECT((strstr(trial->messages, "flows in spikes") != NULL) == (cases[i][1] != NULL));
        if (cases[i][1])
            EXPECT_TEXT(trial->messages, cases[i][1]);
    }
}

/* The comparator discharges the capacitor at 1 V, down to 0.5 V, at times that no clock gives. */
static void events_inside_an_interval_are_followed(void)
{
    const double tolerance = 1e-4;
    g_autoptr(Trial) trial =
        simulate("I1 0 a 1m\nC1 a 0 1n\nVr ref 0 0.75\nA1 q a ref comparator hysteresis=0.5\n"
                 "S1 a 0 q ron=1\n.tran stop=10u step=10u\n.meas top max v(a)\n"
                 ".meas spike max i(S1)\n.meas duty avg v(q) trig d(q) val=0.5 rise=1 "
                 "targ d(q) val=0.5 rise=5\n");
    const double discharge = 1e-9 * log(0.999 / 0.499);
    EXPECT_MEASURE("top", 1.0);
    EXPECT_MEASURE("spike", 1.0);
    EXPECT_MEASURE("duty", discharge / (discharge + 0.5e-6));
}

static void sweeps_are_measured_on_straight_lines(void)
{
    const double tolerance = 1e-4;
    g_autoptr(Trial) trial = simulate(
        ".option solver=continuous\nV1 in 0 ac 1\nR1 in out 1k\nC1 out 0 1u\n.ac oct 100 1 16k\n"
        ".print im(R1) idb(R1) ip(R1) ir(R1) ii(R1)\n.meas ac top max vm(out)\n"
        ".meas ac corner when vm(out)={top/sqrt(2)}\n.meas ac lag find vp(out) at=corner\n");
    const double complex current = 1 / (1e3 + 1 / (I * 2 * G_PI * 2e-6));
    EXPECT_MEASURE("corner", 1e3 / (2 * G_PI));
    EXPECT_MEASURE("lag", -45.0);
    EXPECT_NEAR(value_named(trial, "im(r1)", 100), cabs(current), 1e-10);
    EXPECT_NEAR(value_named(trial, "idb(r1)", 100), 20 * log10(cabs(current)), 1e-5);
    EXPECT_NEAR(value_named(trial, "ip(r1)", 100), carg(current) * 180 / G_PI, 1e-5);
    EXPECT_NEAR(phasor_at(trial, 3, 100), current, 1e-10);
    for (int falls = 0; falls < 2; falls++) {
        trial_free(trial);
        trial = simulate("V1 in 0 0\nR1 in out 1k\nR2 out 0 1k\n.dc V1 %s 1\n"
                         ".meas value find v(out) at=1.5\n.meas gain deriv v(out) at=4\n"
                         ".meas input when v(out)=1.2\n.meas mean avg v(out) from=0.5 to=2.5\n"
                         ".meas top max v(out) to=2.5\n",
                         falls ? "4 0" : "0 4");
        EXPECT_MEASURE("value", 0.75);
        EXPECT_MEASURE("gain", 0.5);
        EXPECT_MEASURE("input", 2.4);
        EXPECT_MEASURE("mean", 0.75);
        EXPECT_MEASURE("top", 1.25);
    }
    trial_free(trial);
    trial = simulate("V1 a 0 2\nR1 a 0 1k\n.op\n.meas op power find {v(a)*i(R1)}\n");
    EXPECT_MEASURE("power", 4e-3);
}

#define TIMER RC_STEP ".tran stop=11u step=1u\n.print v(in)\n.meas half when v(out)=0.5\n"

static void measures_are_the_default_checks(void)
{
    g_autoptr(Trial) trial =
        campaign(TIMER ".meas twice param={2*half}\n.meas over when v(out)=1.5\n.op\n"
                       "V2 s 0 sin(0 1 1meg)\nR2 s t 1k\nR3 t 0 1k\n.meas mean avg v(t)\n"
                       ".fault R1 open\n.fault C1 scale=1.1 scale=1.2\n.fault R2 scale=2\n");
    EXPECT(trial->outcome->check_count == 4);
    EXPECT(fault_named(trial, "R1:open")->status == STATUS_DETECTED);
    EXPECT(isinf(fault_named(trial, "R1:open")->readings[1].excursion));
    EXPECT(fault_named(trial, "C1:scale=1.1")->status == STATUS_UNDETECTED);
    EXPECT(fault_named(trial, "C1:scale=1.2")->status == STATUS_DETECTED);
    EXPECT(fault_named(trial, "R2:scale=2")->status == STATUS_UNDETECTED);
}

static void a_test_checks_a_measure_by_name(void)
{
    for (int drops = 0; drops < 2; drops++) {
        g_autoptr(Trial) trial = try_campaign_with(
            try_reading(TIMER ".let delay={half-1u}\n.test t\n.use tran\n.check delay max=0.8u\n"
                              ".endtest\n.fault R1 open scale=1.1 scale=1.2\n"),
            (RunOptions){.jobs = 1, .drops = drops});
        EXPECT(fault_named(trial, "R1:open")->status == STATUS_DETECTED);
        EXPECT(fault_named(trial, "R1:scale=1.1")->status == STATUS_UNDETECTED);
        EXPECT_NEAR(fault_named(trial, "R1:scale=1.2")->readings[0].value, 1.2e-6 * log(2), 1e-10);
    }
}

static void corners_and_draws_keep_measures_and_steps(void)
{
    g_autoptr(Trial) trial =
        campaign(".param r=1k\nV1 in 0 1\nR1 in out {r}\nC1 out 0 1n\n.tran stop=10u step=1u\n"
                 ".meas half when v(out)=0.5\n.step C1 1n 2n\n.corner fast r=0.97k\n"
                 ".vary r sigma=0.1%%\n.montecarlo runs=5\n.fault C1 scale=1.07 scale=1.1\n");
    EXPECT(trial->outcome->test_count == 2);
    EXPECT_TEXT(trial->outcome->checks[1].name, "tran[C1=2n].half");
    EXPECT_NEAR(trial->outcome->checks[1].nominal.value, 2e-6 * log(2), 1e-10);
    EXPECT(fault_named(trial, "C1:scale=1.07")->status == STATUS_UNDETECTED);
    EXPECT(fault_named(trial, "C1:scale=1.1")->status == STATUS_DETECTED);
}

#define DIVIDER \
    ".param r=1k temp=27\n.option temp={temp}\nV1 in 0 1\nR1 in out {r} tc1=0.01\nR2 out 0 1k\n"

static void expect_experiment(const Trial *trial, int index, const char *name, int point,
                              double value)
{
    const Waveforms *waveforms = waveforms_of(trial, index);
    EXPECT_TEXT(experiment_at(trial->deck->analyses, (guint)index)->name, name);
    EXPECT_NEAR(waveforms->columns[0] ? waveforms->columns[0][point] : waveforms->scalars[0], value,
                1e-8);
}

static void steps_give_every_combination(void)
{
    g_autoptr(Trial) trial = simulate(DIVIDER ".op\n.print v(out)\n.step r dec 1k 20k 1\n"
                                              ".step V1 lin 0.1 0.3 0.1\n.step temp 27 127\n"
                                              ".test t\n.op\n.set V1=5\n.sweep r 3k\n"
                                              ".check v(out) max=9\n.endtest\n");
    EXPECT(trial->deck->analyses->len == 18 && trial->deck->tests->len == 2);
    expect_experiment(trial, 0, "op[r=1k,V1=100m,temp=27]", 0, 0.05);
    expect_experiment(trial, 11, "op[r=10k,V1=300m,temp=127]", 0, 0.3 / 21);
    expect_experiment(trial, 14, "op[r=20k,V1=200m,temp=27]", 0, 0.2 / 21);
    EXPECT_TEXT(experiment_at(trial->deck->tests, 1)->name, "t[r=3k,temp=127]");
    EXPECT(experiment_at(trial->deck->tests, 1)->circuit->elements[0].source->dc == 5);
}

static void dc_sweeps_nest_and_take_resistors_and_temperature(void)
{
    g_autoptr(Trial) trial = simulate(DIVIDER ".dc R2 1k 3k 1k V1 2 5 2\n.print v(out)\n"
                                              ".dc temp 27 127 100 r dec 1k 10k 1\n.print v(out)\n"
                                              ".dc V1 oct 1 8 1 R2 list 3k\n.print v(out)\n");
    EXPECT(trial->deck->analyses->len == 5);
    expect_experiment(trial, 1, "dc[V1=4]", 2, 3);
    expect_experiment(trial, 3, "dc2[r=10k]", 1, 1.0 / 21);
    expect_experiment(trial, 4, "dc3[R2=3k]", 3, 6);
}

static void noise_refers_to_the_named_source(void)
{
    g_autoptr(Trial) trial = simulate(
        "V1 in 0 0\nV2 other 0 ac 5\nR1 in out 3k\nR2 out other 1k\n"
        ".noise v(out) oct 1 1 4 source=V1\n.print onoise_spectrum v(inoise) inoise_total\n");
    const double density = sqrt(4 * 1.380649e-23 * 300.15 * 750);
    EXPECT_NEAR(value_named(trial, "onoise_spectrum", 2), density, 1e-4 * density);
    EXPECT_NEAR(value_named(trial, "v(inoise)", 2), 4 * density, 1e-4 * density);
    EXPECT_NEAR(value_named(trial, "inoise_total", 0), 4 * density * sqrt(3), 1e-3 * density);
}

static void each_terminal_has_its_current(void)
{
    const double tolerance = 1e-5;
    g_autoptr(Trial) trial =
        simulate("Vc c 0 5\nIb 0 b 1u\nQ1 c b 0 qq\n.model qq npn bf=50\nVg g 0 2\n"
                 "M1 c g 0 0 mm w=1u l=1u\n.model mm nmos vto=1 kp=2m\n.op\n"
                 ".print ic(Q1) ib(Q1) ie(Q1) id(M1) is(M1) i3(M1) ig(M1)\n");
    EXPECT_MEASURE("ic(q1)", 50e-6);
    EXPECT_MEASURE("ib(q1)", 1e-6);
    EXPECT_MEASURE("ie(q1)", -51e-6);
    EXPECT_MEASURE("id(m1)", 1e-3);
    EXPECT_MEASURE("is(m1)", -1e-3);
    EXPECT_MEASURE("i3(m1)", -1e-3);
    EXPECT_NEAR(value_named(trial, "ig(m1)", 0), 0, 1e-12);
}

static void probes_stand_in_for_prints(void)
{
    g_autoptr(GString) ladder = g_string_new("V1 n0 0 1\n.op\n");
    for (int i = 0; i < 120; i++)
        g_string_append_printf(ladder, "R%d n%d n%d 1k\n", i, i, i + 1);
    static const struct {
        const char *lines;
        int outputs;
    } cases[] = {{"", 100},
                 {".probe v(n1) v(n2)\n.probe v(n2)\n", 2},
                 {".probe v(n1) v(n2)\n.print v(n3)\n", 1}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial = simulate("%s%s", ladder->str, cases[i].lines);
        g_autofree char *messages = messages_of(&trial->diagnostics);
        EXPECT(analysis_output_count(waveforms_of(trial, 0)->analysis) == cases[i].outputs);
        EXPECT((strstr(messages, "only the first 100") != NULL) == (i == 0));
    }
}

static void mistakes_are_named(void)
{
    static const char *const cases[][2] = {
        {".meas a mode v(out)", "unknown measure 'mode'"},
        {".meas a find v(out)", "find needs at= or when"},
        {".meas a when v(out)", "its level"},
        {".meas a avg v(out) rise=1", "rise has no meaning"},
        {".meas a when v(out)=1 rise=1 fall=1", "one of rise, fall and cross"},
        {".meas a trig v(out) val=1", "trig ... targ"},
        {".meas a param={v(out)}", "one number is needed"},
        {".meas a max {2}", "is given none"},
        {".meas a max v(out) until=1", "until"},
        {".meas a param={b}\n.meas b param={a}", "cycle"},
        {".meas ac a max vm(out)", "the deck has no .ac"},
        {".print ig(R1)", "no terminal"},
        {".step nothing 1 2", "no parameter"},
        {".step R1 lin 1 2", "the form is .step"},
        {".step R1 1k -1k", "zero or more"},
        {".step R1 lin 1 200 1\n.step C1 lin 1 200 1", "past the limit of 10000"},
        {".step R1 lin 1 2 0", "past the limit"},
        {".dc V1 0 1 1 V1 0 1 1", "swept twice"},
        {".dc R1 0 1 1", "above 0"},
        {".noise v(out) dec 1 1 10 source=R1", "no independent source"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strdup_printf(RC_STEP ".tran stop=1u step=1u\n%s\n", cases[i][0]);
        g_autoptr(Trial) trial = try_reading(text);
        g_autofree char *messages = messages_of(&trial->diagnostics);
        EXPECT_TEXT(messages, cases[i][1]);
    }
}

const TestCase MEASURES_TESTS[] = {TEST(a_step_response_is_measured_between_its_points),
                                   TEST(crossings_are_counted_by_direction_and_window),
                                   TEST(a_brief_ringing_is_seen),
                                   TEST(supply_current_counts_spikes_and_impulses),
                                   TEST(integrals_of_probes_are_exact),
                                   TEST(many_jumps_in_one_interval_are_all_placed),
                                   TEST(a_doubler_draws_twice_its_load),
                                   TEST(points_of_a_switched_current_draw_a_warning),
                                   TEST(events_inside_an_interval_are_followed),
                                   TEST(sweeps_are_measured_on_straight_lines),
                                   TEST(measures_are_the_default_checks),
                                   TEST(a_test_checks_a_measure_by_name),
                                   TEST(corners_and_draws_keep_measures_and_steps),
                                   TEST(steps_give_every_combination),
                                   TEST(dc_sweeps_nest_and_take_resistors_and_temperature),
                                   TEST(noise_refers_to_the_named_source),
                                   TEST(each_terminal_has_its_current),
                                   TEST(probes_stand_in_for_prints),
                                   TEST(mistakes_are_named),
                                   {0}};
