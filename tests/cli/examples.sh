# Every example checks, simulates and runs its campaign under both solvers. The only warning allowed
# is the one that a SWITCAP deck, whose switches are ideal, cannot avoid.
. "$srcdir/tests/cli/common.sh"
examples=$srcdir/examples

for deck in "$examples"/*.sc "$examples"/*.scn "$examples"/*/*.scn; do
    for command in check sim faults; do
        for solver in discrete continuous; do
            run 0 $command "$deck" --solver $solver
            ! grep warning err | grep -qv "over 1%" || fail "$command $deck warns"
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
