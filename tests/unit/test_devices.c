/* Multipliers, temperature, options and hints for the operating point, against theory. */
#include "tests/unit/harness.h"

/* A diode that touches nothing else sends a circuit to the nonlinear solver. */
#define IDLE_DIODE "D9 0 0 idle\n.model idle d\n"
#define KT_OVER_Q(celsius) (1.380649e-23 * (273.15 + (celsius)) / 1.602176634e-19)

static void expect_refusal(const char *text, const char *message)
{
    g_autoptr(Trial) trial = try_simulating(text);
    EXPECT(!trial->is_good);
    EXPECT_TEXT(trial->messages, message);
}

static void m_is_that_many_in_parallel(void)
{
    static const char *const parts[] = {
        "R%d a 0 3k",
        "C%d a 0 1n ic=0.3 rser=100",
        "L%d a 0 1m ic=1m",
        "S%d a 0 p1 ron=3k roff=20k",
        "I%d a 0 1m rout=5k",
        "V%d a 0 2 rout=5k",
        "G%d a 0 in 0 1m",
        "F%d a 0 Vin 0.2",
        "E%d a 0 in 0 2 rout=5k",
        "D%d a 0 dd",
        "M%d a in 0 0 nn w=2u l=1u",
        "Q%d a a 0 qq",
        "A%d a in a opamp gain=100 gbw=1meg slew=0.5meg rout=2k cin=0.1n"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        Trial *trials[2];
        for (int way = 0; way < 2; way++) {
            g_autoptr(GString) lines = g_string_new(NULL);
            for (int copy = 0; copy < (way == 0 ? 1 : 3); copy++)
                g_string_append_printf(lines, "%c%d%s%s\n", parts[i][0], copy, parts[i] + 3,
                                       way == 0 ? " m=3" : "");
            trials[way] = simulate(
                CLOCKS
                "%sVin in 0 sin(1 1 300k)\nRs in a 1k\nCs a 0 0.2n\n.model dd d rs=100 cjo=50p\n"
                ".model nn nmos vto=0.3 kp=1m rd=300 cgdo=10u\n.model qq npn rb=1k re=50 cje=30p\n"
                ".option solver=continuous\n.tran stop=4u step=0.3u\n.print v(a) {%d*1k*i(%c0)}\n",
                lines->str, way == 0 ? 1 : 3, parts[i][0]);
        }
        expect_near(largest_difference(trials[0], trials[1]), 0, 1e-6, parts[i], __FILE__,
                    __LINE__);
        trial_free(trials[0]);
        trial_free(trials[1]);
    }
}

static void m_counts_in_charge_noise_and_faults(void)
{
    g_autoptr(Trial) charged =
        simulate("V1 a 0 2\nC1 a 0 1p m=2.5\n.tran stop=1u step=1u\n.print q(C1)\n");
    EXPECT_NEAR(value_at(charged, 0, 1), 5e-12, 1e-24);
    g_autoptr(Trial) noisy =
        simulate("R1 a 0 4k m=4 temp=127\nC1 a 0 1f\n.noise v(a) lin 2 1 2\n.print density\n");
    EXPECT_NEAR(value_at(noisy, 0, 0), sqrt(4 * 1.380649e-23 * 400.15 * 1e3), 1e-13);
    g_autoptr(Trial) cold =
        simulate("R1 a 0 2k model=cold\nR2 a 0 2k\n.model cold res t_abs=-273.15\nC1 a 0 1f\n"
                 ".noise v(a) lin 2 1 2\n.print density\n");
    EXPECT_NEAR(value_at(cold, 0, 0), sqrt(4 * 1.380649e-23 * 300.15 * 2e3) / 2, 1e-13);
    g_autoptr(Trial) faulty = campaign(
        "I1 0 a 1m\nR1 a 0 4k m=4\n.option rshort=1k ropen=1k\n.fault R1 short open weight={m}\n"
        ".fault R1 scale=3\n.test t\n.op\n.check v(a) abstol=0.1\n.endtest\n");
    EXPECT_NEAR(fault_named(faulty, "R1:short")->readings[0].value, 0.5, 1e-9);
    EXPECT_NEAR(fault_named(faulty, "R1:open")->readings[0].value, 2, 1e-9);
    EXPECT_NEAR(fault_named(faulty, "R1:scale=3")->readings[0].value, 3, 1e-9);
    EXPECT(fault_named(faulty, "R1:open")->weight == 4);
}

static void resistors_follow_their_models_and_temperature(void)
{
    static const struct {
        const char *text;
        double ohms;
    } cases[] = {
        {"1k tc1=1m tc2=1u", 1110},
        {"1k tc1=1m dtemp=-50", 1050},
        {"1k tc1=1m temp=37 scale=2", 2020},
        {"1k tce=0.01", 1010},
        {"1k tc1=1m\n.option tnom=77", 1050},
        {"1k model=r\n.model r r r=5 tc1=2m tnom=117", 1020},
        {"1k model=r tc1=0\n.model r res r=5 tc1=2m", 5000},
        {"model=r\n.model r r r=5", 5},
        {"model=r w=3 l=22\n.model r r rsh=50 narrow=0.5u short=1u\n.option scale=1u", 500}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial =
            simulate("I1 0 a 1\nR1 a 0 %s\n.option temp=127\n.op\n.print v(a)\n", cases[i].text);
        expect_near(value_at(trial, 0, 0), cases[i].ohms, 1e-8, cases[i].text, __FILE__, __LINE__);
    }
    expect_refusal("R1 a 0 1k tc1=-0.1 dtemp=20\n.op\n", "to zero or below");
    expect_refusal("R1 a 0 model=r\n.model r r tc1=1m\n.op\n", "there is no value");
    expect_refusal("R1 a 0 1k temp=-300\n.op\n", "absolute zero");
    expect_refusal("C1 a 0 1p model=c\n.model c cap vc1=1m\n.op\n",
                   "'vc1' is not supported, unless it is 0");
}

static void reactances_follow_their_keys(void)
{
    const double complex s = CMPLX(0, 2 * G_PI * 1e6);
    const struct {
        const char *text;
        double complex ohms;
    } cases[] = {
        {"C1 a 0 1n tc1=1m dtemp=100", 1 / (s * 1.1e-9)},
        {"C1 a 0 model=c w=11u l=20u\n.model c c cj=1 cjsw=1u narrow=1u", 1 / (s * 260e-12)},
        {"C1 a 0 1n rser=5 lser=1u rpar=1k", 5 + s * 1e-6 + 1 / (s * 1e-9 + 1e-3)},
        {"L1 a 0 1u model=l dtemp=100\n.model l ind l=2 tc2=1e-5", s * 2.2e-6},
        {"L1 a 0 1u rser=2 rpar=1k cpar=1n\n.option rseries=1",
         1 / (1 / (3 + s * 1e-6) + 1e-3 + s * 1e-9)},
        {"R1 a 0 1k\n.option rshunt=1k cshunt=1n", 1 / (2e-3 + s * 1e-9)}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial = simulate(
            "I1 0 a ac 1\n%s\n.option solver=continuous\n.ac lin 1 1meg 1meg\n.print vr(a) vi(a)\n",
            cases[i].text);
        expect_near(phasor_at(trial, 0, 0), cases[i].ohms, 1e-7, cases[i].text, __FILE__, __LINE__);
    }
}

static void a_diode_follows_temperature(void)
{
    g_autoptr(Trial) trial =
        simulate("I1 0 a 1m\nD1 a 0 dd\n.model dd d is=1f\n.param t=0\n.option temp={t}\n"
                 ".dc t -40 120 80\n.print v(a)\n");
    for (int k = 0; k < 3; k++) {
        const double celsius = -40 + 80 * k;
        const double saturation = 1e-15 * pow((273.15 + celsius) / 300.15, 3) *
                                  exp(1.11 / KT_OVER_Q(27) - 1.11 / KT_OVER_Q(celsius));
        EXPECT_NEAR(value_at(trial, 0, k), KT_OVER_Q(celsius) * log1p(1e-3 / saturation), 1e-7);
    }
}

static void corners_and_tests_set_the_temperature(void)
{
    static const char circuit[] = "I1 0 a 1m\nR1 a 0 1k tc1=1m\n";
    g_autoptr(Trial) swept = simulate("%s.dc temp 27 127 100\n.print v(a)\n", circuit);
    EXPECT_NEAR(value_at(swept, 0, 1), 1.1, 1e-9);
    g_autoptr(Trial) set = campaign(
        "%s.fault R1 scale=2\n.test t\n.set temp=127\n.op\n.check v(a) abstol=0.1\n.endtest\n",
        circuit);
    EXPECT_NEAR(fault_named(set, "R1:scale=2")->readings[0].value, 2.2, 1e-9);
    /* The smaller fault is outside the limits at 27 C, and back within them when hot. */
    g_autoptr(Trial) cornered =
        campaign("%s.corner hot temp=127\n.fault R1 scale=0.8 scale=0.5\n.test t\n.op\n"
                 ".check v(a) min=0.85 max=1.15\n.endtest\n",
                 circuit);
    EXPECT(fault_named(cornered, "R1:scale=0.8")->status != STATUS_DETECTED);
    EXPECT(fault_named(cornered, "R1:scale=0.5")->status == STATUS_DETECTED);
}

/* Each of the three copies senses its own third of the current. */
static void instances_multiply_what_they_hold(void)
{
    g_autoptr(Trial) trial = simulate("V1 a 0 1\nX1 a f h cell m=3\nRf f 0 1k\n.subckt cell a f "
                                      "h\nVs a b 0\nR1 b 0 1k m=2\nF1 0 f Vs 1\n"
                                      "H1 h 0 Vs 1k\n.ends\n.op\n.print i(X1.Vs) v(f) v(h)\n");
    EXPECT_NEAR(value_at(trial, 0, 0), 6e-3, 1e-15);
    EXPECT_NEAR(value_at(trial, 1, 0), 6, 1e-12);
    EXPECT_NEAR(value_at(trial, 2, 0), 2, 1e-12);
}

static void diodes_of_other_simulators(void)
{
    static const struct {
        const char *keys;
        double volts, amperes;
    } cases[] = {{"ron=2 roff=1k vfwd=0.5 mfg=Acme", 1.5, 0.5005},
                 {"ron=2 roff=1k vfwd=0.5", 0.2, 2e-4},
                 {"vfwd=0.5 epsilon=0.2", 0.6, 0.025},
                 {"vrev=5 rrev=10", -6, -0.1},
                 {"ron=1m ilimit=2", 3, 2},
                 {"eg=0 xti=0 bv=5 ibv=1m tbv1=1m tnom=-73", -5.5, -1e-3},
                 {"bv=5 ibv=0 ibvl=2m nbvl=2", -5, -2e-3}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial =
            simulate("V1 a 0 %g\nD1 a 0 dd\n.model dd d %s\n.op\n.print i(D1)\n", cases[i].volts,
                     cases[i].keys);
        expect_near(value_at(trial, 0, 0), cases[i].amperes, 1e-8, cases[i].keys, __FILE__,
                    __LINE__);
    }
}

static void options_change_devices(void)
{
    static const char *const sizes[] = {"w=6u l=2u", "w=6 l=2\n.option scale=1u",
                                        "\n.option defw=6u defl=2u scale=1u", "w=3u l=2u m=2 nf=2"};
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        g_autoptr(Trial) trial =
            simulate("V1 a 0 2\nM1 a a 0 0 nn %s\n.model nn nmos vto=1 kp=100u ld=0.5u\n"
                     ".op\n.print i(M1)\n",
                     sizes[i]);
        EXPECT_NEAR(value_at(trial, 0, 0), 300e-6, 1e-11);
    }
    g_autoptr(Trial) leaky = simulate(
        "V1 s 0 5\nD1 a s dd\nR1 a 0 1g\n.model dd d\n.option gmin=1n\n.op\n.print v(a)\n");
    EXPECT_NEAR(value_at(leaky, 0, 0), 2.5, 1e-4);
}

static void hints_choose_a_latch_s_state(void)
{
    for (int side = 0; side < 2; side++) {
        g_autoptr(Trial) trial = simulate(
            "Vd d 0 5\nR1 d o 1k\nR2 d p 1k\nR3 o b2 10k\nR4 p b1 10k\nQ1 o b1 0 qq off=%d\n"
            "Q2 p b2 0 qq off=%d\n.model qq npn\n.op\n.print v(o) v(p)\n",
            side == 0, side == 1);
        EXPECT_NEAR(value_at(trial, side, 0), 4.62, 0.01);
        EXPECT(value_at(trial, 1 - side, 0) < 0.2);
    }
}

static void large_resistances_set_the_operating_point(void)
{
    g_autoptr(Trial) trial =
        simulate(IDLE_DIODE "V1 in 0 1\nR1 in a 1e17\nR2 a 0 3e17\nC1 in b 1p\nC2 b 0 1p\n"
                            ".op\n.print v(a) v(b)\n");
    EXPECT_NEAR(value_at(trial, 0, 0), 0.75, 1e-9);
    EXPECT_NEAR(value_at(trial, 1, 0), 0.5, 1e-8);
}

static void initial_conditions_of_parts_win(void)
{
    g_autoptr(Trial) trial = simulate("C1 a 0 1n ic=0\nC2 b 0 1n\nD1 0 c dd ic=-2\nC3 c 0 3n\nM1 0 "
                                      "g 0 0 nn w=1 l=1 icvgs=-2\nC4 g 0 1n\n"
                                      ".model dd d cjo=1n m=0\n.model nn nmos cgso=1n\n.ic a=0.3 "
                                      "b=0.3\n.tran stop=1n step=1n\n.print v(a) v(b) v(c) v(g)\n");
    static const double volts[] = {0, 0.3, 0.5, -1};
    for (int i = 0; i < 4; i++)
        EXPECT_NEAR(value_at(trial, i, 1), volts[i], 1e-6);
}

/* ngspice gives 0.636 V, with edges of 100 ps. */
static void a_step_throws_an_ideal_amplifier_across_a_mosfet(void)
{
    g_autoptr(Trial) trial = simulate(
        "Vk k 0 pulse(1 0 5n 0 0 5n 10n)\nVj j 0 pulse(0 1 5.5n 0 0 4n 10n)\nVr ref 0 0.5\n"
        "E1 amp ref ref m 1e6\nC1 k m 1p\nM1 m k amp 0 nm w=1u l=0.1u\nM2 amp j out 0 nm w=1u "
        "l=0.1u\nC2 out 0 1p\n"
        ".model nm nmos vto=0.3 kp=150u gamma=0.2 phi=0.7 lambda=0.3 cgso=0.3n cgdo=0.3n\n"
        ".tran stop=20n step=1n start=op\n.print v(out)\n");
    EXPECT_NEAR(value_at(trial, 0, 20), 0.636, 0.003);
}

/* Two windings of 1 and 4 mH, the second with a load, by their impedance matrix. */
static void coupled_inductors_make_a_transformer(void)
{
    static const double couplings[] = {0.5, -0.99, 1};
    const double complex s = CMPLX(0, 2 * G_PI * 1e4);
    for (int i = 0; i < 6; i++) {
        const double k = couplings[i / 2];
        g_autoptr(Trial) trial = simulate(
            "%sV1 in 0 ac 1 pulse(0 1)\nR1 in a 50\nK1 L1 L2 %g\nL1 a 0 1m\nL2 b 0 4m\nR2 b 0 200\n"
            ".option reltol=1e-6\n.ac lin 1 10k 10k\n.print vr(b) vi(b)\n",
            i % 2 == 0 ? "" : IDLE_DIODE, k);
        const double complex mutual = s * k * 2e-3;
        EXPECT_NEAR(phasor_at(trial, 0, 0),
                    200 * mutual / ((50 + s * 1e-3) * (200 + s * 4e-3) - mutual * mutual), 1e-9);
        /* Both loops have the time constant 20 us, so the modes have 1 + k and 1 - k times that. */
        g_autoptr(Trial) stepped =
            simulate("%sV1 in 0 1\nR1 in a 50\nK1 L1 L2 %g\nL1 a 0 1m\nL2 b 0 4m\nR2 b 0 200\n"
                     ".option reltol=1e-6\n.tran stop=10u step=5u\n.print v(b)\n",
                     i % 2 == 0 ? "" : IDLE_DIODE, k);
        EXPECT_NEAR(value_at(stepped, 0, 2),
                    exp(-0.5 / (1 + k)) - (k < 1 ? exp(-0.5 / (1 - k)) : 0), 1e-5);
    }
    g_autoptr(Trial) three =
        simulate("V1 a 0 ac 1\nL1 a 0 1m\nL2 b 0 4m\nL3 0 c 9m\nK1 L3 L2 L1 1\nR1 b c 1k\n"
                 ".ac lin 1 1k 1k\n.print vr(b) vr(c)\n");
    EXPECT_NEAR(phasor_at(three, 0, 0), CMPLX(2, -3), 1e-9);
    expect_refusal("L1 a 0 1\nR1 a 0 1\nK1 L1 R1 1\n.op\n", "cannot couple R1");
    expect_refusal("L1 a 0 1\nR1 a 0 1\nK1 L1 L2 1\n.op\n", "cannot couple L2");
    expect_refusal("L1 a 0 1\nL2 b 0 1\nL3 c 0 1\nK1 L1 L2 1\nK2 L1 L3 1\n.op\n",
                   "give out energy");
    expect_refusal("L1 a 0 1\nL2 a 0 1\nK1 L1 L2 1.1\n.op\n", "from -1 to 1");
}

/* Nothing but inductors is on the tap, and nothing joins the secondary to ground. */
static void inductors_need_no_helpers(void)
{
    g_autoptr(Trial) tapped = simulate(IDLE_DIODE "C1 a 0 1n ic=1\nL1 a tap 0.75m\nL2 tap 0 0.25m\n"
                                                  ".tran stop=10u step=1u\n.print v(tap)\n");
    EXPECT_NEAR(value_at(tapped, 0, 10), 0.25 * cos(10), 1e-3);
    EXPECT(tapped->diagnostics.count == 0);
    g_autoptr(Trial) isolated =
        simulate("V1 a 0 pwl(0 0 1m 10)\nL1 a 0 1\nL2 b r 4\nK1 L1 L2 1\nD1 b o dd\nC1 o r 100u\n"
                 ".model dd d ron=1 vfwd=1\n.tran stop=1m step=0.1m\n.print v(o,r)\n");
    EXPECT_NEAR(value_at(isolated, 0, 10), 19 - 2 * (1 - exp(-9.5)), 0.01);
}

static void a_jfet_follows_its_law(void)
{
    g_autoptr(Trial) trial = simulate("Vd d 0 0\nVg g 0 -1\nJ1 d g 0 jj area=2\n.model jj njf "
                                      "vto=-3 beta=1m lambda=0.1 alpha=1m vk=3\n"
                                      ".dc Vd -1 5 2\n.print i(J1) i(Vg)\n");
    const double ionized = 12e-3 * 1e-3 * 3 * exp(-1);
    EXPECT_NEAR(value_at(trial, 0, 0), -2e-3 * (9 - 4) * 1.1, 1e-10);
    EXPECT_NEAR(value_at(trial, 0, 1), 2e-3 * (4 - 1) * 1.1, 1e-10);
    EXPECT_NEAR(value_at(trial, 0, 3), 12e-3 + ionized, 1e-10);
    EXPECT_NEAR(value_at(trial, 1, 3), ionized, 1e-10);
}

const TestCase DEVICES_TESTS[] = {TEST(m_is_that_many_in_parallel),
                                  TEST(m_counts_in_charge_noise_and_faults),
                                  TEST(resistors_follow_their_models_and_temperature),
                                  TEST(reactances_follow_their_keys),
                                  TEST(a_diode_follows_temperature),
                                  TEST(corners_and_tests_set_the_temperature),
                                  TEST(instances_multiply_what_they_hold),
                                  TEST(diodes_of_other_simulators),
                                  TEST(options_change_devices),
                                  TEST(hints_choose_a_latch_s_state),
                                  TEST(large_resistances_set_the_operating_point),
                                  TEST(initial_conditions_of_parts_win),
                                  TEST(a_step_throws_an_ideal_amplifier_across_a_mosfet),
                                  TEST(coupled_inductors_make_a_transformer),
                                  TEST(inductors_need_no_helpers),
                                  TEST(a_jfet_follows_its_law),
                                  {0}};
