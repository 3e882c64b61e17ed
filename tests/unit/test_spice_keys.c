/* One case for each key and word of the manual that no larger test has a use for. */
#include "tests/unit/spice_cases.h"

#include <math.h>

/* v(o) is the current that Vd supplies. */
#define SUPPLY(volts) "Vd d 0 " #volts "\nH1 o 0 Vd -1\n.op\n"
#define STARTS "R1 o 0 1g\n.tran 1n 2n uic\n"
#define SUBSTRATE(nodes) "Vs s 0 ac 1\nR1 o 0 1\nQ1 " nodes " 0 s q\n.ac lin 1 1k 1k\n"
#define AMPLIFIER \
    "Vd d 0 9\nVg g 0 7\nVs s 0 5\nM1 d g s 0 n\n.model n nmos vto=1 kp=2m is=1u\n.op\n"

void device_keys_have_their_effect(void)
{
    static const SpiceCase cases[] = {
        /* I = 1m (2 - 1k I)^2 */
        {SUPPLY(5) "Vg g 0 3\nM1 d g 0 0 n nrs=2 nrd=0\n.model n nmos vto=1 kp=2m rsh=500", 1e-3},
        {SUPPLY(1) "Vg g 0 1001\nM1 d g 0 0 n nrd=2 nrs=0\n.model n nmos vto=1 kp=1 rsh=500",
         1 / 1000.001},
        {SUPPLY(5) "Vg g 0 3\nM1 d g 0 0 n dvt=0.5\n.model n nmos vto=0.5 kp=2m", 4e-3},
        {SUPPLY(5) "M1 d 0 0 0 n\n.model n nmos vto=1 js=1k\n.option defad=1u defas=3u", 1e-3},
        {SUPPLY(5) "M1 0 0 d 0 n\n.model n nmos vto=1 js=1k\n.option defad=1u defas=3u", 3e-3},
        {SUPPLY(2) "I1 0 c 2m\nVc c 0 0\nW1 d 0 Vc w\n.model w iswitch ron=4 ion=1m ioff=0", 0.5},
        {STARTS "M1 o 0 0 0 n icvds=2\n.model n nmos vto=1 cbd=1n", 2},
        {STARTS "M1 0 0 0 o n ic=0,0,-2\n.model n nmos vto=1 cbs=1n", -2},
        {STARTS "M1 0 o 0 0 n icvgs=-2\n.model n nmos vto=1 cgso=1u", -2},
        {STARTS "Q1 0 o 0 q icvbe=-2\n.model q npn cje=1n", -2},
        {STARTS "Q1 o 0 0 q ic=0,2\n.model q npn cjc=1n", 2},
        {STARTS "J1 o 0 0 j icvds=2\n.model j njf vto=1 cgd=1n", 2},
        {SUBSTRATE("o 0") ".model q npn cjs=1n", 2e-6 * G_PI, .label = "vm(o)"},
        {SUBSTRATE("0 o") ".model q npn cjs=1n subs=-1", 2e-6 * G_PI, .label = "vm(o)"},
        {SUBSTRATE("0 o") ".model q lpnp cjs=1n", 2e-6 * G_PI, .label = "vm(o)"},
        {"I1 0 o 1u\nC1 o 0 c w=110u l=210u\n.model c c di=4 thick=1u del=5u\n.tran 1u 2u uic",
         1e-12 / (4 * 8.854214871e-12 / 1e-6 * 2e-8), .point = 1},
        /* 1 mA in the channel, and 1 uA in each junction. */
        {AMPLIFIER ".print op i1(M1)", 1.001e-3, .label = "i1(m1)"},
        {AMPLIFIER ".print op i2(M1)", 0, .label = "i2(m1)"},
        {AMPLIFIER ".print op i3(M1)", -0.999e-3, .label = "i3(m1)"},
        {AMPLIFIER ".option gmin=1e-15\n.print op i4(M1)", -2e-6, .label = "i4(m1)"},
    };
    EXPECT_CASES(cases, "");
}

#define TRIANGLE "V1 o 0 pwl(0 0 2u 2 4u -2 8u 2)\n.tran 1u 8u\n"

void rare_words_are_understood(void)
{
    static const SpiceCase cases[] = {
        {"V1 o 0 {mc(1, 0.1) + gauss(2, 0.1, 3) + aunif(4, 1) + buf(0.7) + buf(0.3)}\n.op", 8},
        {".protect\nV1 o 0 {temper}\n.unprotect\n.op", 25},
        {"V1 o 0 1\n.op\n.tf v(o) V1", 1, ".tf is not supported"},
        {"V1 o 0 {k}\n.param k=1\n.op\n.alter\n.param k=2", 1, ".alter is not supported"},
        {"V1 o 0 3\n.control\nop\nasciiplot 2*o\n.endc", 6, .label = "2*o"},
        {"V1 o 0 3\n.control\nop\ngnuplot f 2*o\n.endc", 6, "gnuplot", .label = "2*o"},
        {"V1 o 0 3\n.control\nop\nhardcopy f 2*o\n.endc", 6, "hardcopy", .label = "2*o"},
        {"V1 a 0 3\nA1 a o l\n.model l limit(out_upper_limit=2 limit_range=0.1)\n.op", 2},
        {TRIANGLE ".meas tran t min_at v(o)", 4e-6, .label = "t"},
        {TRIANGLE ".meas tran t max v(o) goal=1 minval=1m print=0", 2, .label = "t"},
        {TRIANGLE ".meas tran t trig v(o) val=-1 fall=1 targ v(o) val=1 rise=1 td=trig", 3.5e-6,
         .label = "t"},
    };
    EXPECT_CASES(cases, "R1 o 0 1\n");
    static const char *const refusals[][2] = {
        {"E1 b 0 foster a 0 1 0", "foster in a controlled source is not supported"},
        {"E1 b 0 chebyshev {v(a)} = lp 1k 2k 1 40", "chebyshev in a controlled"},
        {"G1 b 0 npwl(1) a 0 0,0 1,1", "npwl in a controlled"},
        {"G1 b 0 ppwl(1) a 0 0,0 1,1", "ppwl in a controlled"},
    };
    EXPECT_REFUSALS(refusals, "V1 a 0 1\nR1 a b 1\n.op\n");
    g_autoptr(Trial) trial =
        simulate(".param k=5\n.subckt leaf a k=2\n.inherit override\nV1 a 0 {k}\n"
                 ".ends\nX1 o leaf\nR1 o 0 1\n.op\n.print v(o)\n");
    EXPECT_NEAR(value_at(trial, 0, 0), 5, 1e-12);
}

/* Doubling R1 takes the divider from 1/2 to 1/3, for its own noise too. */
void tests_use_any_analysis(void)
{
    const struct {
        const char *kind, *item;
        double value;
    } cases[] = {{"op", "v(o)", 1},
                 {"dc", "max(v(o))", 2},
                 {"ac", "max(vm(o))", 1.0 / 3},
                 {"noise", "max(onoise)", sqrt(4 * 1.380649e-23 * 300.15 * 2e3) / 3}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Trial) trial = campaign(
            "V1 a 0 dc 3 ac 1\nR1 a o 1k\nR2 o 0 1k noisy=0\n.op\n.dc V1 0 6 3\n.ac lin 1 1k 1k\n"
            ".noise v(o) lin 2 1k 2k\n.test t\n.use %s\n.check x={%s} reltol=1m\n.endtest\n"
            ".fault R1 scale=2\n",
            cases[i].kind, cases[i].item);
        EXPECT_NEAR(fault_named(trial, "R1:scale=2")->readings[0].value, cases[i].value,
                    1e-4 * cases[i].value);
    }
}

/* The faults double each device's area, and so its current. */
void transistor_classes_take_faults(void)
{
    g_autoptr(Trial) trial =
        campaign("Vc c 0 5\nVb b 0 0.6\nVd d 0 5\nQ1 c b 0 q\nJ1 d 0 0 j\n.model q npn is=1f\n"
                 ".model j njf vto=-2 beta=1m\n.test t\n.op\n.check i(Vc) reltol=0.1\n"
                 ".check i(Vd) reltol=0.1\n.endtest\n.fault bjt scale=2\n.fault jfet scale=2\n");
    const double thermal = 1.380649e-23 * 300.15 / 1.602176634e-19;
    EXPECT(trial->outcome->fault_count == 2);
    EXPECT_NEAR(fault_named(trial, "Q1:scale=2")->readings[0].value, -2e-15 * exp(0.6 / thermal),
                1e-8);
    EXPECT_NEAR(fault_named(trial, "J1:scale=2")->readings[1].value, -8e-3, 1e-8);
}

/* Of a low-pass, the sensitivity to C is -x^2 / (1 + x^2), where x is the frequency over the pole.
 */
void sensitivities_sweep_by_octaves(void)
{
    g_autoptr(Trial) trial = simulate("V1 a 0 ac 1\nR1 a o 1k\nC1 o 0 {1/(2e6*pi)}\n"
                                      ".sens v(o) oct 1 1k 4k\n.print sens_gain(C1)\n");
    EXPECT_NEAR(value_at(trial, 0, 0), -0.5, 1e-6);
    EXPECT_NEAR(value_at(trial, 0, 2), -16.0 / 17, 1e-6);
}
