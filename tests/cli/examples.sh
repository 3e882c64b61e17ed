# Every example checks, simulates and runs its campaign with no warning, under both solvers.
. "$srcdir/tests/cli/common.sh"
examples=$srcdir/examples

for deck in "$examples"/*.sc; do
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
