# scfault optimize, and the commands under variation.
. "$srcdir/tests/cli/common.sh"
examples=$srcdir/examples
production=$examples/production

# The R1 row of the PLASMA papers' table.
run 0 optimize "$decks/detection_limit.sc" --format csv
near out 1 4 3.25366 0.00001
near out 1 5 0.999 0.0001
near out 1 6 0.793 0.001
near out 1 7 0.0878 0.0001
run 0 optimize "$decks/detection_limit.sc" --format json
has out '"kept": ["tight"]'
run 0 sim "$decks/detection_limit.sc" --inject R1:high --test tight --format csv
near out 1 1 5.125 1e-9

# One tone misses the amplifier's IIP3, two catch it, and the chosen tests alone do as well.
run 0 optimize "$production/receiver.sc"
has out "of 98 tests"
has out "of 36 mutants"
grep -q '^Alna.iip3:low .* never' out || fail "one tone catches the IIP3"
run 0 optimize "$production/receiver.sc" "$production/two_tones.sc" -o chosen.sc -o all.csv
grep -q '^Alna.iip3:low,.*blockers' all.csv || fail "two tones miss the IIP3"
run 0 optimize chosen.sc -o few.csv --jobs 1
[ "$(grep : all.csv | cut -d, -f1-7)" = "$(grep : few.csv | cut -d, -f1-7)" ] ||
    fail "the chosen tests have other detection limits"

# The gain is 1 dB down at rf = 20k / 10^0.05 - 1k, which ten bisections find to 5 ohms.
run 0 optimize "$production/amplifier.sc" --parts "$production/amplifier_parts.sc"
grep '^rf:low' out | awk '{ print ""; print $3 "," $5 }' >limits
near limits 1 1 16822.5 2.5
near limits 1 2 16822.5 3.5
run 2 optimize "$production/amplifier.sc" --parts "$decks/detection_limit.sc"
has err "measures="

# Single frequencies keep each verdict, whether the tests were written or are the default ones.
for deck in "$examples/lowpass.sc" "$examples/notch.sc" "$examples/variation.sc" "$examples/sar.sc"; do
    run 0 faults "$deck" --format csv
    cut -d, -f1,2 out >before
    run 0 optimize "$deck" -o chosen.sc
    run 0 faults chosen.sc --drop --format csv
    cut -d, -f1,2 out | cmp -s - before || fail "the tests chosen for $deck have other verdicts"
done

run 0 sim "$examples/variation.sc" --format csv --jobs 1
mv out one
run 0 sim "$examples/variation.sc" --format csv --jobs 3
cmp -s one out || fail "the runs depend on the jobs"
has out "run,vdb(out)"
run 0 sim "$examples/variation.sc" --corner slow
has out "seed 1"
run 2 sim "$examples/variation.sc" --corner slov
has err "did you mean 'slow'"
