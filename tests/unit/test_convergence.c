/* Circuits on which plain Newton's method fails, goes astray or wastes steps, against theory. */
#include "models/meter.h"
#include "tests/unit/spice_cases.h"

#define KT_OVER_Q (1.380649e-23 * 300.15 / 1.602176634e-19)

/* As a transformer's isolated side does. No current flows in Rm. */
static void a_large_capacitor_floats_on_a_large_resistance(void)
{
    g_autoptr(Trial) trial =
        simulate("V1 a 0 sin(0 1 1k)\nRm a r 100meg\nI1 r p 1\nD1 p q dd\nL1 q o 1u ic=1\n"
                 "C1 o r 100u ic=2\nR1 o r 10\n.model dd d\n.tran stop=1m step=0.25m\n"
                 ".print v(o,r) v(r) i(C1)\n");
    EXPECT_NEAR(value_at(trial, 0, 4), 10 - 8 * exp(-1), 1e-3);
    EXPECT_NEAR(value_at(trial, 1, 1), 1, 1e-5);
    EXPECT_NEAR(value_at(trial, 2, 4), 0.8 * exp(-1), 1e-4);
}

static void a_floating_capacitor_has_its_impedance(void)
{
    g_autoptr(Trial) trial =
        simulate("D9 0 0 dd\n.model dd d\nI1 r o 1m ac 1m\nRm r 0 1g\nC1 o r 1u\nR1 o r 1k\n"
                 ".ac lin 1 1k 1k\n.print vr(o,r) vi(o,r)\n");
    EXPECT_NEAR(phasor_at(trial, 0, 0), 1 / CMPLX(1, 2 * G_PI), 1e-9);
}

/* The amplifier's loop is open between the phases, with the sample floating at its input. */
static void a_very_high_gain_holds_a_sample(void)
{
    g_autoptr(Trial) trial =
        simulate(".clock p1 freq=100meg high=(0 0.4)\n.clock p2 freq=100meg high=(0.5 0.9)\n"
                 "D9 0 0 dd\n.model dd d\nVin in 0 sin(0.5 0.2 5meg)\nVcm cm 0 0.5\n"
                 "G1 0 o cm x 100meg\nRo o 0 1\nC1 top x 1p\nS1 x o p1 ron=1 roff=1e12\n"
                 "S2 in top p1 ron=1 roff=1e12\nS3 top o p2 ron=1 roff=1e12\n"
                 ".tran stop=30n step=20p\n.print v(o)\n");
    EXPECT_NEAR(value_at(trial, 0, 1400), 0.5 + 0.2 * sin(2 * G_PI * 5e6 * 24e-9), 1e-5);
}

/* Each clamp is flat on both sides of its 2 mV, and 0.5 A is on the steeper of its segments. */
static void a_sweep_leaps_from_one_narrow_clamp_to_another(void)
{
    g_autoptr(Trial) trial =
        simulate_read(read_spice("I1 0 a 0\nR1 a 0 1k\nVh h 0 300\nVl l 0 -500\n"
                                 "G1 a 0 table {v(a,h)} ((-100,0)(0,0)(1m,0.1)(2m,2))\n"
                                 "G2 0 a table {v(a,l)} ((-2m,2)(-1m,0.1)(0,0)(100,0))\n",
                                 ".dc I1 1 -1 -2\n.print dc v(a)\n"));
    if (!EXPECT(trial->is_good))
        return;
    EXPECT_NEAR(value_at(trial, 0, 0), 300.001 + 0.6 / 1900, 1e-8);
    EXPECT_NEAR(value_at(trial, 0, 1), -500.001 - 0.4 / 1900, 1e-8);
}

/* F1 drives the base until the collector takes 10 mA, which gmin would also do at -1e10 V. */
static void a_servo_turns_its_transistor_on(void)
{
    g_autoptr(Trial) trial = simulate("Vce s 0 3\nVm s c 0\nF1 0 b Vm -1000\nI1 0 c 10m\n"
                                      "Q1 c b 0 qq\n.model qq npn\n.op\n.print v(b)\n");
    EXPECT_NEAR(value_at(trial, 0, 0), KT_OVER_Q * log(10e-3 / (1 + 1e-5) / 1e-16), 1e-6);
}

/* A voltage drives the base, so only the excess phase turns the collector's current: by ptf at
 * 1 / (2 pi tf). */
static void excess_phase_delays_the_collector_current(void)
{
    static const char *const parts[] = {"Q1 c b 0 qq\n.model qq npn",
                                        "Q1 c b 0 qq m=3\n.model qq npn",
                                        "Q1 c b 0 qq\n.model qq pnp"};
    const double lag = 20 * G_PI / 180;
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        const double sign = i == 2 ? -1 : 1;
        const double rest = (i == 1 ? 3 : 1) * 1e-16 * exp(0.8 / KT_OVER_Q);
        g_autofree char *circuit = g_strdup_printf(
            "Vb b 0 dc %g ac 1 sin(%g 0.1m 100meg)\nVc c 0 %g\nH1 o 0 Vc -1k\n%s tf=%.12g ptf=20\n",
            sign * 0.8, sign * 0.8, sign * 3, parts[i], 1 / (2 * G_PI * 100e6));
        const double gain = 1e3 * rest / KT_OVER_Q;
        g_autoptr(Trial) swept =
            simulate("%s.ac lin 1 100meg 100meg\n.print vr(o) vi(o)\n", circuit);
        EXPECT_NEAR(phasor_at(swept, 0, 0) / gain, cexp(CMPLX(0, -lag)), 1e-4);
        g_autoptr(Trial) timed =
            simulate("%s.tran stop=10n step=0.25n start=op\n.print v(o)\n", circuit);
        EXPECT_NEAR(value_at(timed, 0, 0) / (1e3 * rest), sign, 1e-4);
        EXPECT_NEAR((value_at(timed, 0, 40) - value_at(timed, 0, 0)) / (1e-4 * gain), -sin(lag),
                    3e-3);
    }
}

/* The ringing calls for a fine level, and has died away in the first tenth of the run. Of the
 * 10,000 points, each then takes two steps in each of two runs, where the levels would take six or
 * more. */
static void steps_lengthen_once_a_ringing_is_over(void)
{
    g_autoptr(Trial) trial =
        try_reading("D9 0 0 dd\n.model dd d\nC1 a 0 1n ic=1\nL1 a 0 1m\nR1 a 0 50k\n"
                    ".tran stop=20m step=2u\n.print v(a)\n");
    Meter meter = {.most = INT64_MAX};
    trial->diagnostics.meter = &meter;
    if (!EXPECT(simulate_read(trial)->is_good))
        return;
    const double omega = sqrt(1e12 - 1e8);
    EXPECT_NEAR(value_at(trial, 0, 50),
                exp(-1) * (cos(omega * 1e-4) - 1e4 / omega * sin(omega * 1e-4)), 1e-3);
    EXPECT(meter.steps < 60000);
}

static void a_circuit_with_no_memory_is_exact(void)
{
    g_autoptr(Trial) trial = simulate_read(
        read_spice("V1 a 0 sin(0 1 1k)\nV2 b 0 sin(0 2 300)\nB1 p 0 v=v(a)*v(b)\nR1 p o 1k\n"
                   "R2 o 0 1k\n",
                   ".tran 0.1m 1m\n.print tran v(o)\n"));
    if (EXPECT(trial->is_good))
        EXPECT_NEAR(value_at(trial, 0, 7), sin(1.4 * G_PI) * sin(0.42 * G_PI), 1e-9);
}

/* Halfway through its transition the resistance is sqrt(ron roff), which is 10k. At three quarters,
 * ln R has gone 11/16 of the way from there to ron. */
static void a_gradual_switch_on_its_own_pins_is_a_diode(void)
{
    g_autofree char *text =
        g_strdup_printf("I1 0 a 40u\nS1 a 0 a 0 sm\nI2 b 0 %.12g\nS2 b 0 0 b sm\n"
                        ".model sm vswitch ron=10 roff=10meg von=0.8 voff=0\n",
                        0.6 / (1e4 * pow(1e-3, 11.0 / 16)));
    g_autoptr(Trial) trial = simulate_read(read_spice(text, ".op\n.print v(a) v(b)\n"));
    if (!EXPECT(trial->is_good))
        return;
    EXPECT_NEAR(value_at(trial, 0, 0), 0.4, 1e-6);
    EXPECT_NEAR(value_at(trial, 1, 0), -0.6, 1e-6);
}

const TestCase CONVERGENCE_TESTS[] = {TEST(a_large_capacitor_floats_on_a_large_resistance),
                                      TEST(a_floating_capacitor_has_its_impedance),
                                      TEST(a_very_high_gain_holds_a_sample),
                                      TEST(a_sweep_leaps_from_one_narrow_clamp_to_another),
                                      TEST(a_servo_turns_its_transistor_on),
                                      TEST(excess_phase_delays_the_collector_current),
                                      TEST(steps_lengthen_once_a_ringing_is_over),
                                      TEST(a_circuit_with_no_memory_is_exact),
                                      TEST(a_gradual_switch_on_its_own_pins_is_a_diode),
                                      {0}};
