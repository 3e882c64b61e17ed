# Transistor circuits against ngspice, with and without faults, by way of convert --to spice.
. "$srcdir/tests/cli/common.sh"
command -v ngspice >/dev/null || exit 77
examples=$srcdir/examples/transistors

# against ANALYSIS TOLERANCE ARGUMENT...: the first printed column, at each of our points.
against() {
    analysis=$1 tolerance=$2
    shift 2
    run 0 sim "$@" --format csv
    case $analysis in tran) axis=time ;; ac) axis=frequency ;; *) axis=Vin ;; esac
    sed -n "/^$axis,/,/^\$/p" out | sed '1d; /^$/d; s/,/ /g' >ours
    [ -n "${original:-}" ] || run 0 convert "$@" --to spice
    probe=$(sed -n "s/^.print $analysis //p" "${original:-out}" | head -n 1)
    {
        grep -v -E '^\.(print|end$|tran|ac|dc)' "${original:-out}"
        printf '.option reltol=1e-5\n.control\n%s\nwrdata peer %s\nquit\n.endc\n.end\n' \
            "${peer_command:-$(sed -n "s/^\\.$analysis /$analysis /p" "${original:-out}")}" "$probe"
    } >peer.cir
    rm -f peer
    timeout 100 ngspice -b peer.cir >out 2>err || fail "ngspice failed"
    awk -v tolerance="$tolerance" '
        NR == FNR { x[n] = $1; y[n++] = $2; next }
        { while (i < n - 2 && x[i + 1] < $1) i++
          error = $2 - y[i] - (y[i + 1] - y[i]) * ($1 - x[i]) / (x[i + 1] - x[i])
          if (error ^ 2 > worst) worst = error ^ 2
          points++ }
        END { print sqrt(worst); exit !(n > 5 && points > 5 && worst <= tolerance ^ 2) }' n=0 i=0 peer ours ||
        fail "$analysis of $* differs from ngspice"
}

amplifier=$examples/amplifier.cir
original=$amplifier
against dc 0.001 "$amplifier"
against tran 0.01 "$amplifier"
against ac 0.0001 "$amplifier"
original=
run 0 faults "$amplifier" "$examples/amplifier_test.sc" --list
[ "$(wc -l <out)" = 42 ] || fail "seven transistors have 42 faults"
for fault in $(cat out) M2:offset=0.1 M6:scale=0.2; do
    against dc 0.001 "$amplifier" --inject "$fault"
done
for fault in M1:short=gd M3:open=g  M4:short=gs; do
    against tran 0.01 "$amplifier" --inject $fault
done

# This one oscillates, and ngspice needs very short steps to keep its phase.
peer_command='option reltol=1e-7
tran 0.1n 10u 0 0.1n'
against tran 0.01 "$amplifier" --inject M7:open=s
peer_command=

# A short makes this integrator's amplifier oscillate. With steps of 2 ps, ngspice has 1.2713 V.
oscillating=$srcdir/tests/decks/transistor_integrator.sc
run 0 sim "$oscillating" --inject M5:short=ds --format csv
near out 1 2 1.2713 0.002

# An open leaves it ringing by 10 mV, and ngspice has 1.3434 V.
run 0 sim "$oscillating" --inject M6:open=g --format csv
near out 1 2 1.3434 0.0015

# With less resistance in its second stage the amplifier oscillates, in ngspice too.
run 0 sim "$examples/bipolar.sc"
! grep -q unstable err || fail "the bipolar amplifier is unstable"
run 0 sim "$examples/bipolar.sc" --inject X1.R7:scale=0.25
has err "unstable at Vin = -1"
against dc 0.001 "$examples/bipolar.sc"
against tran 0.05 "$examples/bipolar.sc"
against ac 0.001 "$examples/bipolar.sc"
for fault in X1.Q1:open=b X1.Q7:short=be X1.Q14:open=c X1.Q20:short=bc; do
    against dc 0.001 "$examples/bipolar.sc" --inject $fault
done

against tran 0.005 "$examples/biquad.sc"
against tran 0.005 "$examples/biquad.sc" --inject Xp.Xin.X1.Mn:short=ds

# Every term of the diode's and the bipolar transistor's models.
cat >models.cir <<'END'
models
Vin in 0 dc 0 sin(0 8 1meg)
R1 in a 100
D1 a b dz area=2
R2 b 0 1k
Q1 c b e qq
R3 a c 300
R4 e 0 20
.model dz d(is=2n n=1.7 rs=3 cjo=20p vj=0.7 m=0.4 tt=20n bv=5 ibv=1m)
.model qq npn(is=7f bf=300 nf=1.02 vaf=70 var=20 ikf=60m ikr=10m ise=7f ne=1.3 br=0.8 isc=1p rb=100
+ rbm=10 irb=0.1m re=0.5 rc=1 cje=5p cjc=4p xcjc=0.6 cjs=1p mjs=0.3 tf=0.3n xtf=2 vtf=4 itf=0.04 tr=50n)
.dc Vin -8 8 0.1
.tran 2n 2u
.print dc v(c)
.print tran v(c)
.end
END
original=models.cir
against dc 0.001 models.cir
against tran 0.04 models.cir
original=

# The MOSFET's junctions, graded and in forward bias, behind their resistances.
cat >junctions.cir <<'END'
junctions
Vin in 0 dc 0 sin(1 2 20meg)
Vg g 0 1.5
R1 in d 5k
M1 d g s 0 nn w=10u l=2u ad=900p as=400p pd=120u ps=80u
R2 s 0 20k
.model nn nmos(vto=0.7 kp=110u gamma=0.4 phi=0.7 lambda=0.04 cj=1m mj=0.4 cjsw=2n mjsw=0.5 js=1e-4 rd=50
+ cgdo=2n cgso=1n cgbo=1n)
.dc Vin -2 4 0.1
.tran 0.5n 150n
.print dc v(s)
.print tran v(d)
.end
END
original=junctions.cir
against dc 0.001 junctions.cir
against tran 0.01 junctions.cir
original=

# at_temperatures DECK DC AC TRAN: each analysis within its tolerance, from cold to hot.
at_temperatures() {
    original=heated.cir
    for celsius in -40 27 125; do
        sed "s/^\.end\$/.temp $celsius\\
.end/" "$1" >heated.cir
        against dc "$2" heated.cir
        against ac "$3" heated.cir
        against tran "$4" heated.cir
    done
    original=
}

# ngspice 39 loses charge at a side that is graded otherwise than the bottom, so here they are alike.
cat >diode.cir <<'END'
diode
Vin in 0 dc 0.7 ac 1 sin(0 8 1meg)
R1 in a 1k tc1=2m tc2=5u
D1 a 0 dz area=2 pj=3 m=1.5
D2 a b dy pj=3 dtemp=20
R2 b 0 2k temp=60 tc1=4m
C1 b 0 20p tc1=3m m=2
.model dz d(is=2n n=1.7 rs=30 cjo=20p vj=0.7 m=0.4 tt=20n bv=5 ibv=1m nbv=1.3 eg=0.9 xti=2 tnom=35
+ trs=3m trs2=1u tcv=2m ttt1=2m cjsw=5p php=0.7 mjsw=0.4 ikf=20m)
.model dy d(is=2n n=1.7 jsw=0.1n cjo=10p tm1=1m)
.dc Vin -8 8 0.1
.ac dec 5 1k 1g
.tran 2n 2u 0 0.2n
.print dc v(a)
.print ac vm(a)
.print tran v(a)
.end
END
at_temperatures diode.cir 0.001 0.001 0.01

for type in npn pnp; do
    [ $type = npn ] && sign= || sign=-
    cat >bipolar.cir <<END
bipolar
Vin in 0 dc ${sign}0.9 ac 1 sin(${sign}1 1 5meg)
Vcc vcc 0 ${sign}5
R1 in b 3k
R2 vcc c 2k
Q1 c b 0 0 qq m=2
.model qq $type(is=7f bf=80 nf=1.02 vaf=70 ikf=60m ise=70f ne=1.4 br=2 isc=1p rb=300 re=20 rc=30
+ cje=5p cjc=2p xcjc=0.6 cjs=3p mjs=0.3 tf=0.3n tr=20n xtb=1.5 eg=1.15 xti=3.5 tnom=20
+ trb1=2m trm1=2m tre1=3m trc1=4m trc2=5u)
.dc Vin -2 2 0.02
.ac dec 5 1k 1g
.tran 1n 400n 0 0.05n
.print dc v(c)
.print ac vm(c)
.print tran v(c)
.end
END
    at_temperatures bipolar.cir 0.001 0.005 0.01
done

# The n-type takes its threshold from its doping, under an oxide too thick to hold much charge.
cat >inverter.cir <<'END'
inverter
Vin in 0 dc 1.5 ac 1 sin(1.5 1.5 20meg)
Vdd vdd 0 3
Vb b 0 -0.5
M1 out in s b nn w=4u l=1u ad=200p as=200p pd=60u ps=60u m=2
M2 out in vdd vdd pp w=20u l=1u ad=300p as=300p pd=70u ps=70u dtemp=10
Rs s 0 500
.model nn nmos(kp=110u phi=0.7 nsub=1e12 nss=-3e8 tox=3u ld=0.1u lambda=0.04 cj=1m mj=0.4 cjsw=2n js=1e-4 rsh=30 cgdo=2n)
.model pp pmos(vto=-0.8 kp=50u gamma=0.6 phi=0.8 lambda=0.05 cj=1m cjsw=1n mjsw=0.3 pb=0.9 tnom=50)
.dc Vin 0 3 0.02
.ac dec 5 1k 10g
.tran 0.2n 100n 0 0.01n
.print dc v(out)
.print ac vm(out)
.print tran v(out)
.end
END
at_temperatures inverter.cir 0.001 0.005 0.01

cat >jfet.sc <<'END'
Vin in 0 dc -1 ac 1 sin(-1 2 5meg)
Vdd vdd 0 10
Rg in g 2k
J1 out g s jn area=2
J2 out vdd vdd jp
Rs s 0 200
Rl vdd out 2k
.model jn njf(vto=-2 beta=1m lambda=0.02 rd=20 rs=10 cgs=4p cgd=2p pb=0.9 is=1p xti=3 vtotc=-2m betatce=-0.5)
.model jp pjf(vto=-1 beta=0.5m lambda=0.01 cgd=3p tcv=1m bex=-1.5 tnom=40)
.option temp=125
.dc Vin -3 2 0.05
.print v(out)
.ac dec 5 1k 1g
.print vm(out)
.tran stop=400n step=0.5n start=op
.print v(out)
END
against dc 0.001 jfet.sc
against ac 0.001 jfet.sc
against tran 0.01 jfet.sc

# Clocked switches and limited amplifiers go out to SPICE too.
against tran 0.005 "$srcdir/examples/lowpass.sc" --inject Ci:short
sed 's/gain=100k.*/gain=1k gbw=20meg slew=1meg vmin=-0.6/' "$srcdir/examples/lowpass.sc" >limited.sc
against tran 0.005 limited.sc --inject Xin.S1:short

for deck in "$amplifier $examples/amplifier_test.sc" "$examples/bipolar.sc"; do
    run 0 faults $deck --format csv
    ! grep -q ,unknown, out || fail "$deck has an unknown fault"
    cut -d, -f1,2 out >full
    run 0 faults $deck --drop --format csv
    cut -d, -f1,2 out | cmp -s - full || fail "dropping changes a verdict of $deck"
done

run 0 sim "$amplifier" -o result.raw
printf '* load\n.control\nload result.raw\nsetplot dc1\nprint v(out)[150]\nquit\n.endc\n.end\n' >load.cir
ngspice -b load.cir >out 2>err
has out "= 2.50"
