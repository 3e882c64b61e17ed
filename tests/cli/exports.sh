# Each deck, written out by convert --to spice, must give in ngspice what it gives here.
. "$srcdir/tests/cli/common.sh"
command -v ngspice >/dev/null || exit 77
export OMP_NUM_THREADS=1

# agrees PART [ARGUMENT]...: the deck on standard input has one analysis. Each printed probe must be
# within that part of its peak, at each of our points.
agrees() {
    part=$1
    shift
    cat >deck.sc
    run 0 sim deck.sc --format csv "$@"
    grep -E '^[-0-9]' out | sed 's/,/ /g' >ours
    run 0 convert deck.sc --to spice -o deck.cir "$@"
    {
        grep -v -E '^\.(print|end$)' deck.cir
        printf '.control\nset wr_singlescale\nrun\nwrdata peer %s\nquit\n.endc\n.end\n' \
            "$(sed -n 's/^\.print [a-z]* //p' deck.cir | tr '\n' ' ')"
    } >peer.cir
    rm -f peer
    timeout 100 ngspice -b peer.cir >out 2>err && [ -s peer ] || fail "ngspice cannot run: $(cat deck.cir)"
    awk -v part="$part" '
        NR == FNR { for (k = 1; k <= NF; k++) y[n, k] = $k; columns = NF; n++; next }
        { while (i < n - 2 && y[i + 1, 1] < $1) i++
          u = n > 1 ? ($1 - y[i, 1]) / (y[i + 1, 1] - y[i, 1]) : 0
          for (k = 2; k <= columns && u > -1e-3; k++) {
              error = ($k - y[i, k] - u * (y[i + 1, k] - y[i, k])) ^ 2
              if (error >= worst[k]) { worst[k] = error; at[k] = $1 }
              if ($k ^ 2 > peak[k]) peak[k] = $k ^ 2 } }
        END { for (k = 2; k <= columns; k++)
                  if (!(peak[k] > 0 && worst[k] <= part ^ 2 * peak[k])) {
                      print "column", k, "is off by", sqrt(worst[k]), "at", at[k]; bad = 1 }
              exit bad || columns < 2 }' n=0 i=0 peer ours || fail "ngspice differs on: $(cat deck.cir)"
}

agrees 1e-3 --inject Q1:scale=4 <<END
Vc c 0 5
Ib 0 b 10u
R1 c o 100k
Q1 o b 0 qq area=2 m=3
I1 0 d 1u
D1 d 0 dd dtemp=20
R2 c e 1k m=2 tc1=0.01
M1 e e 0 0 mm w=2u l=1u m=3
.model qq npn rb=100 rc=10
.model dd d isr=1n nr=2
.model mm nmos vto=1 kp=1m
.option temp=60 rshunt=10meg
.dc Vc 2 5 1
.print v(o) v(d) v(e) ib(Q1) is(M1) i(R2)
END

# A clock whose edges are far shorter than ngspice's steps, and an oscillator that adds up the errors
# of its crossings.
agrees 5e-3 <<END
Vc c 0 pulse(0 1 0 1p 1p 50u 100u)
Vin in 0 sin(0 1 1k)
A1 up c 0 adc vos=-0.5
S1 in o up ron=1 roff=1t
C1 o 0 1n
.tran stop=10m step=100u first=75u
.print v(o)
END
agrees 5e-3 <<END
I1 0 o 1m
C1 o 0 1n
S1 o low o 0 falling
V1 low 0 -10
.model falling sw vt=1 vh=0.5 ron=5k
.tran stop=20u step=1u
.print v(o)
END

# A gradual switch that its own voltage controls, each way round.
agrees 1e-3 <<END
V1 a 0 1
R1 a o 1k
S1 o 0 o 0 rising m=2
R2 a p 1k
S2 p 0 0 p falling
.model rising vswitch ron=10 roff=1meg von=0.8 voff=0.2
.model falling vswitch ron=10 roff=1meg von=-1 voff=-0.5
.dc V1 0 4 0.25
.print v(o) v(p)
END

for name in value table temper time poly ac dc all pi e and 1k 007 vol agauss; do
    agrees 1e-6 <<END
V1 $name 0 1
E1 o 0 $name 0 2
Etable value2 0 o $name 3
G1 $name o $name 0 1m
B1 b 0 v={v(o)*v(value2)}
R1 o 0 1k
.dc V1 1 2 1
.print v($name) v(b)
END
done

agrees 5e-3 <<END
V1 a 0 sin(0 1 0 0 0 90)
V2 b 0 sin(0.1 1 30k 10u 1e4 30 1.5)
V3 c 0 sffm(0.2 1 50k 2 10k 10 20)
V4 d 0 am(1 0.5 10k 60k 5u)
V5 f 0 pulse(0 1 3u 2u 3u 5u 20u 3)
V6 g 0 pwl(0 0 10u 1 15u 0.2 25u 1) repeat=10u delay=4u
I7 0 h pwl(0 0 10u 1m 15u 0) repeat=0 m=2
R7 h 0 1k
V8 j 0 exp(0 1 0 10u 40u 5u)
I9 0 k sffm(0 1m 50k 1 10k)
R9 k 0 1k
V10 l 0 pulse(0 1 -7u 10u 10u 0 30u)
V11 m 0 pwl(0 0 10u 1 30u 0) delay=-5u
.tran stop=100u step=1.3u
.print v(a) v(b) v(c) v(d) v(f) v(g) v(h) v(j) v(k) v(l) v(m)
END

agrees 5e-3 <<END
V1 in 0 sin(0 1 30k)
R1 in a 100
L1 a 0 1m
L2 b 0 4m ic=1m
K1 L1 L2 0.9
R2 b 0 1k
Vd d 0 5
R3 d o 1k
J1 o b 0 jj
.model jj njf vto=-2 beta=0.2m
.tran stop=100u step=1.3u
.print v(b) i(L1) v(o)
END

# Ideal switches must be fast beside their capacitors, and an ic of 0 wins over .ic.
agrees 5e-3 <<END
.clock p1 freq=1meg high=(0 0.4)
.clock p2 freq=1meg high=(0.5 0.9)
V1 in 0 1
S1 in a p1
S2 a out p2
C1 a 0 1u
C2 out 0 2u ic=0
.ic out=0.3
.tran stop=5u step=0.5u first=0.45u
.print v(out)
END

behavioral='Vin in 0 dc 0.3 ac 1 sin(0 1 20k)
B1 a 0 v={v(in)^3+atan2(v(in)+2,-0.5)/4+table(v(in),-0.5,0,0,1,0.5,0.2)} rout=1k
R1 a b {1k*(2+v(in))}
C1 b 0 {1n*(1+v(b)^2)} m=2
B2 0 c i={tanh(i(R1)*1e4)*1m+1n*ddt(v(b))}
R2 c 0 1k
C2 c 0 q={1n*v(c)+0.2n*v(c)^3}
E3 d 0 v={v(in)} laplace={(1+s/4e5)/(1+s/1e5+s^2/4e10)}'
for fault in B1:offset=0.1 R1:scale=2 C2:short E3:scale=2; do
    agrees 5e-3 --inject $fault <<END
$behavioral
B4 f 0 v={idt(v(in)*1e5,0.2)+if(v(in)>0,v(in),0)+time*1e4}
.tran stop=100u step=1.3u start=op
.print v(a) v(b) v(c) v(d) v(f)
END
done
agrees 1e-3 <<END
$behavioral
.ac oct 2 1k 100k
.print vm(a) vm(b) vm(c) vm(d)
END

for fault in C1:scale=2 S2:stuck_on S3:scale=3; do
    agrees 5e-3 --inject $fault <<END
Vp p 0 pulse(0 2 0.1u 10n 10n 0.4u 1u)
Vq q 0 pulse(1 0 0.6u 10n 10n 0.3u 1u)
Vin in 0 sin(0 1 50k)
S1 in a p 0 closing
S2 a o q 0 opening m=2
C1 a 0 1n
C2 o 0 2n
S3 o x o 0 slack
R3 x 0 10k
Rl in 0 1k
W4 o y Vin sensing
R4 y 0 10k
.model closing sw vt=1 ron=100
.model opening vswitch von=0.499 voff=0.501 ron=100 roff=1g
.model slack sw vt=0.2 vh=0.1 ron=1k
.model sensing csw it=0.5m ih=0.1m ron=1k
.tran stop=20u step=0.25u
.print v(o)
END
done

for fault in C1:scale=1.1 A7:stuck_1; do
    agrees 5e-3 --inject $fault <<END
.clock p1 freq=1meg high=(0 0.4)
.clock p2 freq=1meg high=(0.5 0.9)
.option ron=1k roff=1g
Vin in 0 sin(0.1 0.5 30k)
Vh high 0 1
Vl low 0 -1
S1 in a p1
S2 a high up
S3 a low down
C1 a b 1p
S4 b 0 p1
S5 b sum p2
C2 sum out 2p
A1 out 0 sum opamp gain=1k
Ac q 0 out comparator clock=p1 hysteresis=0.02
A3 up !q p2 and
A4 down !q !p2 nor
A2 half !half q dff ic=1
A5 sign in 0 comparator vos=0.1 hysteresis=0.2
A6 kept sign p2 half 0 latch delay=20n
A7 odd kept half xor
.tran stop=30u step=0.5u first=0.45u
.print v(out) d(q) d(half) d(kept) d(odd)
END
done

# The measures go too, and so check ours.
cat >deck.sc <<END
.clock p1 freq=1meg high=(0 0.48)
.clock p2 freq=1meg high=(0.5 0.98)
.option ron=5 roff=1g
Vdd vdd 0 3.3
S1 vdd top p1
S2 bottom 0 p1
S3 vdd bottom p2
S4 top out p2
Cfly top bottom 10n
Cstray bottom 0 10p
Cout out 0 20n
Rload out 0 1k
.tran stop=20u step=10u
.meas supply avg i(Vdd) from=15.2u to=19.2u
.meas heat rms i(S4) from=15u
.meas ripple pp v(out) from=15u
.meas power integ {v(out)*i(Rload)}
.meas rise trig v(out) val=1 rise=1 targ v(out) val=5.5 rise=1
.meas flying find v(top,bottom) when v(out)=5 rise=1
.meas late find v(out) at=7.7u
.meas drop param={6.6-late}
END
run 0 sim deck.sc
grep ' = ' out | grep -v Solver >ours
run 0 convert deck.sc --to spice -o deck.cir
is_empty err
timeout 100 ngspice -b deck.cir >out 2>err || fail "ngspice cannot run: $(cat deck.cir)"
awk 'NR == FNR { ours[$1] = $3; next }
     $1 in ours && $2 == "=" { print $1, $3, ours[$1]; good += ($3 - ours[$1]) ^ 2 <= (0.005 * $3) ^ 2 }
     END { exit good != 8 }' ours out || fail "ngspice measures otherwise"

# An .ac plot is complex.
cat >deck.sc <<END
V1 a 0 ac 1
R1 a o 1k
C1 o 0 159.155n
.ac lin 1 1k 1k
.print vdb(o) v(a,o) gain={v(o)/v(a)}
END
run 0 sim deck.sc -o plot.raw
printf '*\n.control\nload plot.raw\nprint vp(o) ph(gain) real(frequency)\nquit\n.endc\n.end\n' >peer.cir
timeout 100 ngspice -b peer.cir >out 2>err || fail "ngspice cannot load the raw file"
[ "$(grep -c -- '= -7.85' out)" = 2 ] || fail "the raw file has no phase"

# What cannot be written is named.
printf '%s\n' 'V1 a 0 1' 'R1 a 0 1k' 'C1 a 0 1p' '.tran stop=1u step=1u' '.print q(C1)' '.step R1 1 2' \
    '.meas slope deriv v(a) at=0.5u' >deck.sc
run 0 convert deck.sc --to spice
has err 'q(C1) is left out'
has err 'slope is left out'
has err 'the steps are left out'
has out 'R1 a 0 1000'
echo 'B1 b 0 v={v(a)}' >>deck.sc
run 2 convert deck.sc --to switcap
has err 'B1 is behavioral'
