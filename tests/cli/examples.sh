# Every example checks, simulates and runs its campaign under both solvers. None may warn.
. "$srcdir/tests/cli/common.sh"
examples=$srcdir/examples

for deck in "$examples"/*.sc "$examples"/*.scn "$examples"/*/*.scn; do
    for command in check sim faults; do
        for solver in discrete continuous; do
            run 0 $command "$deck" --solver $solver
            ! grep -q warning err || fail "$command $deck warns"
        done
    done
done

# The values that their opening comments promise.
run 0 sim "$examples/lowpass.sc" --format csv
near out 11 2 -1.566 0.005 # |1 / (11 - 10 exp(-j 2 pi / 100))| in dB
run 0 sim "$examples/commutator.sc" --format csv
near out 6 2 0.8106 0.002
run 0 sim "$examples/gain_stage.sc" --test 'level[level=0.2]' --format csv
near out 1 1 4 0.02
run 0 sim "$examples/lepton/lowpass.scn" --format csv
near out 11 2 4.4545 0.001 # twice the filter above
run 0 faults "$examples/lepton/lowpass.scn" "$examples/lepton/lowpass.cmd" --format csv
has out "C2:open,undetected"

# The listing has the layout that SWITCAP's has, flags included.
run 0 sim "$examples/sections.scn" --format switcap
has out "     0.00000000E+00d      1.0000E+00  1.0000E+00"
has out "       0.0000E+00-        1.0000E+00  1.0000E+00"
[ "$(grep -c '\*SWITCAP' out)" = 4 ] || fail "each table needs a *SWITCAP line after it"

# The elliptic function of degree 5 under the bilinear transform, in dB.
run 0 sim "$examples/elliptic.sc" --format csv
row=1
for gain in -6.0206 -6.1419 -6.2078 -6.0315 -6.1906 -6.2206 -19.6596 -36.3077 -61.6623 -56.3607; do
    near out $row 2 $gain 0.002
    row=$((row + 1))
done
near out 21 2 -56.0216 0.002

# scalar NAME VALUE TOLERANCE, in a table.
scalar() {
    sed -n "s/^$1 = /\n/p" out >value
    near value 1 1 "$2" "$3"
}

run 0 sim "$examples/notch.sc"
scalar notch 20000 0.01
scalar q 49.9686 0.001 # 50 / (1 + d)^(1/4), as the poles lie a little below the zeros
run 0 sim "$examples/decimator.sc" --format csv
near out 3 2 0.769421 1e-6
near out 6 2 0 1e-6
near out 9 2 0.25 1e-6
run 0 sim "$examples/modulator.sc"
scalar sndr 70 2
run 0 sim "$examples/sar.sc" --format csv
awk -F, 'NR > 1 && $2 == NR - 2 { right++ } END { exit right != 64 }' out || fail "a code is wrong"
run 0 sim "$examples/charge_pump.sc" --format csv
near out 1 2 6.5 0.001
near out 3 2 6.5 0.001

# The modulator's rails expose its open integrating capacitors. Without them a warning does.
sed -e 's/ vmin=.*//' -e '/^\.fault/d' "$examples/modulator.sc" >unrailed.sc
echo '.fault X1.Ci open' >>unrailed.sc
run 0 faults unrailed.sc --format json
has err "warning: X1.Ci:open is undetected, but in test tone, X1.A1 swings to"
has out "X1.A1 swings to"

# An injected fault gets the resistances that a campaign chooses, in an export too.
sed 's/freq=1meg/freq=100/' "$examples/lowpass.sc" | sed -e '/^\.tran/,$d' -e 's/1k 100k/0.1 10/' >slow.sc
for command in faults "sim --inject Ci:open" "convert --to spice --inject Ci:open"; do
    run 0 $command slow.sc
    has err "ron = 4 kOhm and roff = 100 TOhm"
    has err "an open is 100 TOhm"
done
has out "roff=100000000000000"
run 0 optimize slow.sc -o chosen.sc
run 0 convert chosen.sc --to spice --inject Ci:open
has out "roff=100000000000000"
! grep -q "ideal switches" err || fail "the chosen deck leaves the resistances open"
