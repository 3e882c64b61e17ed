# Saturation and slewing against ngspice, which has the amplifier as a limited current into its pole.
. "$srcdir/tests/cli/common.sh"
command -v ngspice >/dev/null || exit 77

parts='Vin in 0 sin(0 2 50k)
Cs a b 1p
Ci sum out 1p
Cl out 0 1p'

# compare GBW SLEW VMIN VMAX: to 0.2% of the 2 V amplitude, at 800 points.
compare() {
    cat >deck.sc <<END
.clock p1 freq=1meg high=(0 0.48)
.clock p2 freq=1meg high=(0.5 0.98)
.option ron=5k roff=1g
$parts
S1 in a p1
S2 a 0 p2
S3 b 0 p1
S4 b sum p2
A1 out 0 sum opamp gain=1k rout=1k gbw=$1 slew=$2 vmin=$3 vmax=$4
.tran stop=40u step=50n
.print v(out)
END
    cat >deck.cir <<END
* the same integrator
V1 p1 0 pulse(0 1 0 1p 1p 480n 1u)
V2 p2 0 pulse(0 1 500n 1p 1p 480n 1u)
.model sw sw(vt=0.5 ron=5k roff=1g)
$parts
S1 in a p1 0 sw
S2 a 0 p2 0 sw
S3 b 0 p1 0 sw
S4 b sum p2 0 sw
Cpole x 0 1n
Bdrive 0 x i=1n*max(-$2,min($2,2*pi*$1*(-v(sum)-v(x)/1k)))
Brails x 0 i=1k*(uramp(v(x)-($4))-uramp(($3)-v(x)))
Eout y 0 x 0 1
Rout y out 1k
.option reltol=1e-6 method=gear
.control
tran 50n 40u 0 0.5n uic
linearize v(out)
wrdata peer v(out)
quit
.endc
.end
END
    ngspice -b deck.cir >out 2>err || fail "ngspice failed"
    for solver in discrete continuous; do
        run 0 sim deck.sc --format csv --solver $solver
        sed '1d; s/,/ /' out | paste - peer | awk '
            NF == 4 { points++; error = ($2 - $4) ^ 2; if (error > worst) worst = error }
            END { print points, sqrt(worst); exit !(points == 801 && worst < 0.004 ^ 2) }' ||
            fail "the $solver solver differs from ngspice for $*"
    done
}

compare 20e6 1e9 -1 2.5
compare 20e6 2e6 -100 100
compare 5e6 3e6 -0.5 3
